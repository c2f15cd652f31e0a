import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import type { Int64 } from './value.ts';

const maxInt32 = 2 ** 31 - 1;
const maxInt64 = 2n ** 63n - 1n;
const minInt64 = -(2n ** 63n);

/**
 * A span of time in three parts, since neither a month nor a day has a fixed length. As in PostgreSQL, the
 * greatest value of all three parts stands for infinity and the least for -infinity, so they sort by themselves.
 */
export class Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: Int64;

  constructor(months: number, days: number, micros: Int64) {
    this.months = months;
    this.days = days;
    this.micros = micros;
  }

  /** The sign of an infinite interval, and 0 for any other. */
  get infinity(): number {
    if (this.months === maxInt32 && this.days === maxInt32 && this.micros === maxInt64) return 1;
    return this.months === ~maxInt32 && this.days === ~maxInt32 && this.micros === minInt64 ? -1 : 0;
  }
}

export function infiniteInterval(sign: number): Interval {
  return sign > 0 ? new Interval(maxInt32, maxInt32, maxInt64) : new Interval(~maxInt32, ~maxInt32, minInt64);
}

export function isInt64(value: Int64): boolean {
  return typeof value === 'number' || (value >= minInt64 && value <= maxInt64);
}

/** A finite interval, or 22008 if a part is too large. */
export function checkedInterval(months: number, days: number, micros: Int64): Interval {
  const interval = new Interval(months | 0, days | 0, micros);
  if (interval.months !== months || interval.days !== days || !isInt64(micros) || interval.infinity !== 0) {
    throw new VarveError(sqlState.datetime_field_overflow, 'interval out of range');
  }
  return interval;
}
