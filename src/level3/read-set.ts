/**
 * What a transaction has used. All the values that come from one `begin()` share one of these. A read that was rolled
 * back, or that ended in an error, has still told the program something, so only a statement that was never seen can be
 * forgotten.
 */
import { type Id, isTemporary } from '../level2/definitions.ts';
import type { Row } from '../level2/row.ts';
import type { Topic } from './catalog.ts';
import type { Bound, Key } from './key.ts';
import type { DrawnRange } from './shared-counters.ts';

export type Slots = ReadonlySet<number>;

/** How a plan reads a table. It is made once for the plan, and shared by all its reads. */
export interface Access {
  readonly table: Id;
  readonly key: Key;
  /** The columns whose values were used, of the rows that were selected. */
  readonly used: Slots;
  /** The columns that decide which rows are selected. */
  readonly tested: Slots;
  /** Of claims: how many parts of the key must be unique. */
  readonly uniqueParts?: number;
}

/** The stretch of an index that was traversed, gaps and all. A scan moves a bound as it goes. */
export interface RangeRead {
  low: Bound;
  high: Bound;
  /** Which of the rows in the range were selected. It must not depend on the database. */
  readonly filter: ((row: Row) => boolean) | undefined;
}

/** How a plan changes rows. */
export interface Modification {
  readonly table: Id;
  readonly written: Slots;
  /** Those too, and the other columns of the row that the change relies on, as a CHECK across two columns does. */
  readonly used: Slots;
}

/** For each run of a counter, how many values were drawn from it, and the place of the last. */
export type Draws = Map<DrawnRange, { readonly count: number; readonly last: number }>;

/** Where a read set stood when a statement began. */
interface StatementStart {
  /** The length that each list had, for those that have grown since. */
  readonly lengths: Map<unknown[], number>;
  readonly topics: number;
  readonly size: number;
  readonly sawEndOfLog: boolean;
}

export class ReadSet {
  /** Sets of catalog topics. A cached plan brings its own, so that running it again costs one lookup. */
  readonly topics = new Set<ReadonlySet<Topic>>();
  readonly ranges = new Map<Access, RangeRead[]>();
  /** Rows whose unique keys were looked up. A load has millions, so each costs one pointer. */
  readonly claims = new Map<Access, Row[]>();
  /** The ids of the rows that were updated or deleted. */
  readonly modified = new Map<Modification, number[]>();
  /** The counters that were moved, which the commit must record. */
  readonly counters = new Set<Id>();
  /** Present only where others draw from the counters too. */
  draws: Draws | undefined;
  /** Whether the answer to some read would change with any commit at all, as one of `_commits` does. */
  sawEndOfLog = false;
  /** How many ranges, claims and rows it holds. */
  size = 0;
  #start: StatementStart | undefined;

  addRange(access: Access, read: RangeRead): void {
    this.#add(this.ranges, access, read);
  }

  addClaim(access: Access, row: Row): void {
    this.#add(this.claims, access, row);
  }

  addDraw(run: DrawnRange): void {
    this.draws ??= new Map();
    this.draws.set(run, { count: (this.draws.get(run)?.count ?? 0) + 1, last: run.drawn });
  }

  addModified(modification: Modification, id: number): void {
    this.#add(this.modified, modification, id);
  }

  /** Keeps what is added from now on apart, for `ofStatement` and `forgetStatement`. */
  startStatement(): void {
    this.#start = { lengths: new Map(), topics: this.topics.size, size: this.size, sawEndOfLog: this.sawEndOfLog };
  }

  /** The rows and the topics that were added since `startStatement`. */
  ofStatement(): ReadSet {
    const own = new ReadSet();
    const copy = <K, V>(from: Map<K, V[]>, to: Map<K, V[]>): void => {
      for (const [key, list] of from) {
        const length = this.#start?.lengths.get(list);
        if (length !== undefined) to.set(key, list.slice(length));
      }
    };
    copy(this.ranges, own.ranges);
    copy(this.claims, own.claims);
    copy(this.modified, own.modified);
    for (const topics of this.#newTopics()) own.topics.add(topics);
    return own;
  }

  /** For a statement of which the program has seen nothing. The counters that it moved have still moved. */
  forgetStatement(): void {
    const start = this.#start;
    if (!start) return;
    for (const [list, length] of start.lengths) list.length = length;
    for (const topics of this.#newTopics()) this.topics.delete(topics);
    this.size = start.size;
    this.sawEndOfLog = start.sawEndOfLog;
    this.#start = undefined;
  }

  #newTopics(): ReadonlySet<Topic>[] {
    return [...this.topics].slice(this.#start?.topics ?? Infinity);
  }

  #add<K extends { readonly table: Id }, V>(lists: Map<K, V[]>, key: K, item: V): void {
    // Nobody else can change it.
    if (isTemporary(key.table)) return;
    let list = lists.get(key);
    if (!list) {
      list = [];
      lists.set(key, list);
    }
    const lengths = this.#start?.lengths;
    if (lengths && !lengths.has(list)) lengths.set(list, list.length);
    list.push(item);
    this.size++;
  }
}
