/** The expressions that operators apply to: literals, names, calls, constructors and things in parentheses. */
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { Call, CaseBranch, Expression, RowConstructor } from '../tree/expression.ts';
import type { Subscript, TypeName } from '../tree/name.ts';
import { parseCall } from './call.ts';
import { cast, stringLiteral, systemCall } from './lowering.ts';
import { isName, parseName, qualifiedName } from './name.ts';
import { parseSpecialCall } from './special-call.ts';
import { parseClause, parseExpressions, parseParenthesizedQuery, parseQueryOrList } from './subquery.ts';
import { modifierFromText, parseIntervalFields, parseStandardType, systemType } from './type-name.ts';

export function parsePrimary(p: Parser): Expression {
  const { kind, value, start, end } = p.token;
  switch (kind) {
    case 'number':
      p.advance();
      return { kind, text: value, start, end };
    case 'string':
      p.advance();
      return { kind, value, start, end };
    case 'bitString':
    case 'nationalString': {
      const type = systemType(kind === 'bitString' ? 'bit' : 'bpchar', [], start, end);
      return cast(stringLiteral(value, p.advance()), type, start, end);
    }
    case 'parameter':
      p.advance();
      return parseSelectors(p, { kind, number: Number(value), start, end }, start);
    case 'word':
      return parseKeywordForm(p) ?? parseStandardLiteral(p) ?? parseSpecialCall(p) ?? parseNamed(p);
    case 'quotedName':
      return parseNamed(p);
    default:
      return parseParenthesized(p);
  }
}

function parseKeywordForm(p: Parser): Expression | undefined {
  const { key, start, end } = p.token;
  switch (key) {
    case 'null':
    case 'default':
      p.advance();
      return { kind: key, start, end };
    case 'true':
    case 'false':
      p.advance();
      return { kind: 'boolean', value: key === 'true', start, end };
    case 'case':
      return parseCase(p);
    case 'array':
      p.advance();
      if (p.at('[')) return parseArray(p, start);
      return { kind: 'subquery', form: 'array', query: parseParenthesizedQuery(p), start, end: p.end };
    case 'exists':
      if (p.peek().key !== '(') return undefined;
      p.advance();
      return { kind: 'subquery', form: 'exists', query: parseParenthesizedQuery(p), start, end: p.end };
    case 'row':
      return p.peek().key === '(' ? parseOverlaps(p, parseRow(p)) : undefined;
    default:
      return undefined;
  }
}

function parseParenthesized(p: Parser): Expression {
  const start = p.start;
  const inner = parseQueryOrList(p);
  const end = p.end;
  if (!Array.isArray(inner))
    return parseSelectors(p, { kind: 'subquery', form: 'scalar', query: inner, start, end }, start);
  if (inner.length === 1) return parseSelectors(p, inner[0], start);
  return parseOverlaps(p, { kind: 'row', fields: inner, start, end });
}

function parseRow(p: Parser): RowConstructor {
  const start = p.start;
  p.accept('row');
  return { kind: 'row', fields: p.parenthesizedItems(() => p.expression()), start, end: p.end };
}

function parseOverlaps(p: Parser, left: RowConstructor): Expression {
  if (!p.accept('overlaps')) return left;
  const right = parseRow(p);
  for (const [side, row] of [['left', left] as const, ['right', right] as const]) {
    if (row.fields.length === 2) continue;
    throw syntaxError(`wrong number of parameters on ${side} side of OVERLAPS expression`, row.start);
  }
  return systemCall('overlaps', [...left.fields, ...right.fields], left.start, p.end);
}

function parseCase(p: Parser): Expression {
  const { start } = p.advance();
  const operand = p.at('when') ? undefined : p.expression();
  const branches: CaseBranch[] = [];
  do {
    const branchStart = p.start;
    p.expect('when');
    const condition = p.expression();
    p.expect('then');
    branches.push({ condition, result: p.expression(), start: branchStart, end: p.end });
  } while (p.at('when'));
  const otherwise = parseClause(p, 'else');
  p.expect('end');
  return { kind: 'case', operand, branches, otherwise, start, end: p.end };
}

function parseArray(p: Parser, start: number): Expression {
  const outer = p.descend();
  p.expect('[');
  const elements = p.at(']') ? [] : p.at('[') ? p.list(() => parseArray(p, p.start)) : parseExpressions(p);
  p.expect(']');
  p.ascend(outer);
  return { kind: 'array', elements, start, end: p.end };
}

/** `TIMESTAMP '…'` and its like. Each of these words alone is a column's name, so the next token decides. */
function parseStandardLiteral(p: Parser): Expression | undefined {
  if (!continuesType(p)) return undefined;
  const type = parseStandardType(p, 'literal');
  if (type === undefined) return undefined;
  const text = p.expectKind('string');
  const modifiers = type.name === 'interval' && type.modifiers.length === 0 ? parseIntervalFields(p) : type.modifiers;
  return cast(stringLiteral(text.value, text), { ...type, modifiers }, type.start, p.end);
}

function continuesType(p: Parser): boolean {
  const next = p.peek();
  switch (next.key) {
    case '(':
      return !p.at('json');
    case 'precision':
    case 'varying':
    case 'character':
    case 'char':
      return true;
    case 'with':
    case 'without':
      return p.peek(2).key === 'time';
    default:
      return next.kind === 'string';
  }
}

/** A column, `table.*`, a call, or a literal of a named type. */
function parseNamed(p: Parser): Expression {
  const first = p.token;
  const next = p.peek();
  if (!isName(first, next.key === '(' || next.kind === 'string' ? 'function' : 'column')) {
    p.fail(isName(first, 'unreserved') ? next : first);
  }
  const start = first.start;
  const qualifiers: string[] = [];
  let name = p.advance().value;
  while (p.accept('.')) {
    qualifiers.push(name);
    if (p.accept('*')) return { kind: 'star', qualifiers, start, end: p.end };
    name = parseName(p, 'label');
  }
  if (!p.at('(') && !p.atKind('string')) {
    return parseSelectors(p, { kind: 'column', qualifiers, name, start, end: p.end }, start);
  }
  const fullName = qualifiedName([...qualifiers, name], start, p.end);
  const call = p.at('(') ? parseCall(p, fullName) : undefined;
  if (call && (!p.atKind('string') || call.args.length === 0)) return call;
  const type: TypeName = { ...fullName, modifiers: modifiersOf(call), array: false, end: p.end };
  return cast(stringLiteral(p.token.value, p.advance()), type, start, p.end);
}

function modifiersOf(call: Call | undefined): number[] {
  return (call?.args ?? []).map((arg) => modifierFromText(arg.kind === 'number' ? arg.text : undefined, arg.start));
}

/** Any run of `.field` and `[subscript]`, perhaps ended by `.*`. */
function parseSelectors(p: Parser, base: Expression, start: number): Expression {
  let operand = base;
  for (;;) {
    if (p.at('[')) {
      const subscripts: Subscript[] = [];
      while (p.at('[')) subscripts.push(parseSubscript(p));
      operand = { kind: 'subscript', operand, subscripts, start, end: p.end };
    } else if (p.accept('.')) {
      if (p.accept('*')) return { kind: 'star', qualifiers: [], operand, start, end: p.end };
      operand = { kind: 'field', operand, name: parseName(p, 'label'), start, end: p.end };
    } else return operand;
    p.extendChain();
  }
}

export function parseSubscript(p: Parser): Subscript {
  const { start } = p.advance();
  const lower = p.at(':') ? undefined : p.expression();
  if (lower && p.accept(']')) return { kind: 'index', index: lower, start, end: p.end };
  p.expect(':');
  const upper = p.at(']') ? undefined : p.expression();
  p.expect(']');
  return { kind: 'slice', lower, upper, start, end: p.end };
}
