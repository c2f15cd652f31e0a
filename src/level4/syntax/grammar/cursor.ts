/** DECLARE, FETCH, MOVE and CLOSE. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Parser } from '../parser.ts';
import type { CloseCursor, DeclareCursor, FetchCursor, Movement } from '../tree/cursor.ts';
import { parseName } from './name.ts';
import { atSignedNumber, parseSignedInteger } from './option.ts';

/** The directions that take no count. */
export const plainMovements: ReadonlyMap<string, Movement> = new Map([
  ['next', { direction: 'forward', count: 1 }],
  ['prior', { direction: 'backward', count: 1 }],
  ['first', { direction: 'absolute', count: 1 }],
  ['last', { direction: 'absolute', count: -1 }],
]);

export function parseDeclareCursor(p: Parser): DeclareCursor {
  const { start } = p.advance();
  const name = parseName(p);
  const said = new Set<string>();
  while (!p.accept('cursor'))
    said.add(p.acceptPhrase('binary', 'scroll', 'no scroll', 'insensitive', 'asensitive') ?? p.fail());
  const hold = p.acceptPhrase('with hold', 'without hold') === 'with hold';
  p.expect('for');
  const query = p.query();
  for (const pair of [
    ['scroll', 'no scroll'],
    ['asensitive', 'insensitive'],
  ]) {
    if (!pair.every((word) => said.has(word))) continue;
    const both = pair.map((word) => word.toUpperCase()).join(' and ');
    throw new VarveError(sqlState.invalid_cursor_definition, `cannot specify both ${both}`, { offset: start });
  }
  const scroll = said.has('scroll') || (said.has('no scroll') ? false : undefined);
  const [binary, insensitive] = [said.has('binary'), said.has('insensitive')];
  return { kind: 'declareCursor', name, scroll, hold, binary, insensitive, query, start, end: p.end };
}

function parseMovement(p: Parser): Movement {
  // The last word is the cursor's name, even if it could be a direction.
  const isName = p.peek().key === ';' || p.peek().kind === 'end';
  const plain = plainMovements.get(isName ? 'next' : p.token.key);
  if (plain && !isName) p.advance();
  if (plain) return plain;
  const direction = p.acceptOneOf('forward', 'backward', 'absolute', 'relative') ?? 'forward';
  if (direction === 'absolute' || direction === 'relative' || atSignedNumber(p))
    return { direction, count: parseSignedInteger(p) };
  return { direction, count: p.accept('all') ? Infinity : 1 };
}

export function parseFetch(p: Parser): FetchCursor {
  const { start } = p;
  const kind = p.expectOneOf('fetch', 'move');
  const movement = parseMovement(p);
  p.acceptOneOf('from', 'in');
  return { kind, ...movement, name: parseName(p), start, end: p.end };
}

export function parseClose(p: Parser): CloseCursor {
  const { start } = p.advance();
  return { kind: 'closeCursor', name: p.accept('all') ? undefined : parseName(p), start, end: p.end };
}
