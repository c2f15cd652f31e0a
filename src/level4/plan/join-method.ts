/** Chooses how to join one more relation: through an index for each row, through a hash table, or pair by pair. */
import { isVolatile, outputsOf, usesAny } from '../bind/analysis.ts';
import { type Comparison, type Expr, hasSubquery } from '../bind/expr.ts';
import type { Join, Relation } from '../bind/relation.ts';
import { type Planned, selectivity } from './planner.ts';

const buildCost = 3;

function asKey(condition: Expr, left: Relation, right: Relation): Comparison | undefined {
  if (condition.kind !== 'compare' || condition.operator !== '=' || isVolatile(condition)) return undefined;
  const only = (expr: Expr, side: Relation, other: Relation): boolean =>
    usesAny(expr, outputsOf(side)) && !usesAny(expr, outputsOf(other));
  const [a, b] = condition.args;
  if (only(a, left, right) && only(b, right, left)) return condition;
  return only(b, left, right) && only(a, right, left) ? { ...condition, args: [b, a] } : undefined;
}

function rowsOf(type: Join['type'], left: Planned, matches: number): number {
  if (type === 'semi' || type === 'anti') return Math.max(1, left.rows / 2);
  return Math.max(type === 'inner' ? 1 : left.rows, matches);
}

/** The right side runs anew for each row of the left, whose columns it uses. */
export function loopJoin(type: Join['type'], left: Planned, right: Planned, conditions: readonly Expr[]): Planned {
  return {
    relation: { kind: 'join', type, left: left.relation, right: right.relation, conditions },
    rows: rowsOf(type, left, left.rows * right.rows * selectivity(conditions)),
    cost: left.cost + left.rows * right.cost,
    ordered: left.ordered,
  };
}

/** The right side runs once, and its rows are kept: in a hash table if some conditions are equalities. */
export function storedJoin(type: Join['type'], left: Planned, right: Planned, given: readonly Expr[]): Planned {
  const keys: Comparison[] = [];
  const conditions = given.filter((condition) => {
    const key = asKey(condition, left.relation, right.relation);
    if (key) keys.push(key);
    return !key;
  });
  const pairs = left.rows * right.rows;
  const candidates = keys.length === 0 ? pairs : pairs / Math.max(10, Math.min(left.rows, right.rows));
  return {
    relation: { kind: 'join', type, left: left.relation, right: right.relation, conditions, keys },
    rows: rowsOf(type, left, candidates * selectivity(conditions)),
    cost: left.cost + right.cost + right.rows * buildCost + left.rows + (keys.length === 0 ? pairs : 0),
    ordered: left.ordered && type !== 'full',
  };
}

/** Whether planning it again with more conditions is cheap and may find an index. */
export function isProbeable(relation: Relation): boolean {
  if (relation.kind === 'filter') return !relation.conditions.some(hasSubquery) && isProbeable(relation.input);
  if (relation.kind === 'barrier')
    return isProbeable(relation.input.kind === 'filter' ? relation.input.input : relation.input);
  if (relation.kind === 'generated') return relation.indexed === true;
  return relation.kind === 'scan' || (relation.kind === 'project' && isProbeable(relation.input));
}
