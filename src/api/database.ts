import { Counters } from '../level3/counters.ts';
import { emptyProposal, Work } from '../level3/work.ts';
import { checkDeferred } from '../level4/engine.ts';
import type { Version } from './commit/ledger.ts';
import type { Params, QueryOptions, Row } from './result.ts';
import type { Sql } from './sql.ts';
import type { Caller } from './statement/caller.ts';
import { requestOf } from './statement/request.ts';
import { Runner } from './statement/runner.ts';

/** @internal What a database value is made of. Nothing in it changes, but for the reads and counters of `work`. */
export interface Contents {
  /** The commit that it is, or that it started from. */
  readonly version: Version;
  /** Only ever read: a statement that may write gets a new one. */
  readonly work: Work;
  /** Each statement runs on a copy. */
  readonly caller: Caller;
  /** The time of its transaction, if it is one. */
  readonly now: number | undefined;
}

/** A database at one moment. It never changes, and goes on answering after later commits and after its store closes. */
export class Database {
  readonly #contents: Contents;

  /** @internal */
  constructor(contents: Contents) {
    this.#contents = contents;
  }

  /** @internal */
  static of(version: Version, caller: Caller): Database {
    const work = new Work(emptyProposal(version.state), caller.ledger.counters, undefined);
    return new Database({ version, work, caller, now: undefined });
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
    const { version, work: earlier } = this.#contents;
    const caller = this.#contents.caller.copy();
    // What-ifs that follow from one another share their counters, as the values of one transaction do.
    const counters = earlier.counters === caller.ledger.counters ? new Counters(earlier.counters) : earlier.counters;
    const runner = new Runner(caller, new Work(earlier.freeze(), counters, undefined), false);
    runner.execute(requestOf(sql, params));
    checkDeferred(runner.context);
    // Its records are of no use, but their count keeps the ids of later rows apart.
    const work = new Work({ ...runner.context.work.freeze(), runs: undefined }, counters, undefined);
    return new Database({ version, work, caller, now: undefined });
  }

  #reader(): Runner {
    const { caller, work, now } = this.#contents;
    return new Runner(caller.copy(), work, true, now);
  }
}
