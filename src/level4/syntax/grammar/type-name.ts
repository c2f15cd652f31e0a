/** Type names. The standard's many spellings are reduced here to the names in `pg_type`. */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import type { Cursor } from '../cursor.ts';
import { syntaxError } from '../token.ts';
import type { TypeName } from '../tree/name.ts';
import type { TypedName } from '../tree/query.ts';
import { parseName, parseQualifiedName } from './name.ts';
import { parseCollation, parseInteger, parseSignedInteger } from './option.ts';

const plainTypes = new Map([
  ['int', 'int4'],
  ['integer', 'int4'],
  ['smallint', 'int2'],
  ['bigint', 'int8'],
  ['real', 'float4'],
  ['boolean', 'bool'],
  ['json', 'json'],
]);

/** The fields of an interval from large to small, with their bits in PostgreSQL's mask. */
const intervalFields = ['year', 'month', 'day', 'hour', 'minute', 'second'] as const;
const intervalBits = [1 << 2, 1 << 1, 1 << 3, 1 << 10, 1 << 11, 1 << 12];
const allIntervalFields = 0x7fff;

export function systemType(name: string, modifiers: readonly number[], start: number, end: number): TypeName {
  return { schema: 'pg_catalog', name, modifiers, array: false, start, end };
}

export function parseTypeName(p: Cursor): TypeName {
  const element = parseStandardType(p, 'declaration') ?? parseNamedType(p);
  return skipArrayBounds(p) ? { ...element, array: true, end: p.end } : element;
}

/** `name type [COLLATE c]` */
export function parseTypedName(p: Cursor): TypedName {
  return { start: p.start, name: parseName(p), type: parseTypeName(p), collation: parseCollation(p), end: p.end };
}

function parseNamedType(p: Cursor): TypeName {
  const name = parseQualifiedName(p, 'function');
  return { ...name, modifiers: parseModifiers(p), array: false, end: p.end };
}

/** As in PostgreSQL, the size and number of dimensions are no part of the type. */
function skipArrayBounds(p: Cursor): boolean {
  if (p.accept('array')) {
    if (p.accept('[')) {
      parseInteger(p);
      p.expect(']');
    }
    return true;
  }
  const array = p.at('[');
  while (p.accept('[')) {
    if (!p.at(']')) parseInteger(p);
    p.expect(']');
  }
  return array;
}

/** A type that the standard spells in key words. In a literal, `CHAR 'abc'` has no length where a column's has 1. */
export function parseStandardType(p: Cursor, use: 'declaration' | 'literal'): TypeName | undefined {
  const start = p.start;
  const type = parseStandardSpelling(p, use === 'declaration' ? [1] : []);
  return type && systemType(type[0], type[1], start, p.end);
}

type Spelling = readonly [name: string, modifiers: readonly number[]];

function parseStandardSpelling(p: Cursor, defaultLength: readonly number[]): Spelling | undefined {
  const word = p.token.key;
  switch (word) {
    case 'double':
      return p.acceptAll('double', 'precision') ? ['float8', []] : undefined;
    case 'float':
      p.advance();
      return [floatOfPrecision(p), []];
    case 'numeric':
    case 'decimal':
    case 'dec':
      p.advance();
      return ['numeric', parseModifiers(p)];
    case 'national':
    case 'character':
    case 'char':
    case 'nchar':
    case 'varchar':
    case 'bit':
      p.advance();
      if (word === 'national') p.expectOneOf('character', 'char');
      if (word === 'varchar' || p.accept('varying')) return [word === 'bit' ? 'varbit' : 'varchar', parsePrecision(p)];
      return [word === 'bit' ? 'bit' : 'bpchar', p.at('(') ? parsePrecision(p) : defaultLength];
    case 'time':
    case 'timestamp': {
      p.advance();
      const precision = parsePrecision(p);
      const zone = p.acceptPhrase('with time', 'without time');
      if (zone) p.expect('zone');
      return [zone === 'with time' ? `${word}tz` : word, precision];
    }
    case 'interval':
      p.advance();
      return ['interval', p.at('(') ? [allIntervalFields, ...parsePrecision(p)] : parseIntervalFields(p)];
    default: {
      const name = plainTypes.get(word);
      if (name === undefined) return undefined;
      p.advance();
      return [name, []];
    }
  }
}

function parseModifiers(p: Cursor): number[] {
  return p.at('(') ? p.parenthesizedList(parseModifier) : [];
}

function parseModifier(p: Cursor): number {
  if (p.atKind('word') || p.atKind('string')) p.refuse('a type modifier that is not a number');
  return parseSignedInteger(p);
}

/** `(n)` as a list of one, or nothing. */
export function parsePrecision(p: Cursor): number[] {
  return p.at('(') ? [p.parenthesized(parseInteger)] : [];
}

function floatOfPrecision(p: Cursor): string {
  const offset = p.start;
  const [bits = 53] = parsePrecision(p);
  if (bits >= 1 && bits <= 53) return bits <= 24 ? 'float4' : 'float8';
  const bound = bits < 1 ? 'at least 1 bit' : 'less than 54 bits';
  throw new VarveError(sqlState.invalid_parameter_value, `precision for type float must be ${bound}`, { offset });
}

/** `DAY TO SECOND(3)` and its like, as modifiers. */
export function parseIntervalFields(p: Cursor): number[] {
  const from = p.acceptOneOf(...intervalFields);
  if (from === undefined) return [];
  const first = intervalFields.indexOf(from);
  const smaller = from === 'year' ? ['month' as const] : from === 'month' ? [] : intervalFields.slice(first + 1);
  const to = smaller.length > 0 && p.accept('to') ? p.expectOneOf(...smaller) : from;
  const mask = intervalBits.slice(first, intervalFields.indexOf(to) + 1).reduce((all, bit) => all | bit);
  return to === 'second' ? [mask, ...parsePrecision(p)] : [mask];
}

/** The modifiers of `type(…) 'text'`, which were read as the arguments of a call before the string showed up. */
export function modifierFromText(text: string | undefined, offset: number): number {
  if (text !== undefined && /^-?\d{1,9}$/.test(text)) return Number(text);
  throw syntaxError('type modifiers must be integer constants', offset);
}
