/** Arithmetic among intervals. Where parts must be mixed, a month is 30 days and a day is 24 hours. */

import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { roundHalfEven } from '../types/float.ts';
import { checkedInterval, type Interval, infiniteInterval } from '../values/interval.ts';
import { type Int64, toInt64 } from '../values/value.ts';
import {
  addMicros,
  instantOf,
  microsPerDay,
  microsPerSecond,
  negateMicros,
  outOfRange,
  secondsPerDay,
  truncateMicros,
} from './instant.ts';

export function spanOf({ months, days, micros }: Interval): Int64 {
  return instantOf(months * 30 + days, micros);
}

export function signOf(interval: Interval): number {
  return Math.sign(Number(spanOf(interval)));
}

/** The infinite interval with the sign of a sum or product of infinities, unless that has no value. */
export function infinityLike(value: number): Interval {
  if (Number.isNaN(value)) throw outOfRange('interval');
  return infiniteInterval(value);
}

function infinitePart(interval: Interval): number {
  return interval.infinity === 0 ? 0 : interval.infinity * Infinity;
}

export function negateInterval(value: Interval): Interval {
  if (value.infinity !== 0) return infiniteInterval(-value.infinity);
  return checkedInterval(-value.months, -value.days, negateMicros(value.micros));
}

export function addIntervals(a: Interval, b: Interval): Interval {
  if (a.infinity !== 0 || b.infinity !== 0) return infinityLike(infinitePart(a) + infinitePart(b));
  return checkedInterval(a.months + b.months, a.days + b.days, addMicros(a.micros, b.micros));
}

export function subtractIntervals(a: Interval, b: Interval): Interval {
  if (a.infinity !== 0 || b.infinity !== 0) return infinityLike(infinitePart(a) - infinitePart(b));
  return checkedInterval(a.months - b.months, a.days - b.days, addMicros(a.micros, negateMicros(b.micros)));
}

export function multiplyInterval(value: Interval, factor: number): Interval {
  if (value.infinity !== 0) return infinityLike(infinitePart(value) * factor);
  if (!Number.isFinite(factor)) return infinityLike(signOf(value) * factor);
  return scale(value, (part) => part * factor);
}

export function divideInterval(value: Interval, divisor: number): Interval {
  if (divisor === 0) throw new VarveError(sqlState.division_by_zero, 'division by zero');
  if (value.infinity !== 0 || Number.isNaN(divisor)) return infinityLike(infinitePart(value) / divisor);
  return scale(value, (part) => part / divisor);
}

/** Rounds a double to a count of microseconds. */
export function microsOfFloat(micros: number): Int64 {
  if (!Number.isFinite(micros)) throw outOfRange('interval');
  return toInt64(BigInt(roundHalfEven(micros)));
}

function sixPlaces(value: number): number {
  return roundHalfEven(value * 1e6) / 1e6;
}

/** Fractions spill down and never up. The order of these steps decides the last microsecond. */
function scale(value: Interval, by: (part: number) => number): Interval {
  const months = by(value.months);
  const days = by(value.days);
  const spiltDays = sixPlaces((months % 1) * 30);
  const spiltSeconds = sixPlaces(((days % 1) + spiltDays - Math.trunc(spiltDays)) * secondsPerDay);
  return checkedInterval(
    Math.trunc(months),
    Math.trunc(days) + Math.trunc(spiltDays) + Math.trunc(spiltSeconds / secondsPerDay),
    microsOfFloat(by(Number(value.micros)) + (spiltSeconds % secondsPerDay) * microsPerSecond),
  );
}

/** Whole days and the rest, both with the sign of the span. */
function splitDays(span: Int64): [days: number, micros: Int64] {
  const whole = truncateMicros(span, microsPerDay);
  return [Math.round(Number(whole) / microsPerDay), addMicros(span, negateMicros(whole))];
}

export function intervalOfSpan(span: Int64): Interval {
  return checkedInterval(0, ...splitDays(span));
}

export function justifyHours(value: Interval): Interval {
  if (value.infinity !== 0) return value;
  return checkedInterval(value.months, ...splitDays(instantOf(value.days, value.micros)));
}

export function justifyDays(value: Interval): Interval {
  if (value.infinity !== 0) return value;
  const days = value.months * 30 + value.days;
  return checkedInterval(Math.trunc(days / 30), days % 30, value.micros);
}

export function justifyInterval(value: Interval): Interval {
  if (value.infinity !== 0) return value;
  const [days, micros] = splitDays(spanOf(value));
  return checkedInterval(Math.trunc(days / 30), days % 30, micros);
}
