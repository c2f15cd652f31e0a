/** `to_date` and `to_timestamp` with a template. A field that is missing or zero takes its value from 0001-01-01 BC. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import {
  type CivilDate,
  civilFromDays,
  daysFromCivil,
  daysInMonth,
  isoYearStart,
  julianEpoch,
} from '../../../common/time/calendar.ts';
import {
  checkDate,
  checkTimestamp,
  instantOf,
  microsOfClock,
  microsPerSecond,
  roundTimestamp,
} from '../../../common/time/instant.ts';
import { Source } from '../../../common/time/tokens.ts';
import { fixedZone, fromLocal, type Zone } from '../../../common/time/zone.ts';
import { dateType } from '../../../common/types/date.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timestamptzType } from '../../../common/types/timestamp.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { generic } from '../define.ts';
import { rememberLast } from '../remember.ts';
import { parseTemplate, type TemplateItem } from './template.ts';
import { type Scanned, TemplateScanner } from './template-scanner.ts';
import { sessionZone, stable } from './zones.ts';

function yearOf({ year = 0, century = 0, beforeChrist, shortYear }: Scanned): number {
  const sign = beforeChrist ? -1 : 1;
  if (century === 0 || (year !== 0 && !shortYear)) return sign * year < 0 ? sign * year + 1 : sign * year;
  const signed = sign * century;
  const within = year === 0 ? 1 : year % 100 || 100;
  if (signed > 0) return (signed - 1) * 100 + within;
  return year === 0 ? signed * 100 + 1 : (signed + 1) * 100 - within + 1;
}

function dateOfYearDay(found: Scanned, year: number, yearDay: number, source: Source): CivilDate {
  if (year === 0 && !found.beforeChrist) {
    throw new VarveError(sqlState.invalid_datetime_format, 'cannot calculate day of year without year information');
  }
  if (found.calendar === 'iso') return civilFromDays(isoYearStart(year) + yearDay - 1);
  const date = civilFromDays(daysFromCivil(year, 1, yearDay));
  if (date.year !== year) throw source.overflow();
  return date;
}

function daysOf(found: Scanned, source: Source): number {
  const { julian, week, weekday, monthWeek, calendar } = found;
  let date = julian ? civilFromDays(julian - julianEpoch) : { year: yearOf(found), month: 1, day: 1 };
  if (week && calendar === 'iso') {
    const sinceMonday = !weekday ? 0 : weekday > 1 ? weekday - 2 : 6;
    date = civilFromDays(isoYearStart(date.year) + (week - 1) * 7 + sinceMonday);
  }
  let { year } = date;
  let month = found.month || date.month;
  let day = monthWeek ? monthWeek * 7 - 6 : found.day || date.day;
  const yearDay = week && calendar !== 'iso' ? week * 7 - 6 : found.yearDay;
  if (yearDay && (month <= 1 || day <= 1)) {
    const counted = dateOfYearDay(found, year, yearDay, source);
    year = counted.year;
    if (month <= 1 || calendar === 'iso') month = counted.month;
    if (day <= 1 || calendar === 'iso') day = counted.day;
  }
  if (month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) throw source.overflow();
  return daysFromCivil(year, month, day);
}

function timeOfDay(found: Scanned, source: Source): number {
  const { daySeconds = 0, milli = 0, micro = 0 } = found;
  let hour = found.hour || Math.trunc(daySeconds / 3600);
  const minute = found.minute || Math.trunc((daySeconds % 3600) / 60);
  const second = found.second || daySeconds % 60;
  if (found.twelveHour) {
    if (hour < 1 || hour > 12)
      throw new VarveError(sqlState.invalid_datetime_format, `hour "${hour}" is invalid for the 12-hour clock`);
    hour = (hour % 12) + (found.afternoon ? 12 : 0);
  }
  const fraction = milli * 1000 + micro;
  if (
    Math.min(hour, minute, second, fraction) < 0 ||
    hour > 23 ||
    Math.max(minute, second) > 59 ||
    fraction >= microsPerSecond
  ) {
    throw source.overflow();
  }
  return microsOfClock(hour, minute, second, fraction);
}

function zoneOf({ zoneSign, zoneHour = 0, zoneMinute = 0, offset }: Scanned, source: Source): Zone | undefined {
  if (zoneSign === undefined) return offset === undefined ? undefined : fixedZone(offset);
  if (zoneHour < 0 || zoneHour > 15 || zoneMinute < 0 || zoneMinute > 59) {
    throw new VarveError(
      sqlState.invalid_time_zone_displacement_value,
      `time zone displacement out of range: "${source.text}"`,
    );
  }
  return fixedZone(zoneSign * (zoneHour * 3600 + zoneMinute * 60));
}

interface Result {
  readonly days: number;
  readonly time: number;
  readonly zone: Zone | undefined;
  readonly precision: number;
}

export function readByTemplate(text: string, items: readonly TemplateItem[], label: string, standard = false): Result {
  const found = new TemplateScanner(text, standard).scan(items);
  const source = new Source(text, label);
  const time = timeOfDay(found, source);
  return { time, days: daysOf(found, source), zone: zoneOf(found, source), precision: found.precision ?? 6 };
}

function fromChar(name: string, returns: SqlType, finish: (result: Result, locale: Locale) => Value): Builtin {
  const specialize = (): ((text: string, template: string, locale: Locale) => Value) => {
    const itemsOf = rememberLast(parseTemplate);
    return (text, template, locale) => finish(readByTemplate(text, itemsOf(template, locale), returns.label), locale);
  };
  return generic(name, [textType, textType], returns, specialize, returns === timestamptzType ? stable : undefined);
}

export const fromCharFunctions: Builtin[] = [
  fromChar('to_date', dateType, ({ days }) => checkDate(days)),
  fromChar('to_timestamp', timestamptzType, ({ days, time, zone, precision }, locale) =>
    roundTimestamp(checkTimestamp(fromLocal(instantOf(days, time), zone ?? sessionZone(locale))), precision),
  ),
];
