/** CREATE TABLE … PARTITION OF. It is a table with its parent's columns, attached and then altered as its own list says. */
import { firstColumnSlot } from '../../../level2/row.ts';
import type { CreateTable } from '../../syntax/tree/table.ts';
import type { Editor } from '../editor.ts';
import { findTable, owned } from '../lookup.ts';
import { alterStoredTable } from '../table/alter-table.ts';
import { newTable, placeFor } from '../table/create-table.ts';
import { movedSource } from '../table/slots.ts';
import { addPartition } from './attach.ts';
import { schemeFor } from './bounds.ts';
import { inheritedColumn } from './columns.ts';

export function createPartition(editor: Editor, node: CreateTable, of: NonNullable<CreateTable['partitionOf']>): void {
  const schema = placeFor(editor, node);
  if (schema === undefined) return;
  const parent = owned(editor, findTable(editor, of.table));
  const to = (slot: number): number => firstColumnSlot + parent.columns.findIndex((column) => column.slot === slot);
  const columns = parent.columns.map((column) => ({
    ...inheritedColumn(column),
    slot: to(column.slot),
    generated: column.generated && movedSource(column.generated, to),
    missing: undefined,
  }));
  const bare = newTable(editor, node.name.name, schema, columns);
  const table = editor.define({ ...bare, partitionBy: node.partitionBy && schemeFor(editor, bare, node.partitionBy) });
  addPartition(editor, parent, table, of.bound);
  alterStoredTable(editor, editor.table(table.id), of.actions);
}
