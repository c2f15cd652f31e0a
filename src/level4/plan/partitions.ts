/**
 * Plans each partition by itself, under the conditions on the whole. Those that constants rule out are left out here, and
 * those that a parameter or an outer row rules out are passed over as the plan runs.
 */
import { isVolatile, usesAny } from '../bind/analysis.ts';
import { type Expr, hasSubquery } from '../bind/expr.ts';
import { partitionVariable } from '../bind/partitions.ts';
import type { KeyConstraint, Partitioned, PartitionTree, Scan } from '../bind/relation.ts';
import { prune } from '../partitions/prune.ts';
import { everything, type Planned, type Planner, partition, type Request, unhinted, withFilter } from './planner.ts';
import { restrictionsBy } from './restriction.ts';

function constraintsIn(tree: PartitionTree, scan: Scan, conditions: readonly Expr[]): KeyConstraint[] {
  const own = tree.key.flatMap((key, part) =>
    conditions
      .flatMap((condition) => restrictionsBy(unhinted(condition), key, scan))
      .flatMap(({ operator, value, optional }) => (optional ? [] : { table: tree.table, part, operator, value })),
  );
  return [...own, ...tree.children.flatMap((child) => constraintsIn(child, scan, conditions))];
}

export function planPartitioned(
  scan: Scan,
  { tree, leaves }: Partitioned,
  request: Request,
  planner: Planner,
): Planned {
  const which = new Set([partitionVariable(scan)]);
  const [above, conditions] = partition(
    request.conditions,
    (condition) => hasSubquery(condition) || isVolatile(condition) || usesAny(condition, which),
  );
  const [known, later] = partition(constraintsIn(tree, scan, conditions), ({ value }) => value.kind === 'constant');
  const values = known.map(({ value }) => (value.kind === 'constant' ? value.value : null));
  const kept = prune(tree, known, values).flatMap((table) => {
    const relation = leaves.get(table);
    return relation ? { table, relation } : [];
  });
  // Only the rows of a single partition can keep an index's order.
  const passed = kept.length === 1 && !request.order.some(({ expr }) => usesAny(expr, which)) ? request : undefined;
  const planned = kept.map(({ relation }) => planner.plan(relation, { ...(passed ?? everything), conditions }));
  const partitioned = {
    tree,
    leaves: new Map(kept.map(({ table }, i) => [table, planned[i].relation])),
    constraints: later.length > 0 ? [...known, ...later] : [],
  };
  const share = later.some(({ operator }) => operator === '=') ? Math.max(1, kept.length) : 1;
  const total = (measure: 'rows' | 'cost'): number =>
    Math.max(1, planned.reduce((sum, each) => sum + each[measure], 0) / share);
  const ordered = passed ? planned[0].ordered : request.order.length === 0;
  return withFilter({ relation: { ...scan, partitioned }, rows: total('rows'), cost: total('cost'), ordered }, above);
}
