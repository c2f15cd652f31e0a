/**
 * `Store`, `Database` and `Transaction`. They share a file because a store makes databases and a database forks stores.
 * They only check arguments: the work is done in `src/session` and `src/txn`.
 */

import { VarveError } from '../common/errors.ts';
import { checkOptionNames } from '../common/options.ts';
import { sqlState } from '../common/sql-state.ts';
import { commitFor, pointOf } from '../level3/history/point.ts';
import { recordComparison } from '../level3/history/reads.ts';
import { type SessionOptions, SessionState } from '../level4/session-state.ts';
import { Settings } from '../level4/settings.ts';
import { withStoredSettings } from '../level4/starting-settings.ts';
import { Backend } from '../session/backend.ts';
import { Driver } from '../session/driver.ts';
import { execute, iterate, query } from '../session/execute.ts';
import { emptyResult, type Params, type QueryOptions, type Result, type Row } from '../session/result.ts';
import { ResultSink } from '../session/result-sink.ts';
import { CommitQueue } from '../txn/commit-queue.ts';
import {
  afterWhatIf,
  afterWriting,
  beginContents,
  type Contents,
  commitContents,
  contentsAt,
  readOnlyTxn,
} from '../txn/contents.ts';
import { forkOf } from '../txn/fork.ts';
import type { Ledger, Version } from '../txn/ledger.ts';
import { transact } from '../txn/transact.ts';
import { statementsOf, withCopiedParams, withoutBeginAndCommit } from './arguments.ts';
import { type Change, type Commit, changesBetween } from './change.ts';
import { type ChangesOptions, feed } from './feed.ts';
import { checkIsFunction, OpenScope, type Scope } from './scope.ts';
import { QueuedSession, type Session } from './session.ts';
import type { Sql } from './sql.ts';

const transactOptions = ['retries'];
const defaultRetries = 100;

/** The one mutable thing: a log, and the newest database in it. */
export class Store {
  readonly #queue: CommitQueue;
  /** Never changed: each call runs on a copy. */
  readonly #session: SessionState;
  #newest: Database | undefined;

  private constructor(ledger: Ledger) {
    this.#queue = new CommitQueue(ledger);
    this.#session = SessionState.unconnected(ledger.home);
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
    // A position that is known here needs no catching up, so it can be read even while the cluster is out of reach.
    if (typeof point === 'number' && point <= ledger.head.position) ledger.checkOpen();
    else await ledger.catchUpIfFollowing();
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
    return Transaction.of(beginContents(this.ledger, this.#session), emptyResult());
  }

  /** Gives the database just after the commit, or rejects with a `ConflictError`. It never retries. */
  async commit(tx: Transaction): Promise<Database> {
    this.ledger.checkOpen();
    if (!(tx instanceof Transaction)) {
      throw new VarveError(sqlState.invalid_transaction_state, 'only a transaction can be committed', {
        hint: 'Start from store.begin(). A snapshot, and what its with() gives, cannot be committed.',
      });
    }
    return this.#databaseOf(await commitContents(this.#queue, tx.contents));
  }

  /** Runs a statement, or a script, as one transaction, and again if it conflicts. A script gives its last result. */
  async execute(sql: string | Sql, params?: Params, options?: QueryOptions): Promise<Result> {
    const statements = withoutBeginAndCommit(withCopiedParams(statementsOf(sql, params, options)));
    const sink = new ResultSink();
    await new Driver(new Backend(this.#queue, SessionState.unconnected(this.ledger.home, 'data')), sink).autocommit(
      statements,
    );
    return sink.result;
  }

  /** Commits what `work` does, or nothing if it throws. After a conflict it runs again, up to `retries` times. */
  async transact<T>(work: (tx: Scope) => T | Promise<T>, options: { retries?: number } = {}): Promise<T> {
    checkIsFunction(work);
    checkOptionNames('transact', options, transactOptions);
    const { retries = defaultRetries } = options;
    if (!(retries >= 0 && (Number.isInteger(retries) || retries === Infinity))) {
      throw new VarveError(
        sqlState.invalid_parameter_value,
        `retries must be a whole number from 0, not ${String(retries)}`,
      );
    }
    return await transact(this.#queue, (txn) => OpenScope.run(this.ledger, txn, work), retries);
  }

  /** A SQL connection, with BEGIN, SAVEPOINT, COMMIT and SET. */
  session(): Session {
    return new QueuedSession(this.connect());
  }

  /** @internal A session for the command or the server to drive. By default it has the owner's stored settings. */
  connect(options?: SessionOptions): Backend {
    this.ledger.checkOpen();
    const settings = options?.settings ?? withStoredSettings(Settings.initial, this.ledger.head.state.catalog);
    return new Backend(this.#queue, SessionState.connected(this.ledger.home, { ...options, settings }));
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
    const database = new Database(contentsAt(this.ledger, version, this.#session));
    if (version === this.ledger.head) this.#newest = database;
    return database;
  }
}

/** A database at one moment. It never changes, and goes on answering after later commits and after its store closes. */
export class Database {
  readonly #contents: Contents;

  /** @internal */
  constructor(contents: Contents) {
    this.#contents = contents;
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
    return query(readOnlyTxn(this.#contents), statementsOf(sql, params, options)) as R[];
  }

  /** As `query`, but finds rows only as they are asked for. */
  iterate<R = Row>(sql: string | Sql, params?: Params, options?: QueryOptions): IterableIterator<R> {
    return iterate(readOnlyTxn(this.#contents), statementsOf(sql, params, options)) as IterableIterator<R>;
  }

  /** What the database would be after these statements. The result cannot be committed. */
  with(sql: string | Sql, params?: Params): Database {
    return new Database(afterWhatIf(this.#contents, (txn) => execute(txn, statementsOf(sql, params))));
  }

  /** An independent store in memory that starts as this database, with its history. Nothing is copied. */
  fork(): Store {
    return Store.on(forkOf(this.#contents));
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
    for (const { transaction } of both) if (transaction) recordComparison(transaction.reads, before, after);
    return { [Symbol.iterator]: () => changesBetween(before.state, after.state) };
  }
}

/** A database with changes that are not committed. It never changes either, so an earlier value is a savepoint. */
export class Transaction extends Database {
  /** Of the statement that made this value. */
  readonly result: Result;

  private constructor(contents: Contents, result: Result) {
    super(contents);
    this.result = result;
  }

  /** @internal */
  static of(contents: Contents, result: Result): Transaction {
    return new Transaction(contents, result);
  }

  /** The transaction after these statements. This value stays as it is. */
  override with(sql: string | Sql, params?: Params): Transaction {
    let result = emptyResult();
    const contents = afterWriting(this.contents, (txn) => {
      result = execute(txn, statementsOf(sql, params));
    });
    return new Transaction(contents, result);
  }
}
