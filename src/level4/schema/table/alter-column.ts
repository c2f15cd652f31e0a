/** ALTER COLUMN, but for its type. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Column, TableDefinition, ViewDefinition } from '../../../level2/definitions.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { ColumnChange, Identity } from '../../syntax/tree/table.ts';
import { dropTargets } from '../drop.ts';
import type { Editor } from '../editor.ts';
import { storeDefault } from '../expressions.ts';
import type { ColumnOwner } from '../lookup.ts';
import { addOwnedSequence, altered, identitySequence } from '../sequence.ts';
import { computeColumn } from './add-column.ts';
import { setNotNull, storeGeneration, withColumn } from './column.ts';
import { withSequence } from './column-value.ts';
import { primaryKeyOf } from './indexes.ts';

function fault(code: string, owner: ColumnOwner, column: Column, problem: string): VarveError {
  return new VarveError(code, `column "${column.name}" of relation "${owner.name}" ${problem}`);
}

/** Without an expression, it drops the default. */
export function setDefault(
  editor: Editor,
  owner: TableDefinition | ViewDefinition,
  column: Column,
  node?: Expression,
): void {
  if (column.identity) throw fault(sqlState.syntax_error, owner, column, 'is an identity column');
  if (column.generated) throw fault(sqlState.syntax_error, owner, column, 'is a generated column');
  editor.define(withColumn(owner, { ...column, default: node && storeDefault(editor, node, column) }));
}

export function dropNotNull(editor: Editor, table: TableDefinition, column: Column): void {
  if (column.identity) throw fault(sqlState.syntax_error, table, column, 'is an identity column');
  if (primaryKeyOf(editor, table.id)?.keys.some(({ slot }) => slot === column.slot)) {
    throw fault(sqlState.invalid_table_definition, table, column, 'is in a primary key');
  }
  if (column.notNull) editor.define(withColumn(table, { ...column, notNull: false }));
}

function addIdentity(editor: Editor, table: TableDefinition, before: Column, identity: Identity): void {
  const { column, sequence } = withSequence(editor, table, before, identity);
  if (!before.notNull)
    throw fault(
      sqlState.object_not_in_prerequisite_state,
      table,
      before,
      'must be declared NOT NULL before identity can be added',
    );
  if (before.identity)
    throw fault(sqlState.object_not_in_prerequisite_state, table, before, 'is already an identity column');
  if (before.default || before.generated)
    throw fault(sqlState.object_not_in_prerequisite_state, table, before, 'already has a default value');
  addOwnedSequence(editor, sequence);
  editor.define(withColumn(table, column));
}

function setIdentity(
  editor: Editor,
  table: TableDefinition,
  column: Column,
  change: ColumnChange & { kind: 'setIdentity' },
): void {
  const sequence = identitySequence(editor, column);
  if (!sequence) throw fault(sqlState.object_not_in_prerequisite_state, table, column, 'is not an identity column');
  const { type, ownedBy, sequenceName } = change.options;
  if (type || ownedBy !== undefined || sequenceName) {
    throw new VarveError(sqlState.syntax_error, 'AS, OWNED BY and SEQUENCE NAME cannot be set on an identity column');
  }
  editor.define(altered(editor, sequence, sequence.type, change.options));
  if (change.always !== undefined)
    editor.define(withColumn(table, { ...column, identity: change.always ? 'always' : 'default' }));
}

function dropIdentity(editor: Editor, table: TableDefinition, column: Column, ifExists: boolean): void {
  const sequence =
    identitySequence(editor, column) ??
    editor.excuse(
      fault(sqlState.object_not_in_prerequisite_state, table, column, 'is not an identity column'),
      ifExists,
    );
  if (!sequence) return;
  dropTargets(editor, [{ object: table, slot: column.slot, onlyDefault: true }, { object: sequence }], false);
}

export function alterColumn(
  editor: Editor,
  table: TableDefinition,
  column: Column,
  change: Exclude<ColumnChange, { kind: 'setType' }>,
): void {
  const notGenerated = (): VarveError =>
    fault(sqlState.object_not_in_prerequisite_state, table, column, 'is not a generated column');
  switch (change.kind) {
    case 'setDefault':
      setDefault(editor, table, column, change.expression);
      break;
    case 'dropDefault':
      setDefault(editor, table, column);
      break;
    case 'setNotNull':
      setNotNull(editor, table, column);
      break;
    case 'dropNotNull':
      dropNotNull(editor, table, column);
      break;
    case 'addIdentity':
      addIdentity(editor, table, column, change.identity);
      break;
    case 'setIdentity':
      setIdentity(editor, table, column, change);
      break;
    case 'dropIdentity':
      dropIdentity(editor, table, column, change.ifExists);
      break;
    case 'setExpression':
      if (!column.generated) throw notGenerated();
      computeColumn(editor, table, { ...column, generated: storeGeneration(editor, change.expression, table, column) });
      break;
    case 'dropExpression':
      if (column.generated) editor.define(withColumn(table, { ...column, generated: undefined }));
      else editor.excuse(notGenerated(), change.ifExists);
  }
}
