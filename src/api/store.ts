import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { commitFor, pointOf } from '../level3/history/point.ts';
import { autocommit } from './attempt.ts';
import { Committer } from './commit/committer.ts';
import type { Ledger, Version } from './commit/ledger.ts';
import { contentsOf, Database } from './database.ts';
import type { Commit } from './history/change.ts';
import { type ChangesOptions, feed } from './history/feed.ts';
import type { Params, QueryOptions, Result } from './result.ts';
import type { Scope } from './scope.ts';
import { Backend, type BackendOptions } from './session/backend.ts';
import { QueuedSession } from './session/queued-session.ts';
import type { Session } from './session/session.ts';
import type { Sql } from './sql.ts';
import { Caller } from './statement/caller.ts';
import { detached, type Request, requestOf } from './statement/request.ts';
import { transact } from './transact.ts';
import { Transaction } from './transaction.ts';

/** A script that spells out `BEGIN … COMMIT` asks for just the one transaction that it gets anyway. */
function unwrapped(request: Request): Request {
  const { commands } = request;
  const last = commands.at(-1)?.statement;
  if (last?.kind !== 'commit' || last.chain) return request;
  const begin = commands.findIndex(({ statement }) => statement.kind === 'begin' && !statement.modes.readOnly);
  return begin < 0 ? request : { ...request, commands: commands.slice(0, -1).toSpliced(begin, 1) };
}

/** The one mutable thing: a log, and the newest database in it. */
export class Store {
  static {
    Database.forkWith(Store.on);
  }

  readonly #committer: Committer;
  readonly #caller: Caller;
  #newest: Database | undefined;

  private constructor(ledger: Ledger) {
    this.#committer = new Committer(ledger);
    this.#caller = new Caller(ledger);
  }

  /** @internal */
  static on(ledger: Ledger): Store {
    return new Store(ledger);
  }

  /** @internal */
  get ledger(): Ledger {
    return this.#committer.ledger;
  }

  /** The newest database. It holds nothing that a crash could take back. */
  snapshot(): Database {
    const { ledger } = this;
    ledger.checkOpen();
    return this.#databaseOf(ledger.head);
  }

  /** The database after the last commit at or before a position or a time. */
  async at(point: number | Date): Promise<Database> {
    const { ledger } = this;
    // A position that is known here needs no other writer's word, which a store that is cut off cannot get.
    if (typeof point === 'number' && point <= ledger.head.position) ledger.checkOpen();
    else await ledger.refresh();
    const history = ledger.historyOf(ledger.head);
    const locale = { timeZone: 'UTC', now: this.#caller.clock() };
    return this.#databaseOf(history.at(commitFor(history, pointOf(point, history, locale)).position));
  }

  /** The commits after a position, oldest first, with what each changed. */
  changes(options: ChangesOptions = {}): AsyncIterable<Commit> {
    return feed(this.ledger, options);
  }

  /** Starts a transaction on the newest database. One that is not wanted is simply dropped. */
  begin(): Transaction {
    this.ledger.checkOpen();
    return Transaction.begin(this.#caller);
  }

  /** Gives the database just after the commit, or rejects with a `ConflictError`. It never retries. */
  async commit(tx: Transaction): Promise<Database> {
    this.ledger.checkOpen();
    if (!(tx instanceof Transaction)) {
      throw new VarveError(sqlState.invalid_transaction_state, 'only a transaction can be committed', {
        hint: 'Start from store.begin(). A snapshot, and what its with() gives, cannot be committed.',
      });
    }
    return this.#databaseOf(await tx.commit(this.#committer));
  }

  /** Runs a statement, or a script, as one transaction, and again if it conflicts. A script gives its last result. */
  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Promise<Result> {
    try {
      const request = unwrapped(detached(requestOf(sql, params, options)));
      return autocommit(this.#committer, this.#caller.copy(), request.commands, (attempt) => attempt.execute(request));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Commits what `work` does, or nothing if it throws. After a conflict it runs again, up to `retries` times. */
  transact<T>(work: (tx: Scope) => T | Promise<T>, options?: { retries?: number }): Promise<T> {
    return transact(this.#committer, work, options);
  }

  /** A SQL connection, with BEGIN, SAVEPOINT, COMMIT and SET. */
  session(): Session {
    return new QueuedSession(this.connect());
  }

  /** @internal A connection for a front door to drive. */
  connect(options?: BackendOptions): Backend {
    this.ledger.checkOpen();
    return new Backend(this.#committer, options);
  }

  /** Waits for the commits under way, flushes, and lets go of the file. Snapshots go on answering. */
  close(): Promise<void> {
    return this.#committer.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #databaseOf(version: Version): Database {
    if (this.#newest?.contents.version === version) return this.#newest;
    const database = new Database(contentsOf(version, this.#caller));
    if (version === this.ledger.head) this.#newest = database;
    return database;
  }
}
