/** CREATE, ALTER, RENAME and DROP ROLE. A role with CREATEROLE may change only the roles that it administers. */

import { unsupported, VarveError } from '../../../common/errors.ts';
import { makeVerifier, parseVerifier, saltLength } from '../../../common/scram.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { type Id, noId, type RoleDefinition } from '../../../level2/definitions.ts';
import { isPredefinedRole } from '../../../level3/predefined.ts';
import { bypassesPolicies } from '../../../level3/row-security.ts';
import { findRole, roleName } from '../../session-role.ts';
import type { AlterRole, CreateRole, RoleOptions } from '../../syntax/tree/role.ts';
import { describe } from '../doomed.ts';
import type { Editor } from '../editor.ts';
import { addMember, requireAdmin } from './membership.ts';
import { denied, mayCreateDatabases, refusePredefined, roleDefinition, roleNamed } from './role-lookup.ts';

function requireCreateRole({ rights, catalog }: Editor, deed: string): void {
  const self = catalog.find(rights.role);
  if (rights.superuser || (self?.kind === 'role' && self.createRole)) return;
  throw denied(`${deed} role`, `Only roles with the CREATEROLE attribute may ${deed} roles.`);
}

export function requireControl(editor: Editor, role: RoleDefinition, deed: string): void {
  requireCreateRole(editor, deed);
  requireAdmin(editor, role.id, deed);
}

function claimRoleName({ execution }: Editor, name: string): void {
  if (name.startsWith('pg_') || name === 'public' || name === 'none') {
    throw new VarveError(sqlState.reserved_name, `role name "${name}" is reserved`);
  }
  if (findRole(execution.txn, name) !== undefined)
    throw new VarveError(sqlState.duplicate_object, `role "${name}" already exists`);
}

function verifierOf({ execution }: Editor, password: string | null): string | undefined {
  if (password === '')
    execution.notice(sqlState.successful_completion, 'empty string is not a valid password, clearing password');
  if (!password) return undefined;
  if (parseVerifier(password)) return password;
  if (/^md5[\da-f]{32}$/.test(password)) throw unsupported('an MD5 password');
  return makeVerifier(
    password,
    Uint8Array.from({ length: saltLength }, () => execution.random() * 256),
  );
}

/** REPLICATION has no meaning here, and is not kept. */
function withOptions(editor: Editor, role: RoleDefinition, options: RoleOptions, deed: string): RoleDefinition {
  if ((options.connectionLimit ?? -1) !== -1) throw unsupported('CONNECTION LIMIT');
  if ((options.validUntil ?? 'infinity') !== 'infinity') throw unsupported('VALID UNTIL');
  if (!editor.rights.superuser && (options.superuser || options.replication)) {
    throw denied(`${deed} role`, 'Only a superuser may give SUPERUSER or REPLICATION.');
  }
  const changesBypass = deed === 'create' ? options.bypassrls : options.bypassrls !== undefined;
  if (changesBypass && !bypassesPolicies(editor.rights))
    throw denied(`${deed} role`, 'Only roles with the BYPASSRLS attribute may give it or take it away.');
  if (options.createdb && !mayCreateDatabases(editor.rights))
    throw denied(`${deed} role`, 'Only roles with the CREATEDB attribute may give it.');
  return {
    ...role,
    login: options.login ?? role.login,
    superuser: options.superuser ?? role.superuser,
    inherit: options.inherit ?? role.inherit,
    createRole: options.createrole ?? role.createRole,
    createDatabase: (options.createdb ?? role.createDatabase) || undefined,
    bypassRowSecurity: (options.bypassrls ?? role.bypassRowSecurity) || undefined,
    verifier: options.password === undefined ? role.verifier : verifierOf(editor, options.password),
  };
}

export function createRole(editor: Editor, { name, options }: CreateRole): void {
  requireCreateRole(editor, 'create');
  claimRoleName(editor, name);
  const id = editor.writeSet.newId();
  const powers = { login: false, superuser: false, inherit: true, createRole: false };
  editor.define(
    withOptions(editor, { kind: 'role', id, name, parent: noId, ...powers, memberOf: [] }, options, 'create'),
  );
  for (const each of options.inRoles ?? []) {
    const group = roleNamed(editor, each);
    requireAdmin(editor, group, 'grant');
    addMember(editor, group, id, {});
  }
  if (!editor.rights.superuser) addMember(editor, id, editor.rights.role, { admin: true, inherit: false, set: false });
  for (const each of options.members ?? []) addMember(editor, id, roleNamed(editor, each), { set: true });
  for (const each of options.admins ?? []) addMember(editor, id, roleNamed(editor, each), { admin: true, set: true });
}

export function alterRole(editor: Editor, { role: name, options }: AlterRole): void {
  const role = roleDefinition(editor, roleNamed(editor, name), 'alter');
  refusePredefined(editor, role.id);
  const ownPassword = role.id === editor.rights.role && Object.keys(options).every((key) => key === 'password');
  if (!ownPassword) requireControl(editor, role, 'alter');
  editor.define(withOptions(editor, role, options, 'alter'));
}

function isInUse({ execution }: Editor, id: Id): boolean {
  return Object.values(execution.txn.session.settings.identity).includes(id);
}

export function renameRole(editor: Editor, name: string, newName: string): void {
  const id = roleNamed(editor, { kind: 'named', name });
  if (isInUse(editor, id)) throw new VarveError(sqlState.feature_not_supported, 'current user cannot be renamed');
  const role = roleDefinition(editor, id, 'rename');
  refusePredefined(editor, id);
  claimRoleName(editor, newName);
  requireControl(editor, role, 'rename');
  editor.define({ ...role, name: newName });
}

function refuseNeededRole({ catalog, execution }: Editor, id: Id): void {
  if (isPredefinedRole(id)) {
    const message = `cannot drop role ${roleName(execution.txn, id)} because it is required by the database system`;
    throw new VarveError(sqlState.dependent_objects_still_exist, message);
  }
  const needs = catalog.allDependents(id).flatMap((object) => {
    if (object.kind === 'policy') return `target of ${describe(catalog, { object })}`;
    if (!('owner' in object) && object.kind !== 'defaultGrants') return [];
    return `${('owner' in object ? object.owner : object.role) === id ? 'owner of' : 'privileges for'} ${describe(catalog, { object })}`;
  });
  if (needs.length === 0) return;
  const message = `role "${roleName(execution.txn, id)}" cannot be dropped because some objects depend on it`;
  throw new VarveError(sqlState.dependent_objects_still_exist, message, {
    detail: needs.join('\n'),
    hint: 'Use REASSIGN OWNED and DROP OWNED first.',
  });
}

export function dropRole(editor: Editor, name: string, ifExists: boolean): void {
  requireCreateRole(editor, 'drop');
  const id = findRole(editor.execution.txn, name);
  if (id === undefined) {
    editor.excuse(new VarveError(sqlState.undefined_object, `role "${name}" does not exist`), ifExists);
    return;
  }
  if (isInUse(editor, id)) throw new VarveError(sqlState.object_in_use, 'current user cannot be dropped');
  requireAdmin(editor, roleDefinition(editor, id, 'drop').id, 'drop');
  refuseNeededRole(editor, id);
  for (const member of editor.catalog.dependents(id, 'role')) {
    editor.define({ ...member, memberOf: member.memberOf.filter(({ role }) => role !== id) });
  }
  for (const settings of editor.catalog.dependents(id, 'settings')) editor.drop(settings.id);
  editor.drop(id);
}
