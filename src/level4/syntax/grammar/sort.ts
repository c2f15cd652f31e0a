/** ORDER BY, and the words of direction that an index shares with it. */
import type { Parser } from '../parser.ts';
import type { SortKey } from '../tree/expression.ts';
import { parseOperatorName } from './operator.ts';

export function parseOrderBy(p: Parser): SortKey[] | undefined {
  if (!p.accept('order')) return undefined;
  p.expect('by');
  return p.list(parseSortKey);
}

function parseSortKey(p: Parser): SortKey {
  const start = p.start;
  const expression = p.expression();
  const descending = p.accept('using') ? parseSortOperator(p) : parseDescending(p);
  return { expression, descending, nulls: parseNullsOrder(p), start, end: p.end };
}

function parseSortOperator(p: Parser): boolean {
  const start = p.start;
  const operator = parseOperatorName(p);
  return operator === '<' || operator === '>' ? operator === '>' : p.refuse(`ORDER BY … USING ${operator}`, start);
}

export function parseDescending(p: Parser): boolean {
  return p.acceptOneOf('asc', 'desc') === 'desc';
}

export function parseNullsOrder(p: Parser): SortKey['nulls'] {
  return p.accept('nulls') ? p.expectOneOf('first', 'last') : undefined;
}
