/** Arithmetic on timestamps. Months and days are counted on a zone's calendar; a plain timestamp's zone is UTC. */
import { checkedInterval, type Interval, isInt64 } from '../values/interval.ts';
import type { Int64 } from '../values/value.ts';
import { addMonths, civilFromDays, daysInMonth } from './calendar.ts';
import {
  addMicros,
  checkTimestamp,
  dayOf,
  instantOf,
  isInfinite,
  microsPerDay,
  negateMicros,
  outOfRange,
  timeOf,
} from './instant.ts';
import { infinityLike, intervalOfSpan } from './interval-arithmetic.ts';
import { fromLocal, toLocal, type Zone } from './zone.ts';

export function startOfDay(days: number, zone: Zone): Int64 {
  return isInfinite(days) ? days : checkTimestamp(fromLocal(instantOf(days, 0), zone));
}

export function localDay(instant: Int64, zone: Zone): number {
  return isInfinite(instant) ? Number(instant) : dayOf(toLocal(instant, zone));
}

export function addInterval(start: Int64, interval: Interval, zone: Zone): Int64 {
  if (interval.infinity !== 0) {
    if (start === -interval.infinity * Infinity) throw outOfRange('timestamp');
    return interval.infinity * Infinity;
  }
  if (isInfinite(start)) return start;
  let instant = start;
  if (interval.months !== 0) {
    const local = toLocal(instant, zone);
    instant = checkTimestamp(fromLocal(instantOf(addMonths(dayOf(local), interval.months), timeOf(local)), zone));
  }
  if (interval.days !== 0) instant = checkTimestamp(fromLocal(instantOf(interval.days, toLocal(instant, zone)), zone));
  return checkTimestamp(addMicros(instant, interval.micros));
}

export function subtractTimestamps(a: Int64, b: Int64): Interval {
  if (isInfinite(a) || isInfinite(b)) return infinityLike(Number(a) - Number(b));
  const span = addMicros(a, negateMicros(b));
  if (!isInt64(span)) throw outOfRange('interval');
  return intervalOfSpan(span);
}

/** The difference field by field. A borrowed month is as long as that of the earlier timestamp. */
export function age(a: Int64, b: Int64, zone: Zone): Interval {
  if (isInfinite(a) || isInfinite(b)) return infinityLike(Number(a) - Number(b));
  const sign = a < b ? -1 : 1;
  const [early, late] = (a < b ? [a, b] : [b, a]).map((instant) => toLocal(instant, zone));
  const from = civilFromDays(dayOf(early));
  const to = civilFromDays(dayOf(late));
  let months = (to.year - from.year) * 12 + to.month - from.month;
  let days = to.day - from.day;
  let micros = timeOf(late) - timeOf(early);
  if (micros < 0) {
    micros += microsPerDay;
    days--;
  }
  while (days < 0) {
    days += daysInMonth(from.year, from.month);
    months--;
  }
  return checkedInterval(sign * months, sign * days, sign * micros + 0);
}
