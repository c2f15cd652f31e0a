/**
 * ENABLE and DISABLE TRIGGER. PostgreSQL enforces a foreign key with triggers on both of its tables, so ALL switches
 * that table's side of each key too.
 *
 * Rows may break a key while either side is off. For that time it is NOT VALID, so that nothing takes it to hold.
 */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { ForeignKeyDefinition, TableDefinition } from '../../../level2/definitions.ts';
import { stillHolds } from '../../run/replica.ts';
import type { AlterTableAction } from '../../syntax/tree/table.ts';
import type { Editor } from '../editor.ts';
import { verifyForeignKey } from './foreign-key.ts';

function isEnforced({ checksOff, actionsOff }: ForeignKeyDefinition): boolean {
  return !checksOff && !actionsOff;
}

/** VALIDATE CONSTRAINT. A key that is off can break again, so it is only marked to be tested when it comes back on. */
export function validateForeignKey(editor: Editor, key: ForeignKeyDefinition): void {
  verifyForeignKey(editor, key);
  editor.define(isEnforced(key) ? { ...key, validated: true } : { ...key, wasValidated: true });
}

function switchKey(editor: Editor, table: TableDefinition, old: ForeignKeyDefinition, enabled: boolean): void {
  const off = enabled ? undefined : true;
  const key = {
    ...old,
    checksOff: old.parent === table.id ? off : old.checksOff,
    actionsOff: old.target === table.id ? off : old.actionsOff,
  };
  if (key.checksOff === old.checksOff && key.actionsOff === old.actionsOff) return;
  const wasValidated = old.validated || old.wasValidated;
  if (!isEnforced(key)) editor.define({ ...key, validated: false, wasValidated });
  else {
    const validated = wasValidated === true && stillHolds(key, editor.execution, () => verifyForeignKey(editor, key));
    editor.define({ ...key, validated, wasValidated: undefined });
  }
}

export function switchTriggers(
  editor: Editor,
  table: TableDefinition,
  { name, all, enabled, firing }: AlterTableAction & { kind: 'enableTrigger' },
): void {
  const own = editor.catalog.dependents(table.id, 'trigger').filter(({ parent }) => parent === table.id);
  const triggers = own.filter((trigger) => name === undefined || trigger.name === name);
  if (name !== undefined && triggers.length === 0) {
    throw new VarveError(sqlState.undefined_object, `trigger "${name}" for table "${table.name}" does not exist`);
  }
  const keys = all ? editor.catalog.dependents(table.id, 'foreignKey') : [];
  if (keys.length > 0 && !editor.rights.superuser) {
    throw new VarveError(
      sqlState.insufficient_privilege,
      `permission denied: only a superuser may switch foreign key "${keys[0].name}"`,
      {
        hint: 'Say TRIGGER USER in place of TRIGGER ALL, to leave the foreign keys as they are.',
      },
    );
  }
  for (const trigger of triggers) editor.define({ ...trigger, enabled, firing });
  for (const key of keys) switchKey(editor, table, key, enabled);
}
