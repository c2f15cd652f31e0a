/** Tests a new rule on the rows that a table has. Each test reads the whole table, and so conflicts with new rows. */

import { BTree } from '../../../common/btree/btree.ts';
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { timestamptzType } from '../../../common/types/timestamp.ts';
import { baseOf } from '../../../common/types/user.ts';
import { sameValue } from '../../../common/values/same-value.ts';
import type { Value } from '../../../common/values/value.ts';
import type { CheckDefinition, Column, IndexDefinition, Source, TableDefinition } from '../../../level2/definitions.ts';
import { type Row, rowId } from '../../../level2/row.ts';
import { BrokenKey, keyOf } from '../../../level3/index-key.ts';
import { ComputedKey, type Key } from '../../../level3/key.ts';
import { callsRoutine, sourcesOf } from '../../../level3/reliance.ts';
import { tableIn } from '../../../level3/state.ts';
import { sortedOutside } from '../../../level3/storage/sorter.ts';
import { contains, type Expr } from '../../bind/expr.ts';
import { allPass, readWholeTable } from '../../run/whole-table.ts';
import type { Editor } from '../editor.ts';
import { asGenerated, asPredicate, asValue, rebind, rowScope, type Typing } from '../expressions.ts';
import { columnAt } from '../lookup.ts';

export function verifyNotNull(editor: Editor, table: TableDefinition, { slot, name }: Column): void {
  if (allPass(readWholeTable(editor.execution, table.id, [slot]), (row) => row[slot] !== null)) return;
  const fields = { table: table.name, column: name };
  throw new VarveError(
    sqlState.not_null_violation,
    `column "${name}" of relation "${table.name}" contains null values`,
    fields,
  );
}

export function checkTest(editor: Editor, { parent, condition }: CheckDefinition): (row: Row) => boolean {
  const row = rowScope(editor, editor.table(parent));
  const test = editor.compile(rebind(editor, condition, asPredicate('CHECK'), row).expr, row.slots);
  return (each) => test(each) !== false;
}

export function verifyCheck(editor: Editor, check: CheckDefinition): void {
  const { name, parent, condition } = check;
  const table = editor.table(parent);
  if (allPass(readWholeTable(editor.execution, table.id, condition.slots), checkTest(editor, check))) return;
  const message = `check constraint "${name}" of relation "${table.name}" is violated by some row`;
  throw new VarveError(sqlState.check_violation, message, { table: table.name, constraint: name });
}

/** The cast to a generated column's type need not be immutable, and what zone a row was written in is not known. */
function castsByTimeZone(expr: Expr): boolean {
  const isZoned = ({ type }: Expr): boolean => baseOf(type.element ?? type).oid === timestamptzType.oid;
  return contains(
    expr,
    (part) => part.kind === 'call' && part.volatility === 'stable' && [part, ...part.args].some(isZoned),
  );
}

/** Whether a row holds what a column's `source` gives. */
export function generationTest(
  editor: Editor,
  table: TableDefinition,
  column: Column,
  source: Source,
): (row: Row) => boolean {
  const row = rowScope(editor, table);
  const { expr } = rebind(editor, source, asGenerated(column), row);
  if (castsByTimeZone(expr)) return () => true;
  const compute = editor.compile(expr, row.slots);
  return (each) => sameValue(compute(each), each[column.slot]);
}

/** An index's own key hides the errors of its expressions. This throws them. */
export function expressionTest(editor: Editor, index: IndexDefinition): (row: Row) => void {
  const row = rowScope(editor, editor.table(index.table));
  const compile = (source: Source, typing: Typing): ((row: Row) => Value) =>
    editor.compile(rebind(editor, source, typing, row).expr, row.slots);
  const holds = index.where && compile(index.where, asPredicate('WHERE'));
  const keys = index.keys.flatMap(({ expression }) => (expression ? compile(expression, asValue) : []));
  return (each) => {
    if (!holds || holds(each) === true) for (const key of keys) key(each);
  };
}

/** Each is a row's rank, the values of its key, and its id. */
function* uniqueEntries(index: IndexDefinition, key: Key, rows: Iterable<Row>): Generator<Row> {
  for (const row of rows) {
    if (key.holds && !key.holds(row)) continue;
    const values = key.valuesOf(row, index.keys.length);
    if (!(index.nullsDistinct && values.includes(null))) yield [key.rank(row), values, rowId(row)];
  }
}

/** The rows that share their key in a unique index with another, in the order of the keys. */
export function* duplicatesIn(
  { writeSet }: Editor,
  index: IndexDefinition,
  key: Key,
  rows: Iterable<Row>,
): Generator<{ id: number; values: readonly Value[] }> {
  const compare = (a: Row, b: Row): number =>
    (a[0] as number) - (b[0] as number) || key.compareValues(a[1] as Value[], b[1] as Value[]);
  const duplicate = (entry: Row) => ({ id: entry[2] as number, values: entry[1] as Value[] });
  const tree = tableIn(writeSet.state, index.table).rows;
  const workspace = tree instanceof BTree ? undefined : tree.base.workspace;
  let last: Row | undefined;
  let isGiven = false;
  for (const entry of sortedOutside(uniqueEntries(index, key, rows), compare, workspace)) {
    const repeats = last !== undefined && compare(last, entry) === 0;
    if (last && repeats && !isGiven) yield duplicate(last);
    if (repeats) yield duplicate(entry);
    [last, isGiven] = [entry, repeats];
  }
}

export function duplicatedKey(editor: Editor, index: IndexDefinition, key: readonly Value[]): string {
  const table = editor.table(index.table);
  const names = index.keys.map(({ slot, expression }) => expression?.text ?? columnAt(table, slot).name);
  const values = key.map((value, i) =>
    value === null ? 'null' : editor.catalog.type(index.keys[i].type.oid).print(value, editor.execution),
  );
  return `Key (${names.join(', ')})=(${values.join(', ')}) is duplicated.`;
}

/** Call it before the index is defined: the tree of a primary key would silently lose one of two equal rows. */
export function verifyIndex(editor: Editor, index: IndexDefinition): void {
  const { catalog, compile } = editor.writeSet.state;
  const table = editor.table(index.table);
  const key = keyOf(catalog, table, index, compile);
  if (key instanceof BrokenKey) throw key.cause;
  const rows = readWholeTable(editor.execution, table.id, key.slots);
  if (key instanceof ComputedKey && sourcesOf(index).length > 0) {
    const test = expressionTest(editor, index);
    for (const row of rows) test(row);
    if (sourcesOf(index).some((source) => callsRoutine(catalog, source))) for (const row of rows) key.test(row);
  }
  const [duplicate] = index.unique ? duplicatesIn(editor, index, key, rows) : [];
  if (!duplicate) return;
  throw new VarveError(sqlState.unique_violation, `could not create unique index "${index.name}"`, {
    detail: duplicatedKey(editor, index, duplicate.values),
    table: table.name,
    constraint: index.name,
  });
}

/** A deferred check is compiled for the table as it was, and must not find it changed. */
export function refusePendingChecks({ writeSet, catalog }: Editor, table: TableDefinition, command: string): void {
  for (let pending = writeSet.deferred; pending; pending = pending.earlier) {
    const constraint = catalog.find(pending.constraint);
    if ((constraint?.kind === 'index' ? constraint.table : constraint?.parent) !== table.id) continue;
    throw new VarveError(
      sqlState.object_in_use,
      `cannot ${command} "${table.name}" because it has pending trigger events`,
      {
        hint: 'Run the deferred checks first, with SET CONSTRAINTS ALL IMMEDIATE.',
      },
    );
  }
}
