/** CREATE TABLE, from a list of columns. */

import { sqlState } from '../../../common/sql-state.ts';
import type { Column, Id, TableDefinition } from '../../../level2/definitions.ts';
import { firstColumnSlot } from '../../../level2/row.ts';
import { mistake } from '../../bind/mistake.ts';
import type { ColumnDefinition, CreateTable, CreateTableAs, TableConstraint } from '../../syntax/tree/table.ts';
import type { Editor } from '../editor.ts';
import { claimName, schemaFor } from '../naming.ts';
import { schemeFor } from '../partition/bounds.ts';
import { addOwnedSequence } from '../sequence.ts';
import { checkStorageOptions } from '../storage-options.ts';
import { checkPersistence, setOnCommit } from '../temporary.ts';
import { bareColumn, checkColumnName, checkColumns } from './column.ts';
import { fullColumn } from './column-value.ts';
import { addConstraint, distinctKeys } from './constraints.ts';
import { Likeness } from './like.ts';

/** The schema for the table, unless it exists and that is excused. */
export function placeFor(editor: Editor, node: CreateTable | CreateTableAs): Id | undefined {
  const schema = schemaFor(editor, node.name, node.temporary).id;
  checkPersistence(node, schema);
  checkStorageOptions(node.options);
  return claimName(editor, 'table', schema, node.name.name, node.ifNotExists) ? schema : undefined;
}

export function newTable(editor: Editor, name: string, schema: Id, columns: readonly Column[]): TableDefinition {
  checkColumns(columns);
  for (const column of columns) checkColumnName(column.name);
  return { kind: 'table', ...editor.newObject(name, schema), columns, width: firstColumnSlot + columns.length };
}

function constraintsIn({ elements }: CreateTable): TableConstraint[] {
  const written = elements.flatMap((each) =>
    each.kind === 'column' ? each.constraints : each.kind === 'like' ? [] : each,
  );
  return written.map((each) => {
    if ('notValid' in each) return { ...each, notValid: false };
    if (each.index !== undefined)
      throw mistake(sqlState.feature_not_supported, 'cannot use an existing index in CREATE TABLE', each);
    return each;
  });
}

/** Defines the table and its sequences. The expressions of its columns are bound first, so that it takes one record. */
function defineTable(
  editor: Editor,
  node: CreateTable,
  schema: Id,
  keyed: readonly string[],
): [TableDefinition, Likeness[]] {
  const origins = new Map<Column, ColumnDefinition | Likeness>();
  const likenesses: Likeness[] = [];
  const keep = (column: Column, origin: ColumnDefinition | Likeness): void => {
    origins.set({ ...column, notNull: column.notNull || keyed.includes(column.name) }, origin);
  };
  for (const element of node.elements) {
    const slot = firstColumnSlot + origins.size;
    if (element.kind === 'column') keep(bareColumn(editor, element, slot), element);
    if (element.kind !== 'like') continue;
    const likeness = new Likeness(editor, element, slot);
    for (const column of likeness.columns()) keep(column, likeness);
    likenesses.push(likeness);
  }
  const bare = newTable(editor, node.name.name, schema, [...origins.keys()]);
  const isGenerated = (column: Column): boolean => {
    const origin = origins.get(column);
    return (origin instanceof Likeness ? column : origin)?.generated !== undefined;
  };
  const full = [...origins].map(([column, origin]) =>
    origin instanceof Likeness ? origin.complete(bare, column) : fullColumn(editor, origin, bare, column, isGenerated),
  );
  const whole = { ...bare, columns: full.map(({ column }) => column) };
  const table = editor.define({
    ...whole,
    partitionBy: node.partitionBy && schemeFor(editor, whole, node.partitionBy),
  });
  for (const { sequence } of full) if (sequence) addOwnedSequence(editor, sequence);
  return [table, likenesses];
}

export function createTable(editor: Editor, node: CreateTable): void {
  const schema = placeFor(editor, node);
  if (schema === undefined) return;
  const constraints = constraintsIn(node);
  const keys = distinctKeys(constraints);
  const keyed = keys[0]?.kind === 'primaryKey' ? keys[0].columns.map(({ name }) => name) : [];
  const [table, likenesses] = defineTable(editor, node, schema, keyed);
  setOnCommit(editor, table.id, node);
  // The order decides the default names, and lets a foreign key refer to a key of this same table.
  for (const each of [...constraints.filter(({ kind }) => kind === 'check'), ...keys])
    addConstraint(editor, table.id, each);
  for (const likeness of likenesses) likeness.copyConstraints(table);
  for (const each of constraints) if (each.kind === 'foreignKey') addConstraint(editor, table.id, each);
}
