import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { ReadSet } from '../level3/read-set.ts';
import { WriteSet } from '../level3/write-set.ts';
import type { Txn } from '../level4/execution.ts';
import type { SessionState } from '../level4/session-state.ts';
import { emptyResult, type Params, type Result } from '../session/result.ts';
import { Runner } from '../session/runner.ts';
import type { CommitQueue } from '../txn/commit-queue.ts';
import type { Cell, Version } from '../txn/ledger.ts';
import { requestOf } from './arguments.ts';
import { candidateOf } from './attempt.ts';
import { type Contents, contentsOf, Database } from './database.ts';
import type { Sql } from './sql.ts';

/** What all the values that come from one `begin()` share. */
interface Family {
  readonly reads: ReadSet;
  /** Let go of once one of them is submitted, so that a value that is kept does not keep every later commit. */
  since: Cell | undefined;
  /** Why the commit failed, if it did. */
  refusal: unknown;
}

/** A database with changes that are not committed. It never changes either, so an earlier value is a savepoint. */
export class Transaction extends Database {
  /** Of the statement that made this value. */
  readonly result: Result;
  readonly #family: Family;
  readonly #deferrals: Txn['deferrals'];

  private constructor(contents: Contents, family: Family, result: Result, deferrals: Txn['deferrals']) {
    super(contents);
    this.result = result;
    this.#family = family;
    this.#deferrals = deferrals;
  }

  /** @internal */
  static begin(session: SessionState): Transaction {
    const { head, last } = session.ledger;
    const family = { reads: new ReadSet(), since: last, refusal: undefined };
    return new Transaction(contentsOf(head, session, family.reads, session.clock()), family, emptyResult(), undefined);
  }

  /** The transaction after these statements. This value stays as it is. */
  override with(sql: string | Sql, params?: Params): Transaction {
    const runner = this.#writer();
    const result = runner.execute(requestOf(sql, params));
    const { writeSet, deferrals } = runner.txn;
    const { version, now } = this.contents;
    const { reads } = this.#family;
    const writes = writeSet.freeze();
    const counters = writeSet.counters.copy(reads.counters, writes.state);
    const contents = { version, writes, counters, reads, session: runner.session, now };
    return new Transaction(contents, this.#family, result, deferrals);
  }

  /** @internal */
  async commit(queue: CommitQueue): Promise<Version> {
    const family = this.#family;
    const { since } = family;
    if (this.contents.session.ledger !== queue.ledger) {
      throw new VarveError(sqlState.invalid_transaction_state, 'this transaction was begun on another store');
    }
    if (!since) {
      const hint = 'Only one of the values that come from a begin() can be committed, and only once.';
      throw (
        family.refusal ??
        new VarveError(sqlState.invalid_transaction_state, 'this transaction has already been committed', { hint })
      );
    }
    const candidate = candidateOf(this.#writer(), family.reads);
    family.since = undefined;
    try {
      return await queue.submit({ candidate, since, rerun: undefined });
    } catch (error) {
      family.refusal = error;
      throw error;
    }
  }

  #writer(): Runner {
    const { writes, reads, session, now } = this.contents;
    const next = new WriteSet(writes, session.ledger.counters, reads);
    const runner = new Runner(session.copy(), next, session.ledger.options.readOnly, now);
    runner.txn.deferrals = this.#deferrals;
    return runner;
  }
}
