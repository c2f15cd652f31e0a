import type { Int64 } from './value.ts';

/** A span of time in three parts, since neither a month nor a day has a fixed length. */
export class Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: Int64;

  constructor(months: number, days: number, micros: Int64) {
    this.months = months;
    this.days = days;
    this.micros = micros;
  }
}
