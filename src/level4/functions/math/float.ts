/** Floating-point arithmetic. Unlike IEEE 754, finite operands never give an infinity, nor shrink to zero. */
import { checkFloat4, float4Type, float8Type, floatOutOfRange, roundHalfEven } from '../../../common/types/float.ts';
import { divisionByZero } from '../../../common/values/decimal.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';
import { checkLogarithm, checkPower, checkRoot } from './faults.ts';

function noOverflow(result: number, a: number, b: number): number {
  if (!Number.isFinite(result) && Number.isFinite(a) && Number.isFinite(b)) throw floatOutOfRange('overflow');
  return result;
}

function inRange(result: number, a: number, b: number): number {
  if (result === 0 && a !== 0 && b !== 0 && Number.isFinite(a) && Number.isFinite(b))
    throw floatOutOfRange('underflow');
  return noOverflow(result, a, b);
}

const arithmetic: Readonly<Record<string, (a: number, b: number) => number>> = {
  '+': (a, b) => noOverflow(a + b, a, b),
  '-': (a, b) => noOverflow(a - b, a, b),
  '*': (a, b) => inRange(a * b, a, b),
  '/'(a, b) {
    if (b === 0 && !Number.isNaN(a)) throw divisionByZero();
    return inRange(a / b, a, b);
  },
};

/** C's `pow`, which unlike JavaScript's gives 1 for 1 to any power and for -1 to an infinite one. */
export function floatPower(base: number, exponent: number): number {
  checkPower(Math.sign(base), Math.sign(exponent), Number.isFinite(exponent) && !Number.isInteger(exponent));
  if (base === 1 || (base === -1 && Math.abs(exponent) === Infinity)) return 1;
  // V8 is off by one in the last place for some powers of ten, where it shows most.
  const result = base === 10 && Number.isSafeInteger(exponent) ? Number(`1e${exponent}`) : base ** exponent;
  return inRange(result, base, exponent);
}

function squareRoot(x: number): number {
  checkRoot(x);
  return Math.sqrt(x);
}

function logarithm(log: (x: number) => number): (x: number) => number {
  return (x) => {
    checkLogarithm(x);
    return log(x);
  };
}

const unary: Readonly<Record<string, (x: number) => number>> = {
  ceil: Math.ceil,
  ceiling: Math.ceil,
  floor: Math.floor,
  round: roundHalfEven,
  trunc: Math.trunc,
  sign: (x) => Math.sign(x) || 0,
  sqrt: squareRoot,
  '|/': squareRoot,
  cbrt: Math.cbrt,
  '||/': Math.cbrt,
  exp: (x) => inRange(Math.exp(x), x, 1),
  ln: logarithm(Math.log),
  log: logarithm(Math.log10),
  log10: logarithm(Math.log10),
  degrees: (x) => inRange(x / (Math.PI / 180), x, 1),
  radians: (x) => inRange(x * (Math.PI / 180), x, 1),
};

export const floatFunctions: readonly Builtin[] = [
  ...Object.entries(arithmetic).flatMap(([name, operation]) => [
    scalar(name, [float4Type, float4Type], float4Type, (a: number, b: number) => checkFloat4(operation(a, b))),
    scalar(name, [float4Type, float8Type], float8Type, operation),
    scalar(name, [float8Type, float4Type], float8Type, operation),
    scalar(name, [float8Type, float8Type], float8Type, operation),
  ]),
  ...[float4Type, float8Type].flatMap((type) => [
    scalar('+', [type], type, (x: number) => x),
    scalar('-', [type], type, (x: number) => -x),
    scalar('@', [type], type, Math.abs),
    scalar('abs', [type], type, Math.abs),
  ]),
  ...Object.entries(unary).map(([name, operation]) => scalar(name, [float8Type], float8Type, operation)),
  ...['^', 'pow', 'power'].map((name) => scalar(name, [float8Type, float8Type], float8Type, floatPower)),
  scalar('pi', [], float8Type, () => Math.PI),
];
