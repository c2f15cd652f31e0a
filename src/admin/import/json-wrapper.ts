/** JSON that keeps its rows in an array inside an object, as web APIs give it: `{"total": 2, "items": [{…}, {…}]}`. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { jsonKind, jsonMembers, type Member, unquote } from '../../common/values/json-text.ts';
import { shown } from '../input/lines.ts';
import type { Notify } from './records.ts';

/** How many objects deep an array is looked for, to suggest it. */
const searchDepth = 3;
/** A longer string is assumed not to be a key of the path, and is not kept. */
const keyLength = 1000;
const keysTold = 10;

/** The path to the first array of objects among these members, such as `data.items`. */
export function pathToRows(members: readonly Member[], depth: number = searchDepth): string | undefined {
  for (const [key, json] of members) {
    if (/^\[\s*\{/.test(json)) return key;
    const inner = depth > 1 && jsonKind(json) === 'object' ? pathToRows(jsonMembers(json), depth - 1) : undefined;
    if (inner !== undefined) return `${key}.${inner}`;
  }
  return undefined;
}

/** Follows the nesting of a text that comes in pieces. It checks no syntax but the balance of brackets. */
class Unwrapper {
  found = false;
  readonly leftOut = new Set<string>();
  /** What is left of the path, for the outermost object and each on the path that is open. */
  readonly #paths: string[];
  #depth = 0;
  #inString = false;
  #escaped = false;
  #string = '';
  /** After a key of the path: what is left of it, which is nothing if the array comes next. */
  #next: string | undefined;
  #inRows = false;

  constructor(path: string) {
    this.#paths = [path];
  }

  get isBalanced(): boolean {
    return this.#depth === 0 && !this.#inString;
  }

  /** Gives the text of the array, and of the rest only its line ends, so that lines keep their numbers. */
  take(text: string): string {
    let kept = '';
    let start = 0;
    for (let at = 0; at < text.length; at++) {
      const wasInRows = this.#inRows;
      this.#pass(text[at]);
      if (wasInRows === this.#inRows) continue;
      kept += wasInRows ? text.slice(start, at + 1) : lineEndsOf(text.slice(start, at));
      start = wasInRows ? at + 1 : at;
    }
    return kept + (this.#inRows ? text.slice(start) : lineEndsOf(text.slice(start)));
  }

  #pass(character: string): void {
    const onPath = this.#depth === this.#paths.length;
    if (this.#inString) {
      this.#inString = this.#escaped || character !== '"';
      this.#escaped = !this.#escaped && character === '\\';
      if (onPath && this.#string.length < keyLength) this.#string += character;
      return;
    }
    if (character <= ' ') return;
    const next = this.#next;
    this.#next = undefined;
    if (character === '"') {
      this.#inString = true;
      this.#string = character;
    } else if (character === ':' && onPath) this.#passKey();
    else if (character === '{' || character === '[') {
      this.#depth++;
      if (next && character === '{') this.#paths.push(next);
      else if (next === '' && character === '[') this.#inRows = this.found = true;
    } else if (character === '}' || character === ']') {
      if (onPath && this.#depth > 1) this.#paths.pop();
      else if (this.#depth === this.#paths.length + 1) this.#inRows = false;
      this.#depth--;
    }
  }

  #passKey(): void {
    const isSound = /^"(?:[^\\\p{Cc}]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"$/u.test(this.#string);
    const key = isSound ? unquote(this.#string) : this.#string;
    const path = this.#paths[this.#paths.length - 1];
    if (path === key || path.startsWith(`${key}.`)) this.#next = path.slice(key.length + 1);
    else if (this.leftOut.size <= keysTold) this.leftOut.add(key);
  }
}

/** The space keeps a CR and an LF that stood apart from becoming one line end. */
function lineEndsOf(text: string): string {
  return text.replace(/[^\r\n]+/g, ' ');
}

/** The text of the array at a path, in each object of the file. It is never held whole. */
export async function* rowsAt(path: string, texts: AsyncIterable<string>, notify: Notify): AsyncGenerator<string> {
  const unwrapper = new Unwrapper(path);
  for await (const text of texts) yield unwrapper.take(text);
  const keys = [...unwrapper.leftOut].map((key, i) => (i < keysTold ? shown(key) : '…')).join(', ');
  if (!unwrapper.isBalanced)
    throw new VarveError(
      sqlState.invalid_text_representation,
      'invalid JSON: the file is cut short, or a bracket is amiss',
    );
  if (!unwrapper.found) {
    throw new VarveError(sqlState.invalid_parameter_value, `the file has no array under ${shown(path)}`, {
      detail: keys ? `It has the keys ${keys}.` : undefined,
      hint: '--rows takes a key of the outermost object, or a path such as data.items.',
    });
  }
  if (keys) notify(`the rows are those under ${shown(path)}; what is beside them is left out (${keys})`);
}
