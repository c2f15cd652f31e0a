/** Columns: from their definitions in CREATE TABLE and ADD COLUMN, and from the columns of a query. */

import { VarveError } from '../../../common/errors.ts';
import { limits } from '../../../common/limits.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Field } from '../../../common/types/sql-type.ts';
import type { Column, Source, TableDefinition, TypeRef } from '../../../level2/definitions.ts';
import { columnNumber, firstColumnSlot } from '../../../level2/row.ts';
import { mistake } from '../../bind/mistake.ts';
import { isSystemName, type Typed } from '../../bind/names.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { Identifier, Span, TypeName } from '../../syntax/tree/name.ts';
import type { TypedName } from '../../syntax/tree/query.ts';
import type { ColumnDefinition } from '../../syntax/tree/table.ts';
import { collated, derived } from '../collation.ts';
import type { Editor } from '../editor.ts';
import { asColumn, asValue, rebind, requireImmutable, rowScope, store } from '../expressions.ts';
import { type ColumnOwner, columnAt } from '../lookup.ts';
import { verifyNotNull } from './existing-rows.ts';

const serialTypes = new Map([
  ['smallserial', 'int2'],
  ['serial2', 'int2'],
  ['serial', 'int4'],
  ['serial4', 'int4'],
  ['bigserial', 'int8'],
  ['serial8', 'int8'],
]);

/** A table with one of these could never be moved to PostgreSQL. */
const reservedNames = new Set(['tableoid', 'ctid', 'xmin', 'xmax', 'cmin', 'cmax']);

export function isSerial(type: TypeName): boolean {
  return isSystemName(type) && serialTypes.has(type.name);
}

export function storableType({ type, typmod }: Typed, name: string, at?: Span): TypeRef {
  const { category } = type.element ?? type;
  if (category === 'P' || category === 'X')
    throw mistake(sqlState.invalid_table_definition, `column "${name}" has pseudo-type ${type.label}`, at);
  return { oid: type.oid, typmod };
}

export function declaredType(editor: Editor, { name, type, collation }: Omit<TypedName, keyof Span>): TypeRef {
  const typed = editor.names.type(type);
  return collated(editor, storableType(typed, name, type), collation);
}

/** A column with its name, type and NOT NULL. Its expressions have to wait for the other columns. */
export function bareColumn(editor: Editor, node: ColumnDefinition, slot: number): Column {
  const { name, identity } = node;
  const serial = isSerial(node.type);
  if (serial && node.type.array)
    throw mistake(sqlState.feature_not_supported, 'array of serial is not implemented', node.type);
  if (serial && (node.default || identity || node.generated || node.notNull === false)) {
    throw mistake(sqlState.syntax_error, `serial column "${name}" already has a default and NOT NULL`, node);
  }
  const type = serial ? { ...node.type, name: serialTypes.get(node.type.name) ?? '' } : node.type;
  const notNull = serial || identity !== undefined || node.notNull === true;
  return { slot, name, type: declaredType(editor, { ...node, type }), notNull };
}

export function checkColumnName(name: string): void {
  if (reservedNames.has(name))
    throw new VarveError(sqlState.duplicate_column, `column name "${name}" conflicts with a system column name`);
}

export function checkColumns(columns: readonly Column[]): void {
  const seen = new Set<string>();
  for (const { name, slot } of columns) {
    if (columnNumber(slot) > limits.tableColumns) {
      throw new VarveError(sqlState.too_many_columns, `tables can have at most ${limits.tableColumns} columns`);
    }
    if (seen.has(name)) throw new VarveError(sqlState.duplicate_column, `column "${name}" specified more than once`);
    seen.add(name);
  }
}

/** The columns of a view, or of a table that is made from a query. */
export function resultColumns(fields: readonly Field[], names: readonly Identifier[]): Column[] {
  if (names.length > fields.length)
    throw mistake(sqlState.syntax_error, 'too many column names were specified', names[fields.length]);
  const columns = fields.map((field, i) => {
    const name = names[i]?.name ?? field.name;
    return {
      slot: firstColumnSlot + i,
      name,
      type: derived(storableType(field, name), field, `column "${name}"`),
      notNull: false,
    };
  });
  checkColumns(columns);
  return columns;
}

/** `isGenerated` tells the other generated columns, whose expressions may not be in `table` yet. */
export function storeGeneration(
  editor: Editor,
  node: Expression,
  table: TableDefinition,
  column: Column,
  isGenerated: (other: Column) => boolean = (other) => other.generated !== undefined,
): Source {
  const row = rowScope(editor, table);
  const { source } = store(editor, node, 'column generation expressions', asColumn(column), row);
  const other = source.slots
    .map((slot) => columnAt(table, slot))
    .find((each) => each.slot === column.slot || isGenerated(each));
  if (other) {
    throw mistake(
      sqlState.invalid_object_definition,
      `cannot use generated column "${other.name}" in column generation expression`,
      node,
    );
  }
  requireImmutable(rebind(editor, source, asValue, row).expr, 'generation expression is not immutable', node);
  return source;
}

export function withColumn<Owner extends ColumnOwner>(owner: Owner, column: Column): Owner {
  return { ...owner, columns: owner.columns.map((each) => (each.slot === column.slot ? column : each)) };
}

export function setNotNull(editor: Editor, table: TableDefinition, column: Column): void {
  if (column.notNull) return;
  verifyNotNull(editor, table, column);
  editor.define(withColumn(table, { ...column, notNull: true }));
}
