import { VarveError } from '../errors.ts';
import { isArrayBuffer } from '../js-kind.ts';
import { reserve, spend, spendStep } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { checkValueLength } from '../values/text-builder.ts';
import { wrongJsType } from './input.ts';
import type { SqlType } from './sql-type.ts';
import { checkText } from './text.ts';

const backslash = 0x5c;
const hexDigits = '0123456789abcdef';

export function toHex(bytes: Uint8Array): string {
  reserve(2 * bytes.length);
  const digits = new Uint8Array(bytes.length * 2);
  for (let i = 0; i < bytes.length; i++) {
    digits[2 * i] = hexDigits.charCodeAt(bytes[i] >> 4);
    digits[2 * i + 1] = hexDigits.charCodeAt(bytes[i] & 15);
  }
  return new TextDecoder().decode(digits);
}

function hexDigitAt(text: string, index: number): number {
  if (index >= text.length)
    throw new VarveError(sqlState.invalid_parameter_value, 'invalid hexadecimal data: odd number of digits');
  const digit = Number.parseInt(text[index], 16);
  if (Number.isNaN(digit))
    throw new VarveError(
      sqlState.invalid_parameter_value,
      `invalid hexadecimal digit: "${[...text.slice(index, index + 2)][0]}"`,
    );
  return digit;
}

/** Reads pairs of hexadecimal digits, with any white space between the pairs. */
export function fromHex(text: string): Uint8Array {
  const bytes = new Uint8Array(text.length >> 1);
  let length = 0;
  for (let i = 0; i < text.length; i++) {
    spend(16);
    if (!' \t\n\r'.includes(text[i])) bytes[length++] = hexDigitAt(text, i) * 16 + hexDigitAt(text, ++i);
  }
  return length === bytes.length ? bytes : bytes.slice(0, length);
}

/** Reads the escape format, in which `\\` is a backslash and `\ooo` any byte. */
export function fromEscapes(text: string): Uint8Array {
  const bytes = new TextEncoder().encode(text);
  let length = 0;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] !== backslash) bytes[length++] = bytes[i];
    else if (bytes[i + 1] === backslash) bytes[length++] = bytes[++i];
    else {
      spendStep();
      const octal = String.fromCharCode(...bytes.subarray(i + 1, i + 4));
      if (!/^[0-3][0-7]{2}$/.test(octal))
        throw new VarveError(sqlState.invalid_text_representation, 'invalid input syntax for type bytea');
      bytes[length++] = Number.parseInt(octal, 8);
      i += 3;
    }
  }
  return bytes.slice(0, length);
}

function compare(a: Uint8Array, b: Uint8Array): number {
  const shared = Math.min(a.length, b.length);
  spend(shared);
  for (let i = 0; i < shared; i++) if (a[i] !== b[i]) return a[i] - b[i];
  return a.length - b.length;
}

function rank(bytes: Uint8Array): number {
  let packed = 0;
  for (let i = 0; i < 6; i++) packed = packed * 256 + (bytes[i] ?? 0);
  return packed;
}

export const byteaType: SqlType<Uint8Array> = {
  oid: 17,
  arrayOid: 1001,
  name: 'bytea',
  label: 'bytea',
  category: 'U',
  length: -1,
  ordering: { compare, rank, hashKey: toHex },
  parse: (text) => (text.startsWith('\\x') ? fromHex(text.slice(2)) : fromEscapes(text)),
  print: (value) => `\\x${toHex(value)}`,
  binary: { encode: (value) => value, decode: (input) => new Uint8Array(input.take(input.remaining)) },
  toJs(value) {
    spend(value.length);
    return new Uint8Array(value);
  },
  fromJs(input, locale) {
    if (typeof input === 'string') return byteaType.parse(checkText(input), locale);
    const view = isArrayBuffer(input) ? new Uint8Array(input) : input;
    if (!ArrayBuffer.isView(view)) throw wrongJsType('bytea', input);
    checkValueLength(view.byteLength);
    return new Uint8Array(view.buffer, view.byteOffset, view.byteLength).slice();
  },
};
