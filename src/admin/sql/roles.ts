import { findRole } from '../../level4/session-role.ts';
import type { RoleName } from '../../level4/syntax/tree/name.ts';
import type { Statement } from '../../level4/syntax/tree/statement.ts';
import type { Txn } from '../../level4/txn.ts';

function receivers(statement: Statement): readonly (RoleName | undefined)[] {
  switch (statement.kind) {
    case 'setOwner':
      return [statement.owner];
    case 'alterTable':
      return statement.actions.map((action) => (action.kind === 'setOwner' ? action.owner : undefined));
    case 'grant':
    case 'revoke':
      return statement.grantees;
    case 'alterDefaultPrivileges':
      return [...statement.roles, ...statement.grantees];
    default:
      return [];
  }
}

/** The roles that a statement names, if all that it does is to give them, or take from them, an object or a right. */
export function rolesReceiving(statement: Statement): string[] {
  const roles = receivers(statement);
  const names = roles.flatMap((role) => (role?.kind === 'named' ? role.name : []));
  return names.length === roles.length ? names : [];
}

export function roleExists(txn: Txn, name: string): boolean {
  return findRole(txn, name) !== undefined;
}
