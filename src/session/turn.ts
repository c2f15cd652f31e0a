/**
 * Makes one statement of a session wait its turn.
 *
 * The statement simply runs. If it then turns out to have met a busy lock, or something that has changed since the
 * snapshot, it is undone before its client has seen any of it. It waits, the snapshot moves forward, and it runs again.
 */
import { VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { isInterruption } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Conflict } from '../level3/validate.ts';
import type { Lock, UpdateMode } from '../level4/locks/lock.ts';
import type { Locker } from '../level4/locks/locker.ts';
import type { Patience } from '../level4/locks/table.ts';
import type { Prepared } from '../level4/prepared.ts';
import type { Settings } from '../level4/settings.ts';
import type { Txn } from '../level4/txn.ts';
import { reexecutableEntries } from '../txn/commit.ts';
import { conflictOfStatement, isBehind, isCheapToRefresh, refresh, refusal } from '../txn/refresh.ts';
import type { Backend } from './backend.ts';
import type { Alarm } from './client.ts';
import { Timer, waitFor } from './lock-wait.ts';
import { prepareStatement } from './prepare.ts';
import type { ClientStatement } from './statement.ts';
import { settingKinds } from './transaction-block.ts';

/** A statement that gives way can be overtaken in each run. After so many it goes on, and its commit decides. */
const mostStaleRuns = 3;

export class Turn {
  readonly #backend: Backend;
  readonly #locks: Locker;
  readonly #patience: Patience;
  readonly #alarm: Alarm | undefined;
  readonly #deadlineMs: number;
  /** Whether all its updates share their rows, because the driver will retry the transaction unseen if it loses a conflict. */
  readonly #sharesRows: boolean;
  #staleRuns = 0;
  /** How many records the transaction had when this run of the statement began. */
  #count = 0;
  /** Whether this run has been tested against the commits since the snapshot. */
  #isChecked = false;
  /** Why it must run again: a busy lock, or else a commit that has changed what it used. */
  #obstacle:
    | { readonly explicit: boolean; readonly lock?: Lock; readonly settings?: Settings; readonly conflict?: Conflict }
    | undefined;

  private constructor(backend: Backend, patience: Patience, alarm: Alarm | undefined, sharesRows: boolean) {
    const { locks, settings } = backend.session;
    this.#backend = backend;
    this.#locks = locks;
    this.#patience = patience;
    this.#alarm = alarm;
    this.#deadlineMs = settings.statementTimeoutMs ? performance.now() + settings.statementTimeoutMs : Infinity;
    this.#sharesRows = sharesRows;
    locks.startStatement(patience);
  }

  /** Undefined if the session waits for no lock. Call `end` when the statement has ended, however it did. */
  static start(backend: Backend, alarm: Alarm | undefined, sharesRows: boolean): Turn | undefined {
    const { patience } = backend.session.settings;
    return patience && new Turn(backend, patience, alarm, sharesRows);
  }

  /** Whether the transaction has updates that share their rows, and this statement could show their results. */
  mustStopSharing(txn: Txn, statement: ClientStatement): boolean {
    const { kind } = statement.command.statement;
    if (txn.updateMode === 'no key update' || this.#sharesRows || settingKinds.has(kind)) return false;
    return kind === 'select' || this.#modeFor(txn, prepareStatement(txn, statement)) === 'no key update';
  }

  /**
   * Updates that share their rows have not waited for one another. So before their transaction does what could show their
   * results, it takes its turn at those rows. Before it commits, it waits for the others that have done so. It gives a
   * promise only if it must wait.
   */
  strengthenUpdates(txn: Txn, mode: UpdateMode): Promise<void> | undefined {
    const busy = this.#locks.strengthenUpdates(mode);
    if (busy) return this.#wait(busy).then(() => this.strengthenUpdates(txn, mode));
    txn.updateMode = mode;
    if (mode !== 'committing') refresh(this.#backend.queue.ledger, txn);
    return undefined;
  }

  /** Call it before each run. */
  startRun({ writeSet }: Txn): void {
    this.#count = writeSet.count;
    this.#obstacle = undefined;
    this.#isChecked = false;
  }

  /** Call it whenever the statement pauses, and when it `hasRun` to its end. */
  mustRunAgain(txn: Txn, prepared: Prepared, hasRun: boolean): boolean {
    if (this.#isBlocked(txn, prepared)) return true;
    if (!hasRun || this.#isChecked) return false;
    this.#isChecked = true;
    return this.#isStale(txn, prepared, false);
  }

  /** An error may come of a row that another is changing or has changed, so the statement gets its turn first. */
  mustRunAgainAfter(txn: Txn, prepared: Prepared | undefined, error: unknown): boolean {
    if (!(error instanceof VarveError) || isInterruption(error) || /^(08|57|XX)/.test(error.code)) return false;
    return this.#isBlocked(txn, prepared) || this.#isStale(txn, prepared, true);
  }

  /** A lock may guard more than its own row, so after taking one the transaction should see what its last holder wrote. */
  finish(txn: Txn): void {
    const isDue = this.#locks.asked && isBehind(txn);
    if (isDue && (isCheapToRefresh(txn) || txn.costlyRefreshes++ < limits.costlyRefreshes))
      refresh(this.#backend.queue.ledger, txn);
    this.warn();
  }

  /** For a statement that has been undone: waits for its lock, if one was busy. */
  async wait(): Promise<void> {
    this.#backend.session.owedSleepMs = 0;
    if (this.#obstacle?.lock) await this.#wait(this.#obstacle.lock, this.#obstacle.settings);
  }

  /** After that, moves the snapshot forward. If it cannot, an explicit lock fails, and a write goes on to its commit. */
  catchUp(txn: Txn): void {
    const { ledger } = this.#backend.queue;
    const conflict = refresh(ledger, txn) ?? (isBehind(txn) ? this.#obstacle?.conflict : undefined);
    if (!conflict) return;
    if (this.#obstacle?.explicit) throw refusal(ledger, txn, conflict);
    this.#staleRuns = mostStaleRuns;
  }

  /** Warns of an explicit lock that the statement has gone on without. */
  warn(): void {
    const { overridden } = this.#locks;
    if (!overridden) return;
    this.#locks.overridden = undefined;
    const processId = overridden.owner.session?.processId;
    this.#backend.session.notice({
      severity: 'WARNING',
      code: sqlState.warning,
      message: `going on without a ${overridden.lock.kind} lock that ${processId ? `process ${processId}` : 'a call of the library'} holds`,
      detail: 'Its holder has been idle for longer than varve.lock_wait, or waits for this session.',
      hint: 'One of the two transactions may now fail with 40001.',
    });
  }

  end(): void {
    this.#locks.endStatement();
  }

  /** A statement's updates may share their rows if running it again at commit would mend a conflict. */
  #modeFor(txn: Txn, prepared: Prepared | undefined): UpdateMode {
    if (this.#sharesRows) return 'committing';
    const { head } = this.#backend.queue.ledger;
    return prepared?.blind && isCheapToRefresh(txn) && reexecutableEntries(txn, head) ? 'increment' : 'no key update';
  }

  /** Takes the locks of what the statement has written so far. True if one is busy. */
  #isBlocked(txn: Txn, prepared: Prepared | undefined): boolean {
    const locks = this.#locks;
    if (txn.hasUnlockedWrites) txn.lockWrites(this.#modeFor(txn, prepared));
    const lock = locks.blocked;
    if (lock) this.#obstacle = { lock, explicit: lock.explicit, settings: locks.settingsWhenBlocked };
    return lock !== undefined;
  }

  /** For a statement that has ended. True if it has used something that has changed since. */
  #isStale(txn: Txn, prepared: Prepared | undefined, failed: boolean): boolean {
    const { asked } = this.#locks;
    if (!isBehind(txn) || this.#staleRuns === mostStaleRuns) return false;
    const explicit = asked || prepared?.locks !== undefined;
    if (!explicit) {
      const writes = prepared?.writes || txn.writeSet.count > this.#count;
      // Running again at commit mends these, but would turn the 23505 of an INSERT into 40001.
      const isMended =
        !failed &&
        (this.#sharesRows || (prepared?.command === 'UPDATE' && this.#modeFor(txn, prepared) === 'increment'));
      if (!writes || isMended || txn.overtakenBy) return false;
    }
    const conflict = conflictOfStatement(txn);
    if (conflict) {
      this.#staleRuns++;
      this.#obstacle = { conflict, explicit };
    }
    return conflict !== undefined;
  }

  #wait(lock: Lock, settings: Settings = this.#backend.session.settings): Promise<void> {
    return waitFor(lock, this.#backend, this.#alarm ?? new Timer(), {
      patience: this.#patience,
      deadlineMs: this.#deadlineMs,
      settings,
    });
  }
}

/** `Turn.strengthenUpdates`, before COMMIT or COPY. It gives a promise only if it must wait. */
export function strengthenUpdates(
  backend: Backend,
  alarm: Alarm | undefined,
  mode: UpdateMode,
): Promise<void> | undefined {
  const { txn } = backend;
  const turn =
    txn && txn.updateMode !== mode && txn.updateMode !== 'no key update'
      ? Turn.start(backend, alarm, false)
      : undefined;
  if (!txn || !turn) return undefined;
  let waiting: Promise<void> | undefined;
  try {
    waiting = turn.strengthenUpdates(txn, mode);
    if (!waiting) turn.warn();
    return waiting?.then(() => turn.warn()).finally(() => turn.end());
  } finally {
    if (!waiting) turn.end();
  }
}
