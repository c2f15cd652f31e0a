/** Who a connection is. Three settings say so, and they alone need the catalog to be changed or shown. */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { type Id, noId, ownerRoleId } from '../level2/definitions.ts';
import { Rights } from '../level3/rights.ts';
import type { Context } from './context.ts';
import type { Identity, Settings } from './settings.ts';

/** Those of the current role, by the transaction's newest catalog. */
export function rightsIn({ work, connection }: Context): Rights {
  return new Rights(work.catalog, connection.settings.role);
}

/** The owner has no definition, and takes its name from the connection. */
export function roleName({ work, connection }: Context, id: Id): string {
  if (id === ownerRoleId) return connection.ownerName;
  const role = work.catalog.find(id);
  return role?.kind === 'role' ? role.name : `unknown (OID=${id})`;
}

export function findRole({ work, connection }: Context, name: string): Id | undefined {
  return work.catalog.named('role', noId, name)[0]?.id ?? (name === connection.ownerName ? ownerRoleId : undefined);
}

function roleToSet(context: Context, name: string): Id {
  const id = findRole(context, name);
  if (id === undefined) throw new VarveError(sqlState.invalid_parameter_value, `role "${name}" does not exist`);
  return id;
}

function withRole(context: Context, name: string | undefined): Partial<Identity> {
  if (name === undefined || name === 'none') return { chosen: undefined };
  const chosen = roleToSet(context, name);
  if (new Rights(context.work.catalog, context.connection.settings.sessionRole).mayBecome(chosen)) return { chosen };
  throw new VarveError(sqlState.insufficient_privilege, `permission denied to set role "${name}"`);
}

function withSessionRole(context: Context, name: string | undefined): Partial<Identity> {
  const { login } = context.connection.settings.identity;
  const session = name === undefined ? login : roleToSet(context, name);
  if (session === login || new Rights(context.work.catalog, login).superuser) return { session, chosen: undefined };
  throw new VarveError(sqlState.insufficient_privilege, `permission denied to set session authorization "${name}"`);
}

/** The role that sees errors and notices: a routine's or a table's owner may be acting for it. */
export function audienceOf({ work, connection }: Context): Rights {
  const { chosen, session } = connection.settings.identity;
  return new Rights(work.catalog, chosen ?? session);
}

/** Does some work with another role's rights. */
export function asRole<T>({ connection }: Context, role: Id, work: () => T): T {
  const before = connection.settings;
  if (before.role === role) return work();
  const during = before.asDefiner(role);
  connection.settings = during;
  try {
    return work();
  } finally {
    const after = connection.settings;
    connection.settings = after === during ? before : after.asDefiner(before.identity.definer);
  }
}

export function isRoleSetting(name: string): boolean {
  return /^(role|session_authorization)$/i.test(name);
}

/** Whoever sets `plpgsql.variable_conflict` changes what the routines of others mean. */
export function requireRightToSet(name: string, rights: () => Rights): void {
  if (name.toLowerCase() === 'plpgsql.variable_conflict' && !rights().superuser) {
    throw new VarveError(sqlState.insufficient_privilege, `permission denied to set parameter "${name}"`);
  }
}

/** The connection's settings as SET would leave them. With no value, as at the start. */
export function settingsWith(context: Context, name: string, value: string | undefined, local: boolean): Settings {
  const { settings } = context.connection;
  requireRightToSet(name, () => rightsIn(context));
  if (!isRoleSetting(name)) return local ? settings.withLocal(name, value) : settings.with(name, value);
  if (settings.identity.definer !== undefined) {
    throw new VarveError(
      sqlState.insufficient_privilege,
      `cannot set parameter "${name}" within security-definer function`,
    );
  }
  const change = name.toLowerCase() === 'role' ? withRole(context, value) : withSessionRole(context, value);
  return settings.withIdentity(change, local);
}

/** As SHOW gives it. */
export function settingIn(context: Context, name: string, settings: Settings = context.connection.settings): string {
  const { session, chosen } = settings.identity;
  switch (name.toLowerCase()) {
    case 'role':
      return chosen === undefined ? 'none' : roleName(context, chosen);
    case 'session_authorization':
      return roleName(context, session);
    case 'is_superuser':
      return new Rights(context.work.catalog, chosen ?? session).superuser ? 'on' : 'off';
    default:
      return settings.get(name);
  }
}
