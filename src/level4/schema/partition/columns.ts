/** Which actions of ALTER TABLE a partitioned table passes on to its partitions, which cannot take them alone. */
import { sqlState } from '../../../common/sql-state.ts';
import type { Column, TableDefinition } from '../../../level2/definitions.ts';
import { partitionsOf } from '../../../level3/partitions.ts';
import { mistake } from '../../bind/mistake.ts';
import type { AlterTableAction as Action } from '../../syntax/tree/table.ts';
import type { Editor } from '../editor.ts';

function kindOf(action: Action): string {
  return action.kind === 'alterColumn' ? action.change.kind : action.kind;
}

/** These would leave a partition's columns unlike its parent's. */
const structural = ['addColumn', 'dropColumn', 'setType', 'dropExpression'];
const passedOn = [
  'dropColumn',
  'setType',
  'dropExpression',
  'setExpression',
  'setDefault',
  'dropDefault',
  'dropNotNull',
];

/** New columns, NOT NULL and constraints reach the partitions in other ways. */
export function isPassedOn(action: Action): boolean {
  return action.kind === 'enableTrigger' ? action.name === undefined : passedOn.includes(kindOf(action));
}

/** A partition shares its parent's defaults, but not its identities. */
export function inheritedColumn(column: Column): Column {
  return { ...column, default: column.identity ? undefined : column.default, identity: undefined, comment: undefined };
}

/** For the table that the statement names. */
export function checkAction(editor: Editor, table: TableDefinition, action: Action, only: boolean): void {
  const kind = kindOf(action);
  const refuse = (message: string, code: string = sqlState.invalid_table_definition): never => {
    throw mistake(code, message, action);
  };
  const parent = table.partitionOf && editor.table(table.partitionOf.table);
  if (parent && kind === 'addColumn') refuse('cannot add column to a partition', sqlState.wrong_object_type);
  if (parent && (structural.includes(kind) || kind === 'addIdentity'))
    refuse(`cannot alter an inherited column of "${table.name}"`);
  if (parent && action.kind === 'alterColumn' && kind === 'dropNotNull') {
    if (parent.columns.some(({ name, notNull }) => name === action.column.name && notNull))
      refuse(`column "${action.column.name}" is marked NOT NULL in parent table`);
  }
  const isRule =
    action.kind === 'addConstraint' && (action.constraint.kind === 'check' || action.constraint.kind === 'foreignKey');
  if (only && (structural.includes(kind) || isRule) && partitionsOf(editor.catalog, table).length > 0)
    refuse(`the change must be made to the partitions of "${table.name}" too`);
}
