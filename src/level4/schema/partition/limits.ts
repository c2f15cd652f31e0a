/** What cannot be done to a partition alone, or to the columns that decide where rows lie. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { collatorOf } from '../../../common/types/collation.ts';
import type { Definition, IndexDefinition, PartitionScheme, TableDefinition } from '../../../level2/definitions.ts';
import type { Editor } from '../editor.ts';

export function keySlotsIn({ keys }: PartitionScheme): number[] {
  return keys.flatMap(({ slot, expression }) => slot ?? expression?.slots ?? []);
}

export function refuseKeyColumn({ name, columns, partitionBy }: TableDefinition, slot: number, deed: string): void {
  if (!partitionBy || !keySlotsIn(partitionBy).includes(slot)) return;
  const column = columns.find((each) => each.slot === slot)?.name;
  const message = `cannot ${deed} column "${column}" because it is part of the partition key of relation "${name}"`;
  throw new VarveError(sqlState.invalid_table_definition, message);
}

export function refuseInherited(object: Definition, deed: string): void {
  if (!('inherits' in object) || object.inherits === undefined) return;
  const what = object.kind === 'trigger' ? 'trigger' : 'constraint';
  throw new VarveError(sqlState.invalid_table_definition, `cannot ${deed} inherited ${what} "${object.name}"`);
}

/** Each partition keeps its own rows unique, which is enough only if equal keys go to one partition. */
export function requireKeyIn(editor: Editor, index: IndexDefinition): void {
  const { partitionBy } = editor.table(index.table);
  const isIndexed = ({ slot }: { slot?: number }): boolean =>
    slot !== undefined &&
    index.keys.some((key) => key.slot === slot && collatorOf(editor.names.typeOf(key.type))?.deterministic !== false);
  if (!index.unique || !partitionBy || partitionBy.keys.every(isIndexed)) return;
  throw new VarveError(
    sqlState.feature_not_supported,
    'unique constraint on partitioned table must include all partitioning columns',
  );
}
