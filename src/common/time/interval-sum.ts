/** Adds up the amounts in an interval's text. A fraction spills into smaller units, at 30 days a month. */
import { roundHalfEven } from '../types/float.ts';
import { checkedInterval, type Interval, isInt64 } from '../values/interval.ts';
import { toInt64 } from '../values/value.ts';
import { microsPerDay, microsPerHour, microsPerMinute, microsPerSecond } from './instant.ts';
import type { Source } from './tokens.ts';
import type { Unit } from './units.ts';

type Part = 'years' | 'months' | 'days' | 'micros';

const sizes: Partial<Record<Unit, readonly [Part, number]>> = {
  microsecond: ['micros', 1],
  millisecond: ['micros', 1000],
  second: ['micros', microsPerSecond],
  minute: ['micros', microsPerMinute],
  hour: ['micros', microsPerHour],
  day: ['days', 1],
  week: ['days', 7],
  month: ['months', 1],
  year: ['years', 1],
  decade: ['years', 10],
  century: ['years', 100],
  millennium: ['years', 1000],
};

export class IntervalSum {
  readonly #source: Source;
  readonly #parts: Record<Part, bigint> = { years: 0n, months: 0n, days: 0n, micros: 0n };

  constructor(source: Source) {
    this.#source = source;
  }

  add(unit: Unit, whole: bigint, fraction = 0): void {
    const size = sizes[unit];
    if (!size) throw this.#source.malformed();
    const [part, scale] = size;
    this.#grow(part, whole * BigInt(scale));
    if (part === 'years') this.#grow('months', BigInt(roundHalfEven(fraction * scale * 12)));
    else if (part === 'micros') this.#spillMicros(fraction * scale);
    else this.#spillDays(fraction * (part === 'months' ? 30 : scale));
  }

  negate(): void {
    for (const part of ['years', 'months', 'days', 'micros'] as const) this.#grow(part, -2n * this.#parts[part]);
  }

  total(): Interval {
    const { years, months, days, micros } = this.#parts;
    return checkedInterval(Number(years * 12n + months), Number(days), toInt64(micros));
  }

  #spillDays(days: number): void {
    this.#grow('days', BigInt(Math.trunc(days)));
    this.#spillMicros((days % 1) * microsPerDay);
  }

  /** Exactly half a microsecond is dropped. */
  #spillMicros(micros: number): void {
    this.#grow('micros', BigInt(Math.trunc(micros) + roundHalfEven(micros % 1)));
  }

  #grow(part: Part, amount: bigint): void {
    const sum = this.#parts[part] + amount;
    if (part === 'micros' ? !isInt64(sum) : sum !== BigInt.asIntN(32, sum)) throw this.#source.overflow();
    this.#parts[part] = sum;
  }
}
