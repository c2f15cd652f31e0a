/**
 * Tells queries from other things in parentheses, with no backtracking. `((SELECT 1) + 1)` and
 * `((SELECT 1) UNION SELECT 2)` start alike, so the inside is read as an expression, and becomes the beginning of
 * a query if it was a lone subquery and a query's word follows.
 */
import type { Parser } from '../parser.ts';
import type { Token } from '../token.ts';
import type { Expression } from '../tree/expression.ts';
import type { Query } from '../tree/query.ts';

const continuations = new Set(['union', 'intersect', 'except', 'order', 'limit', 'offset', 'fetch', 'for']);

/** Whether a query starts `distance` tokens on. VALUES is also a fine name for a column. */
export function startsQuery(p: Parser, distance = 0): boolean {
  const { key } = p.peek(distance);
  return (
    key === 'select' || key === 'with' || key === 'table' || (key === 'values' && p.peek(distance + 1).key === '(')
  );
}

export function continuesQuery(token: Token): boolean {
  return continuations.has(token.key);
}

/** `(query)` or `(a, b, …)`. */
export function parseQueryOrList(p: Parser, count: 'one' | 'many' = 'many'): Query | Expression[] {
  p.expect('(');
  const inner = startsQuery(p) ? p.query() : parseInside(p, count);
  p.expect(')');
  return inner;
}

function parseInside(p: Parser, count: 'one' | 'many'): Query | Expression[] {
  const start = p.start;
  const first = p.expression();
  if (first.kind === 'subquery' && first.form === 'scalar') {
    if (p.at(')')) return first.query;
    if (continuesQuery(p.token)) return p.continueQuery(first.query, start);
  }
  const list = [first];
  while (count === 'many' && p.accept(',')) list.push(p.expression());
  return list;
}

export function parseParenthesizedQuery(p: Parser): Query {
  p.expect('(');
  const query = p.query();
  p.expect(')');
  return query;
}

export function parseExpressions(p: Parser): Expression[] {
  const list = [p.expression()];
  while (p.accept(',')) list.push(p.expression());
  return list;
}

export function parseParenthesizedExpression(p: Parser): Expression {
  return p.parenthesized(() => p.expression());
}

/** `word expression`, if the word is there. */
export function parseClause(p: Parser, word: string): Expression | undefined {
  return p.accept(word) ? p.expression() : undefined;
}
