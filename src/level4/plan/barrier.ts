/**
 * Plans a barrier. A condition from above is tested only on the rows that come out. It goes in as a hint, which is never
 * evaluated, but may choose an index or a partition. The values that it compares with are computed before any row is
 * read, so that neither an error nor a call can tell that a hidden row was met.
 */

import { isRepeatable, isVolatile, outerVariablesOf, outputsOf, usesAny } from '../bind/analysis.ts';
import { type Expr, hasSubquery, newVariable, read, type Variable } from '../bind/expr.ts';
import { partitionVariable } from '../bind/partitions.ts';
import type { Barrier, Computed, Relation } from '../bind/relation.ts';
import { isHint, type Planned, type Planner, partition, type Request, selectivity, withFilter } from './planner.ts';

/**
 * The condition with a variable for each such value. Only one operand of a comparison may need the row: a second could
 * become the bound of an index, and be evaluated on a hidden row of another table.
 */
function hoisted(condition: Expr, own: ReadonlySet<Variable>, computed: Computed[]): Expr | undefined {
  const { kind, args } = condition;
  if (kind === 'variable') return condition;
  if (kind === 'and' || kind === 'or' || kind === 'not') {
    const parts = args.flatMap((arg) => hoisted(arg, own, computed) ?? []);
    return parts.length === args.length ? { ...condition, args: parts } : undefined;
  }
  if (kind !== 'compare' && kind !== 'in' && kind !== 'isNull' && kind !== 'call') return undefined;
  const [operand, other] = args.filter((arg) => usesAny(arg, own));
  if (!operand || other || hasSubquery(operand)) return undefined;
  const value = (expr: Expr): Expr => {
    if (expr === operand || ['constant', 'parameter', 'variable'].includes(expr.kind)) return expr;
    const variable = newVariable(`value${computed.length + 1}`, expr);
    computed.push({ variable, expr });
    return read(variable);
  };
  return { ...condition, args: args.map(value) };
}

/** Where scans test all that the barrier guards, they can test more afterwards, which narrows their read constraints. */
function withLaterFilters(relation: Relation, conditions: readonly Expr[]): Relation | undefined {
  if (relation.kind !== 'scan') return undefined;
  const { partitioned } = relation;
  if (!partitioned) return { ...relation, laterFilters: conditions };
  const which = new Set([partitionVariable(relation)]);
  if (conditions.some((condition) => usesAny(condition, which))) return undefined;
  const leaves = new Map(partitioned.leaves);
  for (const [table, leaf] of leaves) {
    const tested = withLaterFilters(leaf, conditions);
    if (!tested) return undefined;
    leaves.set(table, tested);
  }
  return { ...relation, partitioned: { ...partitioned, leaves } };
}

export function planBarrier(node: Barrier, request: Request, planner: Planner): Planned {
  const [given, conditions] = partition(request.conditions, isHint);
  const values: Computed[] = [];
  const hints = conditions.flatMap((condition): Expr[] => {
    const inner = isVolatile(condition) ? undefined : hoisted(condition, outputsOf(node), values);
    return inner ? [{ kind: 'hint', type: inner.type, args: [inner] }] : [];
  });
  const input = planner.plan(node.input, { ...request, conditions: [...given, ...hints] });
  const [repeatable, rest] = partition(conditions, isRepeatable);
  const scan = withLaterFilters(input.relation, repeatable);
  const computed = values.filter(({ variable }) => outerVariablesOf(input.relation).has(variable));
  const relation: Barrier = { ...node, input: scan ?? input.relation, computed };
  const rows = scan ? Math.max(1, input.rows * selectivity(repeatable)) : input.rows;
  return withFilter({ ...input, relation, rows }, scan ? rest : conditions);
}
