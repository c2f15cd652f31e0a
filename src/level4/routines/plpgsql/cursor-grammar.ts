/** The grammar of OPEN, FETCH, MOVE, CLOSE, and FOR over a cursor. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { plainMovements } from '../../syntax/grammar/cursor.ts';
import { parseName } from '../../syntax/grammar/name.ts';
import { syntaxError } from '../../syntax/token.ts';
import { findLocal, type Local } from '../variables.ts';
import type { Reader } from './reader.ts';
import type { BoundCursor, Command, FetchCursor, Iteration, OpenCursor, Sql } from './tree.ts';

export function notACursor({ name }: Local): VarveError {
  return new VarveError(sqlState.datatype_mismatch, `variable "${name}" must be of type cursor or refcursor`);
}

export function parseCursorVariable(p: Reader): Local {
  const { start } = p;
  const parts = p.dottedName();
  const found = findLocal(p.visible, parts);
  if (!found) throw syntaxError(`"${parts.join('.')}" is not a known variable`, start);
  if (found.fields.length > 0 || p.at('['))
    throw new VarveError(sqlState.datatype_mismatch, 'cursor variable must be a simple variable');
  if (p.nonCursors.has(found.local)) throw notACursor(found.local);
  return found.local;
}

/** The arguments of a bound cursor, by place or by name. */
function parseArguments(p: Reader, variable: Local, { parameters, query, scroll }: BoundCursor): OpenCursor {
  const { line } = p;
  const cursor = `cursor "${variable.name}"`;
  if (p.at('(') !== parameters.length > 0)
    throw syntaxError(`${cursor} has ${p.at('(') ? 'no ' : ''}arguments`, p.start);
  const values = new Map<number, Sql>();
  const parseArgument = (): void => {
    const { start } = p;
    if (values.size === parameters.length) throw syntaxError(`too many arguments for ${cursor}`, start);
    const name = p.atName() && [':=', '=>'].includes(p.peek().key) ? parseName(p, 'label') : undefined;
    const i = name === undefined ? values.size : parameters.findIndex(({ target }) => target.local.name === name);
    if (name !== undefined) p.advance();
    if (i < 0) throw syntaxError(`${cursor} has no argument named "${name}"`, start);
    if (values.has(i)) {
      const parameter = parameters[i].target.local.name;
      throw syntaxError(`value for parameter "${parameter}" of ${cursor} specified more than once`, start);
    }
    values.set(i, p.valueUntil(',', ')'));
  };
  if (parameters.length > 0) p.parenthesizedList(parseArgument);
  if (values.size < parameters.length) throw syntaxError(`not enough arguments for ${cursor}`, p.end);
  const args = parameters.map((parameter, i) => ({ ...parameter, initial: values.get(i), line }));
  return { kind: 'open', variable, command: { kind: 'static', sql: query }, scroll, args };
}

export function parseOpen(p: Reader, parseQuery: () => Command): OpenCursor {
  const variable = parseCursorVariable(p);
  const bound = p.boundCursors.get(variable);
  if (bound) return parseArguments(p, variable, bound);
  const scroll = p.scroll();
  p.expect('for');
  return { kind: 'open', variable, command: parseQuery(), scroll, args: [] };
}

/** Whether what is left of the statement is the cursor, and perhaps INTO. */
function atCursor(p: Reader): boolean {
  let distance = 1;
  while (p.peek(distance).key === '.') distance += 2;
  return p.atName() && [';', 'into', '['].includes(p.peek(distance).key);
}

function parseMovement(p: Reader): Pick<FetchCursor, 'direction' | 'count'> {
  if (atCursor(p)) return { direction: 'forward', count: 1 };
  const plain = plainMovements.get(p.token.key);
  if (plain) {
    p.advance();
    return plain;
  }
  const direction = p.acceptOneOf('forward', 'backward', 'absolute', 'relative') ?? 'forward';
  if (direction === 'forward' || direction === 'backward') {
    if (p.accept('all')) return { direction, count: Infinity };
    if (p.at('from') || p.at('in')) return { direction, count: 1 };
  }
  return { direction, count: p.valueUntil('from', 'in') };
}

/** Unless it `gives` a row, it is MOVE. */
export function parseFetch(p: Reader, gives: boolean): FetchCursor {
  const { start } = p;
  const { direction, count } = parseMovement(p);
  if (!p.acceptOneOf('from', 'in') && p.start !== start) p.fail();
  const variable = parseCursorVariable(p);
  if (gives) p.expect('into');
  const targets = gives ? p.targets() : undefined;
  if (gives && count !== 1 && (direction === 'forward' || direction === 'backward'))
    throw new VarveError(sqlState.feature_not_supported, 'FETCH statement cannot return multiple rows');
  return { kind: 'fetch', variable, direction, count, targets };
}

/** What follows FOR, if that is `name IN cursor`. The loop declares its own variable. */
export function parseCursorLoop(p: Reader): Iteration | undefined {
  if (p.peek().key !== 'in') return undefined;
  const parts = [p.peek(2).value];
  if (p.peek(3).key === '.') parts.push(p.peek(4).value);
  const variable = findLocal(p.visible, parts)?.local;
  const bound = variable && p.boundCursors.get(variable);
  if (!bound) {
    if (!variable || p.peek(2 * parts.length + 1).key !== 'loop') return undefined;
    throw syntaxError('cursor FOR loop must use a bound cursor variable', p.peek(2).start);
  }
  const name = parseName(p, 'label');
  p.expect('in');
  const open = parseArguments(p, parseCursorVariable(p), bound);
  return { kind: 'cursor', open, target: p.targetFor(p.show(p.newLocal(name))) };
}
