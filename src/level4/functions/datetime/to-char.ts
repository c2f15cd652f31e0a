/** `to_char` of timestamps and intervals. Names are English, as in the C locale. */
import { VarveError } from '../../../common/errors.ts';
import { mapped, spend, spendStep } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import {
  type CivilDate,
  civilFromDays,
  dayNames,
  dayOfWeek,
  dayOfYear,
  daysFromCivil,
  isoWeek,
  isoYearStart,
  julianEpoch,
  monthNames,
} from '../../../common/time/calendar.ts';
import { type Clock, clockOf, dayOf, isInfinite, secondsOf, timeOf } from '../../../common/time/instant.ts';
import { fixedZone, offsetOfInstant, toLocal, type Zone } from '../../../common/time/zone.ts';
import { intervalType } from '../../../common/types/interval.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timestampType, timestamptzType } from '../../../common/types/timestamp.ts';
import type { Interval } from '../../../common/values/interval.ts';
import type { Int64 } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { generic } from '../define.ts';
import { rememberLast } from '../remember.ts';
import { type Pattern, parseTemplate, romanMonths } from './template.ts';
import { sessionZone, stable } from './zones.ts';

/** The fields of a timestamp or an interval. Those of an interval may be zero or negative. */
interface Moment {
  readonly date: CivilDate;
  readonly clock: Clock;
  readonly days: number;
  readonly yearDay: number;
  /** An interval has none. */
  readonly zone?: { readonly offset: number; abbreviation(): string };
}

type Writer = (moment: Moment) => string;

function pad(value: number, width: number): string {
  return (value < 0 ? '-' : '') + String(Math.abs(value)).padStart(width, '0');
}

/** Years BC are shown without a sign. */
function shownYear(year: number, moment: Moment): number {
  return moment.zone && year <= 0 ? 1 - year : year;
}

function century({ date: { year }, zone }: Moment): number {
  if (!zone) return Math.trunc(year / 100);
  return year > 0 ? Math.ceil(year / 100) : Math.trunc(year / 100) - 1;
}

const year = (moment: Moment): number => shownYear(moment.date.year, moment);
const isoYear = (moment: Moment): number => shownYear(isoWeek(moment.days).year, moment);
const hour12 = ({ clock }: Moment): number => clock.hour % 12 || 12;
const daySeconds = ({ clock }: Moment): number => (clock.hour * 60 + clock.minute) * 60 + clock.second;

/** The width of each numeric pattern, and its value. */
const numbers: Readonly<Record<string, readonly [number, (moment: Moment) => number]>> = {
  HH: [2, hour12],
  HH12: [2, hour12],
  HH24: [2, ({ clock }) => clock.hour],
  MI: [2, ({ clock }) => clock.minute],
  SS: [2, ({ clock }) => clock.second],
  SSSS: [0, daySeconds],
  SSSSS: [0, daySeconds],
  YYYY: [4, year],
  YYY: [3, (moment) => year(moment) % 1000],
  YY: [2, (moment) => year(moment) % 100],
  Y: [1, (moment) => year(moment) % 10],
  IYYY: [4, isoYear],
  IYY: [3, (moment) => isoYear(moment) % 1000],
  IY: [2, (moment) => isoYear(moment) % 100],
  I: [1, (moment) => isoYear(moment) % 10],
  CC: [2, century],
  MM: [2, ({ date }) => date.month],
  DD: [2, ({ date }) => date.day],
  DDD: [3, ({ yearDay }) => yearDay],
  IDDD: [3, ({ days }) => days - isoYearStart(isoWeek(days).year) + 1],
  D: [1, ({ days }) => dayOfWeek(days) + 1],
  ID: [1, ({ days }) => dayOfWeek(days) || 7],
  W: [1, ({ date }) => Math.trunc((date.day - 1) / 7) + 1],
  WW: [2, ({ yearDay }) => Math.trunc((yearDay - 1) / 7) + 1],
  IW: [2, ({ days }) => isoWeek(days).week],
  J: [0, ({ days }) => days + julianEpoch],
};

/** In these patterns a minus sign takes the place of a digit. */
const signInWidth = /^(DDD?|WW|MS|US|FF\d)$/;
const calendarOnly = /^(A\.?D\.?|B\.?C\.?|MON|MONTH|DAY|DY|I?D|TZ[HM]?|OF)$/;

function numberWriter({ name, trim }: Pattern): Writer | undefined {
  const fixed = (value: number, width: number): string =>
    pad(value, value < 0 && signInWidth.test(name) ? width - 1 : width);
  if (name in numbers) {
    const [width, read] = numbers[name];
    // -12 hours shows as 012: room is left for a sign that the 12-hour clock then drops.
    const spare = (moment: Moment): number => Number(read === hour12 && moment.clock.hour < 0 && read(moment) > 0);
    return (moment) => fixed(read(moment), trim ? 0 : width + spare(moment));
  }
  if (name === 'Q') return ({ date }) => (date.month === 0 ? '' : String(Math.trunc((date.month - 1) / 3) + 1));
  if (name === 'Y,YYY') {
    return (moment) =>
      `${Math.trunc(year(moment) / 1000)},${pad(year(moment) % 1000, year(moment) % 1000 < 0 ? 2 : 3)}`;
  }
  const digits = name === 'MS' ? 3 : name === 'US' ? 6 : name.startsWith('FF') ? Number(name[2]) : 0;
  return digits === 0 ? undefined : ({ clock }) => fixed(Math.trunc(clock.micro / 10 ** (6 - digits)), digits);
}

function ordinalSuffix(digits: string): string {
  if (digits === '') return '';
  return (digits.at(-2) !== '1' && ['th', 'st', 'nd', 'rd'][Number(digits.at(-1))]) || 'th';
}

function romanMonth({ date }: Moment): string | undefined {
  if (date.month !== 0) return romanMonths[date.month > 0 ? date.month - 1 : date.month + 12];
  return date.year === 0 ? undefined : date.year > 0 ? 'XII' : 'I';
}

function offsetWriter({ name, trim }: Pattern): Writer {
  return ({ zone }) => {
    const offset = zone?.offset ?? 0;
    const hours = (offset < 0 ? '-' : '+') + pad(Math.trunc(Math.abs(offset) / 3600), name === 'OF' && trim ? 0 : 2);
    const minutes = pad(Math.trunc((Math.abs(offset) % 3600) / 60), 2);
    if (name === 'TZM') return minutes;
    return name === 'OF' && offset % 3600 !== 0 ? `${hours}:${minutes}` : hours;
  };
}

function wordWriter(pattern: Pattern): Writer {
  const width = pattern.trim || pattern.translate ? 0 : 9;
  const either = (first: string, second: string, isSecond: (moment: Moment) => boolean): Writer => {
    const words = [first, second].map((word) => (pattern.name.includes('.') ? word.replace(/./g, '$&.') : word));
    return (moment) => words[Number(isSecond(moment))];
  };
  switch (pattern.name.replaceAll('.', '')) {
    case 'AM':
    case 'PM':
      return either('AM', 'PM', ({ clock }) => clock.hour % 24 >= 12);
    case 'AD':
    case 'BC':
      return either('AD', 'BC', ({ date }) => date.year <= 0);
    case 'MONTH':
      return ({ date }) => monthNames[date.month - 1].padEnd(width);
    case 'MON':
      return ({ date }) => monthNames[date.month - 1].slice(0, 3);
    case 'DAY':
      return ({ days }) => dayNames[dayOfWeek(days)].padEnd(width);
    case 'DY':
      return ({ days }) => dayNames[dayOfWeek(days)].slice(0, 3);
    case 'RM':
      return (moment) => romanMonth(moment)?.padEnd(pattern.trim ? 0 : 4) ?? '';
    case 'TZ':
      return ({ zone }) => zone?.abbreviation() ?? '';
    case 'FX':
      return () => '';
    default:
      return offsetWriter(pattern);
  }
}

const bytesPerWriter = 512;

function patternWriter(pattern: Pattern, type: SqlType): Writer {
  spend(bytesPerWriter);
  const { name, spelling, ordinal } = pattern;
  if (type === intervalType && calendarOnly.test(name)) {
    throw new VarveError(
      sqlState.invalid_datetime_format,
      `invalid format specification "${spelling}" for an interval value`,
      {
        hint: 'Intervals are not tied to specific calendar dates.',
      },
    );
  }
  const number = numberWriter(pattern);
  if (number && !ordinal) return number;
  if (number) {
    return (moment) => {
      const digits = number(moment);
      return digits + (ordinal === 'TH' ? ordinalSuffix(digits).toUpperCase() : ordinalSuffix(digits));
    };
  }
  const word = wordWriter(pattern);
  if (spelling === name) return (moment) => word(moment).toUpperCase();
  return spelling === name.toLowerCase() ? (moment) => word(moment).toLowerCase() : word;
}

function timestampMoment(value: Int64, zone: Zone): Moment | null {
  if (isInfinite(value)) return null;
  const local = toLocal(value, zone);
  const days = dayOf(local);
  return {
    date: civilFromDays(days),
    clock: clockOf(timeOf(local)),
    days,
    yearDay: dayOfYear(days),
    zone: { offset: offsetOfInstant(value, zone), abbreviation: () => zone.abbreviationAt(secondsOf(value)) },
  };
}

function intervalMoment({ months, days, micros, infinity }: Interval): Moment | null {
  if (infinity !== 0) return null;
  const date = { year: Math.trunc(months / 12), month: months % 12, day: days };
  return {
    date,
    clock: clockOf(micros),
    days: daysFromCivil(date.year, date.month, days),
    yearDay: months * 30 + days,
  };
}

function toChar<T>(type: SqlType, momentOf: (value: T, locale: Locale) => Moment | null): Builtin {
  const specialize = (): ((value: T, template: string, locale: Locale) => string | null) => {
    const writersOf = rememberLast((template: string) =>
      mapped(
        parseTemplate(template),
        (item): Writer => (item.kind === 'pattern' ? patternWriter(item, type) : () => item.text),
      ),
    );
    return (value, template, locale) => {
      const moment = momentOf(value, locale);
      if (moment === null || template === '') return null;
      let text = '';
      for (const write of writersOf(template, locale)) {
        spendStep();
        text += write(moment);
      }
      return text;
    };
  };
  return generic('to_char', [type, textType], textType, specialize, type === timestamptzType ? stable : undefined);
}

const namelessZone = fixedZone(0);

export const toCharFunctions: Builtin[] = [
  toChar(timestampType, (value: Int64) => timestampMoment(value, namelessZone)),
  toChar(timestamptzType, (value: Int64, locale) => timestampMoment(value, sessionZone(locale))),
  toChar(intervalType, intervalMoment),
];
