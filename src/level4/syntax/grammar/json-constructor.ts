/** The standard's JSON_OBJECT, JSON_ARRAY, JSON_OBJECTAGG and JSON_ARRAYAGG. Each is a call, with clauses of its own. */
import type { Parser } from '../parser.ts';
import type { Call, Expression, JsonClauses } from '../tree/expression.ts';
import { parseFilter } from './call.ts';
import { systemCall } from './lowering.ts';
import { parseOrderBy } from './sort.ts';
import { parseExpressions, startsQuery } from './subquery.ts';
import { parseTypeName } from './type-name.ts';
import { parseOver } from './window.ts';

export const jsonConstructors = new Set(['json_object', 'json_array', 'json_objectagg', 'json_arrayagg']);

export function parseJsonConstructor(p: Parser): Call {
  const { key: name, start } = p.advance();
  const isObject = name.startsWith('json_object');
  const isAggregate = name.endsWith('agg');
  const args: Expression[] = [];
  const formatted: number[] = [];
  p.expect('(');
  if (name === 'json_array' && !p.at('(') && startsQuery(p)) p.refuse('JSON_ARRAY(query)');
  if (isAggregate || !(p.at(')') || p.at('returning'))) {
    do {
      args.push(p.expression());
      if (name === 'json_object' && args.length === 1 && (p.at(',') || p.at(')'))) return parsePlain(p, args[0], start);
      if (isObject) {
        p.expectOneOf(':', 'value');
        args.push(p.expression());
      }
      if (parseFormat(p)) formatted.push(args.length - 1);
    } while (!isAggregate && p.accept(','));
  }
  const orderBy = name === 'json_arrayagg' ? parseOrderBy(p) : undefined;
  const json = { ...parseClauses(p, isObject), isObject, isAggregate, formatted };
  p.expect(')');
  const filter = isAggregate && p.accept('filter') ? parseFilter(p) : undefined;
  const over = isAggregate && p.accept('over') ? parseOver(p) : undefined;
  return { ...systemCall(name, args, start, p.end), json, orderBy, filter, over };
}

/** PostgreSQL's own `json_object(text[])` shares its name with the constructor. */
function parsePlain(p: Parser, first: Expression, start: number): Call {
  const args = [first, ...(p.accept(',') ? parseExpressions(p) : [])];
  p.expect(')');
  return systemCall('json_object', args, start, p.end);
}

export function parseFormat(p: Parser): boolean {
  if (!p.acceptAll('format', 'json')) return false;
  if (p.at('encoding')) p.refuse('FORMAT JSON ENCODING');
  return true;
}

function parseClauses(p: Parser, isObject: boolean): Pick<JsonClauses, 'absentOnNull' | 'uniqueKeys' | 'returning'> {
  const onNull = p.acceptPhrase('null on null', 'absent on null');
  const unique = isObject ? p.acceptPhrase('with unique', 'without unique') : undefined;
  if (unique) p.accept('keys');
  const returning = p.accept('returning') ? parseTypeName(p) : undefined;
  if (returning) parseFormat(p);
  return {
    absentOnNull: onNull ? onNull === 'absent on null' : !isObject,
    uniqueKeys: unique === 'with unique',
    returning,
  };
}
