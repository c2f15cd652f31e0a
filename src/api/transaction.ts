import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { ReadSet } from '../level3/read-set.ts';
import { Work } from '../level3/work.ts';
import type { Context } from '../level4/context.ts';
import { candidateOf } from './attempt.ts';
import type { Committer } from './commit/committer.ts';
import type { Cell, Version } from './commit/ledger.ts';
import { type Contents, contentsOf, Database } from './database.ts';
import { emptyResult, type Params, type Result } from './result.ts';
import type { Sql } from './sql.ts';
import type { Caller } from './statement/caller.ts';
import { requestOf } from './statement/request.ts';
import { Runner } from './statement/runner.ts';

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
  readonly #deferrals: Context['deferrals'];

  private constructor(contents: Contents, family: Family, result: Result, deferrals: Context['deferrals']) {
    super(contents);
    this.result = result;
    this.#family = family;
    this.#deferrals = deferrals;
  }

  /** @internal */
  static begin(caller: Caller): Transaction {
    const { head, last } = caller.ledger;
    const family = { reads: new ReadSet(), since: last, refusal: undefined };
    return new Transaction(contentsOf(head, caller, family.reads, caller.clock()), family, emptyResult(), undefined);
  }

  /** The transaction after these statements. This value stays as it is. */
  override with(sql: string | Sql, params?: Params): Transaction {
    const runner = this.#writer();
    const result = runner.execute(requestOf(sql, params));
    const { work, deferrals } = runner.context;
    const { version, now } = this.contents;
    const { reads } = this.#family;
    const proposal = work.freeze();
    const counters = work.counters.copy(reads.counters, proposal.state);
    const contents = { version, proposal, counters, reads, caller: runner.caller, now };
    return new Transaction(contents, this.#family, result, deferrals);
  }

  /** @internal */
  async commit(committer: Committer): Promise<Version> {
    const family = this.#family;
    const { since } = family;
    if (this.contents.caller.ledger !== committer.ledger) {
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
      return await committer.submit({ candidate, since, rerun: undefined });
    } catch (error) {
      family.refusal = error;
      throw error;
    }
  }

  #writer(): Runner {
    const { proposal, reads, caller, now } = this.contents;
    const next = new Work(proposal, caller.ledger.counters, reads);
    const runner = new Runner(caller.copy(), next, caller.ledger.options.readOnly, now);
    runner.context.deferrals = this.#deferrals;
    return runner;
  }
}
