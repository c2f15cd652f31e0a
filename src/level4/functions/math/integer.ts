/** Integer arithmetic. The result has the wider of the operands' types, and one that does not fit it is an error. */
import { checkInt2, checkInt4, checkInt8, int2Type, int4Type, int8Type } from '../../../common/types/integer.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { divisionByZero } from '../../../common/values/decimal.ts';
import { type Int64, toInt64 } from '../../../common/values/value.ts';
import { spendOnUnits } from '../../../common/values/weight.ts';
import type { Builtin, Implementation } from '../builtin.ts';
import { scalar } from '../define.ts';

type Operation = Implementation<Int64>;

interface Width {
  readonly type: SqlType;
  readonly check: (value: Int64) => Int64;
  readonly arithmetic: Readonly<Record<'+' | '-' | '*' | '/', Operation>>;
}

function nonZero<T extends Int64>(divisor: T): T {
  if (divisor === 0) throw divisionByZero();
  return divisor;
}

/** A double that is not exact is far out of range for these, so no bigint is needed. */
function narrowWidth(type: SqlType, check: (value: Int64) => number): Width {
  const arithmetic = {
    '+': (a: number, b: number) => check(a + b),
    '-': (a: number, b: number) => check(a - b),
    '*': (a: number, b: number) => check(a * b),
    '/': (a: number, b: number) => check(Math.trunc(a / nonZero(b))),
  };
  return { type, check, arithmetic };
}

const int8Arithmetic = {
  '+'(a: Int64, b: Int64): Int64 {
    if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
    return checkInt8(BigInt(a) + BigInt(b));
  },
  '-'(a: Int64, b: Int64): Int64 {
    if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a - b)) return a - b;
    return checkInt8(BigInt(a) - BigInt(b));
  },
  '*'(a: Int64, b: Int64): Int64 {
    if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)) return a * b + 0;
    return checkInt8(BigInt(a) * BigInt(b));
  },
  '/'(a: Int64, b: Int64): Int64 {
    if (typeof a === 'number' && typeof b === 'number') return (a - (a % nonZero(b))) / b + 0;
    return checkInt8(BigInt(a) / BigInt(nonZero(b)));
  },
};

const widths: readonly Width[] = [
  narrowWidth(int2Type, checkInt2),
  narrowWidth(int4Type, checkInt4),
  { type: int8Type, check: checkInt8, arithmetic: int8Arithmetic },
];

function modulo(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number') return (a % nonZero(b)) + 0;
  return toInt64(BigInt(a) % BigInt(nonZero(b)));
}

export function greatestCommonDivisor(a: bigint, b: bigint): bigint {
  let [larger, smaller] = [a, b];
  while (smaller !== 0n) {
    spendOnUnits(smaller);
    [larger, smaller] = [smaller, larger % smaller];
  }
  return larger < 0n ? -larger : larger;
}

export function leastCommonMultiple(a: bigint, b: bigint): bigint {
  const product = a * b;
  return product === 0n ? 0n : (product < 0n ? -product : product) / greatestCommonDivisor(a, b);
}

function bitOperators(type: SqlType): Builtin[] {
  const bits = type.length * 8;
  const spare = 32 - bits;
  const binary = (name: string, right: SqlType, narrow: Operation, wide: (a: bigint, b: bigint) => bigint): Builtin => {
    const wrapping = (a: Int64, b: Int64): Int64 => toInt64(BigInt.asIntN(64, wide(BigInt(a), BigInt(b))));
    return scalar(name, [type, right], type, bits === 64 ? wrapping : narrow);
  };
  return [
    binary(
      '&',
      type,
      (a: number, b: number) => a & b,
      (a, b) => a & b,
    ),
    binary(
      '|',
      type,
      (a: number, b: number) => a | b,
      (a, b) => a | b,
    ),
    binary(
      '#',
      type,
      (a: number, b: number) => a ^ b,
      (a, b) => a ^ b,
    ),
    binary(
      '<<',
      int4Type,
      (a: number, b: number) => ((a << b) << spare) >> spare,
      (a, b) => a << (b & 63n),
    ),
    binary(
      '>>',
      int4Type,
      (a: number, b: number) => a >> b,
      (a, b) => a >> (b & 63n),
    ),
    scalar('~', [type], type, (a: Int64) => int8Arithmetic['-'](-1, a)),
  ];
}

function functionsOf({ type, check }: Width): Builtin[] {
  return [
    scalar('+', [type], type, (a: Int64) => a),
    scalar('-', [type], type, (a: Int64) => check(-a)),
    ...['@', 'abs'].map((name) => scalar(name, [type], type, (a: Int64) => (a < 0 ? check(-a) : a))),
    ...['%', 'mod'].map((name) => scalar(name, [type, type], type, modulo)),
    ...bitOperators(type),
  ];
}

function divisorFunctions({ type, check }: Width): Builtin[] {
  return [
    scalar('gcd', [type, type], type, (a: Int64, b: Int64) => check(greatestCommonDivisor(BigInt(a), BigInt(b)))),
    scalar('lcm', [type, type], type, (a: Int64, b: Int64) => check(leastCommonMultiple(BigInt(a), BigInt(b)))),
  ];
}

function arithmeticOf(left: Width, right: Width): Builtin[] {
  const { type, arithmetic } = left.type.length > right.type.length ? left : right;
  return Object.entries(arithmetic).map(([name, operation]) => scalar(name, [left.type, right.type], type, operation));
}

export const integerFunctions: readonly Builtin[] = [
  ...widths.flatMap((left) => widths.flatMap((right) => arithmeticOf(left, right))),
  ...widths.flatMap(functionsOf),
  ...widths.slice(1).flatMap(divisorFunctions),
];
