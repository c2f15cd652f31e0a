/** Constants and small clauses that many commands share. */
import type { Cursor } from '../cursor.ts';
import { syntaxError } from '../token.ts';
import type { Option, QualifiedName } from '../tree/name.ts';
import { isName, parseDottedName, parseName, parseQualifiedName } from './name.ts';

export function parseString(p: Cursor): string {
  return p.expectKind('string').value;
}

export function parseWordOrString(p: Cursor): string {
  return p.atKind('string') ? parseString(p) : parseName(p, 'unreserved');
}

export function atSignedNumber(p: Cursor): boolean {
  return p.atKind('number') || p.at('-') || p.at('+');
}

export function parseSignedNumber(p: Cursor): string {
  const sign = p.acceptOneOf('+', '-') === '-' ? '-' : '';
  return sign + p.expectKind('number').value;
}

/** An unsigned integer of 32 bits. */
export function parseInteger(p: Cursor): number {
  const token = p.expectKind('number');
  return /^\d+$/.test(token.value) && Number(token.value) < 2 ** 31 ? Number(token.value) : p.fail(token);
}

export function parseSignedInteger(p: Cursor): number {
  return p.acceptOneOf('+', '-') === '-' ? 0 - parseInteger(p) : parseInteger(p);
}

/** The value of a setting or option, as text. */
export function parseConstant(p: Cursor): string {
  if (atSignedNumber(p)) return parseSignedNumber(p);
  return p.acceptOneOf('true', 'false', 'on') ?? parseWordOrString(p);
}

/** `(name = value, …)`, as in a table's WITH. */
export function parseStorageOptions(p: Cursor): Option[] {
  return p.parenthesizedList(() => {
    const start = p.start;
    const name = parseDottedName(p, 'label').join('.');
    if (!p.accept('=')) return { name, start, end: p.end };
    return { name, value: isName(p.token, 'label') ? p.advance().value : parseConstant(p), start, end: p.end };
  });
}

export function parseOptionalStorageOptions(p: Cursor): Option[] {
  return p.accept('with') ? parseStorageOptions(p) : [];
}

/** `(name value, …)`, as in EXPLAIN, VACUUM and COPY. */
export function parseCommandOptions(p: Cursor): Option[] {
  return p.parenthesizedList(() => {
    const start = p.start;
    const name = p.accept('analyse') ? 'analyze' : parseName(p, 'label');
    if (p.at(',') || p.at(')')) return { name, start, end: p.end };
    const value = p.at('(') ? p.parenthesizedList(parseConstant) : (p.acceptOneOf('*', 'default') ?? parseConstant(p));
    return { name, value, start, end: p.end };
  });
}

export function parseIfExists(p: Cursor): boolean {
  return p.acceptAll('if', 'exists');
}

export function parseIfNotExists(p: Cursor): boolean {
  if (!p.acceptAll('if', 'not')) return false;
  p.expect('exists');
  return true;
}

export function parseCascade(p: Cursor): boolean {
  return p.acceptOneOf('cascade', 'restrict') === 'cascade';
}

export function parseCollation(p: Cursor): QualifiedName | undefined {
  return p.accept('collate') ? parseQualifiedName(p) : undefined;
}

/** Only the default tablespace exists. */
export function skipTablespace(p: Cursor): void {
  const start = p.start;
  if (p.accept('tablespace') && parseName(p) !== 'pg_default') p.refuse('TABLESPACE', start);
}

/** Reads options in any order until `next` finds none, and refuses one that is given twice. */
export function collectOptions<Options extends object>(p: Cursor, next: () => Options | undefined): Partial<Options> {
  const options: Partial<Options> = {};
  for (;;) {
    const start = p.start;
    const option = next();
    if (option === undefined) return options;
    if (Object.keys(option).some((key) => key in options)) throw syntaxError('conflicting or redundant options', start);
    Object.assign(options, option);
  }
}
