/** Functions, procedures, CALL and DO. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Parser } from '../parser.ts';
import { syntaxError } from '../token.ts';
import type { StringLiteral } from '../tree/expression.ts';
import type { TypeName } from '../tree/name.ts';
import type {
  CallProcedure,
  CreateRoutine,
  Do,
  RoutineAttributes,
  RoutineParameter,
  RoutineResult,
} from '../tree/routine.ts';
import type { RoutineReference } from '../tree/schema.ts';
import type { Reset, SetVariable } from '../tree/session.ts';
import { parseCall } from './call.ts';
import { stringLiteral } from './lowering.ts';
import { isName, parseFunctionName, parseName, parseQualifiedName } from './name.ts';
import { collectOptions, parseSignedNumber, parseWordOrString } from './option.ts';
import { parseReset, parseSetVariable } from './setting.ts';
import { parseTypeName } from './type-name.ts';

type Source = { readonly language?: string; readonly body?: StringLiteral };
type Attribute = Omit<RoutineAttributes, 'settings'>;

export function parseCreateRoutine(p: Parser, orReplace: boolean, start: number): CreateRoutine {
  const routineType = p.expectOneOf('function', 'procedure');
  const name = parseFunctionName(p);
  const parameters = p.parenthesizedItems(parseParameter);
  const returns = routineType === 'function' && !p.atAll('returns', 'null') ? parseResult(p) : undefined;
  const settings: (SetVariable | Reset)[] = [];
  const options = collectOptions<Source & Attribute>(p, () => parseSource(p, 'as') ?? parseAttribute(p, settings));
  const { language: written, body: quoted, ...attributes } = options;
  const inline = parseInlineBody(p);
  if (!p.atStatementEnd()) p.fail();
  const body = quoted ?? inline;
  const language = written ?? (inline && 'sql');
  if (language === undefined) throw invalidDefinition('no language specified', start);
  if (body === undefined) throw invalidDefinition('no function body specified', start);
  if (quoted && inline) throw invalidDefinition('duplicate function body specified', start);
  if (inline && language !== 'sql')
    throw invalidDefinition('inline SQL function body only valid for language SQL', start);
  const head = { kind: 'createRoutine', routineType, name, orReplace, parameters, returns } as const;
  return { ...head, language, body, attributes: { ...attributes, settings }, start, end: p.end };
}

function invalidDefinition(message: string, offset: number): VarveError {
  return new VarveError(sqlState.invalid_function_definition, message, { offset });
}

function parseParameter(p: Parser): RoutineParameter {
  const start = p.start;
  const leadingMode = parseMode(p);
  const name = atParameterName(p) ? p.advance().value : undefined;
  const mode = leadingMode ?? parseMode(p) ?? 'in';
  const type = parseRoutineType(p);
  return { name, mode, type, default: p.acceptOneOf('default', '=') && p.expression(), start, end: p.end };
}

function parseMode(p: Parser): RoutineParameter['mode'] | undefined {
  return p.acceptAll('in', 'out') ? 'inout' : p.acceptOneOf('in', 'out', 'inout', 'variadic');
}

/** A name is optional, so a word is one only if a type or a mode can follow it. */
function atParameterName(p: Parser): boolean {
  if (!isName(p.token, 'function') || p.atAll('double', 'precision')) return false;
  const next = p.peek();
  return isName(next, 'unreserved') || next.key === 'in' || next.key === 'variadic';
}

function parseRoutineType(p: Parser): TypeName {
  const type = parseTypeName(p);
  return p.acceptAll('%', 'type') ? { ...type, ofColumn: true, end: p.end } : type;
}

function parseResult(p: Parser): RoutineResult | undefined {
  if (!p.accept('returns')) return undefined;
  const start = p.start;
  if (!p.accept('table'))
    return { kind: p.accept('setof') ? 'setOf' : 'value', type: parseRoutineType(p), start, end: p.end };
  const columns = p.parenthesizedList(() => ({
    start: p.start,
    name: parseName(p, 'function'),
    type: parseRoutineType(p),
    end: p.end,
  }));
  return { kind: 'table', columns, start, end: p.end };
}

/** The language, or the body with the word that leads it. */
function parseSource(p: Parser, lead?: string): Source | undefined {
  if (p.accept('language')) return { language: parseWordOrString(p) };
  if (lead === undefined ? !p.atKind('string') : !p.accept(lead)) return undefined;
  const token = p.expectKind('string');
  if (p.at(',')) p.refuse('a function in an object file');
  return { body: stringLiteral(token.value, token) };
}

function parseInlineBody(p: Parser): StringLiteral | undefined {
  const start = p.start;
  if (p.at('return')) return stringLiteral(parseInlineStatement(p), { start, end: p.end });
  if (!p.acceptAll('begin', 'atomic')) return undefined;
  const outer = p.descend();
  const statements: string[] = [];
  while (!p.accept('end')) {
    if (!p.at(';')) statements.push(parseInlineStatement(p));
    p.expect(';');
  }
  p.ascend(outer);
  return stringLiteral(statements.join(';\n'), { start, end: p.end });
}

function parseInlineStatement(p: Parser): string {
  const returns = p.accept('return');
  const start = p.start;
  if (returns) p.expression();
  else p.statement();
  return (returns ? 'SELECT ' : '') + p.text.slice(start, p.end);
}

export function parseRoutineAttributes(p: Parser): RoutineAttributes {
  const settings: (SetVariable | Reset)[] = [];
  return { ...collectOptions(p, () => parseAttribute(p, settings)), settings };
}

function parseAttribute(p: Parser, settings: (SetVariable | Reset)[]): Attribute | undefined {
  const start = p.start;
  const volatility = p.acceptOneOf('immutable', 'stable', 'volatile');
  if (volatility) return { volatility };
  if (p.acceptPhrase('strict', 'returns null on null input')) return { strict: true };
  if (p.acceptPhrase('called on null input')) return { strict: false };
  if (p.acceptPhrase('security', 'external security')) {
    return { securityDefiner: p.expectOneOf('definer', 'invoker') === 'definer' };
  }
  p.refusePhrases('a routine with', 'window', 'transform', 'support');
  if (p.accept('set')) settings.push(parseSetVariable(p, false, start));
  else if (p.at('reset')) settings.push(parseReset(p));
  else if (p.acceptOneOf('cost', 'rows')) parseSignedNumber(p);
  else if (p.accept('parallel')) p.expectOneOf('safe', 'restricted', 'unsafe');
  else if (!p.acceptPhrase('leakproof', 'not leakproof')) return undefined;
  return {};
}

export function parseRoutineReference(p: Parser, kind: RoutineReference['kind']): RoutineReference {
  const name = parseQualifiedName(p, 'unreserved');
  const parameters = p.at('(') ? p.parenthesizedItems(parseParameter) : undefined;
  const parameterTypes = parameters?.filter(({ mode }) => mode !== 'out').map(({ type }) => type);
  return { kind, name, parameterTypes, start: name.start, end: p.end };
}

export function parseCallProcedure(p: Parser): CallProcedure {
  const { start } = p.advance();
  return { kind: 'callProcedure', call: parseCall(p, parseFunctionName(p)), start, end: p.end };
}

export function parseDo(p: Parser): Do {
  const { start } = p.advance();
  const { language = 'plpgsql', body } = collectOptions(p, () => parseSource(p));
  if (body === undefined) throw syntaxError('no inline code specified', p.start);
  return { kind: 'do', language, body, start, end: p.end };
}
