import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { float8Type } from '../../../common/types/float.ts';
import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { numericType } from '../../../common/types/numeric.ts';
import { Decimal } from '../../../common/values/decimal.ts';
import { type Int64, toInt64 } from '../../../common/values/value.ts';
import type { Builtin, CallContext } from '../builtin.ts';
import { scalar } from '../define.ts';

function randomBetween(min: bigint, max: bigint, context: CallContext): bigint {
  if (min > max)
    throw new VarveError(sqlState.invalid_parameter_value, 'lower bound must be less than or equal to upper bound');
  const choices = max - min + 1n;
  // With 64 bits to spare, the remainder favours no choice by more than 2^-64.
  let drawn = 0n;
  for (let room = choices << 64n; room > 0n; room >>= 32n) {
    drawn = (drawn << 32n) | BigInt(Math.floor(context.random() * 2 ** 32));
  }
  return min + (drawn % choices);
}

function randomInteger(min: Int64, max: Int64, context: CallContext): Int64 {
  return toInt64(randomBetween(BigInt(min), BigInt(max), context));
}

function randomDecimal(min: Decimal, max: Decimal, context: CallContext): Decimal {
  if (!min.isFinite || !max.isFinite)
    throw new VarveError(sqlState.invalid_parameter_value, 'bounds cannot be NaN or infinity');
  const scale = Math.max(min.scale, max.scale);
  return Decimal.of(randomBetween(min.unitsAt(scale), max.unitsAt(scale), context), scale);
}

/** The Box-Muller transform. */
function randomNormal(mean: number, deviation: number, context: CallContext): number {
  return mean + deviation * Math.sqrt(-2 * Math.log(1 - context.random())) * Math.sin(2 * Math.PI * context.random());
}

const volatility = 'volatile';
const bounded = { volatility, paramNames: ['min', 'max'] } as const;

export const randomFunctions: readonly Builtin[] = [
  scalar('random', [], float8Type, (context: CallContext) => context.random(), { volatility }),
  scalar('random', [int4Type, int4Type], int4Type, randomInteger, bounded),
  scalar('random', [int8Type, int8Type], int8Type, randomInteger, bounded),
  scalar('random', [numericType, numericType], numericType, randomDecimal, bounded),
  scalar('random_normal', [float8Type, float8Type], float8Type, randomNormal, {
    volatility,
    paramNames: ['mean', 'stddev'],
    defaults: [0, 1],
  }),
];
