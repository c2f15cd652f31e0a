import type { BTree } from '../../common/btree/btree.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import type { IndexDefinition } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { Key } from '../../level3/key.ts';
import type { RangeRead } from '../../level3/read-set.ts';
import type { Table } from '../../level3/table.ts';

/** The first row whose key begins with these values. */
export function firstWith(key: Key, tree: BTree<Row>, values: readonly Value[]): Row | undefined {
  if (values.length === key.parts.length) return key.find(tree, values);
  const row = key.seek(tree, { values, after: false }).item;
  return row && key.comparePrefix(row, values) === 0 ? row : undefined;
}

/** The read constraint for all the rows whose keys begin with these values, or for there being none. */
export function readOfKey(values: readonly Value[], filter?: RangeRead['filter']): RangeRead {
  return { low: { values, after: false }, high: { values, after: true }, filter };
}

/** For a statement that writes: a routine that it called may have changed the table's indexes since it was planned. */
export function treeOf({ shape, trees }: Table, index: IndexDefinition): BTree<Row> {
  for (let i = 0; i < trees.length; i++) if (shape.indexes[i].definition?.id === index.id) return trees[i];
  throw new VarveError(sqlState.object_in_use, `index "${index.name}" was dropped while a statement was using it`);
}
