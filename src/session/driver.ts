/**
 * Runs statements for the library, `varve sql` and the server. It catches up with other processes before a snapshot is
 * taken, hands each statement to its `StatementRunner`, and commits.
 *
 * If an implicit transaction loses a conflict, it runs all its statements again, provided that their results are still
 * in the sink, so that the client cannot tell.
 */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { explainError } from '../level4/engine.ts';
import { LockBusyError } from '../level4/locks/locker.ts';
import type { SessionMark, SessionState } from '../level4/session-state.ts';
import type { Txn } from '../level4/txn.ts';
import { begin, candidateOf, commit } from '../txn/commit.ts';
import type { Version } from '../txn/ledger.ts';
import { type RetryPolicy, retry } from '../txn/retry.ts';
import { type Backend, isControl } from './backend.ts';
import { checkMayCheckpoint, isCheckpoint } from './checkpoint.ts';
import type { Pace, Sink } from './client.ts';
import type { Portal } from './portal.ts';
import { type ClientStatement, checkParameterCount, parse } from './statement.ts';
import { StatementRunner } from './statement-runner.ts';
import { enterTransaction, leaveTransaction } from './transaction-block.ts';
import { strengthenUpdates } from './turn.ts';

const retriesWithPriority = 5;
const leastHoldMs = 10;

/** For a client that keeps the thread until each statement ends. */
const unpaced: Pace = { due: false, longestInCommitMs: Infinity, giveWay: async () => true };

/** The statements of an implicit transaction so far. Their results are in the sink from `start` to `end`. */
interface Retryable {
  readonly statements: ClientStatement[];
  readonly session: SessionMark;
  readonly startMs: number;
  readonly start: number;
  end: number;
}

function isWrite({ command: { statement } }: ClientStatement): boolean {
  return statement.kind === 'insert' || statement.kind === 'update' || statement.kind === 'delete';
}

function isSerializationFailure(error: unknown): boolean {
  return error instanceof VarveError && error.code === sqlState.serialization_failure;
}

export class Driver {
  readonly #backend: Backend;
  readonly #session: SessionState;
  readonly #sink: Sink;
  readonly #pace: Pace;
  readonly #runner: StatementRunner;
  /** Undefined before a transaction's first statement, and null once it cannot be retried. */
  #retryable: Retryable | null | undefined;

  constructor(backend: Backend, sink: Sink, pace: Pace = unpaced) {
    this.#backend = backend;
    this.#session = backend.session;
    this.#sink = sink;
    this.#pace = pace;
    this.#runner = new StatementRunner(backend, sink, pace);
  }

  /** Runs a script that is all there is to come for now, and commits unless it leaves a BEGIN open. */
  async script(statements: readonly ClientStatement[]): Promise<void> {
    const isOwnTransaction =
      !this.#backend.inTransaction && !statements.some(({ command }) => isControl(command.statement));
    // Nothing can wait for a lock inside the commit.
    if (isOwnTransaction && !this.#session.settings.patience) {
      await this.autocommit(statements);
      return;
    }
    if (!isOwnTransaction) this.#retryable = null;
    for (const statement of statements) await this.execute(statement);
    if (!isOwnTransaction) this.#retryable = undefined;
    if (this.#backend.status === 'idle') await this.commit();
  }

  /**
   * Runs statements as a transaction of their own, which never fails with a conflict. With an INSERT, UPDATE or DELETE
   * among them, they run inside the commit, on the newest database. Others run first, and again there if validation fails.
   */
  async autocommit(statements: readonly ClientStatement[], mark: SessionMark = this.#session.mark()): Promise<void> {
    const { queue } = this.#backend;
    const session = this.#session;
    const { settings } = session;
    const start = this.#sink.position;
    const run = (snapshot: Version): Txn => {
      this.#sink.rewind(start);
      session.rewind(mark);
      enterTransaction(session);
      const txn = begin(queue.ledger, session, undefined, snapshot);
      for (const statement of statements) this.#runner.runAtOnce(txn, statement);
      return txn;
    };
    this.#backend.checkOpen();
    session.locks.idleSinceMs = undefined;
    try {
      if (statements.some(isWrite)) {
        await queue.submit({ candidate: undefined, runInCommit: (newest) => candidateOf(run(newest)) });
      } else {
        const catchingUp = this.catchUp();
        if (catchingUp) await catchingUp;
        await commit(queue, run(queue.ledger.head), { runAgain: run });
      }
      leaveTransaction(session);
    } catch (error) {
      this.#sink.rewind(start);
      leaveTransaction(session, settings);
      throw error;
    }
    if (statements.some(isCheckpoint)) await queue.ledger.checkpointer?.checkpoint();
  }

  /** Runs a statement, or so many rows of it. Gives its portal, unless it is COPY or a control statement. */
  async execute(statement: ClientStatement, limit: number = Infinity): Promise<Portal | undefined> {
    const { command } = statement;
    const tree = command.statement;
    const { locks } = this.#session;
    locks.idleSinceMs = undefined;
    try {
      const catchingUp = isControl(tree) ? undefined : this.catchUp();
      if (catchingUp) await catchingUp;
      const { status } = this.#backend;
      const outside =
        status !== 'failed' && this.#session.options.runOutside?.(command, this.#session, status !== 'idle');
      if (outside) {
        this.#retryable = null;
        this.#runner.complete(await outside, 0);
        return undefined;
      }
      const retryable = this.#retryableWith(statement, limit);
      if (isCheckpoint(statement)) {
        checkMayCheckpoint(this.#backend.txnFor(command));
        await this.#backend.queue.ledger.checkpointer?.checkpoint();
      }
      this.#pace.startStatement?.();
      if (isControl(tree)) {
        checkParameterCount(statement.args?.length ?? 0, 0);
        const waiting = tree.kind === 'commit' ? this.#beforeCommit() : undefined;
        if (waiting) await waiting;
        this.#runner.complete(await this.#backend.control(tree), 0);
      } else if (tree.kind === 'copy' && this.#sink.copy) {
        await strengthenUpdates(this.#backend, this.#pace.alarm, 'no key update');
        // It goes at its client's speed, and cannot run again. So it waits for no lock, and keeps nobody waiting for long.
        locks.fallIdle();
        this.#runner.complete('COPY', await this.#sink.copy(this.#backend, command));
        this.#backend.txn?.lockWrites();
      } else {
        const portal = await this.#runner.run(statement, limit, retryable !== null);
        if (retryable) retryable.end = this.#sink.position;
        return portal;
      }
      return undefined;
    } catch (error) {
      this.fail();
      throw explainError(error, command.text);
    } finally {
      locks.fallIdle();
    }
  }

  /** Sends so many more rows of a statement that was suspended. */
  async resume(portal: Portal, limit: number): Promise<void> {
    this.#retryable = null;
    this.#pace.startStatement?.();
    try {
      await this.#runner.resume(portal, limit);
    } catch (error) {
      this.fail();
      throw error;
    } finally {
      this.#session.locks.fallIdle();
    }
  }

  /** Commits the implicit transaction, if there is one, and retries it if it loses a conflict. */
  async commit(): Promise<void> {
    const retryable = this.#retryable;
    const elapsedMs = retryable ? performance.now() - retryable.startMs - (this.#session.contention?.waitedMs ?? 0) : 0;
    this.#retryable = undefined;
    if (this.#backend.status !== 'idle') return;
    try {
      await this.#commitImplicit();
    } catch (error) {
      const retries = retryable?.end === this.#sink.position && isSerializationFailure(error);
      if (!retries || !this.#sink.rewind(retryable.start)) throw error;
      this.#session.home.conflicts.retried(error);
      // The rollback has restored the settings to what they were before the transaction, which may be before the mark.
      const mark = { ...retryable.session, settings: this.#session.settings };
      const isDone = elapsedMs < this.#pace.longestInCommitMs && (await this.#retryInCommit(retryable, mark));
      if (!isDone) await this.#retryWithPriority(retryable, mark, elapsedMs);
    } finally {
      this.#session.locks.releaseAll('transaction');
    }
  }

  /** Lets a client look at the database as a query would see it now. An error in `look` fails nothing. */
  async inspect<T>(look: (txn: Txn) => T): Promise<T> {
    await this.catchUp();
    const { txn } = this.#backend.open({ command: parse('SELECT')[0] });
    try {
      return look(txn);
    } finally {
      await this.commit();
    }
  }

  /** Fails the transaction. */
  fail(): void {
    this.#backend.fail();
    this.#retryable = undefined;
  }

  /**
   * Takes in the commits of other processes, so that a snapshot taken next holds them. It gives a promise only if there
   * is something to wait for.
   */
  catchUp(): void | Promise<void> {
    const syncing = this.#backend.needsSnapshot ? this.#backend.queue.ledger.catchUpIfShared() : undefined;
    return syncing ? this.#runner.waitForProcesses(syncing) : undefined;
  }

  /** A wait that fails here ends the transaction, as any failure of a commit does. */
  #beforeCommit(): Promise<void> | undefined {
    this.#session.locks.idleSinceMs = undefined;
    return strengthenUpdates(this.#backend, this.#pace.alarm, 'committing')?.catch((error) => {
      this.#backend.rollBack();
      throw error;
    });
  }

  /** If it fails, it keeps its locks for a retry. */
  #commitImplicit(): Promise<void> {
    const commit = (): Promise<void> => this.#backend.commitImplicit(true);
    return this.#beforeCommit()?.then(commit) ?? commit();
  }

  /**
   * Adds a statement to those that a retry would run. There is no retry if another reply lies between two statements'
   * results, since it could not be made again, or if the client has set a row limit, since it may act on the first rows.
   */
  #retryableWith(statement: ClientStatement, limit: number): Retryable | null {
    const tree = statement.command.statement;
    const start = this.#sink.position;
    if (this.#backend.status !== 'idle' || limit !== Infinity || isControl(tree) || tree.kind === 'copy') {
      this.#retryable = null;
    } else if (this.#retryable === undefined) {
      const session = this.#session.mark();
      this.#retryable = { statements: [statement], session, startMs: performance.now(), start, end: start };
    } else if (this.#retryable?.end === start) {
      this.#retryable.statements.push(statement);
    } else {
      this.#retryable = null;
    }
    return this.#retryable;
  }

  /** False if the statements have met a busy lock there, which they must wait for outside the commit. */
  async #retryInCommit({ statements }: Retryable, mark: SessionMark): Promise<boolean> {
    try {
      await this.autocommit(statements, mark);
      return true;
    } catch (error) {
      if (error instanceof LockBusyError && this.#session.settings.patience) return false;
      throw error;
    }
  }

  /** For statements that must give way as they run, or wait. Other commits wait meanwhile, for a bounded time. */
  async #retryWithPriority({ statements, start }: Retryable, mark: SessionMark, elapsedMs: number): Promise<void> {
    const backend = this.#backend;
    const policy: RetryPolicy = {
      retries: retriesWithPriority,
      lossesForPriority: 1,
      delayMs: () => Infinity,
      holdMs: (losses) => 2 ** losses * (elapsedMs + leastHoldMs),
    };
    let failure: unknown;
    await retry(backend.queue, policy, backend, async () => {
      try {
        this.#session.home.conflicts.retried(failure);
        this.#session.rewind(mark);
        for (const statement of statements) {
          this.#pace.startStatement?.();
          // It has lost once, so it takes its rows for itself.
          await this.#runner.run(statement, Infinity, true, false);
        }
        await this.#commitImplicit();
        failure = undefined;
        return true;
      } catch (error) {
        backend.fail();
        failure = error;
        return !this.#sink.rewind(start) || !isSerializationFailure(error);
      }
    });
    if (failure !== undefined) throw failure;
  }
}
