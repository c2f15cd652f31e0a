/** What the types share in reading text and JavaScript values. */

import { VarveError } from '../errors.ts';
import { kindOf } from '../js-kind.ts';
import { limits } from '../limits.ts';
import { sqlState } from '../sql-state.ts';
import { replaceText } from '../values/text-builder.ts';

export function invalidInput(label: string, text: string): VarveError {
  return new VarveError(sqlState.invalid_text_representation, `invalid input syntax for type ${label}: "${text}"`);
}

export function wrongJsType(label: string, input: unknown): VarveError {
  const kind = typeof input === 'object' ? kindOf(input) : typeof input;
  return new VarveError(
    sqlState.invalid_text_representation,
    `a JavaScript ${kind} cannot be used as a value of type ${label}`,
  );
}

function isSpace(unit: number): boolean {
  return unit === 32 || (unit >= 9 && unit <= 13);
}

/** Unlike `String.trim`, takes off only the ASCII white space that PostgreSQL allows around a value. */
export function trimSpace(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isSpace(text.charCodeAt(start))) start++;
  while (end > start && isSpace(text.charCodeAt(end - 1))) end--;
  return text.slice(start, end);
}

const integerLiteral = /^([+-]?)(\d[\d_]*|0x[\da-f_]+|0o[0-7_]+|0b[01_]+)$/i;

/** Reads an integer in base 10, 16 (`0x`), 8 (`0o`) or 2 (`0b`), with single underscores between digits. */
export function readInteger(text: string): bigint | undefined {
  const match = integerLiteral.exec(text);
  if (!match || text.endsWith('_') || text.includes('__')) return undefined;
  const digits = replaceText(match[2], '_', '');
  // A longer number is out of every type's range, and so is what is left of it here.
  const kept = digits.length > limits.integerDigits ? digits.replace(/^(0[xob]|(?=\d\d))0*(?=.)/i, '$1') : digits;
  const magnitude = BigInt(kept.slice(0, limits.integerDigits));
  return match[1] === '-' ? -magnitude : magnitude;
}
