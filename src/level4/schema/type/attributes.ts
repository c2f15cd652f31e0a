/**
 * ALTER TYPE's ADD, DROP and ALTER ATTRIBUTE. A composite value is a list of fields with no names, so the first two
 * rewrite every stored value of the type. Dropping a field shifts those after it, so those columns also take new slots:
 * in its old slot, a value of the past would be misread.
 */
import { unsupported, VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { baseOf } from '../../../common/types/user.ts';
import { SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import { mapValues } from '../../../common/values/weight.ts';
import type { Column, CompositeDefinition, Id, TableDefinition } from '../../../level2/definitions.ts';
import { firstColumnSlot } from '../../../level2/row.ts';
import { locatedAt } from '../../bind/mistake.ts';
import type { AlterComposite, AttributeChange } from '../../syntax/tree/schema.ts';
import { dependentsOf, describe } from '../doomed.ts';
import type { Editor } from '../editor.ts';
import { columnNamed, expectKind, findRelation, noSuchColumn, owned } from '../lookup.ts';
import { columnsHolding, refuseSelfContainment, refuseStoredRowType } from '../row-type.ts';
import { checkColumns, declaredType, withColumn } from '../table/column.ts';
import { refusePendingChecks } from '../table/existing-rows.ts';
import { rowsToRewrite, startRewrite } from '../table/rewrite.ts';

type Tuple = readonly Value[];

/** Gives a function that reshapes each value of the composite type `id`, however deep it lies in a value of `type`. */
function reshaper(type: SqlType, id: Id, reshape: (tuple: Tuple) => Tuple): (value: Value) => Value {
  const { oid, element, fields } = baseOf(type);
  if (oid === id) return (value) => value && reshape(value as Tuple);
  if (element) {
    const each = reshaper(element, id, reshape);
    return (value) =>
      value instanceof SqlArray ? new SqlArray(mapValues(value.elements, each), value.dimensions) : value;
  }
  const parts = fields?.map((field) => reshaper(field.type, id, reshape));
  return (value) => (parts && value ? parts.map((part, i) => part((value as Tuple)[i] ?? null)) : value);
}

/** A foreign key could not be tested between its two tables' rewrites. Only indexes and checks can follow a new slot. */
function refuseDependents({ catalog }: Editor, table: TableDefinition, { slot }: Column, moves: boolean): void {
  for (const { target } of dependentsOf(catalog, { object: table, slot })) {
    const { kind } = target.object;
    if (kind !== 'foreignKey' && (!moves || kind === 'index' || kind === 'check')) continue;
    throw unsupported(`changing the attributes of the type of ${describe(catalog, { object: table, slot })}`, {
      detail: `${describe(catalog, target)} depends on that column.`,
      hint: 'Drop that definition, make the change, and create it again.',
    });
  }
}

function redefine(editor: Editor, type: CompositeDefinition, columns: readonly Column[], moves: boolean): void {
  const places = columns.map((column) => type.columns.indexOf(column));
  const reshape = (tuple: Tuple): Tuple => places.map((place) => tuple[place] ?? null);
  const stored = columnsHolding(editor, type.id);
  const rewrites = [...new Set(stored.map(({ table }) => table))].map((table) => {
    refusePendingChecks(editor, table, 'rewrite');
    const rows = rowsToRewrite(editor, table);
    const holding = stored.filter((each) => each.table === table);
    const changes = holding.map(({ column }, i) => {
      refuseDependents(editor, table, column, moves);
      const convert = reshaper(editor.catalog.type(column.type.oid), type.id, reshape);
      const values = rows.map((row) => convert(row[column.slot]));
      const moved = moves ? { ...column, slot: table.width + i, missing: null } : column;
      return { from: column.slot, column: moved, values };
    });
    return { table, rows, changes };
  });
  // No index may hold values of the old shape once the type has the new.
  const finishers = rewrites.map(({ table, rows, changes }) => startRewrite(editor, table.id, rows, changes));
  editor.define({ ...type, columns });
  for (const finish of finishers) finish();
}

function change(editor: Editor, type: CompositeDefinition, node: AttributeChange): void {
  const old = type.columns.find(({ name }) => name === node.name);
  if (node.kind === 'drop') {
    if (old)
      redefine(
        editor,
        type,
        type.columns.filter((column) => column !== old),
        true,
      );
    else editor.excuse(noSuchColumn(type, node.name), node.ifExists);
    return;
  }
  if (node.kind === 'add' && old)
    throw new VarveError(sqlState.duplicate_column, `column "${node.name}" of relation "${type.name}" already exists`);
  const slot = (type.columns.at(-1)?.slot ?? firstColumnSlot - 1) + 1;
  const bare = node.kind === 'add' ? { slot, name: node.name, notNull: false } : columnNamed(type, node);
  const column = { ...bare, type: declaredType(editor, node) };
  refuseSelfContainment(editor, type, column);
  if (node.kind === 'setType') {
    refuseStoredRowType(editor, type);
    editor.define(withColumn(type, column));
  } else {
    checkColumns([...type.columns, column]);
    redefine(editor, type, [...type.columns, column], false);
  }
}

/** As in ALTER TABLE, the changes are made in passes and not as written. */
export function alterComposite(editor: Editor, { name, changes }: AlterComposite): void {
  const { id } = expectKind(owned(editor, findRelation(editor, name)), 'composite');
  for (const kind of ['drop', 'setType', 'add']) {
    for (const node of changes.filter((each) => each.kind === kind))
      locatedAt(node, () => change(editor, editor.catalog.get(id, 'composite'), node));
  }
}
