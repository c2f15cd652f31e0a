/** CREATE ROLE, ALTER ROLE, and the statements on all that a role owns. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Cursor } from '../cursor.ts';
import type { AlterRole, AlterSettings, CreateRole, DropOwned, ReassignOwned, RoleOptions } from '../tree/role.ts';
import { parseName, parseRoleName } from './name.ts';
import { collectOptions, parseCascade, parseInteger, parseSignedInteger, parseString } from './option.ts';
import { parseNameOrAll, parseSettingName, parseSetVariable } from './setting.ts';

const flags = ['superuser', 'createdb', 'createrole', 'inherit', 'login', 'replication', 'bypassrls'] as const;

/** In tokens. It bounds how far the parser looks ahead for FROM CURRENT. */
const longestSettingName = 64;

export function parseCreateRole(p: Cursor, start: number): CreateRole {
  const user = p.expectOneOf('role', 'user', 'group') === 'user';
  const role = parseRoleName(p);
  if (role.kind !== 'named' || role.name === 'none') {
    const name = role.kind === 'named' ? role.name : role.kind;
    throw new VarveError(sqlState.reserved_name, `role name "${name}" is reserved`, { offset: role.start });
  }
  p.accept('with');
  const options = collectOptions(p, () => parseRoleOption(p) ?? parseMembership(p));
  return {
    kind: 'createRole',
    name: role.name,
    options: user ? { login: true, ...options } : options,
    start,
    end: p.end,
  };
}

export function atSettingChange(p: Cursor): boolean {
  return p.at('set') || p.at('reset');
}

export function parseSettingChange(p: Cursor): Pick<AlterSettings, 'name' | 'value'> {
  if (p.expectOneOf('set', 'reset') === 'reset') return { name: parseNameOrAll(p) };
  let next = 1;
  while (next < longestSettingName && p.peek(next).key === '.') next += 2;
  if (p.peek(next).key !== 'from') {
    const { name, values } = parseSetVariable(p, false, p.start);
    return { name, value: values };
  }
  const name = parseSettingName(p);
  p.expectAll('from', 'current');
  return { name, value: 'current' };
}

export function parseAlterRole(p: Cursor, start: number): AlterRole | AlterSettings {
  const role = p.accept('all') ? undefined : parseRoleName(p);
  const database = p.acceptAll('in', 'database') ? parseName(p) : undefined;
  if (!role || database !== undefined || atSettingChange(p))
    return { kind: 'alterSettings', role, ofRoles: true, database, ...parseSettingChange(p), start, end: p.end };
  p.refusePhrases('ALTER ROLE …', 'add user', 'drop user');
  p.accept('with');
  return { kind: 'alterRole', role, options: collectOptions(p, () => parseRoleOption(p)), start, end: p.end };
}

export function parseReassignOwned(p: Cursor): ReassignOwned {
  const { start } = p.advance();
  p.expectAll('owned', 'by');
  const roles = p.list(parseRoleName);
  p.expect('to');
  return { kind: 'reassignOwned', roles, owner: parseRoleName(p), start, end: p.end };
}

export function parseDropOwned(p: Cursor, start: number): DropOwned {
  return { kind: 'dropOwned', roles: p.list(parseRoleName), cascade: parseCascade(p), start, end: p.end };
}

function parseRoleOption(p: Cursor): RoleOptions | undefined {
  for (const flag of flags) {
    if (p.accept(flag)) return { [flag]: true };
    if (p.accept(`no${flag}`)) return { [flag]: false };
  }
  p.refusePhrases('', 'unencrypted password');
  if (p.acceptPhrase('password', 'encrypted password')) return { password: parsePassword(p) };
  if (p.acceptAll('connection', 'limit')) return { connectionLimit: parseSignedInteger(p) };
  return p.acceptAll('valid', 'until') ? { validUntil: parseString(p) } : undefined;
}

/** The usual syntax error would quote what was found, which is likely to be the password. */
function parsePassword(p: Cursor): string | null {
  if (p.accept('null')) return null;
  if (p.token.kind === 'string') return parseString(p);
  throw new VarveError(sqlState.syntax_error, 'syntax error: a password must be in single quotes', {
    offset: p.token.start,
  });
}

function parseMembership(p: Cursor): RoleOptions | undefined {
  if (p.acceptPhrase('in role', 'in group')) return { inRoles: p.list(parseRoleName) };
  if (p.acceptOneOf('role', 'user')) return { members: p.list(parseRoleName) };
  if (p.accept('admin')) return { admins: p.list(parseRoleName) };
  if (!p.accept('sysid')) return undefined;
  // PostgreSQL ignores it too.
  parseInteger(p);
  return {};
}
