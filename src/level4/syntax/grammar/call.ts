/** Calls: their arguments, and the clauses of aggregates and window functions. */
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { Call, Expression } from '../tree/expression.ts';
import type { QualifiedName } from '../tree/name.ts';
import { isName } from './name.ts';
import { parseOrderBy } from './sort.ts';
import { parseOver } from './window.ts';

type Arguments = Pick<Call, 'args' | 'argumentNames' | 'star' | 'distinct' | 'variadic' | 'orderBy'>;

/** Reads on from the parenthesis after a function's name. */
export function parseCall(p: Parser, name: QualifiedName): Call {
  p.expect('(');
  const inside = parseArguments(p);
  p.expect(')');
  const withinGroup = p.at('within') ? parseWithinGroup(p, inside) : undefined;
  const filter = p.accept('filter') ? parseFilter(p) : undefined;
  if (p.at('ignore') || p.at('respect')) p.refusePhrases('', 'ignore nulls', 'respect nulls');
  const over = p.accept('over') ? parseOver(p) : undefined;
  return { kind: 'call', name, ...inside, withinGroup, filter, over, start: name.start, end: p.end };
}

function parseArguments(p: Parser): Arguments {
  if (p.at(')')) return { args: [] };
  if (p.accept('*')) return { args: [], star: true };
  const quantifier = p.acceptOneOf('distinct', 'all');
  const args: Expression[] = [];
  const names = new Set<string>();
  let variadic = false;
  do {
    variadic = quantifier === undefined && p.accept('variadic');
    parseArgumentName(p, names);
    args.push(p.expression());
  } while (!variadic && p.accept(','));
  return {
    args,
    argumentNames: names.size > 0 ? [...names] : undefined,
    distinct: quantifier === 'distinct' || undefined,
    variadic: variadic || undefined,
    orderBy: parseOrderBy(p),
  };
}

function parseArgumentName(p: Parser, names: Set<string>): void {
  const { value, start } = p.token;
  if (isName(p.token, 'function') && (p.peek().key === '=>' || p.peek().key === ':=')) {
    if (names.has(value)) throw syntaxError(`argument name "${value}" used more than once`, start);
    names.add(value);
    p.advance();
    p.advance();
  } else if (names.size > 0) throw syntaxError('positional argument cannot follow named argument', start);
}

function parseWithinGroup(p: Parser, { orderBy, distinct, variadic }: Arguments): Call['withinGroup'] {
  const clash = orderBy ? 'multiple ORDER BY clauses' : distinct ? 'DISTINCT' : variadic ? 'VARIADIC' : undefined;
  if (clash) throw syntaxError(`cannot use ${clash} with WITHIN GROUP`, p.start);
  p.expectAll('within', 'group');
  return p.parenthesized(() => parseOrderBy(p) ?? p.fail());
}

export function parseFilter(p: Parser): Expression {
  p.expectAll('(', 'where');
  const condition = p.expression();
  p.expect(')');
  return condition;
}
