/**
 * The standard's JSON_EXISTS, JSON_VALUE, JSON_QUERY and JSON_TABLE. Each is a call whose arguments are the document, the
 * path, the values of PASSING, and then those that ON EMPTY and ON ERROR give.
 */
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { Call, Expression, JsonQuery } from '../tree/expression.ts';
import { parseFormat } from './json-constructor.ts';
import { cast, stringLiteral, systemCall } from './lowering.ts';
import { parseName } from './name.ts';
import { parseString } from './option.ts';
import { parseTypeName, systemType } from './type-name.ts';

type Form = JsonQuery['form'];

export const jsonQueries = new Map<string, Form>([
  ['json_exists', 'exists'],
  ['json_value', 'value'],
  ['json_query', 'query'],
]);

/** What each form may say, besides ERROR. */
const behaviors: Partial<Record<Form, string[]>> = {
  exists: ['true', 'false', 'unknown'],
  value: ['null', 'default'],
  query: ['null', 'default', 'empty array', 'empty object', 'empty'],
  table: ['empty array', 'empty'],
};

function parseBehaviors(p: Parser, form: Form, args: Expression[]): Pick<JsonQuery, 'onEmpty' | 'onError'> {
  const span = { start: p.start, end: p.start };
  const valueFor = (word: string): Expression => {
    if (word === 'default') return p.expression();
    if (word === 'true' || word === 'false') return { kind: 'boolean', value: word === 'true', ...span };
    if (!word.startsWith('empty')) return { kind: 'null', ...span };
    const json = stringLiteral(word.endsWith('object') ? '{}' : '[]', span);
    return cast(json, systemType('jsonb', [], span.start, span.end), span.start, span.end);
  };
  const next = (): JsonQuery['onError'] => {
    const word = p.acceptPhrase('error', ...(behaviors[form] ?? []));
    const given = word === undefined || word === 'error' ? word : args.push(valueFor(word)) - 1;
    if (word) p.expect('on');
    return given;
  };
  let onError = next();
  const onEmpty =
    onError !== undefined && (form === 'value' || form === 'query') && p.accept('empty') ? onError : undefined;
  if (onEmpty !== undefined) onError = next();
  if (onError !== undefined) p.expect('error');
  return { onEmpty, onError: onError ?? (form === 'exists' ? args.push(valueFor('false')) - 1 : undefined) };
}

function parseWrapping(p: Parser): Pick<JsonQuery, 'wrapper' | 'omitsQuotes'> {
  const { start } = p;
  const word = p.acceptOneOf('with', 'without');
  const wrapper = word === 'with' ? (p.acceptOneOf('conditional', 'unconditional') ?? 'unconditional') : word;
  if (word) {
    p.accept('array');
    p.expect('wrapper');
  }
  const quotes = p.acceptPhrase('keep quotes', 'omit quotes');
  if (quotes) p.acceptAll('on', 'scalar', 'string');
  const omitsQuotes = quotes && quotes === 'omit quotes';
  if (word === 'with' && omitsQuotes) throw syntaxError('OMIT QUOTES cannot go with a wrapper', start);
  return { wrapper, omitsQuotes };
}

function parseColumns(p: Parser, args: Expression[]): JsonQuery[] {
  p.expect('columns');
  return p.parenthesizedList((): JsonQuery => {
    if (p.at('nested') && (p.peek().key === 'path' || p.peek().kind === 'string')) {
      p.acceptPhrase('nested path', 'nested');
      const path = parseString(p);
      const name = p.accept('as') ? parseName(p) : undefined;
      const outer = p.descend();
      const columns = parseColumns(p, args);
      p.ascend(outer);
      return { form: 'table', path, name, columns };
    }
    const name = parseName(p);
    if (p.acceptAll('for', 'ordinality')) return { form: 'ordinality', name };
    const returning = parseTypeName(p);
    const [exists, formatted] = [p.accept('exists'), parseFormat(p)];
    const path = p.accept('path') ? parseString(p) : undefined;
    const wrapping = exists ? {} : parseWrapping(p);
    const isQuery = formatted || wrapping.wrapper !== undefined || wrapping.omitsQuotes !== undefined;
    const form = exists ? 'exists' : isQuery ? 'query' : 'value';
    return { form, name, returning, path, ...wrapping, ...parseBehaviors(p, exists ? form : 'query', args) };
  });
}

export function parseJsonQuery(p: Parser, form: Form): Call {
  const { key, start } = p.advance();
  p.expect('(');
  const args = [p.expression()];
  parseFormat(p);
  p.expect(',');
  const path = p.expression();
  args.push(path);
  const name = form === 'table' && p.accept('as') ? parseName(p) : undefined;
  const passed = (): string => {
    args.push(p.expression());
    if (parseFormat(p)) args.push(cast(args.pop() ?? path, systemType('jsonb', [], start, p.end), start, p.end));
    p.expect('as');
    return parseName(p, 'label');
  };
  const passing = p.accept('passing') ? p.list(passed) : [];
  let clauses: Partial<JsonQuery> = {};
  if (form === 'table') {
    if (path.kind !== 'string') return p.refuse('a path in JSON_TABLE that is not a string', path.start);
    clauses = { name, path: path.value, columns: parseColumns(p, args) };
    p.refusePhrases('JSON_TABLE …', 'plan');
  } else if (form !== 'exists') {
    const returning = p.accept('returning') ? parseTypeName(p) : undefined;
    if (returning && form === 'query') parseFormat(p);
    clauses = { returning, ...(form === 'query' && parseWrapping(p)) };
  }
  const jsonQuery = { form, passing, ...clauses, ...parseBehaviors(p, form, args) };
  p.expect(')');
  return { ...systemCall(key, args, start, p.end), jsonQuery };
}
