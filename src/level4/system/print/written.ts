/** Stored expressions and queries as their authors wrote them, but for the names that have changed since. */
import type { Source, TypeRef, ViewDefinition } from '../../../level2/definitions.ts';
import { createBinder } from '../../bind/create-binder.ts';
import { typeName, type Viewpoint } from '../../bind/object-names.ts';
import { Scope } from '../../bind/scope.ts';
import { tokensOf } from '../../schema/source-text.ts';
import { parseExpression, parseScript } from '../../syntax/parse.ts';
import { quoteIdentifier } from '../../syntax/quote.ts';
import type { Expression } from '../../syntax/tree/expression.ts';
import type { Query } from '../../syntax/tree/query.ts';
import { spliceNames } from './source.ts';

const operations = new Set<Expression['kind']>([
  ...(['operator', 'and', 'or', 'not', 'is', 'distinct', 'between', 'in', 'collate'] as const),
  ...(['quantifiedArray', 'quantifiedQuery'] as const),
]);

/** Takes off parentheses around the whole of an expression, unless they make a row of it. */
function unwrap(text: string): string {
  const tokens = tokensOf({ text });
  if (tokens[0]?.key !== '(') return text;
  let depth = 0;
  for (const [i, { key }] of tokens.entries()) {
    if (key === '(' || key === '[') depth++;
    if (key === ')' || key === ']') depth--;
    if ((depth === 0 && i < tokens.length - 1) || (depth === 1 && key === ',')) return text;
  }
  return tokens.length > 2 ? unwrap(text.slice(tokens[1].start, tokens[tokens.length - 2].end)) : text;
}

/** An operation is in parentheses, unless `pretty`. */
export function writtenExpression(source: Source, at: Viewpoint, pretty = false): string {
  const tree = parseExpression(source.text);
  const text = unwrap(spliceNames(source, tree, at));
  return !pretty && operations.has(tree.kind) ? `(${text})` : text;
}

/** A quoted literal shows the type that it was given. */
export function writtenDefault(source: Source, { oid }: TypeRef, at: Viewpoint): string {
  const text = writtenExpression(source, at);
  const bare = parseExpression(source.text).kind === 'string';
  return bare ? `${text}::${typeName({ oid, typmod: -1 }, at)}` : text;
}

/** A query that gives the view's rows, under the names that its columns have today. */
export function writtenQuery(view: ViewDefinition, at: Viewpoint): string {
  const { query } = view;
  const tree = parseScript(query.text)[0] as Query;
  const text = spliceNames(query, tree, at);
  const binder = createBinder(query.text, at.names.another(query.uses), at.library);
  const given = binder.query(tree, new Scope(binder)).columns;
  if (view.columns.every(({ name }, i) => name === given[i].name)) return text;
  const names = view.columns.map(({ name }) => quoteIdentifier(name)).join(', ');
  return `SELECT * FROM (${text}) AS ${quoteIdentifier(view.name)} (${names})`;
}
