/** Where a RANGE frame with an offset begins or ends: the value of its sort key, moved by the offset. */

import { sqlState } from '../../common/sql-state.ts';
import { float8Type } from '../../common/types/float.ts';
import { int8Type } from '../../common/types/integer.ts';
import { intervalType } from '../../common/types/interval.ts';
import { unknownType } from '../../common/types/pseudo.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import { timeType } from '../../common/types/time.ts';
import { baseOf } from '../../common/types/user.ts';
import type { Interval } from '../../common/values/interval.ts';
import { type Int64, toInt64 } from '../../common/values/value.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { Binder } from './binder.ts';
import { coerce, tryCoerce } from './coerce.ts';
import { compare, familyOf } from './compare.ts';
import { call, constant, type Expr, logical } from './expr.ts';
import { mistake } from './mistake.ts';
import { applyOperator } from './overloads.ts';
import type { FrameEdge, SortKey } from './relation.ts';

interface Bound extends Span {
  readonly kind: 'preceding' | 'following';
}

function offsetType(key: SqlType): SqlType | undefined {
  if (key.category === 'D' || key.category === 'T') return intervalType;
  return /^(int\d|float\d|numeric)$/.test(baseOf(key).name) ? familyOf(key) : undefined;
}

/** A time of day does not wrap around midnight here, and takes no notice of an interval's days and months. */
function microsOf({ infinity, micros }: Interval): Int64 {
  return infinity === 0 ? micros : infinity * Number.MAX_SAFE_INTEGER;
}

/** An edge beyond the range of the key's type is no error. */
function movedWhole(key: Expr, offset: Expr, sign: number): Expr {
  const move = (from: Int64, by: Int64): Int64 => {
    const near = typeof from === 'number' && typeof by === 'number' ? from + sign * by : Number.NaN;
    return Number.isSafeInteger(near) ? near : toInt64(BigInt(from) + BigInt(sign) * BigInt(by));
  };
  return call(`edge ${sign}`, int8Type, [key, offset], move);
}

function movedFloat(key: Expr, offset: Expr, sign: number): Expr {
  return call(`edge ${sign}`, float8Type, [key, offset], (from: number, by: number) => from + sign * by);
}

export function bindRangeEdge(
  binder: Binder,
  bound: Bound,
  given: Expr,
  order: readonly SortKey[],
  isEnd: boolean,
): FrameEdge {
  if (order.length !== 1) {
    throw mistake(
      sqlState.windowing_error,
      'RANGE with offset PRECEDING/FOLLOWING requires exactly one ORDER BY column',
      bound,
    );
  }
  const [{ expr: key, descending }] = order;
  const type = offsetType(key.type);
  const offset = type && tryCoerce(binder, given, { type }, 'implicit');
  if (!offset) {
    throw mistake(
      sqlState.feature_not_supported,
      `RANGE with offset PRECEDING/FOLLOWING is not supported for column type ${key.type.label} and offset type ${given.type.label}`,
      bound,
    );
  }
  const sign = (bound.kind === 'preceding') === descending ? 1 : -1;
  const frameEdge = (from: Expr, by: Expr, to: Expr): FrameEdge => ({
    kind: bound.kind,
    offset: by,
    edge: compare(binder, from, '<', to, bound),
  });
  if (type === int8Type) return frameEdge(key, offset, movedWhole(key, offset, sign));
  if (baseOf(key.type) === timeType) {
    const [from, by] = [{ ...key, type: int8Type }, call('micros', int8Type, [offset], microsOf)];
    return frameEdge(from, by, movedWhole(from, by, sign));
  }
  const moved =
    type === float8Type
      ? movedFloat(key, offset, sign)
      : applyOperator(binder, key, sign > 0 ? '+' : '-', offset, bound);
  // An infinite offset back from an infinite value has no sum. Such an edge shuts nothing out.
  const infinity = (positive: boolean): Expr => constant(unknownType, positive ? 'infinity' : '-infinity');
  const cancels = logical('and', [
    compare(binder, offset, '=', infinity(true), bound),
    compare(binder, key, '=', infinity(sign < 0), bound),
  ]);
  const widest = coerce(binder, infinity(isEnd !== descending), { type: moved.type }, 'implicit');
  return frameEdge(key, offset, { kind: 'case', type: moved.type, args: [cancels, widest, moved] });
}
