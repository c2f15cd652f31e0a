/**
 * A transaction under way. It changes in place, a statement at a time. Every statement runs in one: that of a session,
 * of `transact`, or of one call on a database value. `src/txn` begins and commits it.
 */
import type { Locale } from '../common/types/sql-type.ts';
import type { Id } from '../level2/definitions.ts';
import type { CommitLink } from '../level3/later-commits.ts';
import type { Mark, WriteSet } from '../level3/write-set.ts';
import type { Journal } from './journal.ts';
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
}

export class Txn implements Locale {
  readonly session: SessionState;
  readonly writeSet: WriteSet;
  /** Set by `begin`. `commit` validates the transaction against the commits from here on. */
  readonly since: CommitLink | undefined;
  /** Whether the statement under way may not write. */
  readOnly: boolean;
  deferrals: Deferrals | undefined;
  /** Present if it is to be re-executed after a conflict. */
  journal: Journal | undefined;
  /** False once it has relied on something that running its plans again would not repeat. */
  reexecutable = true;
  readonly #alwaysReadOnly: boolean;
  #now: number | undefined;

  /** Without `now`, the clock is read when it is first needed. */
  constructor(session: SessionState, writeSet: WriteSet, readOnly: boolean, now?: number, since?: CommitLink) {
    this.session = session;
    this.writeSet = writeSet;
    this.since = since;
    this.readOnly = readOnly;
    this.#alwaysReadOnly = readOnly;
    this.#now = now;
  }

  get now(): number {
    this.#now ??= this.session.clock();
    return this.#now;
  }

  get timeZone(): string {
    return this.session.settings.timeZone;
  }

  /** A statement that starts read-only stays so, whatever it does to the setting. */
  startStatement(): void {
    this.readOnly = this.#alwaysReadOnly || this.session.settings.readOnly;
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
    };
  }

  /** Keeps what was done since a savepoint. As in PostgreSQL, a READ ONLY that was set since then ends with it. */
  release({ settings }: Savepoint): void {
    this.session.settings = this.session.settings.withModeOf(settings);
  }

  /** What was read since the savepoint is still validated at commit, since it may have decided to roll back. */
  restore({ mark, settings, deferrals, journalLength }: Savepoint): void {
    this.writeSet.rollBack(mark);
    this.session.settings = settings;
    this.deferrals = deferrals;
    this.journal?.rolledBack(journalLength);
  }
}
