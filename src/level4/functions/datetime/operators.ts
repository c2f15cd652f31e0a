/** `+ - * /` among dates, times and intervals, and the functions that are arithmetic by another name. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { addMicros, checkDate, checkTimestamp, dayOf, isInfinite, timeOf } from '../../../common/time/instant.ts';
import {
  addIntervals,
  divideInterval,
  justifyDays,
  justifyHours,
  justifyInterval,
  multiplyInterval,
  negateInterval,
  subtractIntervals,
} from '../../../common/time/interval-arithmetic.ts';
import { addInterval, age, startOfDay, subtractTimestamps } from '../../../common/time/timestamp-arithmetic.ts';
import { utc, zoneOrAbbreviation } from '../../../common/time/zone.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { dateType } from '../../../common/types/date.ts';
import { float8Type } from '../../../common/types/float.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { intervalType } from '../../../common/types/interval.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { timeType } from '../../../common/types/time.ts';
import { timestampType, timestamptzType } from '../../../common/types/timestamp.ts';
import { Interval } from '../../../common/values/interval.ts';
import type { Int64, Value } from '../../../common/values/value.ts';
import type { Builtin, CallContext, Volatility } from '../builtin.ts';
import { scalar } from '../define.ts';
import { localNow } from './current.ts';
import { sessionZone, stable, type TimestampKind, timestampKinds } from './zones.ts';

/** An operator that takes its operands in either order. */
function commuting<A, B>(
  name: string,
  [left, right]: readonly [SqlType, SqlType],
  returns: SqlType,
  apply: (a: A, b: B, context: CallContext) => Value,
  traits?: { readonly volatility: Volatility },
): Builtin[] {
  return [
    scalar(name, [left, right], returns, apply, traits),
    scalar(name, [right, left], returns, (b: B, a: A, context: CallContext) => apply(a, b, context), traits),
  ];
}

function addDays(date: number, days: number): number {
  return isInfinite(date) ? date : checkDate(date + days);
}

function subtractDates(a: number, b: number): number {
  if (isInfinite(a) || isInfinite(b))
    throw new VarveError(sqlState.datetime_field_overflow, 'cannot subtract infinite dates');
  return a - b;
}

function dateAtTime(date: number, time: number): Int64 {
  return isInfinite(date) ? date : checkTimestamp(addMicros(startOfDay(date, utc), time));
}

function shiftDate(date: number, interval: Interval): Int64 {
  return addInterval(startOfDay(date, utc), interval, utc);
}

export function shiftTime(time: number, interval: Interval, sign = 1): number {
  if (interval.infinity !== 0)
    throw new VarveError(sqlState.datetime_field_overflow, 'cannot shift a time by an infinite interval');
  return timeOf(time + sign * timeOf(interval.micros));
}

function timestampArithmetic({ type, zoneOf, traits }: TimestampKind): Builtin[] {
  const add = (value: Int64, interval: Interval, context: CallContext): Int64 =>
    addInterval(value, interval, zoneOf(context));
  const subtract = (value: Int64, interval: Interval, context: CallContext): Int64 =>
    add(value, negateInterval(interval), context);
  const between = (a: Int64, b: Int64, context: CallContext): Interval => age(a, b, zoneOf(context));
  const untilToday = (value: Int64, context: CallContext): Interval =>
    between(startOfDay(dayOf(localNow(context)), zoneOf(context)), value, context);
  return [
    ...commuting('+', [type, intervalType], type, add, traits),
    scalar('-', [type, intervalType], type, subtract, traits),
    scalar('-', [type, type], intervalType, subtractTimestamps),
    scalar('age', [type, type], intervalType, between, traits),
    scalar('age', [type], intervalType, untilToday, stable),
  ];
}

function zonedShift(name: string, direct: (interval: Interval) => Interval): Builtin[] {
  const inSession = (value: Int64, interval: Interval, context: CallContext): Int64 =>
    addInterval(value, direct(interval), sessionZone(context));
  const inZone = (value: Int64, interval: Interval, zone: string): Int64 =>
    addInterval(value, direct(interval), zoneOrAbbreviation(zone));
  return [
    scalar(name, [timestamptzType, intervalType], timestamptzType, inSession, stable),
    scalar(name, [timestamptzType, intervalType, textType], timestamptzType, inZone),
  ];
}

export const arithmeticFunctions: Builtin[] = [
  ...commuting('+', [dateType, int4Type], dateType, addDays),
  ...commuting('+', [dateType, timeType], timestampType, dateAtTime),
  ...commuting('+', [dateType, intervalType], timestampType, shiftDate),
  scalar('-', [dateType, int4Type], dateType, (date: number, days: number) => addDays(date, -days)),
  scalar('-', [dateType, dateType], int4Type, subtractDates),
  scalar('-', [dateType, intervalType], timestampType, (date: number, by: Interval) =>
    shiftDate(date, negateInterval(by)),
  ),

  ...commuting('+', [timeType, intervalType], timeType, (time: number, by: Interval) => shiftTime(time, by)),
  scalar('-', [timeType, intervalType], timeType, (time: number, by: Interval) => shiftTime(time, by, -1)),
  scalar('-', [timeType, timeType], intervalType, (a: number, b: number) => new Interval(0, 0, a - b)),

  ...timestampKinds.flatMap(timestampArithmetic),
  ...zonedShift('date_add', (interval) => interval),
  ...zonedShift('date_subtract', negateInterval),

  scalar('-', [intervalType], intervalType, negateInterval),
  scalar('+', [intervalType, intervalType], intervalType, addIntervals),
  scalar('-', [intervalType, intervalType], intervalType, subtractIntervals),
  ...commuting('*', [intervalType, float8Type], intervalType, multiplyInterval),
  scalar('/', [intervalType, float8Type], intervalType, divideInterval),
  scalar('justify_hours', [intervalType], intervalType, justifyHours),
  scalar('justify_days', [intervalType], intervalType, justifyDays),
  scalar('justify_interval', [intervalType], intervalType, justifyInterval),

  scalar('isfinite', [intervalType], boolType, (value: Interval) => value.infinity === 0),
  ...[dateType, timestampType, timestamptzType].map((type) =>
    scalar('isfinite', [type], boolType, (value: Int64) => !isInfinite(value)),
  ),
];
