/** ALTER ROLE … SET and ALTER DATABASE … SET, which say what later sessions start with. */
import { unsupported } from '../../../common/errors.ts';
import { databaseId, type Id, noId, type Setting } from '../../../level2/definitions.ts';
import { settingIn, settingsWith } from '../../session-role.ts';
import { Settings, settingText } from '../../settings.ts';
import { findStoredSettings, isForSuperusers } from '../../starting-settings.ts';
import type { AlterSettings } from '../../syntax/tree/role.ts';
import { databaseNamed } from '../database.ts';
import type { Editor } from '../editor.ts';
import { requireControl } from './role.ts';
import { denied, refusePredefined, roleDefinition, roleNamed } from './role-lookup.ts';

/** Gives the role, or `noId` for all. A role may change its own settings. */
function roleToAlter(editor: Editor, { role: name, database }: AlterSettings): Id {
  const { rights } = editor;
  if (database !== undefined) databaseNamed(editor, database);
  if (!name) {
    if (database !== undefined) rights.requireOwner(editor.catalog.get(databaseId, 'database'));
    else if (!rights.superuser) throw denied('alter setting', 'Only a superuser may alter settings globally.');
    return noId;
  }
  const role = roleNamed(editor, name);
  refusePredefined(editor, role);
  if (!rights.superuser && role !== rights.role) requireControl(editor, roleDefinition(editor, role, 'alter'), 'alter');
  return role;
}

/** As in PostgreSQL, an application's own settings are among them: it may rely on what was stored for a role. */
function isGuarded(name: string): boolean {
  return isForSuperusers(name) || /^(?!varve\.|plpgsql\.).*\./i.test(name);
}

function changed(editor: Editor, old: readonly Setting[], { name, value: given }: AlterSettings): readonly Setting[] {
  const { txn } = editor.execution;
  // RESET ALL leaves what the role could not have set.
  if (name === undefined) return editor.rights.superuser ? [] : old.filter((each) => isGuarded(each.name));
  if (isGuarded(name) && !editor.rights.superuser) throw denied(`set parameter "${name}"`);
  const spelling = Settings.spelling(name);
  if (given === undefined) return old.filter((each) => each.name !== spelling);
  if (name === 'session_authorization') throw unsupported('storing session_authorization for later sessions');
  const setting = { name: spelling, value: given === 'current' ? settingIn(txn, name) : settingText(name, given) };
  // Whether a role can be taken on depends on who logs in, and when.
  if (name !== 'role') settingsWith(txn, name, setting.value, false);
  const place = old.findIndex((each) => each.name === spelling);
  return place < 0 ? [...old, setting] : old.with(place, setting);
}

export function alterSettings(editor: Editor, node: AlterSettings): void {
  const parent = roleToAlter(editor, node);
  const inDatabase = node.database !== undefined;
  const old = findStoredSettings(editor.catalog, parent, inDatabase);
  const values = changed(editor, old?.values ?? [], node);
  if (values.length > 0)
    editor.define({ kind: 'settings', id: old?.id ?? editor.writeSet.newId(), name: '', parent, inDatabase, values });
  else if (old) editor.drop(old.id);
}
