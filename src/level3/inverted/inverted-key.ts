/**
 * The order of an inverted index. Its tree holds no rows, but an entry for each token of each row: the token, and then
 * the row's key in the table's first index. So the entries of one token lie in the table's order, and an update that
 * changes no token changes no entry.
 */
import type { Ordering, SqlType } from '../../common/types/sql-type.ts';
import { compareText, rankText } from '../../common/values/code-points.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { ComputedKey, Key, type KeyPart } from '../key.ts';
import type { Search, Token, TokenClass } from './token-class.ts';

/** One of the keys of the index's definition. */
export interface Tokenized {
  readonly type: SqlType;
  readonly tokenClass: TokenClass | undefined;
}

/** Text ranks after the hashes, and past 2^53, where `Key` packs nothing into a rank. */
const rank = (token: Token): number => (typeof token === 'number' ? token : 2 ** 53 + 16 * rankText(token));

const ordering: Ordering<Token> = {
  rank,
  compare: (a, b) => (typeof a === 'string' && typeof b === 'string' ? compareText(a, b) : rank(a) - rank(b)),
  hashKey: (token) => token,
};

const tokenPart: KeyPart = { value: (entry) => entry[0], ordering, descending: false, nullsFirst: false, whole: true };

/** Keeps the tokens of one column apart from those of the others. */
function inColumn(token: Token, column: number): Token {
  return typeof token === 'number' ? token ^ (column << 24) : String.fromCharCode(65 + column) + token;
}

export function searchInColumn(search: Search, column: number): Search {
  if (typeof search !== 'object') return inColumn(search, column);
  if ('prefix' in search) return { prefix: String(inColumn(search.prefix, column)) };
  return { least: search.least, of: search.of.map((each) => searchInColumn(each, column)) };
}

/** `slots`, `holds` and `test` are about rows, and all else about entries. */
export class InvertedKey extends ComputedKey {
  readonly columns: readonly Tokenized[];
  readonly primary: Key;
  /** Gives the values that are taken apart. */
  readonly #source: ComputedKey;

  constructor(source: ComputedKey, columns: readonly Tokenized[], primary: Key) {
    const parts = primary.parts.map((part, i): KeyPart => ({ ...part, value: (entry) => entry[i + 1] }));
    super(new Key([tokenPart, ...parts], source.slots, source.holds), source.test);
    this.columns = columns;
    this.primary = primary;
    this.#source = source;
  }

  override over(primary: Key): Key {
    return primary === this.primary ? this : new InvertedKey(this.#source, this.columns, primary);
  }

  tokensOf(row: Row | undefined): Set<Token> {
    const tokens = new Set<Token>();
    if (!row || (this.holds && !this.holds(row))) return tokens;
    this.columns.forEach(({ type, tokenClass }, i) => {
      const value = this.#source.parts[i].value(row);
      if (value !== null) for (const token of tokenClass?.tokens(value, type) ?? []) tokens.add(inColumn(token, i));
    });
    return tokens;
  }

  override entriesOf(row: Row): Row[] {
    return Array.from(this.tokensOf(row), (token) => this.entryOf(token, row));
  }

  /** The entries that a change of a row removes, and those that it adds. */
  changes(before: Row | undefined, after: Row | undefined): [Row[], Row[]] {
    if (!before || !after || this.primary.compare(before, after) !== 0) {
      return [before ? this.entriesOf(before) : [], after ? this.entriesOf(after) : []];
    }
    if (before.length === after.length && this.slots.every((slot) => Object.is(before[slot], after[slot])))
      return [[], []];
    const [was, is] = [this.tokensOf(before), this.tokensOf(after)];
    const gone = [...was].filter((token) => !is.delete(token));
    return [gone.map((token) => this.entryOf(token, before)), Array.from(is, (token) => this.entryOf(token, after))];
  }

  /** There may be millions, so none has room to grow. */
  entryOf(token: Token, row: Row): Row {
    const { parts } = this.primary;
    const entry = new Array<Value>(parts.length + 1);
    entry[0] = token;
    for (let i = 0; i < parts.length; i++) entry[i + 1] = parts[i].value(row);
    return entry;
  }
}
