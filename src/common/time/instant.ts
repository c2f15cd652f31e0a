/**
 * Dates and timestamps as counts: their ranges, and the step between one count of microseconds and a day with a
 * time of day. Counts within 285 years of 1970 are doubles, so only distant ones pay for `bigint`.
 */
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { type Int64, toInt64 } from '../values/value.ts';
import { floorMod, julianEpoch } from './calendar.ts';

export const microsPerSecond = 1_000_000;
export const microsPerMinute = 60_000_000;
export const microsPerHour = 3_600_000_000;
export const microsPerDay = 86_400_000_000;
export const secondsPerDay = 86_400;

/** 4714-11-24 BC. */
const firstDay = -julianEpoch;
/** 5874897-12-31. */
const lastDateDay = 2_145_042_905;
/** 4714-11-24 BC and 294277-01-01. */
const firstTimestamp = -210_866_803_200_000_000n;
const timestampEnd = 9_224_318_016_000_000_000n;

export function isInfinite(value: Int64): boolean {
  return value === Infinity || value === -Infinity;
}

export function outOfRange(what: string): VarveError {
  return new VarveError(sqlState.datetime_field_overflow, `${what} out of range`);
}

export function isDateInRange(days: number): boolean {
  return days >= firstDay && days <= lastDateDay;
}

export function isTimestampInRange(micros: Int64): boolean {
  return typeof micros === 'number' || (micros >= firstTimestamp && micros < timestampEnd);
}

/** A value that is later than every finite timestamp, or else earlier, and yet not infinite. */
export function beyondTimestamps(later: boolean): Int64 {
  return later ? timestampEnd : firstTimestamp - 1n;
}

export function checkDate(days: number): number {
  if (!isDateInRange(days)) throw outOfRange('date');
  return days;
}

export function checkTimestamp(micros: Int64): Int64 {
  if (!isTimestampInRange(micros)) throw outOfRange('timestamp');
  return micros;
}

/** The exact sum of two finite counts. */
export function addMicros(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return toInt64(BigInt(a) + BigInt(b));
}

export function negateMicros(micros: Int64): Int64 {
  return typeof micros === 'number' ? 0 - micros : -micros;
}

export function instantOf(days: number, time: Int64): Int64 {
  const midnight = days * microsPerDay;
  return addMicros(Number.isSafeInteger(midnight) ? midnight : BigInt(days) * BigInt(microsPerDay), time);
}

export function timeOf(micros: Int64): number {
  return floorMod(typeof micros === 'number' ? micros : Number(micros % BigInt(microsPerDay)), microsPerDay);
}

export function dayOf(micros: Int64): number {
  const time = timeOf(micros);
  if (typeof micros === 'number') return Math.round((micros - time) / microsPerDay);
  return Number((micros - BigInt(time)) / BigInt(microsPerDay));
}

/** Whole seconds since 1970, rounded down. */
export function secondsOf(micros: Int64): number {
  return dayOf(micros) * secondsPerDay + Math.floor(timeOf(micros) / microsPerSecond);
}

export interface Clock {
  readonly hour: number;
  readonly minute: number;
  readonly second: number;
  readonly micro: number;
}

/** Splits a time of day or a duration. Every part takes the sign of the whole, and hours do not wrap. */
export function clockOf(micros: Int64): Clock {
  const rest = typeof micros === 'number' ? micros % microsPerHour : Number(micros % BigInt(microsPerHour));
  return {
    hour: typeof micros === 'number' ? (micros - rest) / microsPerHour : Number(micros / BigInt(microsPerHour)),
    minute: Math.trunc(rest / microsPerMinute) + 0,
    second: Math.trunc((rest % microsPerMinute) / microsPerSecond) + 0,
    micro: (rest % microsPerSecond) + 0,
  };
}

export function microsOfClock(hour: number, minute: number, second: number, micro: number): number {
  return ((hour * 60 + minute) * 60 + second) * microsPerSecond + micro;
}

/** Drops what is left over from whole units, toward zero. */
export function truncateMicros(micros: Int64, unit: number): Int64 {
  return typeof micros === 'number' ? micros - (micros % unit) : toInt64(micros - (micros % BigInt(unit)));
}

/** Rounds to `digits` digits of a second, halves away from zero. */
export function roundMicros(micros: Int64, digits: number): Int64 {
  if (digits >= 6) return micros;
  const unit = 10 ** (6 - digits);
  return truncateMicros(addMicros(micros, micros < 0 ? -unit / 2 : unit / 2), unit);
}

/** PostgreSQL counts from 2000-01-01, which shows wherever it rounds. */
export const postgresEpoch = 946_684_800_000_000;

export function roundTimestamp(micros: Int64, digits: number): Int64 {
  if (isInfinite(micros)) return micros;
  return addMicros(roundMicros(addMicros(micros, -postgresEpoch), digits), postgresEpoch);
}
