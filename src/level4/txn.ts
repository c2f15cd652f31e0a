/**
 * A transaction under way. It changes in place, a statement at a time. Every statement runs in one: that of a session,
 * of `transact`, or of one call on a database value. `src/txn` begins and commits it.
 */

import type { Locale } from '../common/types/sql-type.ts';
import type { Id } from '../level2/definitions.ts';
import type { Version } from '../level3/history/version.ts';
import type { CommitLink } from '../level3/later-commits.ts';
import type { Conflict } from '../level3/validate.ts';
import type { Mark, WriteSet } from '../level3/write-set.ts';
import type { CursorsMark } from './cursors/open-cursors.ts';
import type { Journal } from './journal.ts';
import type { UpdateMode } from './locks/lock.ts';
import { LockBusyError } from './locks/locker.ts';
import type { SessionState } from './session-state.ts';
import type { Settings } from './settings.ts';

/** What SET CONSTRAINTS has said: whether each constraint is deferred. `noId` stands for ALL. */
export type Deferrals = ReadonlyMap<Id, boolean>;

/** All that a rollback undoes. New state joins it here, and in `savepoint` and `restore`. */
export interface Savepoint {
  readonly mark: Mark;
  readonly settings: Settings;
  readonly deferrals: Deferrals | undefined;
  readonly journalLength: number;
  /** The `marks` that its transaction had. */
  readonly marks: readonly Mark[] | undefined;
  readonly locksTaken: number;
  readonly lockedRecords: number;
  readonly cursorsOpened: number;
}

export class Txn implements Locale {
  readonly session: SessionState;
  /** A refresh replaces it, between two statements. */
  writeSet: WriteSet;
  /** Set by `begin`, and moved by a refresh. `commit` validates the transaction against the commits from here on. */
  since: CommitLink | undefined;
  /** The database that `since` follows. */
  snapshot: Version | undefined;
  /** Set by a refresh that re-executed it: what a savepoint from before then means, by the length of the journal. */
  marks: readonly Mark[] | undefined;
  /** Why a refresh failed. No other is tried. */
  overtakenBy: Conflict | undefined;
  /** How often it has taken a lock while it was too long for a cheap refresh. */
  costlyRefreshes = 0;
  /** Queries that are half read, and `pinSnapshot`. They go on reading the old snapshot, so there can be no refresh. */
  openQueries = 0;
  /** The weakest mode in which its updates hold their rows. */
  updateMode: UpdateMode = 'no key update';
  /** Whether its client keeps it open from one call to the next, as after BEGIN. */
  isBlock = false;
  /** Whether the statement under way may not write. */
  readOnly: boolean;
  deferrals: Deferrals | undefined;
  /** Present if it is to be re-executed after a conflict. */
  journal: Journal | undefined;
  /** False once it has relied on something that running its plans again would not repeat. */
  reexecutable = true;
  /** That of a snapshot's query, or of a store that is read-only. */
  readonly alwaysReadOnly: boolean;
  #now: number | undefined;
  /** How many of its records have had their locks. */
  #lockedRecords = 0;
  #cursorsBefore: CursorsMark | undefined;

  /** Without `now`, the clock is read when it is first needed. */
  constructor(session: SessionState, writeSet: WriteSet, readOnly: boolean, now?: number, since?: CommitLink) {
    this.session = session;
    this.writeSet = writeSet;
    this.since = since;
    this.readOnly = readOnly;
    this.alwaysReadOnly = readOnly;
    this.#now = now;
  }

  get now(): number {
    this.#now ??= this.session.clock();
    return this.#now;
  }

  get timeZone(): string {
    return this.session.settings.timeZone;
  }

  /** For a snapshot that is shared with another transaction: neither a refresh nor a re-execution may leave it. */
  pinSnapshot(): void {
    this.openQueries++;
    this.reexecutable = false;
  }

  /** A statement that starts read-only stays so, whatever it does to the setting. */
  startStatement(): void {
    this.readOnly = this.alwaysReadOnly || this.session.settings.readOnly;
  }

  /** Call it before an effect that undoing the statement would not take back. It stops a statement that has yet to wait. */
  requireTurn(): void {
    const { locks } = this.session;
    this.lockWrites();
    if (locks.blocked && this.canUndo) throw new LockBusyError(locks.blocked, 'transaction');
  }

  get hasUnlockedWrites(): boolean {
    return this.writeSet.count > this.#lockedRecords;
  }

  /** Takes the locks of what it has written since this was last called. Call it first when taking any other, to keep their order. */
  lockWrites(updates: UpdateMode = 'no key update'): void {
    const { writeSet } = this;
    const { locks } = this.session;
    if (!this.hasUnlockedWrites) return;
    if (locks.heedsWrites) {
      const effects = writeSet.effectsFrom(this.#lockedRecords);
      locks.takeForWrites(effects, updates);
      const shares = updates !== 'no key update' && effects.some((effect) => effect.kind === 'row' && effect.before);
      if (shares) this.updateMode = updates;
    }
    this.#lockedRecords = writeSet.count;
  }

  /**
   * A savepoint costs the next write a copy of one path in each index, and going back to it is free. For one that is
   * `seldom` gone back to, such as that before each statement, the costs are the other way round.
   */
  savepoint(use: 'often' | 'seldom' = 'often'): Savepoint {
    return {
      mark: use === 'often' ? this.writeSet.savepoint() : this.writeSet.mark(),
      settings: this.session.settings,
      deferrals: this.deferrals,
      journalLength: this.journal?.length ?? 0,
      marks: this.marks,
      locksTaken: this.session.locks.taken,
      lockedRecords: this.#lockedRecords,
      cursorsOpened: this.session.cursors?.opened ?? 0,
    };
  }

  /** Keeps what was done since a savepoint. As in PostgreSQL, a READ ONLY that was set since then ends with it. */
  release({ settings }: Savepoint): void {
    this.session.settings = this.session.settings.withModeOf(settings);
  }

  /** What was read since the savepoint is still validated at commit, since it may have decided to roll back. */
  restore({
    mark,
    settings,
    deferrals,
    journalLength,
    marks,
    locksTaken,
    lockedRecords,
    cursorsOpened,
  }: Savepoint): void {
    this.writeSet.rollBack(this.marks && marks !== this.marks ? this.marks[journalLength] : mark);
    this.session.locks.releaseAll('transaction', locksTaken);
    this.#lockedRecords = Math.min(lockedRecords, this.writeSet.count);
    this.session.settings = settings;
    this.deferrals = deferrals;
    this.session.cursors?.closeSince(cursorsOpened);
    this.journal?.rolledBack(journalLength);
  }

  /** False if the statement under way has done what `undoer` cannot take back. */
  get canUndo(): boolean {
    return this.session.cursors?.canRewind(this.#cursorsBefore) ?? true;
  }

  /**
   * Gives a function that takes back the next statement as if it had never run, for one that its client has not seen.
   * Its reads and its place in the journal go too, but its locks keep its turn.
   */
  undoer(): () => void {
    const { reexecutable, journal } = this;
    const { reads } = this.writeSet;
    const [savepoint, undoJournal] = [this.savepoint('seldom'), journal?.undoer()];
    const draws = reads?.draws && new Map(reads.draws);
    const cursors = this.session.cursors?.mark();
    this.#cursorsBefore = cursors;
    reads?.startStatement();
    return () => {
      this.session.locks.keepTurn(savepoint.locksTaken);
      this.restore(savepoint);
      this.session.cursors?.rewind(cursors);
      undoJournal?.();
      this.reexecutable = reexecutable;
      reads?.forgetStatement();
      if (reads) reads.draws = draws;
    };
  }
}
