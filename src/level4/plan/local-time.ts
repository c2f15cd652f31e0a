/**
 * `created > now()` casts a column that has no time zone, and so hides it from its index. This works the other way:
 * from the instant to the local times that could stand for it.
 */
import { addMicros, isInfinite, microsPerDay, negateMicros } from '../../common/time/instant.ts';
import { localDay } from '../../common/time/timestamp-arithmetic.ts';
import { toLocal, utc, zoneNamed } from '../../common/time/zone.ts';
import { dateType } from '../../common/types/date.ts';
import type { Locale, SqlType } from '../../common/types/sql-type.ts';
import { timestampType, timestamptzType } from '../../common/types/timestamp.ts';
import type { Int64, Value } from '../../common/values/value.ts';
import { familyOf } from '../bind/compare.ts';
import { call, type Expr, sameExpr } from '../bind/expr.ts';

/** No change of the clocks is felt further away than this. */
const nearby = [-2 * microsPerDay, 0, 2 * microsPerDay];

/** Whether it is the key, cast to a finer type of time. */
export function widensTime(expr: Expr, key: Expr): boolean {
  const finer = familyOf(key.type) === dateType ? [timestampType, timestamptzType] : [timestamptzType];
  const isTime = familyOf(key.type) === dateType || familyOf(key.type) === timestampType;
  const isCast = expr.kind === 'call' && expr.name === 'cast' && sameExpr(expr.args[0], key);
  return (
    isTime && isCast && familyOf(expr.args[0].type) === familyOf(key.type) && finer.some((type) => type === expr.type)
  );
}

/** The least or greatest value of `type` that is not beyond the instant, give or take a change of the clocks. */
export function localBound(instant: Expr, type: SqlType, end: 'least' | 'greatest'): Expr {
  const zoned = familyOf(instant.type) === timestamptzType;
  const bound = (value: Int64, { timeZone }: Locale): Value => {
    if (isInfinite(value)) return value;
    const zone = zoned ? zoneNamed(timeZone) : utc;
    const locals = nearby.map((shift) => addMicros(toLocal(addMicros(value, shift), zone), negateMicros(shift)));
    const local = locals.reduce((a, b) => (a < b === (end === 'least') ? a : b));
    return type === dateType ? localDay(local, utc) : local;
  };
  return call(`${end}_local`, type, [instant], bound, { volatility: 'stable' });
}
