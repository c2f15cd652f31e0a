/**
 * Runs statements for the library, `varve sql` and the server. It catches up with other processes before a snapshot is
 * taken, leases sequence values before they are shown, and commits.
 *
 * It also runs things again, but only while their results are still in the sink, so that the client cannot tell:
 * - one statement, once it has waited its `Turn`, or if another process has leased the sequence values that it drew;
 * - all the statements of an implicit transaction, if that loses a conflict.
 */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { ConflictError, conflictError } from '../level3/conflict.ts';
import { lostDraw } from '../level3/validate.ts';
import { explainError } from '../level4/engine.ts';
import { statementTimeout } from '../level4/execution.ts';
import type { Prepared } from '../level4/prepared.ts';
import type { SessionMark, SessionState } from '../level4/session-state.ts';
import type { Txn } from '../level4/txn.ts';
import { begin, candidateOf, commit, readsOf } from '../txn/commit.ts';
import type { Version } from '../txn/ledger.ts';
import { type RetryPolicy, retry } from '../txn/retry.ts';
import { type Backend, isControl } from './backend.ts';
import type { Pace, Sink } from './client.ts';
import { Portal } from './portal.ts';
import { prepareStatement, refreshFor } from './prepare.ts';
import { type ClientStatement, checkParameterCount, parse } from './statement.ts';
import { enterTransaction, leaveTransaction } from './transaction-block.ts';
import { Turn } from './turn.ts';

const pollMs = 20;
const retriesWithPriority = 5;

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
  /** Undefined before a transaction's first statement, and null once it cannot be retried. */
  #retryable: Retryable | null | undefined;
  /** The sink's position after which the statement under way may have written sequence values that are not leased. */
  #leasedUpTo = 0;

  constructor(backend: Backend, sink: Sink, pace: Pace = unpaced) {
    this.#backend = backend;
    this.#session = backend.session;
    this.#sink = sink;
    this.#pace = pace;
  }

  /** Runs a script that is all there is to come for now, and commits unless it leaves a BEGIN open. */
  async script(statements: readonly ClientStatement[]): Promise<void> {
    const isOwnTransaction = !this.#backend.inTransaction && !statements.some(({ command }) => isControl(command.statement));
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
      for (const statement of statements) this.#runAtOnce(txn, statement);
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
      const retryable = this.#retryableWith(statement, limit);
      this.#pace.startStatement?.();
      if (isControl(tree)) {
        checkParameterCount(statement.args?.length ?? 0, 0);
        const waiting = tree.kind === 'commit' ? this.#beforeCommit() : undefined;
        if (waiting) await waiting;
        this.#complete(await this.#backend.control(tree), 0);
      } else if (tree.kind === 'copy' && this.#sink.copy) {
        await this.#settleIncrements('no key update');
        // It goes at its client's speed, and cannot run again. So it waits for no lock, and keeps nobody waiting for long.
        locks.fallIdle();
        this.#complete('COPY', await this.#sink.copy(this.#backend, command));
        this.#backend.txn?.lockWrites();
      } else {
        const portal = await this.#run(statement, limit, retryable !== null);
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
    portal.restartTimeout();
    portal.allow(limit);
    this.#leasedUpTo = this.#sink.position;
    try {
      while (this.#advance(portal) && (await this.#giveWay(portal)));
      if (this.#backend.queue.leases) await this.#leaseDraws(portal.txn, portal.sent > 0);
      portal.txn.lockWrites();
      this.#finish(portal);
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
    const elapsedMs = retryable ? performance.now() - retryable.startMs : 0;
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
      if (elapsedMs < this.#pace.longestInCommitMs) await this.autocommit(retryable.statements, mark);
      else await this.#retryWithPriority(retryable, mark, elapsedMs);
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
    return syncing ? this.#waitFor(syncing) : undefined;
  }

  /** Runs a statement in the session's transaction, and again for as long as it is undone before the client sees it. */
  async #run(first: ClientStatement, limit: number, isRetryable: boolean): Promise<Portal> {
    const backend = this.#backend;
    const sink = this.#sink;
    const { leases, ledger } = backend.queue;
    const turn = this.#newTurn(isRetryable);
    try {
      for (let statement = first; ; ) {
        const txn = backend.txnFor(statement.command);
        if (!turn) refreshFor(ledger, txn, statement);
        else if (turn.mustSettleIncrements(txn, statement)) await turn.settleIncrements(txn, 'no key update');
        // If another process has leased an earlier statement's sequence values, running this one again will not help.
        const mayDrawAgain = leases !== undefined && !lostDraw(readsOf(txn));
        const undo = mayDrawAgain || turn ? { txn: txn.undoer(), session: txn.session.mark() } : undefined;
        const { position } = sink;
        const { settings } = txn.session;
        let resultsStart = position;
        let prepared: Prepared | undefined;
        let portal: Portal | undefined;
        this.#leasedUpTo = position;
        turn?.startRun(txn);
        try {
          prepared = prepareStatement(txn, statement);
          portal = backend.start(txn, statement, { lazy: limit !== Infinity, prepared });
          portal.allow(limit);
          sink.start(portal);
          resultsStart = sink.position;
          let more = this.#advance(portal);
          let again = turn?.mustRunAgain(txn, prepared, portal.hasRun) && sink.rewind(resultsStart);
          while (!again && more && (await this.#giveWay(portal))) {
            more = this.#advance(portal);
            again = turn?.mustRunAgain(txn, prepared, portal.hasRun) && sink.rewind(resultsStart);
          }
          if (!again) {
            // The commit of a transaction that can be retried leases its values soon enough.
            if (leases && !isRetryable) await this.#leaseDraws(txn, mayDrawAgain || portal.sent > 0);
            backend.checkMode(settings);
            if (turn) turn.finish(txn);
            else txn.lockWrites();
            this.#finish(portal);
            return portal;
          }
        } catch (error) {
          if (error instanceof ConflictError && undo && sink.rewind(position) && mayDrawAgain) {
            portal?.close();
            undo.txn();
            txn.session.rewind(undo.session);
            if (!turn) txn.session.locks.releaseAll('statement');
            continue;
          }
          if (!turn?.mustRunAgainAfter(txn, prepared, error) || !sink.rewind(resultsStart)) throw error;
        }
        portal?.close();
        undo?.txn();
        backend.forgetStatement();
        await turn?.wait();
        // Only now, since a statement whose wait fails keeps its notices and what `currval` gives.
        if (undo) txn.session.rewind(undo.session);
        if (backend.txn) turn?.catchUp(backend.txn);
        if (portal) statement = { ...statement, described: portal.prepared };
      }
    } finally {
      turn?.end();
    }
  }

  #newTurn(isRetryable: boolean): Turn | undefined {
    const { patience } = this.#session.settings;
    return patience && new Turn(this.#backend, patience, this.#pace.alarm, isRetryable);
  }

  /** See `Turn.settleIncrements`. It gives a promise only if the transaction has any. */
  #settleIncrements(mode: 'no key update' | 'committing'): Promise<void> | undefined {
    const { txn } = this.#backend;
    const turn = txn?.hasIncrements ? this.#newTurn(false) : undefined;
    return txn && turn?.settleIncrements(txn, mode).then(() => turn.warn()).finally(() => turn.end());
  }

  /** A wait that fails here ends the transaction, as any failure of a commit does. */
  #beforeCommit(): Promise<void> | undefined {
    this.#session.locks.idleSinceMs = undefined;
    return this.#settleIncrements('committing')?.catch((error) => {
      this.#backend.rollBack();
      throw error;
    });
  }

  /** If it fails, it keeps its locks for a retry. */
  #commitImplicit(): Promise<void> {
    const commit = (): Promise<void> => this.#backend.commitImplicit(true);
    return this.#beforeCommit()?.then(commit) ?? commit();
  }

  /** Inside the commit, where it cannot give way. */
  #runAtOnce(txn: Txn, statement: ClientStatement): void {
    try {
      const portal = new Portal(txn, statement);
      this.#sink.start(portal);
      while (portal.sendTo(this.#sink));
      txn.lockWrites();
      this.#finish(portal);
    } catch (error) {
      throw explainError(error, statement.command.text);
    }
  }

  /** Runs a portal as far as it can go without waiting. True if it must give way before it can end. */
  #advance(portal: Portal): boolean {
    const sink = this.#sink;
    while (portal.sendTo(sink)) {
      sink.sendNotices?.(this.#session);
      if (sink.isFull || this.#pace.due) return true;
    }
    return this.#session.owedSleepMs > 0;
  }

  /** The rows in a full sink are about to leave, so the sequence values in them are leased first. */
  async #giveWay(portal: Portal): Promise<boolean> {
    if (!this.#sink.isFull) return this.#pace.giveWay();
    if (this.#backend.queue.leases && portal.sent > 0) {
      await this.#leaseDraws(portal.txn, true);
      this.#leasedUpTo = this.#sink.position;
    }
    // A client that does not read its rows must not keep others waiting for its locks without a bound.
    const { locks } = this.#session;
    locks.fallIdle();
    const wanted = await this.#pace.giveWay();
    locks.idleSinceMs = undefined;
    return wanted;
  }

  /** As in PostgreSQL, the count of a query is that of the rows since it was last resumed. */
  #finish({ prepared, isSuspended, sent, count }: Portal): void {
    if (isSuspended) this.#sink.suspend?.();
    else this.#complete(prepared.command, prepared.columns ? sent : count);
  }

  #complete(command: string, count: number): void {
    this.#sink.sendNotices?.(this.#session);
    this.#sink.complete(command, count);
  }

  /** With `throwIfTaken`, it throws a conflict if another process has the values. Without, the commit will find that out. */
  async #leaseDraws(txn: Txn, throwIfTaken: boolean): Promise<void> {
    const { leases, ledger } = this.#backend.queue;
    if (leases) await this.#waitFor(leases.ensureLeased(readsOf(txn)));
    const lost = throwIfTaken && lostDraw(readsOf(txn));
    if (!lost) return;
    this.#sink.rewind(this.#leasedUpTo);
    throw conflictError(lost, ledger.head.state, txn.writeSet.state, this.#session.settings.role);
  }

  /**
   * Waits for other processes, until the statement is cancelled or times out. Cancelling does not stop `step`, so never
   * pass the commit of a transaction.
   */
  async #waitFor(step: Promise<void>): Promise<void> {
    const session = this.#session;
    // A call of the library has no timeout yet, and nobody can cancel it.
    if (session.processId === 0) return step;
    const deadlineMs = performance.now() + (session.settings.statementTimeoutMs || Infinity);
    const finished = step.then(() => true);
    while (!(await Promise.race([finished, this.#backend.queue.ledger.options.host.sleep(pollMs)]))) {
      session.poll();
      if (performance.now() > deadlineMs) throw statementTimeout();
    }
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

  /** For statements that must give way as they run. Other commits wait meanwhile, for a bounded time. */
  async #retryWithPriority({ statements, start }: Retryable, mark: SessionMark, elapsedMs: number): Promise<void> {
    const backend = this.#backend;
    const policy: RetryPolicy = {
      retries: retriesWithPriority,
      lossesForPriority: 1,
      delayMs: () => Infinity,
      holdMs: (losses) => 2 ** losses * (elapsedMs + this.#pace.longestInCommitMs),
    };
    let failure: unknown;
    await retry(backend.queue, policy, backend, async () => {
      try {
        this.#session.home.conflicts.retried(failure);
        this.#session.rewind(mark);
        for (const statement of statements) {
          this.#pace.startStatement?.();
          await this.#run(statement, Infinity, true);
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
