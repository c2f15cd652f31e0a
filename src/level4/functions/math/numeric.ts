/** The operators and functions of `numeric`. NaN and the infinities behave as they do in floating point. */
import { VarveError } from '../../../common/errors.ts';
import { limits } from '../../../common/limits.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { float8Type } from '../../../common/types/float.ts';
import { checkInt4, int4Type, int8Type } from '../../../common/types/integer.ts';
import { numericType } from '../../../common/types/numeric.ts';
import { Decimal, numericOverflow } from '../../../common/values/decimal.ts';
import { exponential, logarithm, naturalLog, power, squareRoot } from '../../../common/values/decimal-math.ts';
import type { Int64 } from '../../../common/values/value.ts';
import { spendOnUnits } from '../../../common/values/weight.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';
import { checkLogarithm, checkPower, checkRoot } from './faults.ts';
import { floatPower } from './float.ts';
import { greatestCommonDivisor, leastCommonMultiple } from './integer.ts';

const ten = new Decimal(10, 0);

/** The largest number whose factorial a `numeric` can hold. */
const maxFactorial = 32_177;

function sqrt(x: Decimal): Decimal {
  checkRoot(x.sign);
  return x.isFinite ? squareRoot(x) : x;
}

function ln(x: Decimal): Decimal {
  checkLogarithm(x.sign);
  return x.isFinite ? naturalLog(x) : x;
}

function log(base: Decimal, x: Decimal): Decimal {
  if (base.isNaN || x.isNaN) return Decimal.nan;
  checkLogarithm(Math.min(base.sign, x.sign));
  if (base.isFinite) return x.isFinite ? logarithm(base, x) : x;
  return x.isFinite ? Decimal.zero : Decimal.nan;
}

function pow(base: Decimal, exponent: Decimal): Decimal {
  checkPower(base.sign, exponent.sign, exponent.isFinite && !exponent.isInteger);
  if (base.isFinite && exponent.isFinite) return power(base, exponent);
  // Beside NaN or an infinity, only the signs, the side of 1 that the base is on, and the exponent's parity matter.
  const plainBase = base.isFinite ? base.sign * 2 ** Math.sign(base.abs().compare(Decimal.one)) : base.toNumber();
  const parity = exponent.modulo(new Decimal(2, 0)).units === 0 ? 2 : 1;
  return Decimal.fromNumber(floatPower(plainBase, exponent.isFinite ? exponent.sign * parity : exponent.toNumber()));
}

function onUnits(operation: (a: bigint, b: bigint) => bigint): (a: Decimal, b: Decimal) => Decimal {
  return (a, b) => {
    const scale = Math.max(a.scale, b.scale);
    return a.isFinite && b.isFinite ? Decimal.of(operation(a.unitsAt(scale), b.unitsAt(scale)), scale) : Decimal.nan;
  };
}

function factorial(n: Int64): Decimal {
  if (n < 0) throw new VarveError(sqlState.numeric_value_out_of_range, 'factorial of a negative number is undefined');
  if (n > maxFactorial) throw numericOverflow();
  let product = 1n;
  for (let factor = BigInt(n); factor > 1n; factor--) {
    spendOnUnits(product);
    product *= factor;
  }
  return Decimal.of(product, 0);
}

function checkBuckets(low: Decimal, high: Decimal, count: number): void {
  const refuse = (reason: string): never => {
    throw new VarveError(sqlState.invalid_argument_for_width_bucket_function, reason);
  };
  if (count <= 0) refuse('count must be greater than zero');
  if (low.isNaN || high.isNaN) refuse('lower and upper bounds cannot be NaN');
  if (!low.isFinite || !high.isFinite) refuse('lower and upper bounds must be finite');
  if (low.compare(high) === 0) refuse('lower bound cannot equal upper bound');
}

function widthBucket(operand: Decimal, low: Decimal, high: Decimal, count: number): number {
  checkBuckets(low, high, count);
  const direction = high.compare(low);
  if (operand.compare(low) * direction < 0) return 0;
  if (operand.compare(high) * direction >= 0) return checkInt4(count + 1);
  return operand.subtract(low).multiply(new Decimal(count, 0)).divideWhole(high.subtract(low)).toNumber() + 1;
}

function floatWidthBucket(operand: number, low: number, high: number, count: number): number {
  const exact = widthBucket(Decimal.fromNumber(operand), Decimal.fromNumber(low), Decimal.fromNumber(high), count);
  if (exact === 0 || exact > count) return exact;
  // Within the bounds, it rounds as doubles do. Halving keeps the width finite.
  const scale = Number.isFinite(high - low) ? 1 : 2;
  const share = (operand / scale - low / scale) / (high / scale - low / scale);
  return Math.min(Math.floor(count * share) + 1, count);
}

function clampScale(scale: number): number {
  return Math.min(Math.max(scale, -limits.numericWholeDigits - 1), limits.numericScale);
}

const unary: Readonly<Record<string, (x: Decimal) => Decimal>> = {
  '+': (x) => x,
  '-': (x) => x.negate(),
  '@': (x) => x.abs(),
  abs: (x) => x.abs(),
  sign: (x) => new Decimal(x.sign, 0),
  ceil: (x) => x.ceil(),
  ceiling: (x) => x.ceil(),
  floor: (x) => x.floor(),
  round: (x) => x.round(0),
  trunc: (x) => x.truncate(0),
  trim_scale: (x) => x.trimScale(),
  sqrt,
  exp: (x) => (x.isFinite ? exponential(x) : Decimal.fromNumber(Math.exp(x.toNumber()))),
  ln,
  log: (x) => log(ten, x),
  log10: (x) => log(ten, x),
};

const binary: Readonly<Record<string, (a: Decimal, b: Decimal) => Decimal>> = {
  '+': (a, b) => a.add(b),
  '-': (a, b) => a.subtract(b),
  '*': (a, b) => a.multiply(b),
  '/': (a, b) => a.divide(b),
  '%': (a, b) => a.modulo(b),
  mod: (a, b) => a.modulo(b),
  div: (a, b) => a.divideWhole(b),
  '^': pow,
  pow,
  power: pow,
  log,
  gcd: onUnits(greatestCommonDivisor),
  lcm: onUnits(leastCommonMultiple),
};

export const numericFunctions: readonly Builtin[] = [
  ...Object.entries(unary).map(([name, operation]) => scalar(name, [numericType], numericType, operation)),
  ...Object.entries(binary).map(([name, operation]) =>
    scalar(name, [numericType, numericType], numericType, operation),
  ),
  scalar('round', [numericType, int4Type], numericType, (x: Decimal, scale: number) => x.round(clampScale(scale))),
  scalar('trunc', [numericType, int4Type], numericType, (x: Decimal, scale: number) => x.truncate(clampScale(scale))),
  scalar('scale', [numericType], int4Type, (x: Decimal) => (x.isFinite ? x.scale : null)),
  scalar('min_scale', [numericType], int4Type, (x: Decimal) => (x.isFinite ? x.trimScale().scale : null)),
  scalar('factorial', [int8Type], numericType, factorial),
  scalar('width_bucket', [numericType, numericType, numericType, int4Type], int4Type, widthBucket),
  scalar('width_bucket', [float8Type, float8Type, float8Type, int4Type], int4Type, floatWidthBucket),
];
