/** Where a new column's values come from: a default, a sequence of its own, or a generation expression. */
import type { Column, SequenceDefinition, TableDefinition } from '../../../level2/definitions.ts';
import type { SequenceOptions } from '../../syntax/tree/schema.ts';
import type { ColumnDefinition } from '../../syntax/tree/table.ts';
import type { Editor } from '../editor.ts';
import { storeDefault } from '../expressions.ts';
import { nextvalOf, ownedSequence } from '../sequence.ts';
import { isSerial, storeGeneration } from './column.ts';

export interface FullColumn {
  readonly column: Column;
  /** To be defined once the table has the column. */
  readonly sequence?: SequenceDefinition;
}

export function withSequence(
  editor: Editor,
  table: TableDefinition,
  column: Column,
  identity?: { readonly always: boolean; readonly options: SequenceOptions },
): Required<FullColumn> {
  const sequence = ownedSequence(editor, table, column, identity?.options ?? {});
  const mode = identity && (identity.always ? 'always' : 'default');
  return { column: { ...column, default: nextvalOf(editor, sequence), identity: mode }, sequence };
}

/** Completes a bare column of `table`. */
export function fullColumn(
  editor: Editor,
  node: ColumnDefinition,
  table: TableDefinition,
  column: Column,
  isGenerated?: (other: Column) => boolean,
): FullColumn {
  if (node.identity || isSerial(node.type)) return withSequence(editor, table, column, node.identity);
  if (node.generated) {
    return { column: { ...column, generated: storeGeneration(editor, node.generated, table, column, isGenerated) } };
  }
  return { column: node.default ? { ...column, default: storeDefault(editor, node.default, column) } : column };
}
