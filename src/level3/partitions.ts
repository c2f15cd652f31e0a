/**
 * How the catalog ties a partitioned table to its partitions. Each partition is a table with rows of its own, and the
 * partitioned table has none. Their columns correspond by name. Each index, constraint and row trigger of the
 * partitioned table has a copy on every partition, which names it in `inherits` and does the work.
 */
import type { DefinitionOf, Id, PartitionBound, TableDefinition } from '../level2/definitions.ts';
import type { CatalogReader } from './catalog-reader.ts';
import type { WriteSet } from './write-set.ts';

export type Partition = TableDefinition & { readonly partitionOf: PartitionBound };

export const partKinds = ['check', 'index', 'foreignKey', 'trigger'] as const;
export type Part = DefinitionOf<(typeof partKinds)[number]>;

export function tableOf(part: Part): Id {
  return part.kind === 'index' ? part.table : part.parent;
}

export function isDefault({ values, from, modulus }: PartitionBound): boolean {
  return !values && !from && modulus === undefined;
}

export function partitionsOf(catalog: CatalogReader, { id, partitionBy }: TableDefinition): Partition[] {
  if (!partitionBy) return [];
  return catalog.dependents(id, 'table').filter((each): each is Partition => each.partitionOf?.table === id);
}

/** The bounds that decide which rows a partition holds: its own, and if it is the default, those of all the others. */
export function decidingBounds(catalog: CatalogReader, bound: PartitionBound): PartitionBound[] {
  if (!isDefault(bound)) return [bound];
  return partitionsOf(catalog, catalog.get(bound.table, 'table')).map(({ partitionOf }) => partitionOf);
}

/** The table and all beneath it, level by level. */
export function treeFrom(catalog: CatalogReader, table: TableDefinition): TableDefinition[] {
  const tables = [table];
  for (const each of tables) for (const partition of partitionsOf(catalog, each)) tables.push(partition);
  return tables;
}

/** The table and all above it, nearest first. */
export function lineOf(catalog: CatalogReader, table: TableDefinition): TableDefinition[] {
  const above = table.partitionOf && catalog.get(table.partitionOf.table, 'table');
  return above ? [table, ...lineOf(catalog, above)] : [table];
}

/** The foreign keys that reference a table's rows: those to it, and those to any table above it. Copies are among them. */
export function keysTo(catalog: CatalogReader, table: TableDefinition): DefinitionOf<'foreignKey'>[] {
  return lineOf(catalog, table).flatMap(({ id }) =>
    catalog.dependents(id, 'foreignKey').filter(({ target }) => target === id),
  );
}

/** Turns the slots of one table's columns into those of another's. Those that are no column's stay. */
export function slotsByName(from: TableDefinition, to: TableDefinition): (slot: number) => number {
  const named = new Map(to.columns.map(({ name, slot }) => [name, slot]));
  const slots = new Map(from.columns.map(({ name, slot }) => [slot, named.get(name)]));
  return (slot) => slots.get(slot) ?? slot;
}

export function copiesOf<P extends Part>(catalog: CatalogReader, { id, kind }: P): P[] {
  // The dependents of one kind are of that kind.
  return (catalog.dependents(id, kind) as P[]).filter(({ inherits }) => inherits === id);
}

/** False for an index that was made with ONLY, until each partition has had its own attached. */
export function reachesAllPartitions(catalog: CatalogReader, part: Part): boolean {
  const partitions = partitionsOf(catalog, catalog.get(tableOf(part), 'table'));
  const copies = partitions.length > 0 ? copiesOf(catalog, part) : [];
  return copies.length === partitions.length && copies.every((copy) => reachesAllPartitions(catalog, copy));
}

/** Makes a constraint NOT VALID, with its original and all copies: a broken row may lie in any partition. */
export function invalidate(writeSet: WriteSet, constraint: DefinitionOf<'check' | 'foreignKey'>): void {
  const { catalog } = writeSet;
  const family = [constraint];
  while (family[0].inherits) family[0] = catalog.get(family[0].inherits, constraint.kind);
  for (const each of family) for (const copy of copiesOf(catalog, each)) family.push(copy);
  for (const each of family) if (each.validated) writeSet.define({ ...each, validated: false });
}
