import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import type { IndexDefinition } from '../../level2/definitions.ts';
import type { Tree } from '../../level3/key.ts';
import type { RangeRead } from '../../level3/read-set.ts';
import type { Table } from '../../level3/table.ts';

/** The read constraint for all the rows whose keys begin with these values, or for there being none. */
export function readOfKey(values: readonly Value[], filter?: RangeRead['filter']): RangeRead {
  return { low: { values, after: false }, high: { values, after: true }, filter };
}

/** For a statement that writes: a routine that it called may have changed the table's indexes since it was planned. */
export function treeOf({ shape, trees }: Table, index: IndexDefinition): Tree {
  for (let i = 0; i < trees.length; i++) if (shape.indexes[i].definition?.id === index.id) return trees[i];
  throw new VarveError(sqlState.object_in_use, `index "${index.name}" was dropped while a statement was using it`);
}
