/** The escapes of `E'…'` and `U&'…'`. `offset` is where the literal starts, for errors. */
import { VarveError } from '../../common/errors.ts';
import { append, spendStep } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { readText } from '../../common/values/weight.ts';
import { syntaxError } from './token.ts';

const controls = new Map([
  ['b', '\b'],
  ['f', '\f'],
  ['n', '\n'],
  ['r', '\r'],
  ['t', '\t'],
  ['v', '\v'],
]);

const backslashEscape = /''|\\(?:([0-7]{1,3})|x([\da-fA-F]{1,2})|(u[\da-fA-F]{4}|U[\da-fA-F]{8})|(.))/gs;

/** Decodes the quoted pieces of one `E'…'`. Octal and hex escapes are bytes, so several may spell one character. */
export function decodeBackslashes(pieces: readonly string[], offset: number): string {
  let value = '';
  let bytes: number[] = [];
  const add = (text: string): void => {
    if (bytes.length > 0) value += decodeUtf8(bytes, offset);
    bytes = [];
    value += text;
  };
  for (const piece of pieces) {
    let done = 0;
    for (const match of piece.matchAll(backslashEscape)) {
      spendStep();
      const [whole, octal, hex, unicode, other] = match;
      if (match.index > done) add(piece.slice(done, match.index));
      done = match.index + whole.length;
      if (octal) append(bytes, Number.parseInt(octal, 8) & 0xff);
      else if (hex) append(bytes, Number.parseInt(hex, 16));
      else if (unicode) add(codePoint(unicode.slice(1), offset));
      else if (other === 'u' || other === 'U')
        throw new VarveError(sqlState.invalid_escape_sequence, 'invalid Unicode escape', { offset });
      else add(other === undefined ? "'" : (controls.get(other) ?? other));
    }
    if (done < piece.length) add(piece.slice(done));
  }
  add('');
  return checkPairs(value, offset);
}

/** Decodes `\0041`, `\+01F600` and `\\`, where `mark` stands in for the backslash. */
export function decodeUnicode(body: string, mark: string, offset: number): string {
  let value = '';
  let done = 0;
  for (let at = body.indexOf(mark); at >= 0; at = body.indexOf(mark, done)) {
    spendStep();
    const digits = body[at + 1] === mark ? mark : /^(?:[\da-f]{4}|\+[\da-f]{6})/i.exec(body.slice(at + 1, at + 8))?.[0];
    if (digits === undefined) throw syntaxError('invalid Unicode escape', offset);
    value += body.slice(done, at) + (digits === mark ? mark : codePoint(digits, offset));
    done = at + 1 + digits.length;
  }
  return checkPairs(value + body.slice(done), offset);
}

function codePoint(hex: string, offset: number): string {
  const code = Number.parseInt(hex, 16);
  if (code === 0 || code > 0x10ffff) throw syntaxError('invalid Unicode escape value', offset);
  return String.fromCodePoint(code);
}

function checkPairs(value: string, offset: number): string {
  if (/\p{Surrogate}/u.test(readText(value))) throw syntaxError('invalid Unicode surrogate pair', offset);
  return value;
}

function decodeUtf8(bytes: readonly number[], offset: number): string {
  if (bytes.includes(0)) throw invalidEncoding('0x00', offset);
  try {
    return new TextDecoder('utf-8', { fatal: true, ignoreBOM: true }).decode(Uint8Array.from(bytes));
  } catch {
    const shown = bytes.slice(0, 4).map((byte) => `0x${byte.toString(16).padStart(2, '0')}`);
    throw invalidEncoding(shown.join(' '), offset);
  }
}

function invalidEncoding(what: string, offset: number): VarveError {
  return new VarveError(sqlState.character_not_in_repertoire, `invalid byte sequence for encoding "UTF8": ${what}`, {
    offset,
  });
}

/** Refuses what PostgreSQL's text cannot hold: a zero, or half of a surrogate pair, which UTF-8 would lose. */
export function checkEncoding(text: string): void {
  const zero = text.indexOf('\0');
  if (zero >= 0) throw invalidEncoding('0x00', zero);
  const half = text.search(/\p{Surrogate}/u);
  if (half >= 0) throw invalidEncoding('half of a surrogate pair', half);
}
