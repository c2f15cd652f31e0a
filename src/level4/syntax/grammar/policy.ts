/** CREATE POLICY and ALTER POLICY. */
import type { Parser } from '../parser.ts';
import type { QualifiedName } from '../tree/name.ts';
import type { AlterPolicy, CreatePolicy, PolicyClauses } from '../tree/policy.ts';
import { parseName, parseQualifiedName, parseRoleName } from './name.ts';
import { parseParenthesizedExpression } from './subquery.ts';

function parseClauses(p: Parser): Pick<PolicyClauses, 'roles' | 'using' | 'check'> {
  return {
    roles: p.accept('to') ? p.list(parseRoleName) : undefined,
    using: p.accept('using') ? parseParenthesizedExpression(p) : undefined,
    check: p.acceptAll('with', 'check') ? parseParenthesizedExpression(p) : undefined,
  };
}

export function parseCreatePolicy(p: Parser, start: number): CreatePolicy {
  const name = parseName(p);
  p.expect('on');
  const table = parseQualifiedName(p);
  const permissive = !p.accept('as') || p.expectOneOf('permissive', 'restrictive') === 'permissive';
  const command = p.accept('for') ? p.expectOneOf('all', 'select', 'insert', 'update', 'delete') : 'all';
  return { kind: 'createPolicy', name, table, permissive, command, ...parseClauses(p), start, end: p.end };
}

export function parseAlterPolicy(p: Parser, name: string, table: QualifiedName, start: number): AlterPolicy {
  return { kind: 'alterPolicy', name, table, ...parseClauses(p), start, end: p.end };
}
