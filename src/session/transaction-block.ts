/**
 * What a session keeps around its `Txn`, from BEGIN or from the first statement: whether it has failed, and the names
 * of its savepoints. As in PostgreSQL, the snapshot is not taken until a statement needs it.
 */
import { unsupported, VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Catalog } from '../level3/catalog.ts';
import { ReadSet } from '../level3/read-set.ts';
import { findSession } from '../level4/session-registry.ts';
import { rightsIn } from '../level4/session-role.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Settings } from '../level4/settings.ts';
import type { Statement } from '../level4/syntax/tree/statement.ts';
import type { Savepoint, Txn } from '../level4/txn.ts';
import { begin, beginJournaled } from '../txn/commit.ts';
import type { Ledger } from '../txn/ledger.ts';

/** These cannot look at the database. */
export const settingKinds = new Set<Statement['kind']>(['set', 'setTransaction', 'reset', 'show']);

export function setReadOnly(session: SessionState, readOnly: boolean): void {
  const { settings } = session;
  if (readOnly !== settings.readOnly) session.settings = settings.with('transaction_read_only', `${readOnly}`);
}

/** Starts a transaction: applies the session's default for READ ONLY. */
export function enterTransaction(session: SessionState): void {
  if (session.settings.readOnlyByDefault) setReadOnly(session, true);
}

/**
 * Ends a transaction: drops its local settings and frees its locks. A rollback gives the settings to go back to. One that
 * is about to be retried `keepsLocks`, so that no waiter comes between.
 */
export function leaveTransaction(session: SessionState, settingsBefore?: Settings, keepsLocks = false): void {
  session.settings = settingsBefore ?? session.settings.lasting;
  session.exported = undefined;
  session.cursors?.endTransaction(settingsBefore === undefined);
  if (!keepsLocks) session.locks.releaseAll('transaction');
  if (session.activity) session.activity.transaction = undefined;
}

export class TransactionBlock {
  /** Whether BEGIN has been said. If not, it ends with its script. */
  explicit = false;
  #failed = false;
  #catalogAtFailure: Catalog | undefined;
  readonly settingsBefore: Settings;
  readonly #ledger: Ledger;
  readonly #session: SessionState;
  readonly startedAt: number;
  #txn: Txn | undefined;
  /** Whether the client has had a result or an error from the snapshot. */
  #hasShownSnapshot = false;
  readonly #savepoints: { readonly name: string; readonly epoch: number; readonly savepoint: Savepoint }[] = [];
  /** Rises with each SAVEPOINT and ROLLBACK TO, so that a portal can tell whether it has been rolled back. */
  #epoch = 0;
  /** The stretches of epochs that were rolled back, in order. */
  readonly #undone: { readonly first: number; readonly last: number }[] = [];

  constructor(ledger: Ledger, session: SessionState) {
    this.#ledger = ledger;
    this.#session = session;
    this.startedAt = session.clock();
    if (session.activity) session.activity.transaction = this;
    this.settingsBefore = session.settings;
    enterTransaction(session);
  }

  /** Absent until a statement has needed a snapshot. */
  get txn(): Txn | undefined {
    return this.#txn;
  }

  get failed(): boolean {
    return this.#failed;
  }

  /** Absent until it has a snapshot. */
  get catalog(): Catalog | undefined {
    return this.#failed ? this.#catalogAtFailure : this.#txn?.writeSet.state.catalog;
  }

  get epoch(): number {
    return this.#epoch;
  }

  /** The first statement that can look at the database takes the snapshot. SET and SHOW cannot. */
  txnFor(statement: Statement): Txn {
    const txn = this.#anyTxn();
    if (!settingKinds.has(statement.kind)) this.#txn = txn;
    txn.isBlock = this.explicit;
    return txn;
  }

  /** Begins where the transaction that called `pg_export_snapshot` did. A commit is validated from there. */
  importSnapshot(id: string): void {
    if (!this.explicit || this.#txn || this.#savepoints.length > 0)
      throw new VarveError(
        sqlState.active_sql_transaction,
        'SET TRANSACTION SNAPSHOT must be called after BEGIN and before any query',
      );
    const session = this.#session;
    const other = findSession(Number.parseInt(id, 10))?.state;
    if (other?.home !== session.home || other.exported?.id !== id)
      throw new VarveError(sqlState.undefined_object, `snapshot "${id}" does not exist`);
    // Rights are those of the snapshot, which may have been revoked since.
    if (other.settings.sessionRole !== session.settings.sessionRole && !rightsIn(this.#anyTxn()).superuser)
      throw new VarveError(sqlState.insufficient_privilege, "permission denied to import another role's snapshot");
    const { snapshot, since } = other.exported.txn;
    // They may rest on what was made since, and would then be dropped.
    if (session.temporary && snapshot?.state.catalog !== this.#ledger.head.state.catalog)
      throw unsupported('importing a snapshot of an older schema into a session with temporary objects');
    this.#txn = begin(this.#ledger, session, this.startedAt, snapshot);
    this.#txn.since = since;
    this.#txn.pinSnapshot();
    this.keepSnapshot();
  }

  /** Only a rollback can follow, so what was written is let go of now: the error may be that it did not fit in memory. */
  fail(): void {
    this.#catalogAtFailure = this.catalog;
    this.#failed = true;
    this.keepSnapshot();
    this.#txn?.writeSet.clear();
    this.#session.locks.releaseAll('transaction', this.#savepoints.at(-1)?.savepoint.locksTaken);
  }

  /** For a rollback: counts what the transaction has met for `_conflicts`. */
  abandon(): void {
    const { contention, home } = this.#session;
    const writeSet = this.#txn?.writeSet;
    this.#session.contention = undefined;
    if (!contention) return;
    home.conflicts.record(writeSet?.reads ?? new ReadSet(), writeSet?.effectsFrom(0) ?? [], {
      committed: false,
      contention,
    });
  }

  /** Call it when the client is to see what a statement gave. */
  keepSnapshot(): void {
    if (this.#txn) this.#hasShownSnapshot = true;
  }

  /** For a statement that showed nothing. If it was the first, the next one takes a new snapshot. */
  forgetStatement(): void {
    if (!this.#hasShownSnapshot) this.#txn = undefined;
  }

  /** Call it after whatever may have changed the settings from `before`. */
  checkMode(before: Settings): void {
    if (before.readOnly && !this.#session.settings.readOnly && (this.#txn || this.#savepoints.length > 0)) {
      // ROLLBACK AND CHAIN carries the mode over, so the refused one must not stay.
      this.#session.settings = before;
      throw new VarveError(sqlState.active_sql_transaction, 'transaction read-write mode must be set before any query');
    }
  }

  savepoint(name: string): void {
    this.#savepoints.push({ name, epoch: ++this.#epoch, savepoint: this.#anyTxn().savepoint() });
  }

  release(name: string): void {
    const [{ savepoint }] = this.#savepoints.splice(this.#indexOf(name));
    this.#anyTxn().release(savepoint);
  }

  rollbackTo(name: string): void {
    const index = this.#indexOf(name);
    const { savepoint, epoch } = this.#savepoints[index];
    this.#savepoints.length = index + 1;
    this.#anyTxn().restore(savepoint);
    this.#failed = false;
    this.#undone.length = this.#undone.findLastIndex(({ first }) => first < epoch) + 1;
    this.#undone.push({ first: epoch, last: this.#epoch++ });
  }

  /** Whether what was made in an epoch has been rolled back. */
  hasUndone(epoch: number): boolean {
    return epoch <= (this.#undone.findLast(({ first }) => first <= epoch)?.last ?? -1);
  }

  /** Before the snapshot is taken, gives one on the newest database, which is used once and dropped. */
  #anyTxn(): Txn {
    return this.#txn ?? beginJournaled(this.#ledger, this.#session, this.startedAt);
  }

  #indexOf(name: string): number {
    const index = this.#savepoints.findLastIndex((savepoint) => savepoint.name === name);
    if (index < 0) throw new VarveError(sqlState.invalid_savepoint_specification, `savepoint "${name}" does not exist`);
    return index;
  }
}
