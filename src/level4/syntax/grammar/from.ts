/** FROM: tables, subqueries, functions and joins. */

import type { Parser } from '../parser.ts';
import type { Call } from '../tree/expression.ts';
import type { QualifiedName } from '../tree/name.ts';
import type { Alias, FromItem, FunctionTable, Join, SystemTime, TableReference } from '../tree/query.ts';
import { parseCall } from './call.ts';
import { parseValueExpression } from './expression.ts';
import { parseJsonQuery } from './json-query.ts';
import {
  isName,
  parseColumnList,
  parseFunctionName,
  parseName,
  parseOptionalColumnList,
  parseTableName,
} from './name.ts';
import { parseSpecialCall } from './special-call.ts';
import { continuesQuery, parseParenthesizedQuery, startsQuery } from './subquery.ts';
import { parseTypedName } from './type-name.ts';

const joinWords = new Set(['join', 'inner', 'left', 'right', 'full', 'cross', 'natural']);

/** A comma is a join too, and counts towards the same limit. */
export function parseFromList(p: Parser): FromItem[] {
  const items = [parseFromItem(p)];
  while (p.accept(',')) {
    items.push(parseFromItem(p));
    p.extendChain();
  }
  return items;
}

function parseFromItem(p: Parser): FromItem {
  const outer = p.descend();
  const start = p.start;
  let item = parseSource(p);
  while (joinWords.has(p.token.key)) {
    item = parseJoin(p, item, start);
    p.extendChain();
  }
  p.ascend(outer);
  return item;
}

function parseJoin(p: Parser, left: FromItem, start: number): Join {
  const cross = p.accept('cross');
  const natural = !cross && p.accept('natural');
  const type = cross ? 'inner' : (p.acceptOneOf('inner', 'left', 'right', 'full') ?? 'inner');
  if (type !== 'inner') p.accept('outer');
  p.expect('join');
  if (cross || natural) return { kind: 'join', type, left, right: parseSource(p), natural, start, end: p.end };
  // Until its condition comes, the right side takes further joins: `a JOIN b JOIN c ON x ON y`.
  const join = { kind: 'join', type, left, right: parseFromItem(p), natural, start } as const;
  if (p.accept('on')) return { ...join, on: p.expression(), end: p.end };
  p.expect('using');
  return { ...join, using: parseColumnList(p), usingAlias: p.accept('as') ? parseName(p) : undefined, end: p.end };
}

function parseSource(p: Parser): FromItem {
  const start = p.start;
  const lateral = p.accept('lateral');
  if (p.at('(')) {
    if (!lateral && !startsQuery(p, 1)) return parseNestedSource(p);
    return { kind: 'derived', query: parseParenthesizedQuery(p), lateral, alias: parseAlias(p), start, end: p.end };
  }
  if (p.atAll('rows', 'from')) p.refuse('ROWS FROM');
  const call = parseTableFunction(p);
  if (call) return parseFunctionTable(p, call, start);
  if (lateral) p.fail(p.peek());
  return parseTable(p, parseTableName(p), start);
}

/** A join in parentheses, or a query that starts with more of them. */
function parseNestedSource(p: Parser): FromItem {
  const { start } = p.advance();
  const innerStart = p.start;
  const inner = parseFromItem(p);
  if (inner.kind === 'derived' && !inner.alias && !inner.lateral) {
    const query = continuesQuery(p.token) ? p.continueQuery(inner.query, innerStart) : inner.query;
    p.expect(')');
    return { kind: 'derived', query, lateral: false, alias: parseAlias(p), start, end: p.end };
  }
  if (inner.kind !== 'join' || inner.alias) return p.fail();
  p.expect(')');
  return { ...inner, alias: parseAlias(p), start, end: p.end };
}

function parseTable(p: Parser, name: QualifiedName, start: number): TableReference {
  const earlyTime = parseSystemTime(p);
  const alias = parseAlias(p);
  const systemTime = earlyTime ?? parseSystemTime(p);
  if (p.at('tablesample')) p.refuse('TABLESAMPLE');
  return { kind: 'table', name, alias, systemTime, start, end: p.end };
}

function parseSystemTime(p: Parser): SystemTime | undefined {
  const start = p.start;
  if (!p.at('for') || !p.acceptAll('for', 'system_time')) return undefined;
  if (p.accept('all')) return { kind: 'all', start, end: p.end };
  if (p.accept('between')) {
    const from = parseValueExpression(p);
    p.expect('and');
    return { kind: 'between', from, to: parseValueExpression(p), start, end: p.end };
  }
  p.expectAll('as', 'of');
  return { kind: 'asOf', point: parseValueExpression(p), start, end: p.end };
}

function parseAlias(p: Parser): Alias | undefined {
  if (!p.accept('as') && !isName(p.token)) return undefined;
  return { start: p.start, name: parseName(p), columns: parseOptionalColumnList(p), end: p.end };
}

/** Whether a name, qualified or not, stands here with a parenthesis after it. */
export function atCall(p: Parser): boolean {
  let distance = 0;
  while (distance < 4 && p.peek(distance + 1).key === '.') distance += 2;
  return isName(p.token, 'unreserved') && p.peek(distance + 1).key === '(';
}

function parseTableFunction(p: Parser): Call | undefined {
  const start = p.start;
  if (p.atAll('json_table', '(')) return parseJsonQuery(p, 'table');
  const special = parseSpecialCall(p);
  if (special) return special.kind === 'call' ? special : p.refuse('a cast in FROM', start);
  return atCall(p) ? parseCall(p, parseFunctionName(p)) : undefined;
}

function parseFunctionTable(p: Parser, call: Call, start: number): FunctionTable {
  const ordinality = p.acceptAll('with', 'ordinality');
  const table = { kind: 'function', call, ordinality, start } as const;
  if (!p.accept('as') && !isName(p.token)) return { ...table, end: p.end };
  if (p.at('(')) return { ...table, columnDefinitions: p.parenthesizedList(parseTypedName), end: p.end };
  const named = { start: p.start, name: parseName(p) };
  if (p.at('(') && p.peek(2).key !== ',' && p.peek(2).key !== ')') {
    const alias = { ...named, columns: [], end: p.end };
    return { ...table, alias, columnDefinitions: p.parenthesizedList(parseTypedName), end: p.end };
  }
  return { ...table, alias: { ...named, columns: parseOptionalColumnList(p), end: p.end }, end: p.end };
}
