import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { commitFor, pointOf } from '../level3/history/point.ts';
import { SessionState } from '../level4/session-state.ts';
import { Backend, type BackendOptions } from '../session/backend.ts';
import type { Params, QueryOptions, Result } from '../session/result.ts';
import { CommitQueue } from '../txn/commit-queue.ts';
import type { Ledger, Version } from '../txn/ledger.ts';
import { detached, type Request, requestOf } from './arguments.ts';
import { autocommit } from './attempt.ts';
import type { Commit } from './change.ts';
import { contentsOf, Database } from './database.ts';
import { type ChangesOptions, feed } from './feed.ts';
import { QueuedSession } from './queued-session.ts';
import type { Scope } from './scope.ts';
import type { Session } from './session.ts';
import type { Sql } from './sql.ts';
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

  readonly #queue: CommitQueue;
  readonly #session: SessionState;
  #newest: Database | undefined;

  private constructor(ledger: Ledger) {
    this.#queue = new CommitQueue(ledger);
    this.#session = new SessionState(ledger);
  }

  /** @internal */
  static on(ledger: Ledger): Store {
    return new Store(ledger);
  }

  /** @internal */
  get ledger(): Ledger {
    return this.#queue.ledger;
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
    const locale = { timeZone: 'UTC', now: this.#session.clock() };
    return this.#databaseOf(history.at(commitFor(history, pointOf(point, history, locale)).position));
  }

  /** The commits after a position, oldest first, with what each changed. */
  changes(options: ChangesOptions = {}): AsyncIterable<Commit> {
    return feed(this.ledger, options);
  }

  /** Starts a transaction on the newest database. One that is not wanted is simply dropped. */
  begin(): Transaction {
    this.ledger.checkOpen();
    return Transaction.begin(this.#session);
  }

  /** Gives the database just after the commit, or rejects with a `ConflictError`. It never retries. */
  async commit(tx: Transaction): Promise<Database> {
    this.ledger.checkOpen();
    if (!(tx instanceof Transaction)) {
      throw new VarveError(sqlState.invalid_transaction_state, 'only a transaction can be committed', {
        hint: 'Start from store.begin(). A snapshot, and what its with() gives, cannot be committed.',
      });
    }
    return this.#databaseOf(await tx.commit(this.#queue));
  }

  /** Runs a statement, or a script, as one transaction, and again if it conflicts. A script gives its last result. */
  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Promise<Result> {
    try {
      const request = unwrapped(detached(requestOf(sql, params, options)));
      return autocommit(this.#queue, this.#session.copy(), request.commands, (attempt) => attempt.execute(request));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Commits what `work` does, or nothing if it throws. After a conflict it runs again, up to `retries` times. */
  transact<T>(work: (tx: Scope) => T | Promise<T>, options?: { retries?: number }): Promise<T> {
    return transact(this.#queue, work, options);
  }

  /** A SQL connection, with BEGIN, SAVEPOINT, COMMIT and SET. */
  session(): Session {
    return new QueuedSession(this.connect());
  }

  /** @internal A connection for a front door to drive. */
  connect(options?: BackendOptions): Backend {
    this.ledger.checkOpen();
    return new Backend(this.#queue, options);
  }

  /** Waits for the commits under way, flushes, and lets go of the file. Snapshots go on answering. */
  close(): Promise<void> {
    return this.#queue.close();
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #databaseOf(version: Version): Database {
    if (this.#newest?.contents.version === version) return this.#newest;
    const database = new Database(contentsOf(version, this.#session));
    if (version === this.ledger.head) this.#newest = database;
    return database;
  }
}
