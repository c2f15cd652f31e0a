/** Operators, by precedence climbing. A chain of operators is read in a loop; only a tighter operand recurses. */
import type { Parser } from '../parser.ts';
import type { Token } from '../token.ts';
import type { Expression } from '../tree/expression.ts';
import { cast, systemCall } from './lowering.ts';
import { parseQualifiedName } from './name.ts';
import { infixPrecedence, parseOperatorName, precedence } from './operator.ts';
import { parsePrimary } from './primary.ts';
import { parseQueryOrList } from './subquery.ts';
import { parseTypeName } from './type-name.ts';

/** A `restricted` expression has only symbols as operators. In a `target`, a last word like AND is the column's name. */
type Place = 'anywhere' | 'restricted' | 'target';

export function parseExpression(p: Parser): Expression {
  // Most of a large script is lone constants in lists, which need no search for operators.
  if (isConstant(p.token) && endsItem(p.peek())) return parsePrimary(p);
  return parseAbove(p, precedence.none, 'anywhere');
}

function isConstant({ kind }: Token): boolean {
  return kind === 'number' || kind === 'string' || kind === 'nationalString';
}

function endsItem({ key }: Token): boolean {
  return key === ',' || key === ')';
}

export function parseRestrictedExpression(p: Parser): Expression {
  return parseAbove(p, precedence.none, 'restricted');
}

export function parseTargetExpression(p: Parser): Expression {
  return parseAbove(p, precedence.none, 'target');
}

/** An expression that stops before any comparison or logical operator. */
export function parseValueExpression(p: Parser): Expression {
  return parseAbove(p, precedence.pattern, 'anywhere');
}

/** An expression whose operators all bind more tightly than `floor`. */
function parseAbove(p: Parser, floor: number, place: Place): Expression {
  const outer = p.descend();
  const start = p.start;
  let left = parsePrefix(p, place);
  for (let level = infixPrecedence(p); level > floor && isAllowed(p, level, place); level = infixPrecedence(p)) {
    left = parseInfix(p, left, start, level, place);
    p.extendChain();
  }
  p.ascend(outer);
  return left;
}

function isAllowed(p: Parser, level: number, place: Place): boolean {
  if (place === 'anywhere' || !p.atKind('word') || level === precedence.other) return true;
  if (place === 'restricted') return p.atAll('is', 'distinct') || p.atAll('is', 'not', 'distinct');
  const { key, kind } = p.peek();
  const endsTarget = key === ',' || key === 'from' || key === ';' || key === ')' || kind === 'end';
  return !endsTarget || p.at('isnull') || p.at('notnull');
}

function parsePrefix(p: Parser, place: Place): Expression {
  const { key, kind, start } = p.token;
  if (key === 'not' && place !== 'restricted') {
    p.advance();
    return { kind: 'not', operand: parseAbove(p, precedence.not, place), start, end: p.end };
  }
  if (kind !== 'operator' && key !== 'operator') return parsePrimary(p);
  const sign = key === '-' || key === '+';
  if (!sign && infixPrecedence(p) !== precedence.other) return parsePrimary(p);
  const operator = parseOperatorName(p);
  const right = parseAbove(p, sign ? precedence.sign : precedence.other, place);
  if (key !== '-' || right.kind !== 'number') return { kind: 'operator', operator, right, start, end: p.end };
  // The sign is part of the literal, or -2147483648 would not be an integer.
  return { kind: 'number', text: right.text[0] === '-' ? right.text.slice(1) : `-${right.text}`, start, end: p.end };
}

function parseInfix(p: Parser, left: Expression, start: number, level: number, place: Place): Expression {
  switch (level) {
    case precedence.or:
    case precedence.and: {
      const kind = level === precedence.or ? 'or' : 'and';
      const operands = [left];
      while (isAllowed(p, level, place) && p.accept(kind)) operands.push(parseAbove(p, level, place));
      return { kind, operands, start, end: p.end };
    }
    case precedence.is:
      return parseIs(p, left, start, place);
    case precedence.pattern:
      return parsePattern(p, left, start, place);
    case precedence.timeZone: {
      if (p.acceptAll('at', 'local')) return systemCall('timezone', [left], start, p.end);
      p.expectAll('at', 'time', 'zone');
      return systemCall('timezone', [parseAbove(p, level, place), left], start, p.end);
    }
    case precedence.collate:
      p.advance();
      return { kind: 'collate', operand: left, collation: parseQualifiedName(p), start, end: p.end };
    case precedence.cast:
      p.advance();
      return cast(left, parseTypeName(p), start, p.end);
    default: {
      const operator = parseOperatorName(p);
      if (place !== 'restricted' && atQuantifier(p)) return parseQuantified(p, left, operator, start);
      return { kind: 'operator', operator, left, right: parseLastOperand(p, level, place), start, end: p.end };
    }
  }
}

/** The operand that ends an operation. Where a level does not associate, `a = b = c` is an error. */
function parseLastOperand(p: Parser, level: number, place: Place): Expression {
  const operand = parseAbove(p, level, place);
  if (level <= precedence.pattern && infixPrecedence(p) === level && isAllowed(p, level, place)) p.fail();
  return operand;
}

function parseIs(p: Parser, operand: Expression, start: number, place: Place): Expression {
  const word = p.advance().key;
  if (word !== 'is') return { kind: 'is', operand, test: 'null', negated: word === 'notnull', start, end: p.end };
  const negated = p.accept('not');
  const test = p.acceptOneOf('null', 'true', 'false', 'unknown');
  if (test) return { kind: 'is', operand, test, negated, start, end: p.end };
  if (!p.at('distinct')) {
    p.refusePhrases('IS', 'json', 'document', 'normalized', 'nfc normalized', 'nfd normalized');
    p.refusePhrases('IS', 'nfkc normalized', 'nfkd normalized');
  }
  p.expectAll('distinct', 'from');
  const right = parseLastOperand(p, precedence.is, place);
  return { kind: 'distinct', left: operand, right, negated, start, end: p.end };
}

function parsePattern(p: Parser, operand: Expression, start: number, place: Place): Expression {
  const negated = p.accept('not');
  const word = p.advance().key;
  if (word === 'in') return parseIn(p, operand, negated, start);
  if (word === 'between') {
    const symmetric = p.acceptOneOf('symmetric', 'asymmetric') === 'symmetric';
    const low = parseRestrictedExpression(p);
    p.expect('and');
    const high = parseLastOperand(p, precedence.pattern, place);
    return { kind: 'between', operand, low, high, symmetric, negated, start, end: p.end };
  }
  const similar = word === 'similar';
  const operator = (negated ? '!' : '') + (similar ? '~' : word === 'like' ? '~~' : '~~*');
  if (similar) p.expect('to');
  else if (atQuantifier(p)) return parseQuantified(p, operand, operator, start);
  const patternStart = p.start;
  const args = [parseLastOperand(p, precedence.pattern, place)];
  if (p.accept('escape')) args.push(parseLastOperand(p, precedence.pattern, place));
  const translation = similar ? 'similar_to_escape' : args.length > 1 ? 'like_escape' : undefined;
  const right = translation ? systemCall(translation, args, patternStart, p.end) : args[0];
  return { kind: 'operator', operator, left: operand, right, start, end: p.end };
}

function parseIn(p: Parser, operand: Expression, negated: boolean, start: number): Expression {
  const inner = parseQueryOrList(p);
  const end = p.end;
  if (Array.isArray(inner)) return { kind: 'in', operand, list: inner, negated, start, end };
  const any: Expression = {
    kind: 'quantifiedQuery',
    operand,
    operator: '=',
    quantifier: 'any',
    query: inner,
    start,
    end,
  };
  return negated ? { kind: 'not', operand: any, start, end } : any;
}

function atQuantifier(p: Parser): boolean {
  return p.at('any') || p.at('all') || p.at('some');
}

function parseQuantified(p: Parser, operand: Expression, operator: string, start: number): Expression {
  const quantifier = p.advance().key === 'all' ? 'all' : 'any';
  const inner = parseQueryOrList(p, 'one');
  const common = { operand, operator, quantifier, start, end: p.end } as const;
  if (Array.isArray(inner)) return { kind: 'quantifiedArray', array: inner[0], ...common };
  return { kind: 'quantifiedQuery', query: inner, ...common };
}
