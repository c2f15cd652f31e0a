/** Between bytes and text: `encode` and `decode` for spellings of bytes, `convert_*` for character encodings. */
import { unsupported, VarveError } from '../../../common/errors.ts';
import { reserve, spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { byteaType, fromEscapes, fromHex, toHex } from '../../../common/types/bytea.ts';
import { checkText, nameType, textType } from '../../../common/types/text.ts';
import { checkValueLength, inChunks, replaceCharacters, TextBuilder } from '../../../common/values/text-builder.ts';
import { readText, settled } from '../../../common/values/weight.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';

interface Codec {
  toText(bytes: Uint8Array): string;
  toBytes(text: string): Uint8Array;
}

const bytesPerCall = 4096;
const bytesPerBase64Line = 57;

/** One character for each byte. */
export function toLatin1(bytes: Uint8Array): string {
  let text = '';
  for (let i = 0; i < bytes.length; i += bytesPerCall) {
    const some = bytes.subarray(i, i + bytesPerCall);
    spend(16 * some.length);
    text += String.fromCharCode(...some);
  }
  return settled(text);
}

function fromLatin1(text: string): Uint8Array {
  const foreign = /[^\0-\xff]/u.exec(text);
  if (foreign)
    throw new VarveError(
      sqlState.untranslatable_character,
      `character "${foreign[0]}" has no equivalent in encoding "LATIN1"`,
    );
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

function toBase64(bytes: Uint8Array): string {
  const result = new TextBuilder();
  for (let i = 0; i < bytes.length; i += bytesPerBase64Line) {
    const line = bytes.subarray(i, i + bytesPerBase64Line);
    result.add(btoa(toLatin1(line))).add(line.length === bytesPerBase64Line ? '\n' : '');
  }
  return result.toString();
}

function fromBase64(text: string): Uint8Array {
  const symbols = readText(replaceCharacters(text, /[ \t\n\r]/g, ''));
  if (symbols.length % 4 !== 0 || /[^A-Za-z\d+/]/.test(symbols.replace(/==?$/, ''))) {
    throw new VarveError(sqlState.invalid_parameter_value, 'invalid base64 sequence', {
      hint: 'Input data is missing padding, is truncated, or is otherwise corrupted.',
    });
  }
  return fromLatin1(readText(inChunks(symbols, (chunk) => atob(chunk))));
}

function toEscapes(bytes: Uint8Array): string {
  const result = new TextBuilder();
  for (const byte of bytes) {
    if (byte === 0 || byte >= 0x80) result.add(`\\${byte.toString(8).padStart(3, '0')}`);
    else result.add(byte === 0x5c ? '\\\\' : String.fromCharCode(byte));
  }
  return result.toString();
}

function toHexText(bytes: Uint8Array): string {
  checkValueLength(bytes.length * 2);
  return toHex(bytes);
}

function fromUtf8Bytes(bytes: Uint8Array): string {
  reserve(2 * bytes.length);
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(bytes);
  } catch (cause) {
    throw new VarveError(sqlState.character_not_in_repertoire, 'invalid byte sequence for encoding "UTF8"', { cause });
  }
}

const spellings = new Map<string, Codec>([
  ['hex', { toText: toHexText, toBytes: fromHex }],
  ['base64', { toText: toBase64, toBytes: fromBase64 }],
  ['escape', { toText: toEscapes, toBytes: fromEscapes }],
]);

function spelling(name: string): Codec {
  const codec = spellings.get(name.toLowerCase());
  if (!codec) throw new VarveError(sqlState.invalid_parameter_value, `unrecognized encoding: "${name}"`);
  return codec;
}

function characterSet(name: string): Codec {
  const key = name.toLowerCase().replace(/[^a-z\d]/g, '');
  if (key === 'utf8' || key === 'unicode')
    return { toText: fromUtf8Bytes, toBytes: (text) => new TextEncoder().encode(text) };
  if (key === 'latin1' || key === 'iso88591') return { toText: toLatin1, toBytes: fromLatin1 };
  throw unsupported(`the encoding "${name}"`, { hint: 'The encodings are UTF8 and LATIN1.' });
}

function convertFrom(bytes: Uint8Array, encoding: string): string {
  return checkText(characterSet(encoding).toText(bytes));
}

function convertTo(text: string, encoding: string): Uint8Array {
  const bytes = characterSet(encoding).toBytes(text);
  checkValueLength(bytes.length);
  return bytes;
}

export const encodingFunctions: readonly Builtin[] = [
  scalar('encode', [byteaType, textType], textType, (bytes: Uint8Array, name: string) => spelling(name).toText(bytes)),
  scalar('decode', [textType, textType], byteaType, (text: string, name: string) => spelling(name).toBytes(text)),
  scalar('convert_from', [byteaType, nameType], textType, convertFrom),
  scalar('convert_to', [textType, nameType], byteaType, convertTo),
  scalar('convert', [byteaType, nameType, nameType], byteaType, (bytes: Uint8Array, from: string, to: string) =>
    convertTo(convertFrom(bytes, from), to),
  ),
];
