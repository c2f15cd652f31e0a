/** Finds where the values of a type are kept, since a change to the type must be true of them all. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Column, Definition, Id, TableDefinition } from '../../level2/definitions.ts';
import { typeOwner } from '../../level3/dependencies.ts';
import type { Editor } from './editor.ts';

export interface StoredColumn {
  readonly table: TableDefinition;
  readonly column: Column;
  /** The values are inside arrays or composite values. */
  readonly nested: boolean;
}

/** The columns of tables that hold values of a type, under any domains, arrays and composite types. */
export function columnsHolding(editor: Editor, type: Id, nested = false): StoredColumn[] {
  return editor.catalog.allDependents(type).flatMap((user): StoredColumn[] => {
    if (user.kind === 'domain') {
      return typeOwner(user.base.oid) === type ? columnsHolding(editor, user.id, nested || user.base.oid !== type) : [];
    }
    const columns = 'columns' in user ? user.columns.filter((column) => typeOwner(column.type.oid) === type) : [];
    if (columns.length === 0) return [];
    const own =
      user.kind === 'table'
        ? columns.map((column) => ({ table: user, column, nested: nested || column.type.oid !== type }))
        : [];
    return [...own, ...columnsHolding(editor, user.id, true)];
  });
}

export function usedByColumn(type: Definition, { table, column }: StoredColumn): VarveError {
  return new VarveError(
    sqlState.feature_not_supported,
    `cannot alter "${type.name}" because column "${table.name}.${column.name}" uses its type`,
  );
}

/** A composite value is held as a list of fields, so a type that has stored values must keep its fields as they are. */
export function refuseStoredRowType(editor: Editor, owner: Definition): void {
  const [stored] = columnsHolding(editor, owner.id);
  if (stored) throw usedByColumn(owner, stored);
}

/** Whether a value of one type has a value of another somewhere inside it. */
export function containsType(editor: Editor, oid: number, inner: Id): boolean {
  const id = typeOwner(oid);
  if (id === undefined || id === inner) return id === inner;
  const type = editor.catalog.find(id);
  if (type?.kind === 'domain') return containsType(editor, type.base.oid, inner);
  return !!type && 'columns' in type && type.columns.some((column) => containsType(editor, column.type.oid, inner));
}

export function refuseSelfContainment(editor: Editor, owner: Definition, column: Pick<Column, 'type'>): void {
  if (containsType(editor, column.type.oid, owner.id)) {
    throw new VarveError(
      sqlState.invalid_table_definition,
      `composite type ${owner.name} cannot be made a member of itself`,
    );
  }
}
