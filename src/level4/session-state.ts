/**
 * What a session keeps from one statement to the next. A call of the library that has no session gets a copy of its
 * store's, which costs next to nothing.
 *
 * A rollback undoes only the settings and the transaction's locks (`Txn.restore`). The rest stays, as it does in PostgreSQL, unless the statements
 * are to run again unseen (`rewind`).
 */

import { VarveError } from '../common/errors.ts';
import type { Host } from '../common/host.ts';
import { sqlState } from '../common/sql-state.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import { ownerRoleId } from '../level2/definitions.ts';
import type { Counters } from '../level3/counters.ts';
import { Activity } from './activity.ts';
import { ConflictStatistics, type Contention } from './conflict-statistics.ts';
import type { CursorsMark, OpenCursors } from './cursors/open-cursors.ts';
import type { Command } from './engine.ts';
import type { JournaledStatement } from './journal.ts';
import { type Keeping, Locker } from './locks/locker.ts';
import { LockTable } from './locks/table.ts';
import type { Notice } from './notice.ts';
import { Channels, Listener } from './notifications.ts';
import type { SequenceValues } from './sequence-values.ts';
import { Settings } from './settings.ts';
import { type Outside, Tape } from './tape.ts';
import type { TemporarySpace } from './temporary/space.ts';
import type { Txn } from './txn.ts';

/** What all the sessions of one store share. */
export interface SessionHome {
  readonly host: Pick<Host, 'clock' | 'random'>;
  /** The name of the role that owns the file. */
  readonly user: string;
  /** It keeps none itself. */
  readonly locks: Locker;
  readonly channels: Channels;
  readonly conflicts: ConflictStatistics;
}

export function newHome(host: SessionHome['host'], user: string): SessionHome {
  const locks = new Locker(new LockTable(), 'nothing');
  return { host, user, locks, channels: new Channels(), conflicts: new ConflictStatistics() };
}

export interface SessionOptions {
  /** Recorded with its commits, in place of the store's user. */
  readonly user?: string;
  /** What `current_database()` gives. */
  readonly database?: string;
  /** The names of all the databases of its server. */
  readonly databases?: () => readonly string[];
  /**
   * Present where a folder is served. It takes over a statement about another database, which is part of no transaction,
   * and gives its command tag.
   */
  readonly runOutside?: (command: Command, session: SessionState, inBlock: boolean) => Promise<string> | undefined;
  /** What it starts with, and what RESET goes back to. */
  readonly settings?: Settings;
  /** Whether to keep notices for `takeNotices`. */
  readonly notices?: boolean;
  /** Whether `pg_sleep` is to add to `owedSleepMs`, for the client to wait, in place of blocking the thread. */
  readonly defersSleep?: boolean;
  /** Called at each poll. A statement keeps the event loop from turning, so this is the place to look for Ctrl-C. */
  readonly onPoll?: () => void;
}

/** What PREPARE keeps. */
export interface NamedStatement {
  readonly command: Command;
  readonly types: readonly SqlType[];
}

/** All that statements can change in a session. New state joins it here, and in `mark` and `rewind`. */
export interface SessionMark {
  readonly settings: Settings;
  readonly statements: ReadonlyMap<string, NamedStatement>;
  readonly sequenceValues: SequenceValues | undefined;
  readonly temporaryCounters: Counters | undefined;
  readonly cursors: CursorsMark | undefined;
  readonly seed: bigint | undefined;
  readonly noticeCount: number;
  readonly locksTaken: number;
}

const noStatements: ReadonlyMap<string, NamedStatement> = new Map();
const severities = ['debug', 'log', 'notice', 'warning', 'error'];

let lastProcessId = 0;

export class SessionState {
  readonly home: SessionHome;
  readonly options: SessionOptions;
  /** What `pg_backend_pid()` gives. A call of the library has 0. */
  readonly processId: number;
  readonly locks: Locker;
  /** Present for a connection, and shared with its copies. */
  listener: Listener | undefined;
  /** Present for a connection. */
  activity: Activity | undefined;
  /** What its transaction has met, if anything. It is kept here because a wait may give the transaction a new `Txn`. */
  contention: Contention | undefined;
  settings: Settings;
  statements: ReadonlyMap<string, NamedStatement> = noStatements;
  sequenceValues: SequenceValues | undefined;
  /** Present once it has made a temporary object, and shared with its copies. Only a commit changes its objects and rows. */
  temporary: TemporarySpace | undefined;
  /** Absent until a statement has needed them. */
  cursors: OpenCursors | undefined;
  /** Its transaction, if others may share that one's snapshot. */
  exported: { readonly id: string; readonly txn: Txn } | undefined;
  /** Present once `setseed` has been called: the state of the generator that `random` then uses. */
  seed: bigint | undefined;
  /** The time that its statement has asked to sleep, and has not slept yet. */
  owedSleepMs = 0;
  /** The statement under way, if its transaction keeps a journal. */
  recording: JournaledStatement | undefined;
  #notices: Notice[] | undefined;
  #interruption: Error | undefined;
  #pollsLeft = Infinity;

  private constructor(home: SessionHome, options: SessionOptions, processId: number, locks: Locker) {
    this.home = home;
    this.options = options;
    this.processId = processId;
    this.locks = locks;
    this.settings = this.defaults;
  }

  /** For a connection, which has a process id, and can keep locks and notices. */
  static connected(home: SessionHome, options: SessionOptions = {}): SessionState {
    const session = new SessionState(home, options, ++lastProcessId, new Locker(home.locks.table, 'all'));
    session.locks.session = session;
    session.listener = new Listener(home.channels);
    session.activity = new Activity(home.host);
    if (options.notices) session.#notices = [];
    return session;
  }

  /** For calls of the library. One that keeps locks must release them as it ends. */
  static unconnected(home: SessionHome, keeps: Exclude<Keeping, 'all'> = 'nothing'): SessionState {
    return new SessionState(home, {}, 0, keeps === 'nothing' ? home.locks : new Locker(home.locks.table, keeps));
  }

  /** For what is evaluated outside any store, such as the expressions of an index. */
  static detached(settings: Settings, clock: () => number = () => 0): SessionState {
    const home = newHome({ clock, random: () => 0 }, '');
    return new SessionState(home, { database: '', settings }, 0, home.locks);
  }

  /** The name that is recorded with each commit. */
  get user(): string {
    return this.options.user ?? this.home.user;
  }

  /** The name by which it knows the role of the file's owner. */
  get ownerName(): string {
    return this.defaults.identity.login === ownerRoleId ? this.user : this.home.user;
  }

  get database(): string {
    return this.options.database ?? 'varve';
  }

  /** What RESET goes back to. */
  get defaults(): Settings {
    return this.options.settings ?? Settings.initial;
  }

  /** Whether a copy that was given a number of polls has used more. */
  get isExhausted(): boolean {
    return this.#pollsLeft < 0;
  }

  /** One that starts as this is now, but keeps no locks, notices or seed. Its statements fail after `polls` polls in all. */
  copy(polls: number = Infinity): SessionState {
    const copy = new SessionState(this.home, this.options, this.processId, this.locks.observer);
    copy.listener = this.listener;
    copy.temporary = this.temporary;
    copy.settings = this.settings;
    copy.statements = this.statements;
    copy.sequenceValues = this.sequenceValues;
    copy.cursors = this.cursors?.emptyCopy();
    copy.owedSleepMs = this.owedSleepMs;
    copy.#pollsLeft = polls;
    return copy;
  }

  mark(): SessionMark {
    const { settings, statements, sequenceValues, seed } = this;
    const noticeCount = this.#notices?.length ?? 0;
    const temporaryCounters = this.temporary?.counters.clone();
    return {
      settings,
      statements,
      sequenceValues,
      temporaryCounters,
      cursors: this.cursors?.mark(),
      seed,
      noticeCount,
      locksTaken: this.locks.taken,
    };
  }

  /** Takes back what statements have done since a mark, so that they can run again. A lock that they freed stays free. */
  rewind({
    settings,
    statements,
    sequenceValues,
    temporaryCounters,
    cursors,
    seed,
    noticeCount,
    locksTaken,
  }: SessionMark): void {
    this.settings = settings;
    this.statements = statements;
    this.sequenceValues = sequenceValues;
    if (this.temporary && temporaryCounters) this.temporary.counters = temporaryCounters.clone();
    this.cursors?.rewind(cursors);
    this.seed = seed;
    this.#notices?.splice(noticeCount);
    if (this.locks.taken > locksTaken) this.locks.releaseAdvisorySince(locksTaken);
  }

  /** Microseconds since 1970. */
  clock(): number {
    const micros = this.home.host.clock() + Math.round(1000 * Math.min(this.owedSleepMs, 2 ** 31));
    return this.recording ? this.take('clock', () => micros) : micros;
  }

  random(): number {
    return this.recording ? this.take('random', () => this.#nextRandom()) : this.#nextRandom();
  }

  /** Gives `fresh()`, or in a re-execution of the statement, what that gave the first time. */
  take<T>(source: Outside, fresh: () => T): T {
    if (!this.recording) return fresh();
    this.recording.tape ??= new Tape();
    return this.recording.tape.take(source, fresh);
  }

  notice(notice: Notice): void {
    this.recording?.noticed(notice);
    if (!this.#notices) return;
    const least = severities.indexOf(this.settings.get('client_min_messages').replace('info', 'notice'));
    if (notice.severity === 'INFO' || severities.indexOf(notice.severity.toLowerCase()) >= least) {
      this.#notices.push(notice);
    }
  }

  get hasNotices(): boolean {
    return this.#notices !== undefined && this.#notices.length > 0;
  }

  takeNotices(): Notice[] {
    return this.#notices?.splice(0) ?? [];
  }

  /** Makes the statement under way fail at its next poll. */
  cancel(reason: Error = new VarveError(sqlState.query_canceled, 'canceling statement due to user request')): void {
    this.#interruption = reason;
  }

  /** Drops a cancel request that came too late for its statement, so that it cannot hit the next one. */
  forgetCancel(): void {
    this.#interruption = undefined;
  }

  /** Called now and then during a long statement. Throws if the statement was cancelled. */
  poll(): void {
    if (--this.#pollsLeft < 0) {
      throw new VarveError(sqlState.query_canceled, 'the re-execution of a transaction is taking too long');
    }
    this.options.onPoll?.();
    const interruption = this.#interruption;
    if (!interruption) return;
    this.#interruption = undefined;
    throw interruption;
  }

  /** With a seed, it is Knuth's 64-bit linear congruential generator, of which only the high bits are used. */
  #nextRandom(): number {
    if (this.seed === undefined) return this.home.host.random();
    this.seed = BigInt.asUintN(64, this.seed * 6364136223846793005n + 1442695040888963407n);
    return Number(this.seed >> 11n) / 2 ** 53;
  }
}
