/** Aggregates whose whole state is one value of their argument's type: extremes, and logic on truths and bits. */
import { bitType } from '../../../common/types/bit.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { byteaType } from '../../../common/types/bytea.ts';
import { dateType } from '../../../common/types/date.ts';
import { float4Type, float8Type } from '../../../common/types/float.ts';
import { int2Type, int4Type, int8Type, oidType } from '../../../common/types/integer.ts';
import { intervalType } from '../../../common/types/interval.ts';
import { inetType } from '../../../common/types/network.ts';
import { numericType } from '../../../common/types/numeric.ts';
import { anyarrayType, anyelementType, anyenumType } from '../../../common/types/pseudo.ts';
import type { Ordering, SqlType } from '../../../common/types/sql-type.ts';
import { bpcharType, textType } from '../../../common/types/text.ts';
import { tidType } from '../../../common/types/tid.ts';
import { timeType } from '../../../common/types/time.ts';
import { timestampType, timestamptzType } from '../../../common/types/timestamp.ts';
import { type Datum, type Int64, toInt64, type Value } from '../../../common/values/value.ts';
import { orderingOf } from '../array/element.ts';
import { bitLogic } from '../bit.ts';
import type { Accumulator, Builtin } from '../builtin.ts';
import { aggregate } from './entry.ts';

class Extreme implements Accumulator {
  readonly #ordering: Ordering;
  readonly #sign: number;
  readonly #lastOfEquals: boolean;
  #best: Value = null;

  constructor(ordering: Ordering, sign: 1 | -1, lastOfEquals: boolean) {
    this.#ordering = ordering;
    this.#sign = sign;
    this.#lastOfEquals = lastOfEquals;
  }

  add(value: Datum): void {
    const order = this.#best === null ? 1 : this.#ordering.compare(value, this.#best) * this.#sign;
    if (order > 0 || (order === 0 && this.#lastOfEquals)) this.#best = value;
  }

  result(): Value {
    return this.#best;
  }
}

class Fold<T extends Datum> implements Accumulator {
  readonly #combine: (a: T, b: T) => T;
  #state: T | null = null;

  constructor(combine: (a: T, b: T) => T) {
    this.#combine = combine;
  }

  add(value: T): void {
    this.#state = this.#state === null ? value : this.#combine(this.#state, value);
  }

  result(): Value {
    return this.#state;
  }
}

function extreme(name: string, sign: 1 | -1, type: SqlType): Builtin {
  // Equal values can print differently, as 1.0 and 1.00 do. PostgreSQL keeps the last, except of padded text.
  const lastOfEquals = type !== bpcharType;
  return aggregate(name, [type], type, ({ args, collator }) => {
    const ordering = orderingOf(args[0], collator);
    return () => new Extreme(ordering, sign, lastOfEquals);
  });
}

function fold<T extends Datum>(name: string, type: SqlType, combine: (a: T, b: T) => T): Builtin {
  return aggregate(name, [type], type, () => () => new Fold(combine));
}

function bitwise(
  name: string,
  narrow: (a: number, b: number) => number,
  wide: (a: bigint, b: bigint) => bigint,
): Builtin[] {
  return [
    fold(name, int2Type, narrow),
    fold(name, int4Type, narrow),
    fold<Int64>(name, int8Type, (a, b) => toInt64(wide(BigInt(a), BigInt(b)))),
  ];
}

const orderedTypes: readonly SqlType[] = [
  ...[int2Type, int4Type, int8Type, oidType, float4Type, float8Type, numericType],
  ...[dateType, timeType, timestampType, timestamptzType, intervalType],
  ...[textType, bpcharType, byteaType, inetType, tidType, anyarrayType, anyenumType],
];

export const foldAggregates: Builtin[] = [
  ...orderedTypes.flatMap((type) => [extreme('min', -1, type), extreme('max', 1, type)]),
  ...['bool_and', 'every'].map((name) => fold<boolean>(name, boolType, (a, b) => a && b)),
  fold<boolean>('bool_or', boolType, (a, b) => a || b),
  ...bitwise(
    'bit_and',
    (a, b) => a & b,
    (a, b) => a & b,
  ),
  ...bitwise(
    'bit_or',
    (a, b) => a | b,
    (a, b) => a | b,
  ),
  ...bitwise(
    'bit_xor',
    (a, b) => a ^ b,
    (a, b) => a ^ b,
  ),
  ...Object.entries(bitLogic).map(([name, combine]) => fold(`bit_${name}`, bitType, combine)),
  fold('any_value', anyelementType, (first) => first),
];
