/**
 * PostgreSQL's lexical rules, as one pure function from an offset to the next token. Nothing is read ahead,
 * so a caller may stop after any statement and treat what follows as something else, like the data of a COPY.
 */
import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { append, spendStep } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { joinText, replaceText } from '../../common/values/text-builder.ts';
import { classAt, digit, dollar, endOfLine, letter, operator, skipClasses, space } from './characters.ts';
import { decodeBackslashes, decodeUnicode } from './escapes.ts';
import { syntaxErrorNear, type Token, type TokenKind, token } from './token.ts';

const nameBytes = 63;
/** A run of signs is read again for each token in it. One longer than this would nest too deeply in any case. */
const operatorRun = nameBytes + limits.nestingDepth;

export function scanToken(text: string, offset: number): Token {
  spendStep();
  const start = skipBlanks(text, offset);
  if (start >= text.length) return token('end', '', text.length, text.length);
  const kind = classAt(text, start);
  if (kind === letter) return scanPrefixedLiteral(text, start) ?? scanWord(text, start);
  if (kind === digit) return scanNumber(text, start);
  if (kind === operator) return scanOperator(text, start);
  if (kind === dollar) return scanDollar(text, start);
  const character = text[start];
  switch (character) {
    case "'":
      return scanString(text, start, start);
    case '"':
      return cutQuotedName(scanQuotedName(text, start, start));
    case '.':
      if (classAt(text, start + 1) === digit) return scanNumber(text, start);
      return punctuation(text[start + 1] === '.' ? '..' : '.', start);
    case ':':
      return punctuation(text[start + 1] === ':' ? '::' : text[start + 1] === '=' ? ':=' : ':', start);
    default:
      return punctuation(character, start);
  }
}

function punctuation(mark: string, start: number): Token {
  return token('punctuation', mark, start, start + mark.length);
}

function skipBlanks(text: string, offset: number): number {
  let at = skipClasses(text, offset, space);
  while (classAt(text, at) === operator && startsComment(text, at)) {
    at = skipClasses(text, text[at] === '-' ? endOfLine(text, at) : endOfBlockComment(text, at), space);
  }
  return at;
}

function startsComment(text: string, at: number): boolean {
  return text.startsWith('--', at) || text.startsWith('/*', at);
}

function endOfBlockComment(text: string, start: number): number {
  let depth = 0;
  let at = start;
  do {
    if (at >= text.length) throw syntaxErrorNear('unterminated /* comment', text, start, at);
    const change = text[at] === '/' && text[at + 1] === '*' ? 1 : text[at] === '*' && text[at + 1] === '/' ? -1 : 0;
    depth += change;
    at += change === 0 ? 1 : 2;
  } while (depth > 0);
  return at;
}

function scanWord(text: string, start: number): Token {
  let end = start;
  let allCodes = 0;
  for (; classAt(text, end) & (letter | digit | dollar); end++) allCodes |= text.charCodeAt(end);
  const word = text.slice(start, end);
  const folded =
    allCodes < 128 ? word.toLowerCase() : word.slice(0, nameBytes + 1).replace(/[A-Z]+/g, (run) => run.toLowerCase());
  return token('word', cutName(folded), start, end);
}

/** Cuts a name to PostgreSQL's 63 bytes of UTF-8, between characters. */
export function cutName(name: string): string {
  if (name.length * 3 <= nameBytes) return name;
  let bytes = 0;
  let length = 0;
  for (const character of name) {
    const code = character.charCodeAt(0);
    bytes += character.length === 2 ? 4 : code < 0x80 ? 1 : code < 0x800 ? 2 : 3;
    if (bytes > nameBytes) break;
    length += character.length;
  }
  return name.slice(0, length);
}

function scanPrefixedLiteral(text: string, start: number): Token | undefined {
  const second = text[start + 1];
  if (second !== "'" && second !== '&') return undefined;
  switch (text[start].toLowerCase() + second) {
    case "e'": {
      const { pieces, end } = scanPieces(text, start, start + 1, true);
      return token('string', decodeBackslashes(pieces, start), start, end);
    }
    case "b'":
    case "x'": {
      const { value, end } = scanString(text, start, start + 1);
      return token('bitString', text[start].toLowerCase() + value, start, end);
    }
    case "n'":
      return scanString(text, start, start + 1, 'nationalString');
    case 'u&':
      if (text[start + 2] === "'") return applyUnicodeEscapes(text, scanString(text, start, start + 2));
      if (text[start + 2] !== '"') return undefined;
      return cutQuotedName(applyUnicodeEscapes(text, scanQuotedName(text, start, start + 2)));
    default:
      return undefined;
  }
}

function applyUnicodeEscapes(text: string, { kind, value, start, end }: Token): Token {
  const after = skipBlanks(text, end);
  const word = scanWord(text, after);
  if (word.key !== 'uescape') return token(kind, decodeUnicode(value, '\\', start), start, end);
  const at = skipBlanks(text, word.end);
  // Scanning a U& literal here would recurse as deep as the text is long.
  const mark = text[at + 1] === '&' ? undefined : scanToken(text, at);
  if (mark?.kind !== 'string' || !/^[!-~]$/.test(mark.value) || /[\da-f+'"]/i.test(mark.value)) {
    throw syntaxErrorNear('invalid Unicode escape character', text, at, mark?.end ?? at + 1);
  }
  return token(kind, decodeUnicode(value, mark.value, start), start, mark.end);
}

function scanString(text: string, start: number, quote: number, kind: TokenKind = 'string'): Token {
  const { pieces, end } = scanPieces(text, start, quote, false);
  const body = pieces.length === 1 ? pieces[0] : joinText(pieces, '');
  return token(kind, replaceText(body, "''", "'"), start, end);
}

/** The raw insides of a string and of those that continue it: strings with only a line break between them are one. */
function scanPieces(text: string, start: number, quote: number, escapes: boolean): { pieces: string[]; end: number } {
  const pieces: string[] = [];
  let end = quote;
  for (let open = quote; open >= 0; open = continuation(text, end)) {
    const close = escapes ? closingEscapedQuote(text, open) : closingQuote(text, open);
    if (close < 0) throw syntaxErrorNear('unterminated quoted string', text, start, text.length);
    append(pieces, text.slice(open + 1, close));
    end = close + 1;
  }
  return { pieces, end };
}

function closingQuote(text: string, open: number): number {
  const quote = text[open];
  let close = text.indexOf(quote, open + 1);
  while (close >= 0 && text[close + 1] === quote) close = text.indexOf(quote, close + 2);
  return close;
}

function closingEscapedQuote(text: string, open: number): number {
  for (let at = open + 1; at < text.length; at++) {
    if (text[at] === '\\' || (text[at] === "'" && text[at + 1] === "'")) at++;
    else if (text[at] === "'") return at;
  }
  return -1;
}

function continuation(text: string, offset: number): number {
  let newLine = false;
  let at = offset;
  for (;;) {
    if (classAt(text, at) === space) {
      newLine ||= text[at] === '\n' || text[at] === '\r';
      at++;
    } else if (text[at] === '-' && text[at + 1] === '-') at = endOfLine(text, at);
    else return newLine && text[at] === "'" ? at : -1;
  }
}

function scanQuotedName(text: string, start: number, quote: number): Token {
  const close = closingQuote(text, quote);
  if (close < 0) throw syntaxErrorNear('unterminated quoted identifier', text, start, text.length);
  if (close === quote + 1) throw syntaxErrorNear('zero-length delimited identifier', text, start, close + 1);
  return token('quotedName', replaceText(text.slice(quote + 1, close), '""', '"'), start, close + 1);
}

function cutQuotedName({ value, start, end }: Token): Token {
  return token('quotedName', cutName(value), start, end);
}

function scanDollar(text: string, start: number): Token {
  if (classAt(text, start + 1) === digit) {
    const end = skipClasses(text, start + 1, digit);
    refuseJunk(text, start, end, 'parameter');
    const digits = text.slice(start + 1, end);
    if (Number(digits) >= 2 ** 31) throw syntaxErrorNear('parameter number too large', text, start, end);
    return token('parameter', digits, start, end);
  }
  const tagEnd = skipClasses(text, start + 1, letter | digit);
  if (text[tagEnd] !== '$') return punctuation('$', start);
  const tag = text.slice(start, tagEnd + 1);
  const close = text.indexOf(tag, tagEnd + 1);
  if (close < 0) throw syntaxErrorNear('unterminated dollar-quoted string', text, start, text.length);
  return token('string', text.slice(tagEnd + 1, close), start, close + tag.length);
}

function scanNumber(text: string, start: number): Token {
  if (text[start] === '0' && classAt(text, start + 1) === letter && 'xXoObB'.includes(text[start + 1])) {
    return scanRadixNumber(text, start);
  }
  let end = skipClasses(text, start, digit);
  if (classAt(text, end) !== letter && text[end] !== '.') return token('number', text.slice(start, end), start, end);
  end = skipDigits(text, start);
  // In `1..10` the dots are a token of their own.
  if (text[end] === '.' && text[end + 1] !== '.') end = skipDigits(text, end + 1);
  if (text[end] === 'e' || text[end] === 'E') {
    const exponent = text[end + 1] === '+' || text[end + 1] === '-' ? end + 2 : end + 1;
    if (classAt(text, exponent) === digit) end = skipDigits(text, exponent);
  }
  refuseJunk(text, start, end, 'numeric literal');
  const number = text.slice(start, end);
  return token('number', replaceText(number, '_', ''), start, end);
}

/** Digits, with single underscores between them. */
function skipDigits(text: string, start: number): number {
  let end = skipClasses(text, start, digit);
  while (end > start && text[end] === '_' && classAt(text, end + 1) === digit) end = skipClasses(text, end + 1, digit);
  return end;
}

function scanRadixNumber(text: string, start: number): Token {
  const end = skipClasses(text, start, letter | digit);
  const number = text.slice(start, end);
  if (!/^0(?:x[\da-f_]+|o[0-7_]+|b[01_]+)$/i.test(number) || /__|_$/.test(number)) {
    throw syntaxErrorNear('trailing junk after numeric literal', text, start, end);
  }
  if (number.length > limits.integerDigits)
    throw new VarveError(sqlState.numeric_value_out_of_range, 'value overflows numeric format', { offset: start });
  return token('number', BigInt(number.replaceAll('_', '')).toString(), start, end);
}

function refuseJunk(text: string, start: number, end: number, what: string): void {
  if (classAt(text, end) !== letter) return;
  throw syntaxErrorNear(`trailing junk after ${what}`, text, start, skipClasses(text, end, letter | digit | dollar));
}

function scanOperator(text: string, start: number): Token {
  let end = start + 1;
  while (classAt(text, end) === operator && !startsComment(text, end)) end++;
  if (end - start > operatorRun) throw syntaxErrorNear('operator too long', text, start, end);
  // `a<-1` must be `a < -1`, so only an operator that the standard could not spell may end in a sign.
  if (end - start > 1 && !/[~!@#^&|`?%]/.test(text.slice(start, end))) {
    while (end - start > 1 && (text[end - 1] === '+' || text[end - 1] === '-')) end--;
  }
  if (end - start > nameBytes) throw syntaxErrorNear('operator too long', text, start, end);
  const name = text.slice(start, end);
  return name === '=>' ? punctuation(name, start) : token('operator', name === '!=' ? '<>' : name, start, end);
}
