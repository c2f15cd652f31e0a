/**
 * Takes one statement of a session from its start to its command tag, and leases its sequence values before they are shown.
 *
 * While its results are still in the sink, a statement can be undone and run again unseen: once it has waited its `Turn`,
 * or if another process has leased the sequence values that it drew.
 */
import { ConflictError, conflictError } from '../level3/conflict.ts';
import { lostDraw } from '../level3/validate.ts';
import { explainError } from '../level4/engine.ts';
import { statementTimeout } from '../level4/execution.ts';
import type { Prepared } from '../level4/prepared.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Txn } from '../level4/txn.ts';
import { readsOf } from '../txn/commit.ts';
import type { Backend } from './backend.ts';
import type { Pace, Sink } from './client.ts';
import { Portal } from './portal.ts';
import { prepareStatement, refreshFor } from './prepare.ts';
import type { ClientStatement } from './statement.ts';
import { Turn } from './turn.ts';

const pollMs = 20;

/** What stays the same from one run of a statement to the next. */
interface Request {
  readonly limit: number;
  /** Whether the driver can retry its transaction. */
  readonly isRetryable: boolean;
  /** Absent if the session waits for no lock. */
  readonly turn: Turn | undefined;
}

/** How one run has ended. If it must run again, its results have been taken back, but for the description of its rows. */
type Outcome =
  { readonly again: false; readonly portal: Portal } | { readonly again: true; readonly portal: Portal | undefined };

export class StatementRunner {
  readonly #backend: Backend;
  readonly #session: SessionState;
  readonly #sink: Sink;
  readonly #pace: Pace;
  /** The sink's position after which the statement under way may have written sequence values that are not leased. */
  #leasedUpTo = 0;

  constructor(backend: Backend, sink: Sink, pace: Pace) {
    this.#backend = backend;
    this.#session = backend.session;
    this.#sink = sink;
    this.#pace = pace;
  }

  /** Runs a statement in the session's transaction, or `limit` rows of it. With `sharesRows`, its updates count on a retry. */
  async run(
    first: ClientStatement,
    limit: number,
    isRetryable: boolean,
    sharesRows: boolean = isRetryable,
  ): Promise<Portal> {
    const backend = this.#backend;
    const session = this.#session;
    const turn = Turn.start(backend, this.#pace.alarm, sharesRows);
    try {
      for (let statement = first; ; ) {
        const txn = backend.txnFor(statement.command);
        if (!turn) refreshFor(backend.queue.ledger, txn, statement);
        const waiting = turn?.mustStopSharing(txn, statement) && turn.strengthenUpdates(txn, 'no key update');
        if (waiting) await waiting;
        const undo = turn || backend.queue.leases ? { txn: txn.undoer(), mark: session.mark() } : undefined;
        const { position } = this.#sink;
        const { again, portal } = await this.#runOnce(txn, statement, { limit, isRetryable, turn });
        if (!again) return portal;
        portal?.close();
        undo?.txn();
        backend.forgetStatement();
        if (turn) await turn.wait();
        else session.locks.releaseAll('statement');
        // Only now, since a statement whose wait fails keeps its notices and what `currval` gives.
        if (undo) session.rewind(undo.mark);
        if (backend.txn) turn?.catchUp(backend.txn);
        // The columns may differ by now, which is no fault unless the client has been told of them.
        if (portal && !this.#sink.rewind(position)) statement = { ...statement, described: portal.prepared };
      }
    } finally {
      backend.keepSnapshot();
      turn?.end();
    }
  }

  /** Sends so many more rows of a statement that was suspended. */
  async resume(portal: Portal, limit: number): Promise<void> {
    portal.restartTimeout();
    portal.allow(limit);
    this.#leasedUpTo = this.#sink.position;
    while (this.#advance(portal) && (await this.#giveWay(portal)));
    if (this.#backend.queue.leases) await this.#leaseDraws(portal.txn, portal.sent > 0);
    portal.txn.lockWrites();
    this.#finish(portal);
  }

  /** Inside the commit, where it cannot give way. In a session that waits for locks, a busy one gives a `LockBusyError`. */
  runAtOnce(txn: Txn, statement: ClientStatement): void {
    const { locks, settings } = this.#session;
    locks.startStatement(settings.patience);
    try {
      const portal = new Portal(txn, statement);
      this.#sink.start(portal);
      while (portal.sendTo(this.#sink));
      txn.lockWrites(locks.patience && 'committing');
      txn.requireTurn();
      this.#finish(portal);
    } catch (error) {
      throw explainError(error, statement.command.text);
    } finally {
      locks.endStatement();
    }
  }

  complete(command: string, count: number): void {
    this.#sink.sendNotices?.(this.#session);
    this.#sink.complete(command, count);
  }

  /**
   * Waits for other processes, until the statement is cancelled or times out. Cancelling does not stop `step`, so never
   * pass the commit of a transaction.
   */
  async waitForProcesses(step: Promise<void>): Promise<void> {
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

  async #runOnce(txn: Txn, statement: ClientStatement, { limit, isRetryable, turn }: Request): Promise<Outcome> {
    const sink = this.#sink;
    const { leases } = this.#backend.queue;
    const { settings } = this.#session;
    // If another process has leased an earlier statement's sequence values, running this one again will not help.
    const mayDrawAgain = leases !== undefined && !lostDraw(readsOf(txn));
    let start = sink.position;
    let prepared: Prepared | undefined;
    let portal: Portal | undefined;
    turn?.startRun(txn);
    try {
      prepared = prepareStatement(txn, statement);
      portal = this.#backend.start(txn, statement, { lazy: limit !== Infinity, prepared });
      portal.allow(limit);
      sink.start(portal);
      start = sink.position;
      this.#leasedUpTo = start;
      for (let more = true; more; more &&= await this.#giveWay(portal)) {
        more = this.#advance(portal);
        if (turn?.mustRunAgain(txn, prepared, portal.hasRun) && txn.canUndo && sink.rewind(start))
          return { again: true, portal };
      }
      // The commit of a transaction that can be retried leases its values soon enough.
      if (leases && !isRetryable) await this.#leaseDraws(txn, mayDrawAgain || portal.sent > 0);
      this.#backend.checkMode(settings);
      if (turn) turn.finish(txn);
      else txn.lockWrites();
      this.#finish(portal);
      return { again: false, portal };
    } catch (error) {
      const again = error instanceof ConflictError ? mayDrawAgain : turn?.mustRunAgainAfter(txn, prepared, error);
      if (again && txn.canUndo && sink.rewind(start)) return { again, portal };
      throw error;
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
    else this.complete(prepared.command, prepared.columns ? sent : count);
  }

  /** With `throwIfTaken`, it throws a conflict if another process has the values. Without, the commit will find that out. */
  async #leaseDraws(txn: Txn, throwIfTaken: boolean): Promise<void> {
    const { leases, ledger } = this.#backend.queue;
    if (leases) await this.waitForProcesses(leases.ensureLeased(readsOf(txn)));
    const lost = throwIfTaken && lostDraw(readsOf(txn));
    if (!lost) return;
    this.#sink.rewind(this.#leasedUpTo);
    throw conflictError(lost, ledger.head.state, txn.writeSet.state, this.#session.settings.role);
  }
}
