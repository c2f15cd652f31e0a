import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { Counters } from '../level3/counters.ts';
import { recordComparison } from '../level3/history/reads.ts';
import type { ReadSet } from '../level3/read-set.ts';
import { emptyWriteSet, type FrozenWriteSet, WriteSet } from '../level3/write-set.ts';
import { checkDeferred } from '../level4/engine.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Params, QueryOptions, Row } from '../session/result.ts';
import { Runner } from '../session/runner.ts';
import { forkOf } from '../txn/fork.ts';
import type { Ledger, Version } from '../txn/ledger.ts';
import { requestOf } from './arguments.ts';
import { type Change, changesBetween } from './change.ts';
import type { Sql } from './sql.ts';
import type { Store } from './store.ts';

/** @internal What a database value is made of. Nothing in it changes, except that `reads` grows. */
export interface Contents {
  /** The commit that it is, or that it started from. */
  readonly version: Version;
  readonly writes: FrozenWriteSet;
  /** Its sequences as they were when it was made. Never drawn from: a statement that may write gets other counters. */
  readonly counters: Counters;
  /** Present if it can be committed. */
  readonly reads: ReadSet | undefined;
  /** Each statement runs on a copy. */
  readonly session: SessionState;
  /** The time of its transaction, if it is one. */
  readonly now: number | undefined;
}

const unmoved = new Counters();

/** @internal The contents of the database after a commit. */
export function contentsOf(version: Version, session: SessionState, reads?: ReadSet, now?: number): Contents {
  const writes = emptyWriteSet(version.state, session.ledger.historyOf(version));
  return { version, writes, counters: unmoved, reads, session, now };
}

/** A database at one moment. It never changes, and goes on answering after later commits and after its store closes. */
export class Database {
  static #storeOn: (ledger: Ledger) => Store;
  readonly #contents: Contents;

  /** @internal */
  constructor(contents: Contents) {
    this.#contents = contents;
  }

  /** @internal Stores make databases and databases make stores, but only one of the two modules can import the other. */
  static forkWith(storeOn: (ledger: Ledger) => Store): void {
    Database.#storeOn = storeOn;
  }

  /** @internal */
  get contents(): Contents {
    return this.#contents;
  }

  /** The log's length in bytes after the last commit that this database holds. */
  get position(): number {
    return this.#contents.version.position;
  }

  /** The time of that commit, or the start of 1970 if there has been none. */
  get time(): Date {
    return new Date(this.#contents.version.time / 1000);
  }

  /** Runs a query. A statement that writes is refused with 25006. */
  query<R = Row>(sql: string | Sql, params?: Params, options?: QueryOptions): R[] {
    return this.#reader().query(requestOf(sql, params, options)) as R[];
  }

  /** As `query`, but finds rows only as they are asked for. */
  iterate<R = Row>(sql: string | Sql, params?: Params, options?: QueryOptions): IterableIterator<R> {
    return this.#reader().iterate(requestOf(sql, params, options)) as IterableIterator<R>;
  }

  /** What the database would be after these statements. The result cannot be committed. */
  with(sql: string | Sql, params?: Params): Database {
    const { version, writes, counters: earlier } = this.#contents;
    const session = this.#contents.session.copy();
    const counters = earlier.copy(earlier.unrecorded, writes.state);
    const writeSet = new WriteSet(writes, counters, undefined);
    const runner = new Runner(session, writeSet, false);
    runner.execute(requestOf(sql, params));
    checkDeferred(runner.txn);
    return new Database({ version, writes: writeSet.freeze(), counters, reads: undefined, session, now: undefined });
  }

  /** An independent store in memory that starts as this database, with its history. Nothing is copied. */
  fork(): Store {
    const { version, writes, counters, reads, session } = this.#contents;
    // Nobody keeps track of what the fork is asked.
    if (reads) reads.sawEndOfLog = true;
    return Database.#storeOn(forkOf(version, writes, counters, session));
  }

  /** What must change to make this database into the other, which may also be earlier, or of a fork. */
  diff(later: Database): Iterable<Change> {
    if (!(later instanceof Database)) {
      throw new VarveError(sqlState.invalid_parameter_value, 'diff takes a database', {
        hint: 'Pass store.snapshot(), or await store.at(point).',
      });
    }
    const both = [this.#contents, later.#contents];
    const [before, after] = both.map(({ writes }) => writes);
    for (const { reads } of both) if (reads) recordComparison(reads, before, after);
    return { [Symbol.iterator]: () => changesBetween(before.state, after.state) };
  }

  #reader(): Runner {
    const { session, writes, counters, reads, now } = this.#contents;
    // Even a statement that writes nothing may change its `Work`, as SET CONSTRAINTS does.
    return new Runner(session.copy(), new WriteSet(writes, counters, reads), true, now);
  }
}
