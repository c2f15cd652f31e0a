/**
 * Sums and statistics of floats. Squared deviations are updated by the method of Youngs and Cramer, which avoids
 * subtracting two large sums. The order of the operations decides the last digit, and gives PostgreSQL's.
 */
import { float4Type, float8Type, floatOutOfRange } from '../../../common/types/float.ts';
import { int8Type } from '../../../common/types/integer.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Accumulator, Builtin } from '../builtin.ts';
import { aggregate } from './entry.ts';
import { type Spread, spreads } from './spread.ts';

class FloatSum implements Accumulator {
  readonly #isReal: boolean;
  #isEmpty = true;
  // Negative zero is the one number that changes nothing that it is added to.
  #sum = -0;

  constructor(isReal: boolean) {
    this.#isReal = isReal;
  }

  add(value: number): void {
    const sum = this.#isReal ? Math.fround(this.#sum + value) : this.#sum + value;
    if (!Number.isFinite(sum) && Number.isFinite(this.#sum) && Number.isFinite(value)) {
      throw floatOutOfRange('overflow');
    }
    this.#sum = sum;
    this.#isEmpty = false;
  }

  result(): Value {
    return this.#isEmpty ? null : this.#sum;
  }
}

/** The count and sum of a variable, and the sum of its squared deviations from the mean. */
class Moments {
  count = 0;
  sum = 0;
  squares = 0;
  /** The value, while all have been the same, and NaN from then on. */
  constant = Number.NaN;

  /**
   * Returns how far the value is from the new mean, times the new count. For a variable of a pair, PostgreSQL
   * multiplies by a reciprocal where it otherwise divides, and lets no rounding error make a constant seem to vary.
   */
  include(value: number, inPair: boolean): number {
    const before = this.sum;
    const count = ++this.count;
    this.sum += value;
    if (value !== this.constant) this.constant = count === 1 ? value : Number.NaN;
    const deviation = inPair && Number.isFinite(this.constant) ? 0 : value * count - this.sum;
    const divisor = count * (count - 1);
    if (count > 1) this.squares += inPair ? deviation * deviation * (1 / divisor) : (deviation * deviation) / divisor;
    if (!Number.isFinite(this.sum) || Math.abs(this.squares) === Infinity) {
      if (Number.isFinite(before) && Number.isFinite(value)) throw floatOutOfRange('overflow');
      this.squares = Number.NaN;
    }
    return deviation;
  }
}

class Statistic extends Moments implements Accumulator {
  readonly #finish: (moments: Moments) => Value;

  constructor(finish: (moments: Moments) => Value) {
    super();
    this.#finish = finish;
  }

  add(value: number): void {
    this.include(value, false);
  }

  result(): Value {
    return this.count === 0 ? null : this.#finish(this);
  }
}

class Regression implements Accumulator {
  readonly #finish: (pairs: Regression) => Value;
  readonly x = new Moments();
  readonly y = new Moments();
  count = 0;
  /** The sum of the products of the deviations of x and y. */
  products = 0;

  constructor(finish: (pairs: Regression) => Value) {
    this.#finish = finish;
  }

  add(y: number, x: number | null): void {
    if (x === null) return;
    const count = ++this.count;
    const product = this.x.include(x, true) * this.y.include(y, true);
    if (!Number.isFinite(x) || !Number.isFinite(y)) this.products = Number.NaN;
    else if (count > 1) this.products += product * (1 / (count * (count - 1)));
  }

  result(): Value {
    return this.count === 0 ? null : this.#finish(this);
  }
}

class PairCount implements Accumulator {
  #count = 0;

  add(_y: Value, x: Value): void {
    if (x !== null) this.#count++;
  }

  result(): Value {
    return this.#count;
  }
}

function mean({ sum, count }: Moments): Value {
  return sum / count;
}

function spreadOf({ ofSample, isDeviation }: Spread): (moments: Moments) => Value {
  return ({ count, squares }) => {
    if (ofSample && count === 1) return null;
    const variance = squares / (ofSample ? count - 1 : count);
    return isDeviation ? Math.sqrt(variance) : variance;
  };
}

/** Whether a product of two numbers other than zero has overflowed or underflowed. */
function isLost(product: number): boolean {
  return product === 0 || product === Infinity;
}

function correlation({ x, y, products }: Regression): number {
  const both = x.squares * y.squares;
  const root = isLost(both) ? Math.sqrt(x.squares) * Math.sqrt(y.squares) : Math.sqrt(both);
  return Math.max(-1, Math.min(products / root, 1));
}

function determination(pairs: Regression): number {
  const both = pairs.x.squares * pairs.y.squares;
  const square = pairs.products * pairs.products;
  return isLost(both) || isLost(square) ? correlation(pairs) ** 2 : Math.min(square / both, 1);
}

const regressions: Record<string, (pairs: Regression) => Value> = {
  regr_avgx: ({ x }) => (Number.isNaN(x.constant) ? mean(x) : x.constant),
  regr_avgy: ({ y }) => (Number.isNaN(y.constant) ? mean(y) : y.constant),
  regr_sxx: ({ x }) => x.squares,
  regr_syy: ({ y }) => y.squares,
  regr_sxy: ({ products }) => products,
  covar_pop: ({ products, count }) => products / count,
  covar_samp: ({ products, count }) => (count === 1 ? null : products / (count - 1)),
  corr: (pairs) => (pairs.x.squares === 0 || pairs.y.squares === 0 ? null : correlation(pairs)),
  regr_r2: (pairs) => (pairs.x.squares === 0 ? null : pairs.y.squares === 0 ? 1 : determination(pairs)),
  regr_slope: ({ x, products }) => (x.squares === 0 ? null : products / x.squares),
  regr_intercept: ({ x, y, products, count }) =>
    x.squares === 0 ? null : (y.sum - (x.sum * products) / x.squares) / count,
};

const pair = [float8Type, float8Type];

export const floatAggregates: Builtin[] = [
  ...[float4Type, float8Type].flatMap((type) => [
    aggregate('sum', [type], type, () => () => new FloatSum(type === float4Type)),
    aggregate('avg', [type], float8Type, () => () => new Statistic(mean)),
    ...spreads.map((spread) => aggregate(spread.name, [type], float8Type, () => () => new Statistic(spreadOf(spread)))),
  ]),
  aggregate('regr_count', pair, int8Type, () => () => new PairCount()),
  ...Object.entries(regressions).map(([name, finish]) =>
    aggregate(name, pair, float8Type, () => () => new Regression(finish)),
  ),
];
