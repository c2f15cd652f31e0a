/** The grammar of the statements that hold no others. Each stops before its semicolon. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { parseName } from '../../syntax/grammar/name.ts';
import { syntaxError } from '../../syntax/token.ts';
import { codeOfCondition, isSqlState } from './conditions.ts';
import { parseCursorVariable, parseFetch, parseOpen } from './cursor-grammar.ts';
import type { Reader } from './reader.ts';
import { currentItems, stackedItems } from './reports.ts';
import { type Action, type Command, type Into, type Raise, raiseOptions, type Sql } from './tree.ts';

function parseUsing(p: Reader, ...ends: string[]): Extract<Command, { kind: 'dynamic' }>['using'] {
  let count = 0;
  return p.list(() => ({ sql: p.valueUntil(',', ...ends), local: p.newLocal(`$${++count}`) }));
}

/** A query, or EXECUTE of one. */
export function parseCommand(p: Reader, end: string): Command {
  if (!p.accept('execute')) return { kind: 'static', sql: p.sql(p.textUntil(end)) };
  const text = p.valueUntil('using', end);
  return { kind: 'dynamic', text, using: p.accept('using') ? parseUsing(p, end) : [] };
}

function parseExecute(p: Reader): Action {
  const text = p.valueUntil('into', 'using', ';');
  let into = p.accept('into') ? p.into() : undefined;
  const using = p.accept('using') ? parseUsing(p, 'into', ';') : [];
  if (!into && p.accept('into')) into = p.into();
  return { kind: 'run', command: { kind: 'dynamic', text, using }, into };
}

/** INTO may stand almost anywhere, and is cut out of the text. */
function parseSql(p: Reader): Action {
  let [text, from, previous] = ['', p.start, ''];
  let into: Into | undefined;
  while (!p.atStatementEnd()) {
    if (p.at('into') && !['insert', 'merge', 'as', '.'].includes(previous)) {
      if (into) throw syntaxError('INTO specified more than once', p.start);
      text = `${p.text.slice(from, p.advance().start)} `;
      into = p.into();
      from = p.start;
    } else {
      previous = p.advance().key;
    }
  }
  return { kind: 'run', command: { kind: 'static', sql: p.sql(text + p.text.slice(from, p.start)) }, into };
}

function parseReturn(p: Reader): Action {
  const { set, bare } = p.returning;
  const form = p.acceptOneOf('next', 'query');
  if (form && !set)
    throw new VarveError(sqlState.datatype_mismatch, `cannot use RETURN ${form.toUpperCase()} in a non-SETOF function`);
  if (form === 'query') return { kind: 'returnQuery', command: parseCommand(p, ';') };
  const kind = form ? 'returnNext' : 'return';
  const reason = set && !form ? 'function returning set' : bare;
  if (!reason) return { kind, value: p.valueUntil(';') };
  if (p.at(';')) return { kind, value: undefined };
  const code = reason === 'a procedure' ? sqlState.syntax_error : sqlState.datatype_mismatch;
  throw new VarveError(code, `RETURN${form ? ' NEXT' : ''} cannot have a parameter in ${reason}`);
}

/** `name` or `SQLSTATE 'code'` */
export function parseCondition(p: Reader): { written: string; code: string } {
  if (!p.accept('sqlstate')) {
    const written = parseName(p, 'label');
    return { written, code: codeOfCondition(written) };
  }
  const { value, start } = p.expectKind('string');
  if (!isSqlState(value)) throw syntaxError(`invalid SQLSTATE code at or near "'${value}'"`, start);
  return { written: value, code: value };
}

function parseFormat(p: Reader): Pick<Raise, 'pieces' | 'args'> {
  const { value, start } = p.advance();
  const pieces = [''];
  for (const [part] of value.matchAll(/%%?|[^%]+/g)) {
    if (part === '%') pieces.push('');
    else pieces[pieces.length - 1] += part === '%%' ? '%' : part;
  }
  const args: Sql[] = [];
  while (p.accept(',')) args.push(p.valueUntil(',', 'using', ';'));
  if (args.length === pieces.length - 1) return { pieces, args };
  throw syntaxError(`too ${args.length < pieces.length ? 'few' : 'many'} parameters specified for RAISE`, start);
}

function parseRaise(p: Reader): Action {
  if (p.at(';')) return { kind: 'reraise' };
  const level = p.acceptOneOf('debug', 'log', 'info', 'notice', 'warning', 'exception') ?? 'exception';
  const head = p.atKind('string')
    ? parseFormat(p)
    : { condition: p.at('using') ? undefined : parseCondition(p), args: [] };
  const parseOption = (): Raise['options'][number] => {
    const name = p.expectOneOf(...raiseOptions);
    p.expectOneOf('=', ':=');
    return { name, value: p.valueUntil(',', ';') };
  };
  return { kind: 'raise', level, ...head, options: p.accept('using') ? p.list(parseOption) : [] };
}

function parseDiagnostics(p: Reader): Action {
  const stacked = p.acceptOneOf('current', 'stacked') === 'stacked';
  p.expect('diagnostics');
  const items = p.list(() => {
    const target = p.target();
    p.expectOneOf('=', ':=');
    const { value: item, start } = p.advance();
    if ((stacked ? stackedItems : currentItems).has(item)) return { target, item };
    const statement = `GET ${stacked ? 'STACKED' : 'CURRENT'} DIAGNOSTICS`;
    throw syntaxError(`diagnostics item ${item.toUpperCase()} is not allowed in ${statement}`, start);
  });
  return { kind: 'diagnostics', stacked, items };
}

function parseJump(p: Reader, exit: boolean): Action {
  const { start } = p;
  const label = p.at(';') || p.at('when') ? undefined : parseName(p, 'label');
  const construct = p.constructs.findLast((each) => (label === undefined ? each.loop : each.label === label));
  if (!construct && label !== undefined) {
    throw syntaxError(`there is no label "${label}" attached to any block or loop enclosing this statement`, start);
  }
  if (!construct) throw syntaxError(`${exit ? 'EXIT' : 'CONTINUE'} cannot be used outside a loop`, start);
  if (!exit && !construct.loop) throw syntaxError(`block label "${label}" cannot be used in CONTINUE`, start);
  return { kind: 'jump', construct, exit, when: p.accept('when') ? p.valueUntil(';') : undefined };
}

function parseAssert(p: Reader): Action {
  const condition = p.valueUntil(',', ';');
  return { kind: 'assert', condition, message: p.accept(',') ? p.valueUntil(';') : undefined };
}

/** Each rule starts after the word that chose it. */
const rules = new Map<string, (p: Reader) => Action>([
  ['return', parseReturn],
  ['raise', parseRaise],
  ['assert', parseAssert],
  ['execute', parseExecute],
  ['get', parseDiagnostics],
  ['exit', (p) => parseJump(p, true)],
  ['continue', (p) => parseJump(p, false)],
  ['perform', (p) => ({ kind: 'perform', sql: p.valueUntil(';') })],
  ['call', (p) => ({ kind: 'call', sql: p.sql(`CALL ${p.textUntil(';')}`) })],
  ['null', () => ({ kind: 'nothing' })],
  ['open', (p) => parseOpen(p, () => parseCommand(p, ';'))],
  ['fetch', (p) => parseFetch(p, true)],
  ['move', (p) => parseFetch(p, false)],
  ['close', (p) => ({ kind: 'close', variable: parseCursorVariable(p) })],
]);

export function parseSimpleStatement(p: Reader): Action {
  if (p.atName() && [':=', '=', '[', '.'].includes(p.peek().key)) {
    const target = p.target();
    p.expectOneOf(':=', '=');
    return { kind: 'assign', target, value: p.valueUntil(';') };
  }
  const rule = rules.get(p.token.key);
  if (!rule) return parseSql(p);
  p.advance();
  return rule(p);
}
