/** GRANT and REVOKE of roles. A member lists its groups, each once, whoever granted it. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { type Id, ownerRoleId } from '../../../level2/definitions.ts';
import { predefinedRoles } from '../../../level3/predefined.ts';
import { Rights } from '../../../level3/rights.ts';
import { roleName } from '../../session-role.ts';
import type { GrantRole, MembershipOptions } from '../../syntax/tree/role.ts';
import type { Editor } from '../editor.ts';
import { denied, roleDefinition, roleNamed } from './role-lookup.ts';

export function requireAdmin({ rights, catalog, execution }: Editor, role: Id, deed: string): void {
  if (rights.superuser) return;
  const { superuser } = new Rights(catalog, role);
  if (!superuser && rights.administers(role)) return;
  const needed = superuser ? 'the SUPERUSER attribute' : 'the ADMIN option on it';
  throw denied(`${deed} role "${roleName(execution.txn, role)}"`, `Only roles with ${needed} may ${deed} it.`);
}

export function addMember(editor: Editor, group: Id, id: Id, options: MembershipOptions): void {
  const { execution } = editor;
  const [groupName, name] = [group, id].map((each) => roleName(execution.txn, each));
  if (group === predefinedRoles.pg_database_owner || id === predefinedRoles.pg_database_owner) {
    const fault = group === predefinedRoles.pg_database_owner ? 'have explicit members' : 'be a member of any role';
    throw new VarveError(sqlState.feature_not_supported, `role "pg_database_owner" cannot ${fault}`);
  }
  if (new Rights(editor.catalog, group).roles().has(id)) {
    throw new VarveError(sqlState.invalid_grant_operation, `role "${groupName}" is a member of role "${name}"`);
  }
  // The file's owner can do all that a membership would let it.
  if (id === ownerRoleId) return;
  const member = roleDefinition(editor, id, 'alter');
  const old = member.memberOf.find(({ role }) => role === group);
  const next = { role: group, admin: false, inherit: member.inherit, set: true, ...old, ...options };
  if (old?.admin === next.admin && old.inherit === next.inherit && old.set === next.set) {
    execution.notice(
      sqlState.successful_completion,
      `role "${name}" has already been granted membership in role "${groupName}"`,
    );
    return;
  }
  editor.define({ ...member, memberOf: [...member.memberOf.filter((each) => each !== old), next] });
}

/** With options, only those are taken away. */
function removeMember(editor: Editor, group: Id, id: Id, options: MembershipOptions): void {
  const { txn } = editor.execution;
  const member = editor.catalog.find(id);
  if (member?.kind !== 'role' || !member.memberOf.some(({ role }) => role === group)) {
    const message = `role "${roleName(txn, id)}" has not been granted membership in role "${roleName(txn, group)}"`;
    editor.warn(sqlState.warning, message);
  } else if (Object.keys(options).length > 0) {
    addMember(editor, group, id, options);
  } else {
    editor.define({ ...member, memberOf: member.memberOf.filter(({ role }) => role !== group) });
  }
}

export function grantRole(editor: Editor, { kind, roles, grantees, options, grantedBy }: GrantRole): void {
  const members = grantees.map((each) => roleNamed(editor, each));
  if (grantedBy && !editor.rights.inherits(roleNamed(editor, grantedBy))) throw denied('act as another grantor');
  for (const { name } of roles) {
    const group = roleNamed(editor, { kind: 'named', name });
    requireAdmin(editor, group, kind === 'grantRole' ? 'grant' : 'revoke');
    for (const member of members) (kind === 'grantRole' ? addMember : removeMember)(editor, group, member, options);
  }
}
