/**
 * What a transaction has used. All the values that come from one `begin()` share one of these, and it only grows: a
 * read that was rolled back, or that ended in an error, has still told the program something.
 */
import type { Id } from '../level2/definitions.ts';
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

function listIn<K, V>(lists: Map<K, V[]>, key: K): V[] {
  let list = lists.get(key);
  if (!list) {
    list = [];
    lists.set(key, list);
  }
  return list;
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

  addRange(access: Access, read: RangeRead): void {
    listIn(this.ranges, access).push(read);
  }

  addClaim(access: Access, row: Row): void {
    listIn(this.claims, access).push(row);
  }

  addDraw(run: DrawnRange): void {
    this.draws ??= new Map();
    this.draws.set(run, { count: (this.draws.get(run)?.count ?? 0) + 1, last: run.drawn });
  }

  addModified(modification: Modification, id: number): void {
    listIn(this.modified, modification).push(id);
  }
}
