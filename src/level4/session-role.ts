/** Who a connection is. Three settings say so, and they alone need the catalog to be changed or shown. */

import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { type Id, noId, ownerRoleId } from '../level2/definitions.ts';
import { Rights } from '../level3/rights.ts';
import type { Identity, Settings } from './settings.ts';
import { isForSuperusers } from './starting-settings.ts';
import type { Txn } from './txn.ts';

/** Those of the current role, by the transaction's newest catalog. */
export function rightsIn({ writeSet, session }: Txn): Rights {
  return new Rights(writeSet.catalog, session.settings.role);
}

/** The owner has no definition, and takes its name from the connection. */
export function roleName({ writeSet, session }: Txn, id: Id, catalog = writeSet.catalog): string {
  if (id === ownerRoleId) return session.ownerName;
  const role = catalog.find(id);
  return role?.kind === 'role' ? role.name : `unknown (OID=${id})`;
}

export function findRole({ writeSet, session }: Txn, name: string, catalog = writeSet.catalog): Id | undefined {
  return catalog.named('role', noId, name)[0]?.id ?? (name === session.ownerName ? ownerRoleId : undefined);
}

function roleToSet(txn: Txn, name: string): Id {
  const id = findRole(txn, name);
  if (id === undefined) throw new VarveError(sqlState.invalid_parameter_value, `role "${name}" does not exist`);
  return id;
}

function withRole(txn: Txn, name: string | undefined): Partial<Identity> {
  if (name === undefined || name === 'none') return { chosen: undefined };
  const chosen = roleToSet(txn, name);
  if (new Rights(txn.writeSet.catalog, txn.session.settings.sessionRole).mayBecome(chosen)) return { chosen };
  throw new VarveError(sqlState.insufficient_privilege, `permission denied to set role "${name}"`);
}

function withSessionRole(txn: Txn, name: string | undefined): Partial<Identity> {
  const { login } = txn.session.settings.identity;
  const session = name === undefined ? login : roleToSet(txn, name);
  if (session === login || new Rights(txn.writeSet.catalog, login).superuser) return { session, chosen: undefined };
  throw new VarveError(sqlState.insufficient_privilege, `permission denied to set session authorization "${name}"`);
}

/** The role that sees errors and notices: a routine's or a table's owner may be acting for it. */
export function audienceOf({ writeSet, session }: Txn): Rights {
  const { identity } = session.settings;
  return new Rights(writeSet.catalog, identity.chosen ?? identity.session);
}

/** Does some work with another role's rights. */
export function asRole<T>({ session }: Txn, role: Id, work: () => T): T {
  const before = session.settings;
  if (before.role === role) return work();
  const during = before.asDefiner(role);
  session.settings = during;
  try {
    return work();
  } finally {
    const after = session.settings;
    session.settings = after === during ? before : after.asDefiner(before.identity.definer);
  }
}

export function isRoleSetting(name: string): boolean {
  return /^(role|session_authorization)$/i.test(name);
}

export function requireRightToSet(name: string, rights: () => Rights): void {
  if (isForSuperusers(name) && !rights().superuser) {
    throw new VarveError(sqlState.insufficient_privilege, `permission denied to set parameter "${name}"`);
  }
}

/** The connection's settings as SET would leave them. With no value, as at the start. */
export function settingsWith(txn: Txn, name: string, value: string | undefined, local: boolean): Settings {
  const { settings } = txn.session;
  requireRightToSet(name, () => rightsIn(txn));
  if (!isRoleSetting(name)) return local ? settings.withLocal(name, value) : settings.with(name, value);
  if (settings.identity.definer !== undefined) {
    throw new VarveError(
      sqlState.insufficient_privilege,
      `cannot set parameter "${name}" within security-definer function`,
    );
  }
  const change = name.toLowerCase() === 'role' ? withRole(txn, value) : withSessionRole(txn, value);
  return settings.withIdentity(change, local);
}

/** As SHOW gives it. */
export function settingIn(txn: Txn, name: string, settings: Settings = txn.session.settings): string {
  const { session, chosen } = settings.identity;
  switch (name.toLowerCase()) {
    case 'role':
      return chosen === undefined ? 'none' : roleName(txn, chosen);
    case 'session_authorization':
      return roleName(txn, session);
    case 'is_superuser':
      return new Rights(txn.writeSet.catalog, chosen ?? session).superuser ? 'on' : 'off';
    default:
      return settings.get(name);
  }
}
