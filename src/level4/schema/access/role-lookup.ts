/** Finds the role that a statement names. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { type Id, noId, ownerRoleId, type RoleDefinition } from '../../../level2/definitions.ts';
import { isPredefinedRole } from '../../../level3/predefined.ts';
import type { Rights } from '../../../level3/rights.ts';
import { findRole, roleName } from '../../session-role.ts';
import type { RoleName } from '../../syntax/tree/name.ts';
import type { Editor } from '../editor.ts';

export function denied(deed: string, detail?: string): VarveError {
  return new VarveError(sqlState.insufficient_privilege, `permission denied to ${deed}`, detail ? { detail } : {});
}

export function roleNamed(editor: Editor, role: RoleName | { readonly kind: 'named'; readonly name: string }): Id {
  const { txn } = editor.execution;
  const { settings } = txn.session;
  if (role.kind === 'current_user') return settings.role;
  if (role.kind === 'session_user') return settings.sessionRole;
  const id = role.kind === 'named' ? findRole(txn, role.name) : undefined;
  if (id === undefined)
    throw new VarveError(sqlState.undefined_object, `role "${'name' in role ? role.name : role.kind}" does not exist`);
  return id;
}

/** As `roleNamed`, where PUBLIC may stand too. */
export function granteeNamed(editor: Editor, role: RoleName): Id {
  return role.kind === 'public' ? noId : roleNamed(editor, role);
}

/** The file's owner has no definition, and so nothing that could be changed. */
export function roleDefinition({ catalog, execution, rights }: Editor, id: Id, deed: string): RoleDefinition {
  const role = catalog.find(id);
  if (role?.kind === 'role') return role;
  const name = roleName(execution.txn, id);
  if (id !== ownerRoleId) throw new VarveError(sqlState.undefined_object, `role ${id} was concurrently dropped`);
  if (!rights.superuser) throw denied(`${deed} role "${name}"`);
  throw new VarveError(
    sqlState.feature_not_supported,
    `cannot ${deed} role "${name}": it stands for whoever opens the file`,
    {
      hint: 'Create a role with SUPERUSER and LOGIN to log in with.',
    },
  );
}

/** Giving an object to a role is for those who could have created it as that role. */
export function requireAbleToBecome({ rights, execution }: Editor, role: Id): void {
  if (rights.mayBecome(role)) return;
  throw new VarveError(sqlState.insufficient_privilege, `must be able to SET ROLE "${roleName(execution.txn, role)}"`);
}

export function refusePredefined({ execution }: Editor, id: Id): void {
  if (!isPredefinedRole(id)) return;
  throw new VarveError(sqlState.reserved_name, `role name "${roleName(execution.txn, id)}" is reserved`, {
    detail: 'Cannot alter reserved roles.',
  });
}

export function mayCreateDatabases({ superuser, catalog, role }: Rights): boolean {
  const self = catalog.find(role);
  return superuser || (self?.kind === 'role' && self.createDatabase === true);
}
