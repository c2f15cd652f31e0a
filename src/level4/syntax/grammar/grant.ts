/** GRANT and REVOKE, of privileges and of roles. The two start alike, and part at ON. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Parser } from '../parser.ts';
import type { Identifier, RoleName } from '../tree/name.ts';
import type {
  AlterDefaultPrivileges,
  Grant,
  GrantRole,
  GrantTarget,
  MembershipOptions,
  Privilege,
} from '../tree/role.ts';
import { isName, parseIdentifier, parseName, parseOptionalColumnList, parseRoleName } from './name.ts';
import { parseObject } from './object.ts';
import { collectOptions, parseCascade } from './option.ts';

const singular = {
  tables: 'table',
  sequences: 'sequence',
  functions: 'function',
  procedures: 'procedure',
  routines: 'routine',
} as const;

export function parseGrant(p: Parser): Grant | GrantRole {
  const { key, start } = p.advance();
  const revoke = key === 'revoke';
  const optionToken = p.token;
  const revoked =
    revoke && p.acceptPhrase('grant option for', 'admin option for', 'inherit option for', 'set option for');
  const privileges = parsePrivileges(p);
  const target = p.accept('on') ? parseTarget(p) : undefined;
  if (revoked && (optionToken.key === 'grant') !== (target !== undefined)) p.fail(optionToken);
  p.expect(revoke ? 'from' : 'to');
  const grantees = p.list(parseGrantee);
  const given = !revoke && p.accept('with');
  if (given && target) p.expectAll('grant', 'option');
  const options: MembershipOptions = revoked ? { [optionToken.key]: false } : {};
  if (given && !target) Object.assign(options, ...p.list(parseMembershipOption));
  const grantedBy = p.acceptAll('granted', 'by') ? parseRoleName(p) : undefined;
  const common = { grantees, grantedBy, cascade: revoke && parseCascade(p), start, end: p.end };
  if (target)
    return { kind: revoke ? 'revoke' : 'grant', privileges, target, grantOption: given || !!revoked, ...common };
  return { kind: revoke ? 'revokeRole' : 'grantRole', roles: privileges.map(asRole), options, ...common };
}

export function parseAlterDefaultPrivileges(p: Parser, start: number): AlterDefaultPrivileges {
  const scope = collectOptions(p, (): Partial<AlterDefaultPrivileges> | undefined => {
    if (p.acceptPhrase('for role', 'for user')) return { roles: p.list(parseRoleName) };
    return p.acceptAll('in', 'schema') ? { schemas: p.list(parseIdentifier) } : undefined;
  });
  const revoke = p.expectOneOf('grant', 'revoke') === 'revoke';
  const optionOnly = revoke && p.acceptAll('grant', 'option', 'for');
  const privileges = parsePrivileges(p);
  p.expect('on');
  p.refusePhrases('a privilege on', 'large objects');
  const objects = p.accept('routines')
    ? 'functions'
    : p.expectOneOf('tables', 'sequences', 'functions', 'types', 'schemas');
  p.expect(revoke ? 'from' : 'to');
  const grantees = p.list(parseGrantee);
  const grantOption = revoke ? optionOnly : p.acceptAll('with', 'grant', 'option');
  const change = { revoke, privileges, objects, grantees, grantOption, cascade: revoke && parseCascade(p) } as const;
  return { roles: [], schemas: [], ...scope, ...change, kind: 'alterDefaultPrivileges', start, end: p.end };
}

function parsePrivileges(p: Parser): Privilege[] {
  return p.at('all') ? [parsePrivilege(p)] : p.list(parsePrivilege);
}

function parsePrivilege(p: Parser): Privilege {
  const start = p.start;
  const name = p.acceptPhrase('all', 'select', 'references', 'create', 'alter system') ?? parseName(p);
  if (name === 'all') p.accept('privileges');
  return { name, columns: parseOptionalColumnList(p), start, end: p.end };
}

function asRole({ name, columns, start, end }: Privilege): Identifier {
  if (columns.length === 0) return { name, start, end };
  throw new VarveError(sqlState.invalid_grant_operation, 'column names cannot be included in GRANT/REVOKE ROLE', {
    offset: start,
  });
}

function parseTarget(p: Parser): GrantTarget {
  if (p.accept('all')) {
    const objectType = singular[p.expectOneOf('tables', 'sequences', 'functions', 'procedures', 'routines')];
    p.expectAll('in', 'schema');
    return { kind: 'allInSchema', objectType, schemas: p.list(parseIdentifier) };
  }
  // Most of these words may also be a table's name; they are a kind only if a name follows.
  const hasKind = isName(p.peek(), 'unreserved');
  if (hasKind) p.refusePhrases('a privilege on', 'foreign', 'language', 'large object', 'parameter', 'tablespace');
  const kind = hasKind
    ? p.expectOneOf('table', 'sequence', 'function', 'procedure', 'routine', 'schema', 'database', 'domain', 'type')
    : 'table';
  return { kind: 'objects', objects: p.list(() => parseObject(p, kind)) };
}

function parseGrantee(p: Parser): RoleName {
  p.accept('group');
  return parseRoleName(p);
}

function parseMembershipOption(p: Parser): MembershipOptions {
  return { [p.expectOneOf('admin', 'inherit', 'set')]: p.expectOneOf('option', 'true', 'false') !== 'false' };
}
