/**
 * Taking valid JSON text apart, one level at a time. Both `json` and `jsonb` are held as text, and a part of either
 * is a slice of that text, so `->` builds no tree and numbers are never rounded. Nothing here checks syntax.
 */
import { VarveError } from '../errors.ts';
import { limits } from '../limits.ts';
import { append, reserve, spend, spendStep } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { chunkLength, inChunks } from './text-builder.ts';
import { readText } from './weight.ts';

export type JsonKind = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

/** A key, and the JSON text of its value. */
export type Member = readonly [key: string, json: string];

const quote = 0x22;
const backslash = 0x5c;
const comma = 0x2c;
const colon = 0x3a;

const isOpener = (code: number): boolean => code === 0x5b || code === 0x7b;
const isCloser = (code: number): boolean => code === 0x5d || code === 0x7d;

export function jsonKind(json: string): JsonKind {
  switch (json[skipSpace(json, 0)]) {
    case '{':
      return 'object';
    case '[':
      return 'array';
    case '"':
      return 'string';
    case 't':
    case 'f':
      return 'boolean';
    case 'n':
      return 'null';
    default:
      return 'number';
  }
}

export function isContainer(json: string): boolean {
  return isOpener(json.charCodeAt(skipSpace(json, 0)));
}

function skipSpace(json: string, start: number): number {
  let at = start;
  while (json.charCodeAt(at) <= 0x20) at++;
  return at;
}

/** Where the next value starts, after the one that ends at `end`. */
function skipSeparator(json: string, end: number): number {
  const at = skipSpace(json, end);
  const code = json.charCodeAt(at);
  return code === comma || code === colon ? skipSpace(json, at + 1) : at;
}

function firstItem(json: string): number {
  return skipSpace(json, skipSpace(readText(json), 0) + 1);
}

function hasItem(json: string, at: number): boolean {
  return at < json.length && !isCloser(json.charCodeAt(at));
}

function stringEnd(json: string, start: number): number {
  let at = start + 1;
  while (at < json.length) {
    const code = json.charCodeAt(at);
    if (code === quote) break;
    at += code === backslash ? 2 : 1;
  }
  return at + 1;
}

function tokenEnd(json: string, start: number): number {
  const first = json.charCodeAt(start);
  if (first === quote) return stringEnd(json, start);
  let at = start + 1;
  if (isOpener(first) || isCloser(first) || first === comma || first === colon) return at;
  for (let code = json.charCodeAt(at); code > 0x20 && code !== comma && !isCloser(code); ) code = json.charCodeAt(++at);
  return at;
}

function valueEnd(json: string, start: number): number {
  if (!isOpener(json.charCodeAt(start))) return tokenEnd(json, start);
  let at = start + 1;
  for (let depth = 1; depth > 0 && at < json.length; ) {
    const code = json.charCodeAt(at);
    at = code === quote ? stringEnd(json, at) : at + 1;
    if (isOpener(code)) checkDepth(++depth);
    else if (isCloser(code)) depth--;
  }
  spend(at - start);
  return at;
}

export function checkDepth(depth: number): void {
  if (depth <= limits.nestingDepth) return;
  throw new VarveError(sqlState.statement_too_complex, `JSON is nested more than ${limits.nestingDepth} levels deep`);
}

/** Passes on JSON that was put together from parts, unless it has grown too deep to be read back. */
export function checkNesting(json: string): string {
  if (json.length > 2 * limits.nestingDepth) valueEnd(json, skipSpace(readText(json), 0));
  return json;
}

/** The punctuation, strings, numbers and words of the text, without the space between them. */
export function jsonTokens(json: string): string[] {
  const tokens: string[] = [];
  for (let at = skipSpace(readText(json), 0); at < json.length; ) {
    const end = tokenEnd(json, at);
    append(tokens, json.slice(at, end));
    at = skipSpace(json, end);
  }
  return tokens;
}

/** The elements of an array. Of an object, its quoted keys and their values in turn. */
export function jsonElements(json: string): string[] {
  const elements: string[] = [];
  for (let at = firstItem(json); hasItem(json, at); ) {
    const end = valueEnd(json, at);
    append(elements, json.slice(at, end));
    at = skipSeparator(json, end);
  }
  // For the copy or two that the caller makes of the list.
  reserve(20 * elements.length);
  return elements;
}

export function jsonMembers(json: string): Member[] {
  const items = jsonElements(json);
  const members: Member[] = [];
  for (let i = 0; i < items.length; i += 2) append(members, [unquote(items[i]), items[i + 1]]);
  return members;
}

/** The value under a key of an object. Where `json` repeats a key, the last one counts. */
export function jsonMember(json: string, key: string): string | null {
  let found: string | null = null;
  for (let at = firstItem(json); hasItem(json, at); ) {
    spendStep();
    const keyEnd = stringEnd(json, at);
    const start = skipSeparator(json, keyEnd);
    const end = valueEnd(json, start);
    if (keyEnd - at - 2 >= key.length && unquote(json.slice(at, keyEnd)) === key) found = json.slice(start, end);
    at = skipSeparator(json, end);
  }
  return found;
}

/** The text that a JSON string stands for. Escapes can spell what SQL text cannot hold, and those are refused. */
export function unquote(literal: string): string {
  if (!literal.includes('\\')) return literal.slice(1, -1);
  reserve(2 * literal.length);
  const text: string = JSON.parse(literal);
  if (text.includes('\0')) {
    const detail = '\\u0000 cannot be converted to text.';
    throw new VarveError(sqlState.untranslatable_character, 'unsupported Unicode escape sequence', { detail });
  }
  if (/\p{Surrogate}/u.test(text)) throw invalidJson('Unicode surrogates must come in pairs, high and then low.');
  return text;
}

/** The JSON string for a text. */
export function quoteJson(text: string): string {
  if (text.length > chunkLength) return `"${inChunks(text, (chunk) => JSON.stringify(chunk).slice(1, -1))}"`;
  spend(4 * text.length);
  return JSON.stringify(text);
}

/** Call it before `JSON.parse`, which makes an object of 64 bytes from two characters and cannot be interrupted. */
export function reserveParsed(json: string): string {
  if (json.length <= chunkLength) {
    spend(8 * json.length);
    return json;
  }
  let bytes = 2 * readText(json).length;
  for (let at = 0; at < json.length; ) {
    const code = json.charCodeAt(at);
    at = code === quote ? stringEnd(json, at) : at + 1;
    if (isOpener(code) || code === colon) bytes += 64;
    else if (code === comma || code === quote) bytes += 24;
  }
  reserve(bytes);
  return json;
}

/** A value as `->>` gives it: a string without its quotes, and JSON's null as NULL. */
export function jsonToText(json: string | null): string | null {
  if (json === null) return null;
  const kind = jsonKind(json);
  if (kind === 'null') return null;
  return kind === 'string' ? unquote(json.trim()) : json;
}

export function invalidJson(detail: string): VarveError {
  return new VarveError(sqlState.invalid_text_representation, 'invalid input syntax for type json', { detail });
}
