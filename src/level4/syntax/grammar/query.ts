/** Queries: WITH, SELECT, VALUES, set operations, and the clauses that follow them. */

import { isBareLabel } from '../keywords.ts';
import type { Parser } from '../parser.ts';
import type { Expression } from '../tree/expression.ts';
import type { FromItem, NamedWindow, Query, Select, Target, With, WithMember } from '../tree/query.ts';
import { parseTargetExpression } from './expression.ts';
import { parseFromList } from './from.ts';
import { parseGroupingItem } from './grouping.ts';
import { parseName, parseOptionalColumnList, parseTableName } from './name.ts';
import { parseQueryClauses } from './query-clause.ts';
import { parseClause, parseExpressions, parseParenthesizedQuery } from './subquery.ts';
import { parseWindow } from './window.ts';

/** What can follow a SELECT that has no columns. */
const afterTargets = new Set(
  ') ; from into where group having window union intersect except order limit offset fetch for on returning with'.split(
    ' ',
  ),
);

export function parseQuery(p: Parser): Query {
  const outer = p.descend();
  const start = p.start;
  const query = parseQueryAfterWith(p, parseWith(p), start);
  p.ascend(outer);
  return query;
}

export function parseQueryAfterWith(p: Parser, withClause: With | undefined, start: number): Query {
  const bodyStart = p.start;
  return parseQueryClauses(p, parseUnions(p, parseSimpleQuery(p), bodyStart), withClause, start);
}

export function continueQuery(p: Parser, first: Query, start: number): Query {
  const outer = p.descend();
  const query = parseQueryClauses(p, parseUnions(p, first, start), undefined, start);
  p.ascend(outer);
  return query;
}

export function parseWith(p: Parser): With | undefined {
  const start = p.start;
  if (!p.accept('with')) return undefined;
  const recursive = p.peek().key !== 'as' && p.peek().key !== '(' && p.accept('recursive');
  return { recursive, members: p.list(parseWithMember), start, end: p.end };
}

function parseWithMember(p: Parser): WithMember {
  const start = p.start;
  const name = parseName(p);
  const columns = parseOptionalColumnList(p);
  p.expect('as');
  const materialized = p.acceptAll('not', 'materialized') ? false : p.accept('materialized') || undefined;
  const statement = p.parenthesized(() => p.queryOrWrite());
  p.refusePhrases('WITH …', 'search', 'cycle');
  return { name, columns, materialized, statement, start, end: p.end };
}

function parseUnions(p: Parser, first: Query, start: number): Query {
  let left = parseIntersections(p, first, start);
  while (p.at('union') || p.at('except')) {
    const operator = p.expectOneOf('union', 'except');
    const all = p.acceptOneOf('all', 'distinct') === 'all';
    const rightStart = p.start;
    const right = parseIntersections(p, parseSimpleQuery(p), rightStart);
    left = { kind: 'setOperation', operator, all, left, right, start, end: p.end };
    p.extendChain();
  }
  return left;
}

function parseIntersections(p: Parser, first: Query, start: number): Query {
  let left = first;
  while (p.accept('intersect')) {
    const all = p.acceptOneOf('all', 'distinct') === 'all';
    left = { kind: 'setOperation', operator: 'intersect', all, left, right: parseSimpleQuery(p), start, end: p.end };
    p.extendChain();
  }
  return left;
}

function parseSimpleQuery(p: Parser): Query {
  const start = p.start;
  if (p.accept('select')) return parseSelect(p, start);
  if (p.accept('values')) return { kind: 'values', rows: p.list(parseValuesRow), start, end: p.end };
  if (!p.accept('table')) return parseParenthesizedQuery(p);
  const name = parseTableName(p);
  return selectAll({ kind: 'table', name, start: name.start, end: name.end }, start, p.end);
}

function parseValuesRow(p: Parser): Expression[] {
  return p.parenthesized(parseExpressions);
}

function selectAll(table: FromItem, start: number, end: number): Select {
  const targets: Target[] = [{ expression: { kind: 'star', qualifiers: [], start, end: start }, start, end: start }];
  const clauses = { distinct: false, groupBy: [], groupDistinct: false, windows: [] };
  return { kind: 'select', targets, from: [table], ...clauses, start, end };
}

function parseSelect(p: Parser, start: number): Select {
  const distinct = p.acceptOneOf('distinct', 'all') === 'distinct';
  const distinctOn = distinct && p.accept('on') ? p.parenthesized(parseExpressions) : undefined;
  const empty = !distinct && (p.atKind('end') || afterTargets.has(p.token.key));
  const targets = empty ? [] : p.list(parseTarget);
  if (p.at('into')) {
    if (p.readInto) p.readInto();
    else p.refuse('SELECT INTO');
  }
  const from = p.accept('from') ? parseFromList(p) : [];
  const where = parseClause(p, 'where');
  const grouped = p.accept('group');
  if (grouped) p.expect('by');
  const groupDistinct = grouped && p.acceptOneOf('distinct', 'all') === 'distinct';
  const groupBy = grouped ? p.list(parseGroupingItem) : [];
  const having = parseClause(p, 'having');
  const windows = p.accept('window') ? p.list(parseNamedWindow) : [];
  const end = p.end;
  return {
    kind: 'select',
    distinct,
    distinctOn,
    targets,
    from,
    where,
    groupBy,
    groupDistinct,
    having,
    windows,
    start,
    end,
  };
}

export function parseTarget(p: Parser): Target {
  const start = p.start;
  if (p.accept('*')) return { expression: { kind: 'star', qualifiers: [], start, end: p.end }, start, end: p.end };
  const expression = parseTargetExpression(p);
  const labelled = p.accept('as') || p.atKind('quotedName') || (p.atKind('word') && isBareLabel(p.token.value));
  return { expression, alias: labelled ? parseName(p, 'label') : undefined, start, end: p.end };
}

function parseNamedWindow(p: Parser): NamedWindow {
  const start = p.start;
  const name = parseName(p);
  p.expect('as');
  return { name, window: parseWindow(p), start, end: p.end };
}
