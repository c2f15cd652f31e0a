/** `extract` gives a field exactly, as `numeric`; `date_part` gives the same field as a double. */
import { civilFromDays, dayOfWeek, dayOfYear, isoWeek, julianEpoch } from '../../../common/time/calendar.ts';
import {
  clockOf,
  dayOf,
  isInfinite,
  microsPerDay,
  microsPerSecond,
  secondsPerDay,
  timeOf,
} from '../../../common/time/instant.ts';
import { startOfDay } from '../../../common/time/timestamp-arithmetic.ts';
import { offsetOfInstant, toLocal, utc, type Zone } from '../../../common/time/zone.ts';
import { dateType } from '../../../common/types/date.ts';
import { float8Type } from '../../../common/types/float.ts';
import { intervalType } from '../../../common/types/interval.ts';
import { numericType } from '../../../common/types/numeric.ts';
import type { Locale, SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timeType } from '../../../common/types/time.ts';
import { timestampType, timestamptzType } from '../../../common/types/timestamp.ts';
import { Decimal } from '../../../common/values/decimal.ts';
import type { Interval } from '../../../common/values/interval.ts';
import type { Int64, Value } from '../../../common/values/value.ts';
import type { Builtin, Volatility } from '../builtin.ts';
import { generic } from '../define.ts';
import { rememberLast } from '../remember.ts';
import { type FieldName, fieldNamed, unsupportedField } from './fields.ts';
import { sessionZone } from './zones.ts';

/** A whole number, or a fraction in both forms: PostgreSQL's double is not always the nearest to its decimal. */
type Part = number | { exact(): Decimal; readonly float: number };
type Fields<T> = Partial<Record<FieldName, (value: T) => Part>>;
type Reader<T> = (value: T, locale: Locale) => Part | null;

function fraction(units: Int64, scale: number, float: number): Part {
  return { exact: () => new Decimal(units, scale), float };
}

function inSeconds(micros: Int64): Part {
  return fraction(micros, 6, Number(micros) / microsPerSecond);
}

function secondsField(scale: number): (micros: Int64) => Part {
  return (micros) => {
    const { second, micro } = clockOf(micros);
    return fraction(second * microsPerSecond + micro, scale, second * 10 ** (6 - scale) + micro / 10 ** scale);
  };
}

const clockFields: Fields<Int64> = {
  microsecond: secondsField(0),
  millisecond: secondsField(3),
  second: secondsField(6),
  minute: (micros) => clockOf(micros).minute,
  hour: (micros) => clockOf(micros).hour,
};

/** Numbers spans of years from 1 AD upward and from 1 BC downward, with no span 0. */
function ordinalSpan(year: number, size: number): number {
  return year > 0 ? Math.ceil(year / size) : -Math.ceil((1 - year) / size);
}

const dayFields: Fields<number> = {
  day: (days) => civilFromDays(days).day,
  week: (days) => isoWeek(days).week,
  month: (days) => civilFromDays(days).month,
  quarter: (days) => Math.ceil(civilFromDays(days).month / 3),
  year: (days) => ordinalSpan(civilFromDays(days).year, 1),
  decade: (days) => Math.floor(civilFromDays(days).year / 10),
  century: (days) => ordinalSpan(civilFromDays(days).year, 100),
  millennium: (days) => ordinalSpan(civilFromDays(days).year, 1000),
  isoyear: (days) => ordinalSpan(isoWeek(days).year, 1),
  dow: dayOfWeek,
  isodow: (days) => dayOfWeek(days) || 7,
  doy: dayOfYear,
  julian: (days) => days + julianEpoch,
  epoch: (days) => days * secondsPerDay,
};

function quotient(value: number, divisor: number): number {
  return Math.trunc(value / divisor) + 0;
}

const offsetFields: Fields<number> = {
  timezone: (offset) => offset + 0,
  timezone_hour: (offset) => quotient(offset, 3600),
  timezone_minute: (offset) => quotient(offset % 3600, 60),
};

/** A year is 365.25 days here, and a month 30. */
function intervalEpoch({ months, days, micros }: Interval): Part {
  const yearDays = quotient(months, 12) * 365.25;
  const monthDays = (months % 12) * 30;
  const float = [yearDays, monthDays, days].reduce(
    (sum, part) => sum + part * secondsPerDay,
    Number(micros) / microsPerSecond,
  );
  const wholeSeconds = BigInt((yearDays + monthDays + days) * secondsPerDay);
  return { exact: () => Decimal.of(wholeSeconds * 1_000_000n + BigInt(micros), 6), float };
}

const intervalFields: Fields<Interval> = {
  day: ({ days }) => days,
  week: ({ days }) => quotient(days, 7),
  month: ({ months }) => (months % 12) + 0,
  quarter: ({ months }) => quotient(months % 12, 3) + (months < 0 ? -1 : 1),
  year: ({ months }) => quotient(months, 12),
  decade: ({ months }) => quotient(months, 120),
  century: ({ months }) => quotient(months, 1200),
  millennium: ({ months }) => quotient(months, 12_000),
  epoch: intervalEpoch,
};

/** These fields of an infinite value are infinite. The others go round in circles, and are NULL. */
const unbounded: readonly FieldName[] = ['year', 'decade', 'century', 'millennium', 'isoyear', 'julian', 'epoch'];

function julianMoment(local: Int64): Part {
  const day = dayOf(local) + julianEpoch;
  const time = timeOf(local);
  const seconds = Math.floor(time / microsPerSecond) + (time % microsPerSecond) / microsPerSecond;
  return {
    exact: () => new Decimal(day, 0).add(new Decimal(time, 0).divide(new Decimal(microsPerDay, 0))),
    float: day + seconds / secondsPerDay,
  };
}

function momentField(field: FieldName, type: SqlType): (value: Int64, zone: Zone) => Part {
  const [ofClock, ofDay, ofOffset] = [clockFields[field], dayFields[field], offsetFields[field]];
  if (field === 'epoch') return inSeconds;
  if (field === 'julian') return (value, zone) => julianMoment(toLocal(value, zone));
  if (ofClock) return (value, zone) => ofClock(timeOf(toLocal(value, zone)));
  if (ofDay) return (value, zone) => ofDay(dayOf(toLocal(value, zone)));
  if (ofOffset && type === timestamptzType) return (value, zone) => ofOffset(offsetOfInstant(value, zone));
  return () => unsupportedField(field, type);
}

function timestampReader(field: FieldName, type: SqlType): Reader<Int64> {
  const read = momentField(field, type);
  return (value, locale) => {
    if (isInfinite(value)) return unbounded.includes(field) ? Number(value) : null;
    return read(value, type === timestamptzType ? sessionZone(locale) : utc);
  };
}

function dateReader(field: FieldName): Reader<number> {
  const read = dayFields[field] ?? unsupportedField(field, dateType);
  return (days) => (!isInfinite(days) ? read(days) : unbounded.includes(field) ? days : null);
}

/** `date_part` takes a date as its midnight, and so allows `hour`. */
function midnightReader(field: FieldName): Reader<number> {
  const read = timestampReader(field, timestampType);
  return (days, locale) => read(startOfDay(days, utc), locale);
}

function timeReader(field: FieldName): Reader<number> {
  return field === 'epoch' ? inSeconds : (clockFields[field] ?? unsupportedField(field, timeType));
}

function intervalReader(field: FieldName): Reader<Interval> {
  const ofClock = clockFields[field];
  const read = ofClock
    ? (value: Interval) => ofClock(value.micros)
    : (intervalFields[field] ?? unsupportedField(field, intervalType));
  const grows = unbounded.includes(field) || field === 'day' || field === 'hour';
  return (value) => (value.infinity === 0 ? read(value) : grows ? value.infinity * Infinity : null);
}

function overload<T>(
  name: 'extract' | 'date_part',
  type: SqlType,
  readerOf: (field: FieldName, type: SqlType) => Reader<T>,
): Builtin {
  const exact = name === 'extract';
  const volatility: Volatility = type === timestamptzType ? 'stable' : 'immutable';
  const specialize = (): ((field: string, value: T, locale: Locale) => Value) => {
    const reader = rememberLast((field: string) => readerOf(fieldNamed(field, type), type));
    return (field, value, locale) => {
      const part = reader(field, locale)(value, locale);
      if (part === null) return null;
      if (typeof part === 'number') return exact ? new Decimal(part, 0) : part;
      return exact ? part.exact() : part.float;
    };
  };
  return generic(name, [textType, type], exact ? numericType : float8Type, specialize, { volatility });
}

export const extractFunctions: Builtin[] = (['extract', 'date_part'] as const).flatMap((name) => [
  overload(name, dateType, name === 'extract' ? dateReader : midnightReader),
  overload(name, timeType, timeReader),
  overload(name, timestampType, timestampReader),
  overload(name, timestamptzType, timestampReader),
  overload(name, intervalType, intervalReader),
]);
