/**
 * What an inverted index must know of a type: the tokens of a value, and the tokens that a row must have to meet a
 * condition. Every row that is found is tested against the condition itself, so a search may find too many rows, and
 * tokens may collide. It must never find too few.
 */
import { spend } from '../../common/meter.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import type { Datum } from '../../common/values/value.ts';

/** A hash, or text where it must be found by its beginning. */
export type Token = number | string;

/** The rows with a token, with one that begins so, or that `least` of some searches find. With 0, that is all rows. */
export type Search = Token | { readonly prefix: string } | { readonly least: number; readonly of: readonly Search[] };

export interface Settings {
  get(name: string): string;
}

export interface TokenClass<T extends Datum = Datum> {
  /** They may repeat. Side files hold them, so a change needs a new `layout`. */
  tokens(value: T, type: SqlType): Token[];
  /** By the operator, which is strict, and has the indexed value on its left. */
  readonly searches: Readonly<Record<string, (operand: never, type: SqlType, settings: Settings) => Search>>;
}

export function allOf(of: readonly Search[]): Search {
  return { least: of.length, of };
}

export function anyOf(of: readonly Search[]): Search {
  return { least: 1, of };
}

/** FNV-1a, in 30 bits, which V8 holds without a box. */
export function hashed(text: string, seed = 0x811c9dc5): number {
  spend(64 + text.length);
  let hash = Math.imul(seed, 0x85ebca6b);
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35) >> 2;
}

/** Whether the search finds a row that has these tokens. */
export function finds(search: Search, tokens: ReadonlySet<Token>): boolean {
  if (typeof search !== 'object') return tokens.has(search);
  if ('of' in search) return search.of.filter((each) => finds(each, tokens)).length >= search.least;
  return [...tokens].some((token) => typeof token === 'string' && token.startsWith(search.prefix));
}
