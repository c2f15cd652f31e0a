/** CREATE INDEX, and the clauses that keys and ON CONFLICT share with it. */
import type { Parser } from '../parser.ts';
import type { Expression } from '../tree/expression.ts';
import type { Identifier } from '../tree/name.ts';
import type { CreateIndex, IndexElement } from '../tree/schema.ts';
import { parseCall } from './call.ts';
import { atCall } from './from.ts';
import { isName, parseColumnList, parseFunctionName, parseName, parseQualifiedName, parseTableName } from './name.ts';
import { parseCollation, parseIfNotExists, parseOptionalStorageOptions, skipTablespace } from './option.ts';
import { parseDescending, parseNullsOrder } from './sort.ts';
import { parseSpecialCall } from './special-call.ts';
import { parseClause, parseParenthesizedExpression } from './subquery.ts';

export function parseCreateIndex(p: Parser, start: number): CreateIndex {
  const unique = p.accept('unique');
  p.expect('index');
  const concurrently = p.accept('concurrently');
  const ifNotExists = parseIfNotExists(p);
  const name = p.at('on') && !ifNotExists ? undefined : parseName(p);
  p.expect('on');
  const head = { kind: 'createIndex', name, unique, concurrently, ifNotExists, table: parseTableName(p) } as const;
  const method = p.accept('using') ? parseName(p) : undefined;
  const elements = p.parenthesizedList(parseIndexElement);
  const include = parseInclude(p);
  const nullsNotDistinct = parseNullsNotDistinct(p);
  const options = parseOptionalStorageOptions(p);
  skipTablespace(p);
  const where = parseClause(p, 'where');
  return { ...head, method, elements, include, nullsNotDistinct, options, where, start, end: p.end };
}

export function parseIndexElement(p: Parser): IndexElement {
  const start = p.start;
  const expression = parseIndexKey(p);
  const collation = parseCollation(p);
  const operatorClass = isName(p.token) && !p.at('nulls') ? parseQualifiedName(p) : undefined;
  if (operatorClass && p.at('(')) p.refuse('an operator class with parameters');
  const [ascending, descending] = [p.at('asc'), parseDescending(p)];
  return { expression, collation, operatorClass, ascending, descending, nulls: parseNullsOrder(p), start, end: p.end };
}

function parseIndexKey(p: Parser): Expression {
  if (p.at('(')) return parseParenthesizedExpression(p);
  const call = parseSpecialCall(p) ?? (atCall(p) ? parseCall(p, parseFunctionName(p)) : undefined);
  return call ?? { kind: 'column', qualifiers: [], start: p.start, name: parseName(p), end: p.end };
}

export function parseInclude(p: Parser): Identifier[] {
  return p.accept('include') ? parseColumnList(p) : [];
}

export function parseNullsNotDistinct(p: Parser): boolean {
  if (!p.accept('nulls')) return false;
  const negated = p.accept('not');
  p.expect('distinct');
  return negated;
}
