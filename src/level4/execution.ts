/** What a statement runs in, by lifetime: a connection, a transaction within it, and one execution within that. */
import { VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { checkHeap, type Watcher } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Int64, Value } from '../common/values/value.ts';
import type { Id } from '../level2/definitions.ts';
import type { Origin } from '../level2/records.ts';
import type { State } from '../level3/state.ts';
import type { WriteSet } from '../level3/write-set.ts';
import { AdvisoryLocks } from './advisory-locks.ts';
import type { CallContext } from './functions/builtin.ts';
import type { Settings } from './settings.ts';

export interface Notice {
  readonly severity: 'DEBUG' | 'LOG' | 'INFO' | 'NOTICE' | 'WARNING';
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly hint?: string;
}

/** A source of values that are not the database's: the clock, chance, or a counter by its id. */
export type Outside = string | Id;

/** Another client of the same server and database. */
export interface Peer {
  readonly login: Id;
  cancel(): void;
  terminate(): void;
}

export interface Connection {
  /** The name that is recorded with each commit. */
  readonly user: string;
  /** The name by which it knows the role of the file's owner. */
  readonly ownerName: string;
  /** The name by which it knows the database. */
  readonly database: string;
  /** The names of all that its server has. */
  readonly databases?: () => readonly string[];
  readonly peer?: (processId: number) => Peer | undefined;
  /** The time that its statement has asked to sleep, and has not yet slept. Absent if the driver cannot wait. */
  owedMs?: number;
  /** Tells a session from the others. A call of the library has 0. */
  readonly processId: number;
  readonly locks: AdvisoryLocks;
  settings: Settings;
  /** The value that each sequence last gave this connection, with the most recently used last. */
  readonly drawn: Map<Id, Int64>;
  /** Microseconds since 1970. */
  clock(): number;
  random(): number;
  /** Takes the place of `random` once `setseed` has been called. */
  seeded?: () => number;
  /** Gives `fresh()`, or in a replay of the statement, what that gave the first time. */
  take<T>(source: Outside, fresh: () => T): T;
  notice(notice: Notice): void;
  /** Called now and then during a long statement. Throws if it was cancelled. */
  poll(): void;
}

/** For what is evaluated outside any session: an index's expressions. */
export function detachedConnection(settings: Settings): Connection {
  return {
    user: '',
    ownerName: '',
    database: '',
    processId: 0,
    locks: new AdvisoryLocks(),
    settings,
    drawn: new Map(),
    clock: () => 0,
    random: () => 0,
    take: (_, fresh) => fresh(),
    notice(): void {},
    poll(): void {},
  };
}

/** One transaction of a connection. */
export class Txn {
  readonly session: Connection;
  readonly writeSet: WriteSet;
  readOnly: boolean;
  /** What SET CONSTRAINTS has said: whether each constraint is deferred. `noId` stands for ALL. */
  deferrals: ReadonlyMap<Id, boolean> | undefined;
  /** False once it has relied on something that running its plans again would not repeat. */
  reexecutable = true;
  #now: number | undefined;

  /** Without `now`, the clock is read when it is first needed. */
  constructor(session: Connection, writeSet: WriteSet, readOnly: boolean, now?: number) {
    this.session = session;
    this.writeSet = writeSet;
    this.readOnly = readOnly;
    this.#now = now;
  }

  get now(): number {
    this.#now ??= this.session.clock();
    return this.#now;
  }
}

export function statementTimeout(): VarveError {
  return new VarveError(sqlState.query_canceled, 'canceling statement due to statement timeout');
}

const checkpointsPerPoll = 64;

/** One run of one statement. Compiled plans are shared, so all that varies between runs is here. */
export class Execution implements CallContext, Watcher {
  readonly txn: Txn;
  /** The parameters, and after them the registers that carry outer columns into subqueries. */
  readonly values: Value[];
  /** What the statement reads: the database as it was when the statement began. */
  readonly snapshot: State;
  readonly timeZone: string;
  /** The statement that a routine, trigger or foreign key is running this one for. */
  readonly caller: Execution | undefined;
  readonly depth: number;
  origin: Origin;
  /** How many triggers it is inside. */
  triggerDepth: number;
  /** Set while a schema statement goes through a table's rows, which nothing that it calls may change. */
  inAlteration: boolean;
  /** The statement that this one is a part of: itself, unless it is a cascade. */
  statement: Execution = this;
  /** If it writes and calls routines: the records of the rows that it has changed itself, as they were. */
  changed: Set<Value> | undefined;
  /** How many rows it inserted, updated or deleted. */
  count = 0;
  /** Results kept for the rest of the run, by a number that the compiler gave out. */
  memos: unknown[] | undefined;
  /** What waits for the end of the statement: foreign keys and AFTER triggers. */
  pending: ((execution: Execution) => void)[] | undefined;
  /** By `performance.now()`. */
  #deadlineMs: number;
  #statementTime: number | undefined;
  /** The outermost statement, which counts the checkpoints of all that it calls. */
  readonly #root: Execution;
  #checkpoints: number;

  constructor(txn: Txn, values: Value[], snapshot: State, caller?: Execution) {
    const { timeZone, statementTimeoutMs } = txn.session.settings;
    this.txn = txn;
    this.values = values;
    this.snapshot = snapshot;
    this.timeZone = timeZone;
    this.caller = caller;
    this.#root = caller ? caller.#root : this;
    // A load of many small statements must come to a poll too.
    this.#checkpoints = txn.writeSet.count;
    this.depth = caller ? caller.depth + 1 : 0;
    this.triggerDepth = caller ? caller.triggerDepth : 0;
    this.inAlteration = caller ? caller.inAlteration : false;
    this.origin = caller ? caller.origin : 'statement';
    this.#deadlineMs = caller ? caller.#deadlineMs : statementTimeoutMs && performance.now() + statementTimeoutMs;
    if (this.depth > limits.callDepth) {
      throw new VarveError(sqlState.statement_too_complex, 'stack depth limit exceeded', {
        hint: `Routines and triggers may call one another ${limits.callDepth} deep.`,
      });
    }
  }

  get now(): number {
    return this.txn.now;
  }

  get statementTime(): number {
    this.#statementTime ??= this.caller ? this.caller.statementTime : this.clock();
    return this.#statementTime;
  }

  clock(): number {
    return this.txn.session.clock();
  }

  random(): number {
    const { session } = this.txn;
    return session.seeded ? session.take('random', session.seeded) : session.random();
  }

  /** Call it for each batch of rows, or each row that is written. What is `growing` is refused memory sooner. */
  checkInterrupts(growing = false): void {
    if (++this.#root.#checkpoints % checkpointsPerPoll !== 0) return;
    this.check();
    checkHeap(growing);
  }

  check(): void {
    this.checkDeadline();
    this.txn.session.poll();
  }

  checkDeadline(): void {
    if (this.#deadlineMs !== 0 && performance.now() > this.#deadlineMs) throw statementTimeout();
  }

  restartTimeout(): void {
    const { statementTimeoutMs } = this.txn.session.settings;
    this.#deadlineMs = statementTimeoutMs && performance.now() + statementTimeoutMs;
  }

  /** What a commit needs to evaluate one of this statement's filters again: today's registers, and no deadline. */
  asOfNow(): Execution {
    const copy = new Execution(this.txn, this.values.slice(), this.snapshot);
    copy.memos = this.memos;
    copy.#deadlineMs = 0;
    return copy;
  }

  atEnd(task: (execution: Execution) => void): void {
    this.pending ??= [];
    this.pending.push(task);
  }

  notice(code: string, message: string, detail?: string): void {
    this.txn.session.notice({ severity: 'NOTICE', code, message, detail });
  }
}
