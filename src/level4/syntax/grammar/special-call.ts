/** The functions that the standard gives a syntax of their own, lowered to the calls that PostgreSQL makes of them. */

import type { Parser } from '../parser.ts';
import type { Call, Expression } from '../tree/expression.ts';
import { jsonConstructors, parseJsonConstructor } from './json-constructor.ts';
import { jsonQueries, parseJsonQuery } from './json-query.ts';
import { cast, numberLiteral, stringLiteral, systemCall } from './lowering.ts';
import { parseName } from './name.ts';
import { parseClause, parseExpressions } from './subquery.ts';
import { parsePrecision, parseTypeName, systemType } from './type-name.ts';

/** Functions written with no parentheses. Those of the clock have the type that a precision applies to. */
const valueFunctions = new Map([
  ['current_timestamp', 'timestamptz'],
  ['current_time', 'timetz'],
  ['localtimestamp', 'timestamp'],
  ['localtime', 'time'],
  ['current_date', undefined],
  ['current_user', undefined],
  ['current_role', undefined],
  ['session_user', undefined],
  ['system_user', undefined],
  ['user', undefined],
  ['current_catalog', undefined],
  ['current_schema', undefined],
]);

const missingFunctions = new Set(
  `json json_scalar json_serialize
   merge_action treat xmlconcat xmlelement xmlexists xmlforest xmlparse xmlpi xmlroot xmlserialize xmltable`.split(
    /\s+/,
  ),
);

const argumentRules = new Map<string, (p: Parser) => Expression[]>([
  ['extract', parseExtract],
  ['position', parsePosition],
  ['substring', parseSubstring],
  ['overlay', parseOverlay],
  ['normalize', parseNormalize],
]);

/** These decide which arguments to evaluate, or what they mean, so they are in no schema. */
const constructs = new Set(['coalesce', 'nullif', 'greatest', 'least', 'grouping']);

const trimFunctions = { both: 'btrim', leading: 'ltrim', trailing: 'rtrim' } as const;

export function parseSpecialCall(p: Parser): Expression | undefined {
  const { key, start } = p.token;
  const next = p.peek().key;
  if (valueFunctions.has(key) && !(key === 'current_schema' && next === '(')) return parseValueFunction(p);
  if (p.acceptAll('collation', 'for'))
    return systemCall('pg_collation_for', [p.parenthesized(() => p.expression())], start, p.end);
  if (next !== '(' && key !== 'cast') return undefined;
  if (key === 'cast') return parseCast(p);
  if (key === 'trim') return parseTrim(p);
  if (constructs.has(key)) return parseConstruct(p);
  if (jsonConstructors.has(key)) return parseJsonConstructor(p);
  const form = jsonQueries.get(key);
  if (form) return parseJsonQuery(p, form);
  if (missingFunctions.has(key)) p.refuse(`${key.toUpperCase()}()`);
  const rule = argumentRules.get(key);
  if (rule === undefined) return undefined;
  p.advance();
  return systemCall(key, p.parenthesized(rule), start, p.end);
}

function parseValueFunction(p: Parser): Expression {
  const { key, start, end } = p.advance();
  const call = systemCall(key, [], start, end);
  const type = valueFunctions.get(key);
  if (type === undefined || !p.at('(')) return call;
  return cast(call, systemType(type, parsePrecision(p), start, p.end), start, p.end);
}

function parseCast(p: Parser): Expression {
  const { start } = p.advance();
  p.expect('(');
  const operand = p.expression();
  p.expect('as');
  const type = parseTypeName(p);
  p.expect(')');
  return cast(operand, type, start, p.end);
}

function parseConstruct(p: Parser): Call {
  const { key, start, end } = p.advance();
  const args = p.parenthesized(key === 'nullif' ? parsePair : parseExpressions);
  return { kind: 'call', name: { name: key, start, end }, args, start, end: p.end };
}

function parsePair(p: Parser): Expression[] {
  const first = p.expression();
  p.expect(',');
  return [first, p.expression()];
}

function parseTrim(p: Parser): Call {
  const { start } = p.advance();
  p.expect('(');
  const name = trimFunctions[p.acceptOneOf('both', 'leading', 'trailing') ?? 'both'];
  const before = p.at('from') ? [] : parseExpressions(p);
  const after = before.length < 2 && p.accept('from') ? parseExpressions(p) : [];
  p.expect(')');
  return systemCall(name, [...after, ...before], start, p.end);
}

function parseExtract(p: Parser): Expression[] {
  const token = p.token;
  const field = p.atKind('string') ? p.advance().value : parseName(p);
  p.expect('from');
  return [stringLiteral(field, token), p.expression()];
}

function parsePosition(p: Parser): Expression[] {
  const needle = p.restrictedExpression();
  p.expect('in');
  return [p.restrictedExpression(), needle];
}

function parseSubstring(p: Parser): Expression[] {
  const args = parseExpressions(p);
  if (args.length > 1) return args;
  const [text] = args;
  if (p.accept('similar')) return [text, p.expression(), parseClause(p, 'escape') ?? p.fail()];
  const leadingCount = parseClause(p, 'for');
  const from = parseClause(p, 'from');
  const count = leadingCount ?? parseClause(p, 'for');
  if (from) return count ? [text, from, count] : [text, from];
  if (!count) return args;
  // Without the cast, a count of unknown type would choose the function that takes a pattern.
  const { start, end } = count;
  return [text, numberLiteral('1', count), cast(count, systemType('int4', [], start, end), start, end)];
}

function parseOverlay(p: Parser): Expression[] {
  const args = parseExpressions(p);
  if (args.length > 1 || !p.accept('placing')) return args;
  args.push(p.expression(), parseClause(p, 'from') ?? p.fail());
  if (p.accept('for')) args.push(p.expression());
  return args;
}

function parseNormalize(p: Parser): Expression[] {
  const text = p.expression();
  if (!p.accept(',')) return [text];
  const token = p.token;
  return [text, stringLiteral(p.expectOneOf('nfc', 'nfd', 'nfkc', 'nfkd').toUpperCase(), token)];
}
