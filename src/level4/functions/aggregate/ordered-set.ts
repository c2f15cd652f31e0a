/** Aggregates that are called `WITHIN GROUP`. Their rows arrive sorted, each with the direct argument beside it. */
import { VarveError } from '../../../common/errors.ts';
import { append, mapped } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { addIntervals, multiplyInterval, subtractIntervals } from '../../../common/time/interval-arithmetic.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { float8Type } from '../../../common/types/float.ts';
import { intervalType } from '../../../common/types/interval.ts';
import { anyarrayType, anyelementType } from '../../../common/types/pseudo.ts';
import type { Ordering, SqlType } from '../../../common/types/sql-type.ts';
import type { Interval } from '../../../common/values/interval.ts';
import { SqlArray } from '../../../common/values/sql-array.ts';
import type { Datum, Value } from '../../../common/values/value.ts';
import { orderingOf } from '../array/element.ts';
import type { Accumulator, Builtin } from '../builtin.ts';
import { aggregate } from './entry.ts';

/** Picks the value at a fraction of the way through one or more sorted values. */
type Picker<T> = (sorted: readonly T[], fraction: number) => T;

class Percentile<T extends Datum> implements Accumulator {
  readonly #pick: Picker<T>;
  readonly #sorted: T[] = [];
  #fractions: Value = null;

  constructor(pick: Picker<T>) {
    this.#pick = pick;
  }

  add(value: T, fractions: Value): void {
    append(this.#sorted, value);
    this.#fractions = fractions;
  }

  result(): Value {
    if (!(this.#fractions instanceof SqlArray)) return this.#at(this.#fractions);
    const { elements, dimensions } = this.#fractions;
    const picked = mapped(elements, (fraction) => this.#at(fraction));
    return new SqlArray(picked, dimensions);
  }

  #at(fraction: Value): Value {
    if (typeof fraction !== 'number') return null;
    if (fraction >= 0 && fraction <= 1) return this.#pick(this.#sorted, fraction);
    throw new VarveError(sqlState.numeric_value_out_of_range, `percentile value ${fraction} is not between 0 and 1`);
  }
}

/** The first value of the longest run of equal values. */
class Mode implements Accumulator {
  readonly #ordering: Ordering;
  #current: Value = null;
  #currentCount = 0;
  #best: Value = null;
  #bestCount = 0;

  constructor(ordering: Ordering) {
    this.#ordering = ordering;
  }

  add(value: Datum): void {
    if (this.#current === null || this.#ordering.compare(this.#current, value) !== 0) {
      this.#current = value;
      this.#currentCount = 0;
    }
    if (++this.#currentCount > this.#bestCount) {
      this.#best = this.#current;
      this.#bestCount = this.#currentCount;
    }
  }

  result(): Value {
    return this.#best;
  }
}

const discrete: Picker<Datum> = (sorted, fraction) => sorted[Math.max(Math.ceil(fraction * sorted.length) - 1, 0)];

function continuous<T>(between: (low: T, high: T, share: number) => T): Picker<T> {
  return (sorted, fraction) => {
    const place = fraction * (sorted.length - 1);
    const below = Math.floor(place);
    return place === below ? sorted[below] : between(sorted[below], sorted[below + 1], place - below);
  };
}

const betweenFloats = continuous<number>((low, high, share) => low + share * (high - low));
const betweenIntervals = continuous<Interval>((low, high, share) =>
  addIntervals(multiplyInterval(subtractIntervals(high, low), share), low),
);
const orderedSet = { orderedSet: true };

/** The entries for one fraction and for an array of them. */
function percentile<T extends Datum>(name: string, type: SqlType, list: SqlType, pick: Picker<T>): Builtin[] {
  const specialize = () => (): Accumulator => new Percentile(pick);
  return [
    aggregate(name, [type, float8Type], type, specialize, orderedSet),
    aggregate(name, [type, arrayOf(float8Type)], list, specialize, orderedSet),
  ];
}

export const orderedSetAggregates: Builtin[] = [
  ...percentile('percentile_disc', anyelementType, anyarrayType, discrete),
  ...percentile('percentile_cont', float8Type, arrayOf(float8Type), betweenFloats),
  ...percentile('percentile_cont', intervalType, arrayOf(intervalType), betweenIntervals),
  aggregate(
    'mode',
    [anyelementType],
    anyelementType,
    ({ args, collator }) =>
      () =>
        new Mode(orderingOf(args[0], collator)),
    orderedSet,
  ),
];
