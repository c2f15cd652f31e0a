/** Names of all sorts, and which key words each sort may use without quotes. */
import type { Cursor } from '../cursor.ts';
import { keywordClass } from '../keywords.ts';
import { syntaxError, type Token } from '../token.ts';
import type { Identifier, QualifiedName, RoleName } from '../tree/name.ts';

/**
 * `column` is also for tables and most other objects, `function` also for types and parameters. `unreserved` admits
 * the words of both, and a `label` (after AS or a dot) may be any word.
 */
export type NameSort = 'column' | 'function' | 'unreserved' | 'label';

export function isName(token: Token, sort: NameSort = 'column'): boolean {
  if (token.kind !== 'word') return token.kind === 'quotedName';
  const wordClass = keywordClass(token.value);
  if (wordClass === undefined || sort === 'label') return true;
  return sort === 'unreserved' ? wordClass !== 'reserved' : wordClass === sort;
}

export function parseName(p: Cursor, sort: NameSort = 'column'): string {
  return isName(p.token, sort) ? p.advance().value : p.fail();
}

export function parseIdentifier(p: Cursor): Identifier {
  return { start: p.start, name: parseName(p), end: p.end };
}

export function parseColumnList(p: Cursor): Identifier[] {
  return p.parenthesizedList(parseIdentifier);
}

export function parseOptionalColumnList(p: Cursor): Identifier[] {
  return p.at('(') ? parseColumnList(p) : [];
}

/** `a.b.c`, with any number of parts. */
export function parseDottedName(p: Cursor, sort: NameSort = 'column'): string[] {
  const parts = [parseName(p, sort)];
  while (p.accept('.')) parts.push(parseName(p, 'label'));
  return parts;
}

export function parseQualifiedName(p: Cursor, sort: NameSort = 'column'): QualifiedName {
  const start = p.start;
  return qualifiedName(parseDottedName(p, sort), start, p.end);
}

export function qualifiedName(parts: readonly string[], start: number, end: number): QualifiedName {
  if (parts.length > 3) throw syntaxError(`improper qualified name (too many dotted names): ${parts.join('.')}`, start);
  return { database: parts.at(-3), schema: parts.at(-2), name: parts[parts.length - 1], start, end };
}

export function parseFunctionName(p: Cursor): QualifiedName {
  return parseQualifiedName(p, p.peek().key === '.' ? 'column' : 'function');
}

/** `table.column`, where the table may be qualified in turn. */
export function parseColumnOfTable(p: Cursor): { table: QualifiedName; column: string } {
  const start = p.start;
  const parts = parseDottedName(p);
  if (parts.length < 2) throw syntaxError('column name must be qualified', start);
  return { table: qualifiedName(parts.slice(0, -1), start, p.end), column: parts[parts.length - 1] };
}

/** No table inherits from another, so `ONLY t` and `t *` both mean `t`. */
export function parseTableName(p: Cursor): QualifiedName {
  if (p.accept('only'))
    return { ...(p.at('(') ? p.parenthesized(parseQualifiedName) : parseQualifiedName(p)), only: true };
  const name = parseQualifiedName(p);
  p.accept('*');
  return name;
}

export function parseRoleName(p: Cursor): RoleName {
  const start = p.start;
  if (p.acceptOneOf('current_user', 'current_role')) return { kind: 'current_user', start, end: p.end };
  if (p.accept('session_user')) return { kind: 'session_user', start, end: p.end };
  const name = parseName(p, 'unreserved');
  return name === 'public' ? { kind: 'public', start, end: p.end } : { kind: 'named', name, start, end: p.end };
}
