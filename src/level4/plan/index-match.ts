/** Matches conditions and an order against one index. */

import { collatorOf } from '../../common/types/collation.ts';
import type { IndexDefinition } from '../../level2/definitions.ts';
import { familyOf } from '../bind/compare.ts';
import { type Expr, logical, read, sameExpr, uncollated } from '../bind/expr.ts';
import { implies } from '../bind/implication.ts';
import type { IndexPath, RangeEnd, Scan, SortKey } from '../bind/relation.ts';
import { type Restriction, restrictionsBy } from './restriction.ts';

export interface IndexMatch extends Omit<IndexPath, 'index'> {
  /** The conditions that the path meets by itself. */
  readonly met: readonly Expr[];
}

export function keysOf(index: IndexDefinition, scan: Scan): Expr[] {
  const column = (slot: number | undefined): Expr[] =>
    [...scan.slots].flatMap(([variable, own]) => (own === slot ? read(variable) : []));
  return index.keys.flatMap((key) =>
    (key.expression ? [scan.bindStored(key.expression)] : column(key.slot)).map((expr) => scan.asKey(expr, key)),
  );
}

/** False if the index is partial and may lack rows that are wanted. */
export function covers(index: IndexDefinition, scan: Scan, conditions: readonly Expr[]): boolean {
  return !index.where || implies(logical('and', conditions), scan.bindStored(index.where));
}

export function matchIndex(
  index: IndexDefinition,
  scan: Scan,
  conditions: readonly Expr[],
  order: readonly SortKey[],
): IndexMatch | undefined {
  if (!covers(index, scan, conditions)) return undefined;
  const keys = keysOf(index, scan);
  const equal: IndexPath['equal'][number][] = [];
  const met: Expr[] = [];
  let least: RangeEnd | undefined;
  let greatest: RangeEnd | undefined;
  for (const key of keys) {
    const restrictions = conditions.flatMap((condition) => restrictionsBy(condition, key, scan));
    const take = (...operators: Restriction['operator'][]): Restriction | undefined => {
      const fitting = restrictions.filter(({ operator }) => operators.includes(operator));
      const found = fitting.find(({ meets }) => meets) ?? fitting[0];
      if (found?.meets) met.push(found.meets);
      return found;
    };
    const fixed = take('=', 'null') ?? (equal.some(({ match }) => match === 'any') ? undefined : take('any'));
    if (fixed) {
      equal.push({
        expr: fixed.value,
        match: fixed.operator === 'any' || fixed.operator === 'null' ? fixed.operator : 'value',
      });
      continue;
    }
    const end = (found: Restriction | undefined): RangeEnd | undefined =>
      found && { expr: found.value, inclusive: found.operator.endsWith('='), optional: found.optional };
    [least, greatest] = [end(take('>', '>=')), end(take('<', '<='))];
    break;
  }
  const direction = directionFor(order, index, keys, equal, scan);
  return { equal, least, greatest, met, ordered: direction !== undefined, backward: direction === 'backward' };
}

function directionFor(
  order: readonly SortKey[],
  index: IndexDefinition,
  keys: readonly Expr[],
  equal: IndexPath['equal'],
  scan: Scan,
): 'forward' | 'backward' | undefined {
  const isFixed = (i: number): boolean => i < equal.length && equal[i].match !== 'any';
  const sameKey = ({ expr, ordering }: SortKey, key: Expr): boolean =>
    sameExpr(uncollated(expr), uncollated(key)) &&
    familyOf(expr.type).oid === familyOf(key.type).oid &&
    ordering.collator === collatorOf(key);
  const wanted = order.filter((each) => !keys.some((key, i) => isFixed(i) && sameKey(each, key)));
  const free = [...keys.keys()].filter((i) => !isFixed(i));
  if (wanted.length === 0) return 'forward';
  if (wanted.length > free.length) return undefined;
  const backward = wanted[0].descending !== index.keys[free[0]].descending;
  const follows = (key: SortKey, n: number): boolean => {
    const { descending, nullsFirst, slot } = index.keys[free[n]];
    const neverNull = scan.table.columns.some((column) => column.slot === slot && column.notNull);
    const nullsAgree = neverNull || (key.nullsFirst !== nullsFirst) === backward;
    return sameKey(key, keys[free[n]]) && (key.descending !== descending) === backward && nullsAgree;
  };
  return wanted.every(follows) ? (backward ? 'backward' : 'forward') : undefined;
}
