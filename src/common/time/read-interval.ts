/** Reads intervals in PostgreSQL's form (`1 day 2 hours ago`), SQL's (`1-2 3 4:05:06`) and ISO 8601's (`P1DT2H`). */

import { spend } from '../meter.ts';
import { type Interval, infiniteInterval } from '../values/interval.ts';
import { microsPerHour } from './instant.ts';
import { fieldsOf, fitInterval } from './interval-fields.ts';
import { IntervalSum } from './interval-sum.ts';
import { readClock, Source, type Token, tokenize } from './tokens.ts';
import { findUnit, type Unit } from './units.ts';

/** The modifier also steers the reading: `INTERVAL '2' DAY` is two days, where `'2'` alone is two seconds. */
export function readInterval(text: string, typmod = -1): Interval {
  const source = new Source(text, 'interval');
  return fitInterval(text.startsWith('P') ? readIso(source) : readWords(source, typmod), typmod);
}

function readWords(source: Source, typmod: number): Interval {
  const tokens = tokenize(source);
  if (tokens.length === 1 && /^[-+]?infinity$/.test(tokens[0].text)) {
    return infiniteInterval(tokens[0].text.startsWith('-') ? -1 : 1);
  }
  const ago = tokens.at(-1)?.text === 'ago';
  const fields = fieldsOf(typmod);
  const amounts = new Amounts(source, fields.join() === 'minute,second');
  // From the right, since a unit follows its number, and a bare number before a time of day counts days.
  let unit: Unit | undefined = ago ? undefined : (fields.at(-1) ?? 'second');
  let unitIsWaiting = false;
  for (const token of tokens.slice(0, ago ? -1 : undefined).reverse()) {
    if (token.kind !== 'word') unit = amounts.add(token, unit);
    else unit = unitIsWaiting ? undefined : findUnit(token.text);
    if (unit === undefined) throw source.malformed();
    unitIsWaiting = token.kind === 'word';
  }
  if (unitIsWaiting || amounts.seen.size === 0) throw source.malformed();
  if (ago) amounts.sum.negate();
  return amounts.sum.total();
}

const secondUnits: readonly Unit[] = ['second', 'millisecond', 'microsecond'];

/** The numbers of one interval, in which no unit may come twice. */
class Amounts {
  readonly sum: IntervalSum;
  readonly seen = new Set<Unit>();
  readonly #source: Source;
  readonly #minutesFirst: boolean;

  constructor(source: Source, minutesFirst: boolean) {
    this.sum = new IntervalSum(source);
    this.#source = source;
    this.#minutesFirst = minutesFirst;
  }

  /** Gives the unit that a bare number to the left of this one would have. */
  add({ text }: Token, unit: Unit | undefined): Unit {
    const sign = text.startsWith('-') ? -1 : 1;
    const unsigned = text.replace(/^[-+]/, '');
    // PostgreSQL calls this a fault of syntax, though without the sign it is one of range.
    if (unsigned !== text && /^\d+:0*([6-9]\d|[1-9]\d\d)/.test(unsigned)) throw this.#source.malformed();
    if (unsigned.includes(':')) return this.#addClock(unsigned, sign);
    const match = /^(\d*)(?:(\.\d*)|-(\d*))?$/.exec(unsigned);
    if (!match) throw this.#source.malformed();
    const [, whole, decimals = '', months] = match;
    if (months !== undefined) {
      if (Number(months) > 11) throw this.#source.overflow();
      this.sum.add('month', BigInt(sign) * (BigInt(whole) * 12n + BigInt(months)));
      this.#claim(['month']);
      return 'month';
    }
    if (unit === undefined) throw this.#source.malformed();
    const fraction = sign * Number(`0${decimals}`);
    this.sum.add(unit, BigInt(sign) * BigInt(whole), fraction);
    this.#claim(unit === 'second' && fraction !== 0 ? secondUnits : [unit]);
    return unit === 'hour' ? 'day' : unit;
  }

  #addClock(text: string, sign: number): Unit {
    const { hours, micros } = readClock(text, this.#source, this.#minutesFirst);
    this.sum.add('microsecond', BigInt(sign) * (hours * BigInt(microsPerHour) + BigInt(micros)));
    this.#claim(['hour', 'minute', ...secondUnits]);
    return 'day';
  }

  #claim(units: readonly Unit[]): void {
    for (const unit of units) {
      if (this.seen.has(unit)) throw this.#source.malformed();
      this.seen.add(unit);
    }
  }
}

interface IsoHalf {
  readonly designators: Readonly<Record<string, Unit>>;
  /** The alternative form, which has positions in place of designators: `P0001-02-03T04:05:06` or `P00010203`. */
  readonly positions: readonly Unit[];
  readonly separator: string;
  readonly packed: RegExp;
}

const isoHalves: readonly IsoHalf[] = [
  {
    designators: { Y: 'year', M: 'month', W: 'week', D: 'day' },
    positions: ['year', 'month', 'day'],
    separator: '-',
    packed: /^(\d{4})(\d\d)(\d\d(?:\.\d*)?)$/,
  },
  {
    designators: { H: 'hour', M: 'minute', S: 'second' },
    positions: ['hour', 'minute', 'second'],
    separator: ':',
    packed: /^(\d\d)(\d\d)(\d\d)$/,
  },
];

function readIso(source: Source): Interval {
  const texts = source.text.slice(1).split('T', 3);
  if (source.text === 'P' || texts.length > 2) throw source.malformed();
  const sum = new IntervalSum(source);
  for (const [index, text] of texts.entries()) {
    for (const [digits, unit] of isoAmounts(text, isoHalves[index])) {
      if (unit === undefined || !/^-?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(digits)) throw source.malformed();
      const value = Number(digits);
      if (Math.abs(value) > 1e15) throw source.overflow();
      sum.add(unit, BigInt(Math.trunc(value)), value % 1);
    }
  }
  return sum.total();
}

function* isoAmounts(text: string, half: IsoHalf): Generator<readonly [string, Unit | undefined]> {
  if (text === '') return;
  if (/[A-Z]$/.test(text)) {
    for (const [part] of text.matchAll(/[^A-DF-Z]*[A-DF-Z]|[^A-DF-Z]+/g)) {
      spend(256);
      yield [part.slice(0, -1), half.designators[part.slice(-1)]];
    }
    return;
  }
  const numbers =
    half.packed.exec(text)?.slice(1) ??
    text.split(new RegExp(`(?<=[\\d.])${half.separator}`), half.positions.length + 1);
  for (const [index, digits] of numbers.entries()) yield [digits, half.positions[index]];
}
