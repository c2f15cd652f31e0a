import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { Counters } from '../level3/counters.ts';
import { recordComparison } from '../level3/history/reads.ts';
import type { ReadSet } from '../level3/read-set.ts';
import { emptyProposal, type Proposal, Work } from '../level3/work.ts';
import { checkDeferred } from '../level4/engine.ts';
import type { Ledger, Version } from './commit/ledger.ts';
import { type Change, changesBetween } from './history/change.ts';
import { forkOf } from './history/fork.ts';
import type { Params, QueryOptions, Row } from './result.ts';
import type { Sql } from './sql.ts';
import type { Caller } from './statement/caller.ts';
import { requestOf } from './statement/request.ts';
import { Runner } from './statement/runner.ts';
import type { Store } from './store.ts';

/** @internal What a database value is made of. Nothing in it changes, except that `reads` grows. */
export interface Contents {
  /** The commit that it is, or that it started from. */
  readonly version: Version;
  readonly proposal: Proposal;
  /** Its sequences as they were when it was made. Never drawn from: a statement that may write gets other counters. */
  readonly counters: Counters;
  /** Present if it can be committed. */
  readonly reads: ReadSet | undefined;
  /** Each statement runs on a copy. */
  readonly caller: Caller;
  /** The time of its transaction, if it is one. */
  readonly now: number | undefined;
}

const unmoved = new Counters();

/** @internal The contents of the database after a commit. */
export function contentsOf(version: Version, caller: Caller, reads?: ReadSet, now?: number): Contents {
  const proposal = emptyProposal(version.state, caller.ledger.historyOf(version));
  return { version, proposal, counters: unmoved, reads, caller, now };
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
    const { version, proposal, counters: earlier } = this.#contents;
    const caller = this.#contents.caller.copy();
    const counters = earlier.copy(earlier.unrecorded, proposal.state);
    const work = new Work(proposal, counters, undefined);
    const runner = new Runner(caller, work, false);
    runner.execute(requestOf(sql, params));
    checkDeferred(runner.context);
    return new Database({ version, proposal: work.freeze(), counters, reads: undefined, caller, now: undefined });
  }

  /** An independent store in memory that starts as this database, with its history. Nothing is copied. */
  fork(): Store {
    const { version, proposal, counters, reads, caller } = this.#contents;
    // Nobody keeps track of what the fork is asked.
    if (reads) reads.sawEndOfLog = true;
    return Database.#storeOn(forkOf(version, proposal, counters, caller));
  }

  /** What must change to make this database into the other, which may also be earlier, or of a fork. */
  diff(later: Database): Iterable<Change> {
    if (!(later instanceof Database)) {
      throw new VarveError(sqlState.invalid_parameter_value, 'diff takes a database', {
        hint: 'Pass store.snapshot(), or await store.at(point).',
      });
    }
    const both = [this.#contents, later.#contents];
    const [before, after] = both.map(({ proposal }) => proposal);
    for (const { reads } of both) if (reads) recordComparison(reads, before, after);
    return { [Symbol.iterator]: () => changesBetween(before.state, after.state) };
  }

  #reader(): Runner {
    const { caller, proposal, counters, reads, now } = this.#contents;
    // Even a statement that writes nothing may change its `Work`, as SET CONSTRAINTS does.
    return new Runner(caller.copy(), new Work(proposal, counters, reads), true, now);
  }
}
