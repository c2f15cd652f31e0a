/** ORDER BY, limits and locks. After a query in parentheses they join the clauses inside, as in PostgreSQL. */
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { Expression } from '../tree/expression.ts';
import type { Span } from '../tree/name.ts';
import type { LockingClause, Query, QueryClauses, With } from '../tree/query.ts';
import { numberLiteral } from './lowering.ts';
import { parseQualifiedName } from './name.ts';
import { parseOrderBy } from './sort.ts';
import { continuesQuery } from './subquery.ts';

type Limit = Pick<QueryClauses, 'limit' | 'withTies'>;

export function parseQueryClauses(p: Parser, body: Query, withClause: With | undefined, start: number): Query {
  if (withClause === undefined && !continuesQuery(p.token)) return body;
  const orderBy = parseOrderBy(p);
  const earlyLocks = parseLocks(p);
  const earlyOffset = parseOffset(p);
  const { limit, withTies = body.withTies } = parseLimit(p);
  const offset = earlyOffset ?? parseOffset(p);
  const locks = [...(body.locks ?? []), ...(earlyLocks.length > 0 ? earlyLocks : parseLocks(p))];
  if (body.orderBy && orderBy) throw repeated('ORDER BY', orderBy[0]);
  if (body.offset && offset) throw repeated('OFFSET', offset);
  if (body.limit && limit) throw repeated('LIMIT', limit);
  if (body.with && withClause) throw repeated('WITH', withClause);
  if (limit && withTies && !orderBy && !body.orderBy) {
    throw syntaxError('WITH TIES cannot be specified without ORDER BY clause', limit.start);
  }
  if (withTies && locks.some(({ wait }) => wait === 'skip locked')) {
    throw syntaxError('SKIP LOCKED and WITH TIES options cannot be used together', start);
  }
  return {
    ...body,
    with: withClause ?? body.with,
    orderBy: orderBy ?? body.orderBy,
    limit: limit ?? body.limit,
    withTies,
    offset: offset ?? body.offset,
    locks: locks.length > 0 ? locks : undefined,
    start,
    end: p.end,
  };
}

function repeated(clause: string, { start }: Span): Error {
  return syntaxError(`multiple ${clause} clauses not allowed`, start);
}

function parseOffset(p: Parser): Expression | undefined {
  if (!p.accept('offset')) return undefined;
  const offset = p.expression();
  p.acceptOneOf('row', 'rows');
  return offset;
}

function parseLimit(p: Parser): Limit {
  if (p.accept('fetch')) return parseFetch(p);
  if (!p.accept('limit')) return {};
  const start = p.start;
  const limit: Expression = p.accept('all') ? { kind: 'null', start, end: p.end } : p.expression();
  if (p.at(',')) throw syntaxError('LIMIT #,# syntax is not supported: use separate LIMIT and OFFSET clauses', start);
  return { limit };
}

function parseFetch(p: Parser): Limit {
  p.expectOneOf('first', 'next');
  const limit = p.at('row') || p.at('rows') ? numberLiteral('1', p.token) : p.expression();
  p.expectOneOf('row', 'rows');
  if (p.accept('only')) return { limit };
  p.expectAll('with', 'ties');
  return { limit, withTies: true };
}

function parseLocks(p: Parser): LockingClause[] {
  const locks: LockingClause[] = [];
  if (p.acceptAll('for', 'read', 'only')) return locks;
  while (p.at('for')) {
    const { start } = p.advance();
    const strength = p.acceptPhrase('update', 'no key update', 'share', 'key share') ?? p.fail();
    const tables = p.accept('of') ? p.list(parseQualifiedName) : [];
    locks.push({ strength, tables, wait: p.acceptPhrase('nowait', 'skip locked'), start, end: p.end });
  }
  return locks;
}
