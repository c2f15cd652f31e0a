/**
 * A partitioned table in a bound tree. Its scan holds one of each partition, over the same variables, so whatever is
 * said of the whole can be said of each part as it stands. One more variable, in the slot after the table's last, tells
 * which partition a row is in.
 */
import { boolType } from '../../common/types/boolean.ts';
import type { Value } from '../../common/values/value.ts';
import type { TableDefinition } from '../../level2/definitions.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { decidingBounds, lineOf, partitionsOf, slotsByName } from '../../level3/partitions.ts';
import { Router } from '../partitions/router.ts';
import { call, type Expr, logical, read, type Variable } from './expr.ts';
import type { Partitioned, PartitionTree, Relation, Scan } from './relation.ts';

type Columns = Pick<Scan, 'table' | 'slots' | 'bindStored' | 'asKey'>;

export function partitionVariable({ table, slots }: Pick<Scan, 'table' | 'slots'>): Variable | undefined {
  return table.partitionBy && [...slots].find(([, slot]) => slot === table.width)?.[0];
}

/** The variables of a partitioned table, at the slots that their columns have in one of its partitions. */
export function slotsIn(leaf: TableDefinition, { table, slots }: Pick<Scan, 'table' | 'slots'>): Map<Variable, number> {
  const to = slotsByName(table, leaf);
  return new Map(
    [...slots].flatMap(([variable, slot]) => (slot === table.width ? [] : [[variable, to(slot)] as const])),
  );
}

/** The key of `partitioned`, over the variables of any table above or below it. */
function keyOver(partitioned: TableDefinition, { table, slots, bindStored, asKey }: Columns): Expr[] {
  const to = slotsByName(partitioned, table);
  const column = (slot = 0): Expr[] => [...slots].flatMap(([variable, at]) => (at === to(slot) ? read(variable) : []));
  return (partitioned.partitionBy?.keys ?? []).flatMap((key) =>
    (key.expression ? [bindStored(key.expression)] : column(key.slot)).map((expr) => asKey(expr, key)),
  );
}

export function partitionTree(catalog: CatalogReader, table: TableDefinition, columns: Columns): PartitionTree {
  if (!table.partitionBy) return { table, key: [], children: [] };
  const partitions = partitionsOf(catalog, table);
  return {
    table,
    key: keyOver(table, columns),
    router: new Router(
      table.partitionBy,
      partitions.map(({ partitionOf }) => partitionOf),
      catalog,
    ),
    children: partitions.map((each) => partitionTree(catalog, each, columns)),
  };
}

export function leavesOf(tree: PartitionTree): TableDefinition[] {
  return tree.router ? tree.children.flatMap(leavesOf) : [tree.table];
}

export function withPartitions(catalog: CatalogReader, scan: Scan, only: boolean): Scan {
  if (!scan.table.partitionBy) return scan;
  const tree = partitionTree(catalog, scan.table, scan);
  const scanOf = (table: TableDefinition): Relation => ({
    ...scan,
    table,
    alias: table.name,
    slots: slotsIn(table, scan),
  });
  const leaves = new Map((only ? [] : leavesOf(tree)).map((table) => [table, scanOf(table)]));
  const partitioned: Partitioned = { tree, leaves, constraints: [] };
  return { ...scan, partitioned };
}

/** Whether a row belongs in a table that is a partition. It is never NULL. */
export function boundCondition(catalog: CatalogReader, columns: Columns): Expr | undefined {
  const line = lineOf(catalog, columns.table);
  const tests = line.flatMap(({ partitionOf: own }, i) => {
    const above = line[i + 1];
    if (!own || !above.partitionBy) return [];
    const bounds = decidingBounds(catalog, own);
    const router = new Router(above.partitionBy, bounds, catalog);
    const place = bounds.indexOf(own);
    const belongs = (key: Value[]): boolean => router.route(key) === place;
    return call(`partition_${line[i].id}`, boolType, keyOver(above, columns), belongs, { strict: false, rest: 0 });
  });
  return tests.length > 0 ? logical('and', tests) : undefined;
}
