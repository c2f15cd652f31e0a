/** Counts, and the sums, means and variances of integers and numerics, none of which loses a digit on the way. */
import { checkInt8, int2Type, int4Type, int8Type } from '../../../common/types/integer.ts';
import { numericType } from '../../../common/types/numeric.ts';
import { anyType } from '../../../common/types/pseudo.ts';
import { Decimal } from '../../../common/values/decimal.ts';
import { squareRoot } from '../../../common/values/decimal-math.ts';
import { type Int64, toInt64, type Value } from '../../../common/values/value.ts';
import type { Accumulator, Builtin } from '../builtin.ts';
import { aggregate } from './entry.ts';
import { type Spread, spreads } from './spread.ts';

/** Makes an aggregate's result from the sum of one or more values. */
type Finish = (sum: Decimal, count: number) => Value;

class Count implements Accumulator {
  #count = 0;

  add(): void {
    this.#count++;
  }

  remove(): boolean {
    this.#count--;
    return true;
  }

  result(): Value {
    return this.#count;
  }
}

/** Adds in a plain number, which is moved to a bigint only when the next step would be unsafe. */
class IntegerSum implements Accumulator {
  readonly #finish: Finish;
  #count = 0;
  #small = 0;
  #large = 0n;

  constructor(finish: Finish) {
    this.#finish = finish;
  }

  add(value: Int64): void {
    this.#count++;
    const sum = typeof value === 'number' ? this.#small + value : Infinity;
    if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) {
      this.#small = sum;
    } else {
      this.#large += BigInt(this.#small) + BigInt(value);
      this.#small = 0;
    }
  }

  remove(value: Int64): boolean {
    this.add(-value);
    this.#count -= 2;
    return true;
  }

  result(): Value {
    if (this.#count === 0) return null;
    const sum = this.#large === 0n ? this.#small : toInt64(this.#large + BigInt(this.#small));
    return this.#finish(new Decimal(sum, 0), this.#count);
  }
}

/** A run of values with one scale, which is what a column usually holds, is added up in a plain number. */
class DecimalSum implements Accumulator {
  readonly #finish: Finish;
  #count = 0;
  #units = 0;
  #scale = 0;
  #rest = Decimal.zero;
  #uniform = true;

  constructor(finish: Finish) {
    this.#finish = finish;
  }

  add(value: Decimal): void {
    if (!value.isFinite || (this.#count > 0 && value.scale !== this.#scale)) this.#uniform = false;
    this.#count++;
    const sum = typeof value.units === 'number' && value.scale === this.#scale ? this.#units + value.units : Infinity;
    if (Math.abs(sum) <= Number.MAX_SAFE_INTEGER) {
      this.#units = sum;
    } else {
      this.#rest = this.#total().add(value);
      this.#units = 0;
      this.#scale = value.scale;
    }
  }

  /** The sum has the largest scale among its values, which is known after a removal only if they all have one. */
  remove(value: Decimal): boolean {
    if (!this.#uniform || this.#count === 1) return false;
    this.add(new Decimal(-value.units, value.scale));
    this.#count -= 2;
    return true;
  }

  result(): Value {
    return this.#count === 0 ? null : this.#finish(this.#total(), this.#count);
  }

  #total(): Decimal {
    return this.#rest.add(new Decimal(this.#units, this.#scale));
  }
}

class ExactSpread implements Accumulator {
  readonly #spread: Spread;
  #count = 0;
  #sum = Decimal.zero;
  #squares = Decimal.zero;

  constructor(spread: Spread) {
    this.#spread = spread;
  }

  add(value: Int64 | Decimal): void {
    const decimal = value instanceof Decimal ? value : new Decimal(value, 0);
    this.#count++;
    this.#sum = this.#sum.add(decimal);
    this.#squares = this.#squares.add(decimal.multiply(decimal));
  }

  result(): Value {
    const freedom = this.#count - (this.#spread.ofSample ? 1 : 0);
    if (freedom <= 0) return null;
    if (!this.#sum.isFinite) return Decimal.nan;
    const count = new Decimal(this.#count, 0);
    const numerator = count.multiply(this.#squares).subtract(this.#sum.multiply(this.#sum));
    if (numerator.sign <= 0) return Decimal.zero;
    const variance = numerator.divide(count.multiply(new Decimal(freedom, 0)));
    return this.#spread.isDeviation ? squareRoot(variance, variance.scale) : variance;
  }
}

const asInt8: Finish = (sum) => checkInt8(sum.units);
const asNumeric: Finish = (sum) => sum;
const mean: Finish = (sum, count) => sum.divide(new Decimal(count, 0));
const integerTypes = [int2Type, int4Type, int8Type];

export const exactAggregates: Builtin[] = [
  aggregate('count', [], int8Type, () => () => new Count(), { acceptsNull: true }),
  aggregate('count', [anyType], int8Type, () => () => new Count()),
  ...[int2Type, int4Type].map((type) => aggregate('sum', [type], int8Type, () => () => new IntegerSum(asInt8))),
  aggregate('sum', [int8Type], numericType, () => () => new IntegerSum(asNumeric)),
  aggregate('sum', [numericType], numericType, () => () => new DecimalSum(asNumeric)),
  ...integerTypes.map((type) => aggregate('avg', [type], numericType, () => () => new IntegerSum(mean))),
  aggregate('avg', [numericType], numericType, () => () => new DecimalSum(mean)),
  ...[...integerTypes, numericType].flatMap((type) =>
    spreads.map((spread) => aggregate(spread.name, [type], numericType, () => () => new ExactSpread(spread))),
  ),
];
