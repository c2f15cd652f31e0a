/** Tests a new rule on the rows that a table has. Each test reads the whole table, and so conflicts with new rows. */
import { VarveError } from '../../../common/errors.ts';
import type { CheckDefinition, Column, IndexDefinition, TableDefinition } from '../../../level2/definitions.ts';
import type { Row } from '../../../level2/row.ts';
import { keyOf } from '../../../level3/index-key.ts';
import type { Key } from '../../../level3/key.ts';
import { readWholeTable } from '../../run/whole-table.ts';
import type { Editor } from '../editor.ts';
import { asPredicate, asValue, rebind, rowScope } from '../expressions.ts';
import { columnAt } from '../lookup.ts';

export function verifyNotNull(editor: Editor, table: TableDefinition, { slot, name }: Column): void {
  if (readWholeTable(editor.execution, table.id, [slot]).every((row) => row[slot] !== null)) return;
  const fields = { table: table.name, column: name };
  throw new VarveError('23502', `column "${name}" of relation "${table.name}" contains null values`, fields);
}

export function verifyCheck(editor: Editor, { name, parent, condition }: CheckDefinition): void {
  const table = editor.table(parent);
  const row = rowScope(editor, table);
  const { expr } = rebind(editor, condition, asPredicate('CHECK'), row);
  const rows = readWholeTable(editor.execution, table.id, condition.slots);
  if (rows.length === 0) return;
  const test = editor.compile(expr, row.slots);
  if (rows.every((each) => test(each) !== false)) return;
  const message = `check constraint "${name}" of relation "${table.name}" is violated by some row`;
  throw new VarveError('23514', message, { table: table.name, constraint: name });
}

/** An index's own key hides the errors of its expressions, so they are computed here first. */
function verifyExpressions(editor: Editor, table: TableDefinition, index: IndexDefinition, rows: readonly Row[]): void {
  const row = rowScope(editor, table);
  const holds = index.where && editor.compile(rebind(editor, index.where, asPredicate('WHERE'), row).expr, row.slots);
  const held = holds ? rows.filter((each) => holds(each) === true) : rows;
  for (const { expression } of index.keys) {
    if (expression) held.forEach(editor.compile(rebind(editor, expression, asValue, row).expr, row.slots));
  }
}

function findDuplicate(index: IndexDefinition, key: Key, rows: readonly Row[]): Row | undefined {
  const entries = (key.holds ? rows.filter(key.holds) : rows)
    .map((row) => ({ row, rank: key.rank(row), values: key.valuesOf(row, index.keys.length) }))
    .filter(({ values }) => !(index.nullsDistinct && values.includes(null)))
    .sort((a, b) => a.rank - b.rank || key.comparePrefix(a.row, b.values));
  return entries.find(({ row }, i) => i > 0 && key.comparePrefix(row, entries[i - 1].values) === 0)?.row;
}

/** Call it before the index is defined: the tree of a primary key would silently lose one of two equal rows. */
export function verifyIndex(editor: Editor, index: IndexDefinition): void {
  const { catalog, compile } = editor.work.state;
  const table = editor.table(index.table);
  const key = keyOf(catalog, table, index, compile);
  const rows = readWholeTable(editor.execution, table.id, key.slots);
  if (rows.length === 0) return;
  verifyExpressions(editor, table, index, rows);
  const duplicate = index.unique && findDuplicate(index, key, rows);
  if (!duplicate) return;
  const names = index.keys.map(({ slot, expression }) => expression?.text ?? columnAt(table, slot).name);
  const values = key
    .valuesOf(duplicate, index.keys.length)
    .map((value, i) =>
      value === null ? 'null' : editor.catalog.type(index.keys[i].type.oid).print(value, editor.execution),
    );
  throw new VarveError('23505', `could not create unique index "${index.name}"`, {
    detail: `Key (${names.join(', ')})=(${values.join(', ')}) is duplicated.`,
    table: table.name,
    constraint: index.name,
  });
}

/** A deferred check is compiled for the table as it was, and must not find it changed. */
export function refusePendingChecks({ work, catalog }: Editor, table: TableDefinition, command: string): void {
  for (let pending = work.deferred; pending; pending = pending.earlier) {
    const constraint = catalog.find(pending.constraint);
    if ((constraint?.kind === 'index' ? constraint.table : constraint?.parent) !== table.id) continue;
    throw new VarveError('55006', `cannot ${command} "${table.name}" because it has pending trigger events`, {
      hint: 'Run the deferred checks first, with SET CONSTRAINTS ALL IMMEDIATE.',
    });
  }
}
