/** The grammar of DECLARE. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { parseName, qualifiedName } from '../../syntax/grammar/name.ts';
import { parseTypeName } from '../../syntax/grammar/type-name.ts';
import { syntaxError } from '../../syntax/token.ts';
import type { TypeName } from '../../syntax/tree/name.ts';
import { findLocal } from '../variables.ts';
import type { Reader } from './reader.ts';
import type { BoundCursor, Declaration, DeclaredType } from './tree.ts';

function atCopiedType(p: Reader): boolean {
  let distance = 1;
  while (p.peek(distance).key === '.') distance += 2;
  return p.peek(distance).key === '%';
}

function parseDeclaredType(p: Reader): DeclaredType {
  if (!atCopiedType(p)) return { kind: 'named', name: parseTypeName(p), array: false };
  const { start } = p;
  const parts = p.dottedName();
  const typeName = (names: string[]): TypeName => ({
    ...qualifiedName(names, start, p.end),
    modifiers: [],
    array: false,
  });
  p.expect('%');
  const whole = p.expectOneOf('type', 'rowtype') === 'rowtype';
  const array = p.acceptAll('[', ']') || p.accept('array');
  if (whole) return { kind: 'rowType', name: typeName(parts), array };
  const found = findLocal(p.visible, parts);
  if (found) return { kind: 'variable', ...found, array };
  if (parts.length === 1) throw new VarveError(sqlState.undefined_object, `variable "${parts[0]}" does not exist`);
  return { kind: 'column', table: typeName(parts.slice(0, -1)), column: parts[parts.length - 1], array };
}

function parseAlias(p: Reader, name: string): void {
  const parts = p.dottedName();
  const found = findLocal(p.visible, parts);
  if (!found || found.fields.length > 0)
    throw new VarveError(sqlState.undefined_object, `variable "${parts.join('.')}" does not exist`);
  p.show(found.local, name);
}

function parseBoundCursor(p: Reader, name: string): Declaration {
  const { line, start } = p;
  const scroll = p.scroll();
  p.expect('cursor');
  const parseParameter = (): BoundCursor['parameters'][number] => {
    const own = parseName(p, 'label');
    const type = parseDeclaredType(p);
    return { target: p.targetFor(p.show(p.newLocal(own))), type };
  };
  const cursor = p.within({ label: name, loop: false }, (): BoundCursor => {
    const parameters = p.at('(') ? p.parenthesizedList(parseParameter) : [];
    p.expectOneOf('for', 'is');
    return { parameters, query: p.sql(p.textUntil(';')), scroll };
  });
  const local = p.show(p.newLocal(name));
  p.boundCursors.set(local, cursor);
  const refcursor = { ...qualifiedName(['pg_catalog', 'refcursor'], start, start), modifiers: [], array: false };
  return {
    target: p.targetFor(local),
    type: { kind: 'named', name: refcursor, array: false },
    initial: undefined,
    line,
  };
}

function parseVariable(p: Reader, name: string): Declaration {
  const { line } = p;
  if (p.at('cursor') || p.at('scroll') || p.atAll('no', 'scroll')) return parseBoundCursor(p, name);
  const constant = p.accept('constant');
  const type = parseDeclaredType(p);
  p.refusePhrases('a variable with', 'collate');
  const notNull = p.acceptAll('not', 'null');
  const initial = p.acceptOneOf(':=', '=', 'default') && p.valueUntil(';');
  if (notNull && !initial) {
    throw new VarveError(
      sqlState.null_value_not_allowed,
      `variable "${name}" must have a default value, since it's declared NOT NULL`,
    );
  }
  const local = p.show(p.newLocal(name, { constant, notNull }));
  if (type.kind === 'named' && (type.name.array || type.name.name !== 'refcursor')) p.nonCursors.add(local);
  return { target: p.targetFor(local), type, initial, line };
}

/** Reads up to BEGIN. */
export function parseDeclarations(p: Reader): Declaration[] {
  const declarations: Declaration[] = [];
  const names = new Set<string>();
  while (!p.at('begin')) {
    if (p.accept('declare')) continue;
    const { start } = p;
    const name = parseName(p, 'label');
    if (names.has(name)) throw syntaxError(`duplicate declaration at or near "${name}"`, start);
    names.add(name);
    if (findLocal(p.visible, [name])) p.shadowing.push(name);
    if (p.acceptAll('alias', 'for')) parseAlias(p, name);
    else declarations.push(parseVariable(p, name));
    p.expect(';');
  }
  return declarations;
}
