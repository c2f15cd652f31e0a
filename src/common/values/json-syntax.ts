/** Checks that text is JSON, and writes a program's values as JSON. */
import { VarveError } from '../errors.ts';
import { kindOf } from '../js-kind.ts';
import { mapped, spendStep } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { checkDepth, checkNesting, invalidJson, quoteJson, reserveParsed } from './json-text.ts';
import { chunkLength, joinText } from './text-builder.ts';

const space = /[ \t\n\r]*/y;
const bareScalar = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/y;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a JSON string may not hold them.
const plainCharacters = /[^"\\\0-\x1f]*/y;
const escapeSequence = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;

/** The grammar of `JSON.parse`, with nothing built. */
class JsonChecker {
  readonly #text: string;
  #at = 0;

  constructor(text: string) {
    this.#text = text;
  }

  check(): void {
    this.#value();
    this.#skip(space);
    if (this.#at < this.#text.length) this.#fail();
  }

  #value(): void {
    if (this.#take('"')) this.#string();
    else if (this.#take('[')) this.#items(']');
    else if (this.#take('{')) this.#items('}');
    else if (!this.#skip(bareScalar)) this.#fail();
  }

  #items(closer: string): void {
    if (this.#take(closer)) return;
    do {
      if (closer === '}') {
        this.#expect('"');
        this.#string();
        this.#expect(':');
      }
      this.#value();
    } while (this.#take(','));
    this.#expect(closer);
  }

  #string(): void {
    do this.#skip(plainCharacters);
    while (this.#text[this.#at] === '\\' && this.#skip(escapeSequence));
    if (this.#text[this.#at] !== '"') this.#fail();
    this.#at++;
  }

  #skip(pattern: RegExp): boolean {
    spendStep();
    pattern.lastIndex = this.#at;
    const found = pattern.test(this.#text);
    if (found) this.#at = pattern.lastIndex;
    return found;
  }

  #take(mark: string): boolean {
    if (this.#text.charCodeAt(this.#at) <= 0x20) this.#skip(space);
    if (this.#text[this.#at] !== mark) return false;
    spendStep();
    this.#at++;
    return true;
  }

  #expect(mark: string): void {
    if (!this.#take(mark)) this.#fail();
  }

  #fail(): never {
    const what = this.#at < this.#text.length ? 'character' : 'end';
    throw invalidJson(`Unexpected ${what} in JSON at position ${this.#at}.`);
  }
}

/** `JSON.parse` is the quicker, but what it makes of a long text may not fit the heap. */
export function checkJson(text: string): string {
  checkNesting(text);
  try {
    if (text.length > chunkLength) new JsonChecker(text).check();
    else JSON.parse(reserveParsed(text));
  } catch (error) {
    if (error instanceof SyntaxError) throw invalidJson(`${error.message}.`);
    throw error;
  }
  return text;
}

const opaqueKinds = new Set(['Map', 'Set', 'Promise']);

/** As `JSON.stringify`, but a bigint is written exactly, and what would be lost in silence is refused. */
export function stringifyJson(input: unknown, depth = 1): string {
  const value = hasToJson(input) ? input.toJSON() : input;
  if (value === null || value === undefined) return 'null';
  if (typeof value === 'string') return quoteJson(value);
  if (typeof value === 'boolean' || typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  if (typeof value !== 'object' || opaqueKinds.has(kindOf(value))) {
    const what = typeof value === 'number' ? value : `a ${value.constructor.name}`;
    throw new VarveError(sqlState.invalid_text_representation, `${what} cannot be written as JSON`);
  }
  checkDepth(depth);
  spendStep();
  if (Array.isArray(value))
    return `[${joinText(
      mapped(Array.from(value), (item) => stringifyJson(item, depth + 1)),
      ',',
    )}]`;
  const members = Object.entries(value)
    .filter(([, item]) => item !== undefined && typeof item !== 'function')
    .map(([key, item]) => `${JSON.stringify(key)}:${stringifyJson(item, depth + 1)}`);
  return `{${joinText(members, ',')}}`;
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof value === 'object' && value !== null && 'toJSON' in value && typeof value.toJSON === 'function';
}
