import type { Value } from '../../common/values/value.ts';
import type { TableDefinition } from '../../level2/definitions.ts';
import type { KeyConstraint, PartitionTree } from '../bind/relation.ts';

/** The partitions that may hold rows which meet the constraints. `values` has the value of each constraint. */
export function prune(
  tree: PartitionTree,
  constraints: readonly KeyConstraint[],
  values: readonly Value[],
): TableDefinition[] {
  if (!tree.router) return [tree.table];
  const facts = constraints.flatMap(({ table, part, operator }, i) =>
    table === tree.table ? { part, operator, value: values[i] } : [],
  );
  return tree.router.select(facts).flatMap((place) => prune(tree.children[place], constraints, values));
}
