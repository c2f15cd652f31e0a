/** The string types, which by themselves are in collation "C". `char(n)` is held padded, and its padding never counts in a comparison. */

import { VarveError } from '../errors.ts';
import { isDate } from '../js-kind.ts';
import { sqlState } from '../sql-state.ts';
import { compareText, countBytes, countCodePoints, rankText, skipCodePoints } from '../values/code-points.ts';
import { checkValueLength } from '../values/text-builder.ts';
import type { Datum } from '../values/value.ts';
import { readText, settled } from '../values/weight.ts';
import { wrongJsType } from './input.ts';
import type { BinaryForm, Modifier, Ordering, SqlType } from './sql-type.ts';

const maxDeclaredLength = 10_485_760;
export const maxNameBytes = 63;
const suspect = /[\0\ud800-\udfff]/;
const unstorable = /[\0\p{Surrogate}]/u;
const utf8Encoder = new TextEncoder();
const utf8Decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** Refuses a string from outside that is too long, or that UTF-8 text cannot hold. */
export function checkText(text: string): string {
  checkValueLength(text.length);
  const bad = suspect.test(readText(text)) ? unstorable.exec(text)?.[0] : undefined;
  if (bad === undefined) return text;
  const what = bad === '\0' ? '0x00' : `lone surrogate 0x${bad.charCodeAt(0).toString(16)}`;
  throw new VarveError(sqlState.character_not_in_repertoire, `invalid byte sequence for encoding "UTF8": ${what}`);
}

export function invalidUtf8(): VarveError {
  return new VarveError(sqlState.character_not_in_repertoire, 'invalid byte sequence for encoding "UTF8"');
}

/** Decodes UTF-8 from outside, and checks the result as `checkText` does. */
export function textOf(bytes: Uint8Array): string {
  try {
    return checkText(utf8Decoder.decode(bytes));
  } catch (error) {
    throw error instanceof TypeError ? invalidUtf8() : error;
  }
}

/** The binary form of a type that is sent as its text, in UTF-8. */
export function utf8Form<T extends Datum>(parse: SqlType<T>['parse'], print: SqlType<T>['print']): BinaryForm<T> {
  return {
    encode: (value, locale) => utf8Encoder.encode(print(value, locale)),
    decode: (input, locale) => parse(textOf(input.take(input.remaining)), locale),
  };
}

export function trimPadding(text: string): string {
  let end = readText(text).length;
  while (end > 0 && text.charCodeAt(end - 1) === 32) end--;
  return text.slice(0, end);
}

function textOfJs(input: unknown, label: string): string {
  if (typeof input === 'string') return checkText(input);
  if (typeof input === 'number' || typeof input === 'bigint' || typeof input === 'boolean') return String(input);
  if (!isDate(input)) throw wrongJsType(label, input);
  if (Number.isNaN(input.getTime()))
    throw new VarveError(sqlState.invalid_datetime_format, `an invalid Date cannot be used as ${label}`);
  return input.toISOString();
}

function lengthModifier(label: string, shortName: string, pads: boolean): Modifier<string> {
  return {
    pack(args) {
      const [length] = args;
      if (args.length !== 1) throw new VarveError(sqlState.invalid_parameter_value, 'invalid type modifier');
      if (length < 1)
        throw new VarveError(sqlState.invalid_parameter_value, `length for type ${shortName} must be at least 1`);
      if (length > maxDeclaredLength) {
        throw new VarveError(
          sqlState.invalid_parameter_value,
          `length for type ${shortName} cannot exceed ${maxDeclaredLength}`,
        );
      }
      return length + 4;
    },
    label: (typmod) => (typmod < 0 ? label : `${label}(${typmod - 4})`),
    apply(value, typmod, explicit) {
      const length = typmod - 4;
      if (typmod < 0 || (!pads && value.length <= length)) return value;
      const missing = length - countCodePoints(value);
      if (missing >= 0) return pads ? value + ' '.repeat(missing) : value;
      const end = skipCodePoints(value, length);
      if (explicit || trimPadding(value).length <= end) return value.slice(0, end);
      throw new VarveError(sqlState.string_data_right_truncation, `value too long for type ${label}(${length})`);
    },
  };
}

const same = (text: string): string => text;

export const textOrdering: Ordering<string> = { compare: compareText, rank: rankText, hashKey: settled };

function stringType(oid: number, arrayOid: number, name: string, label: string, parse = same): SqlType<string> {
  return {
    oid,
    arrayOid,
    name,
    label,
    category: 'S',
    length: -1,
    ordering: textOrdering,
    parse,
    print: same,
    binary: utf8Form(parse, same),
    fromJs: (input) => parse(textOfJs(input, label)),
  };
}

/** Cuts text to the 63 bytes of a `name`, between characters. */
export function clipName(text: string): string {
  let name = text.slice(0, skipCodePoints(text, maxNameBytes));
  while (countBytes(name) > maxNameBytes) name = name.slice(0, skipCodePoints(name, countCodePoints(name) - 1));
  return name;
}

/** A `"char"` is one byte, held as the character with that code; the byte 0 is the empty string. */
export function parseChar(text: string): string {
  const byte = /^\\[0-3][0-7]{2}$/.test(text) ? Number.parseInt(text.slice(1), 8) : firstByte(text);
  return byte ? String.fromCharCode(byte) : '';
}

function firstByte(text: string): number {
  return text.charCodeAt(0) < 0x80 ? text.charCodeAt(0) : new TextEncoder().encode(text.slice(0, 2))[0];
}

export function printChar(value: string): string {
  return value.charCodeAt(0) >= 0x80 ? `\\${value.charCodeAt(0).toString(8)}` : value;
}

export const textType: SqlType<string> = { ...stringType(25, 1009, 'text', 'text'), preferred: true };

export const varcharType: SqlType<string> = {
  ...stringType(1043, 1015, 'varchar', 'character varying'),
  modifier: lengthModifier('character varying', 'varchar', false),
};

export const bpcharType: SqlType<string> = {
  ...stringType(1042, 1014, 'bpchar', 'character'),
  modifier: lengthModifier('character', 'char', true),
  ordering: {
    compare: (a, b) => compareText(trimPadding(a), trimPadding(b)),
    rank: (value) => rankText(trimPadding(value)),
    hashKey: trimPadding,
  },
};

export const nameType: SqlType<string> = { ...stringType(19, 1003, 'name', 'name', clipName), length: 64 };

export const charType: SqlType<string> = {
  ...stringType(18, 1002, 'char', '"char"', parseChar),
  category: 'Z',
  length: 1,
  print: printChar,
  binary: {
    encode: (value) => Uint8Array.of(value === '' ? 0 : value.charCodeAt(0)),
    decode(input) {
      const [byte] = input.take(1);
      return byte === 0 ? '' : String.fromCharCode(byte);
    },
  },
  toJs: printChar,
};
