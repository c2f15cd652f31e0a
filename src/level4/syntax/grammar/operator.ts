/** Operators' names and how tightly they bind. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Cursor } from '../cursor.ts';
import { parseName } from './name.ts';

/** PostgreSQL's table, loosest first. `is`, `comparison` and `pattern` do not associate; the rest go left to right. */
export const precedence = {
  none: 0,
  or: 1,
  and: 2,
  not: 3,
  is: 4,
  comparison: 5,
  pattern: 6,
  other: 7,
  sum: 8,
  product: 9,
  power: 10,
  timeZone: 11,
  collate: 12,
  sign: 13,
  cast: 14,
} as const;

const patternWords = ['between', 'in', 'like', 'ilike', 'similar'];

const levels = new Map<string, number>(
  (
    [
      [precedence.or, ['or']],
      [precedence.and, ['and']],
      [precedence.is, ['is', 'isnull', 'notnull']],
      [precedence.comparison, ['=', '<>', '<', '>', '<=', '>=']],
      [precedence.pattern, [...patternWords, 'not']],
      [precedence.other, ['operator']],
      [precedence.sum, ['+', '-']],
      [precedence.product, ['*', '/', '%']],
      [precedence.power, ['^']],
      [precedence.timeZone, ['at']],
      [precedence.collate, ['collate']],
      [precedence.cast, ['::']],
    ] as const
  ).flatMap(([level, keys]) => keys.map((key) => [key, level] as const)),
);

/** How tightly the current token binds an expression to its left: `none` if it is no operator. */
export function infixPrecedence(p: Cursor): number {
  const { key, kind } = p.token;
  const level = levels.get(key);
  if (level === undefined) return kind === 'operator' ? precedence.other : precedence.none;
  return kind !== 'word' || isOperatorWord(p, key) ? level : precedence.none;
}

function isOperatorWord(p: Cursor, word: string): boolean {
  switch (word) {
    case 'not':
      return patternWords.includes(p.peek().key);
    case 'at':
      return p.peek().key === 'time' || p.peek().key === 'local';
    case 'operator':
      return p.peek().key === '(';
    case 'similar':
      // Without TO it belongs to `SUBSTRING(a SIMILAR b ESCAPE c)`.
      return p.peek().key === 'to';
    default:
      return true;
  }
}

/** A symbol, or `OPERATOR(pg_catalog.symbol)`. */
export function parseOperatorName(p: Cursor): string {
  if (!p.accept('operator')) return p.expectKind('operator').value;
  p.expect('(');
  const offset = p.start;
  const schema = p.atKind('operator') ? undefined : parseName(p);
  if (schema !== undefined) p.expect('.');
  const name = p.expectKind('operator').value;
  p.expect(')');
  // A dump names the schema of pg_trgm before its operators.
  if (schema === undefined || schema === 'pg_catalog' || /^<*(%|<->)>*$/.test(name)) return name;
  throw new VarveError(sqlState.undefined_function, `operator does not exist: ${schema}.${name}`, { offset });
}
