/** One run of one statement: its parameters, its snapshot, its deadline, and what waits for its end. */
import { VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { checkHeap, type Watcher } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Value } from '../common/values/value.ts';
import type { Origin } from '../level2/records.ts';
import type { State } from '../level3/state.ts';
import type { CallContext } from './functions/builtin.ts';
import type { Txn } from './txn.ts';

export function statementTimeout(): VarveError {
  return new VarveError(sqlState.query_canceled, 'canceling statement due to statement timeout');
}

function checkDepth(depth: number): void {
  if (depth <= limits.callDepth) return;
  throw new VarveError(sqlState.statement_too_complex, 'stack depth limit exceeded', {
    hint: `Routines and triggers may call one another ${limits.callDepth} deep.`,
  });
}

const checksPerPoll = 64;

/** Compiled plans are shared, so all that varies between runs is here. */
export class Execution implements CallContext, Watcher {
  readonly txn: Txn;
  /** The parameters, and after them the registers that carry outer columns into subqueries. */
  readonly values: Value[];
  /** What the statement reads: the database as it was when the statement began. */
  readonly snapshot: State;
  timeZone: string;
  /** The statement that a routine, trigger or foreign key is running this one for. */
  readonly caller: Execution | undefined;
  depth: number;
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
  /** It is a copy that a commit evaluates filters with, and that must read nothing. */
  isValidating = false;
  /** What waits for the end of the statement: foreign keys and AFTER triggers. */
  pending: ((execution: Execution) => void)[] | undefined;
  /** By `performance.now()`. */
  #deadlineMs: number;
  #statementTime: number | undefined;
  /** The outermost statement, which counts the `checkInterrupts` of all that it calls. */
  readonly #root: Execution;
  #checks: number;

  constructor(txn: Txn, values: Value[], snapshot: State, caller?: Execution) {
    const { timeZone, statementTimeoutMs } = txn.session.settings;
    this.txn = txn;
    this.values = values;
    this.snapshot = snapshot;
    this.timeZone = timeZone;
    this.caller = caller;
    this.#root = caller ? caller.#root : this;
    // A load of many small statements must come to a poll too.
    this.#checks = txn.writeSet.count;
    this.depth = caller ? caller.depth + 1 : 0;
    this.triggerDepth = caller ? caller.triggerDepth : 0;
    this.inAlteration = caller ? caller.inAlteration : false;
    this.origin = caller ? caller.origin : 'statement';
    this.#deadlineMs = caller ? caller.#deadlineMs : statementTimeoutMs && performance.now() + statementTimeoutMs;
    checkDepth(this.depth);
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
    return this.txn.session.random();
  }

  /** Call it for each batch of rows, or each row that is written. What is `growing` is refused memory sooner. */
  checkInterrupts(growing = false): void {
    if (++this.#root.#checks % checksPerPoll !== 0) return;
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

  /** For a commit to evaluate one of this statement's filters: a copy with the current registers, and no deadline. */
  copyForValidation(): Execution {
    const copy = new Execution(this.txn, this.values.slice(), this.snapshot);
    this.memos ??= [];
    copy.memos = this.memos;
    copy.isValidating = true;
    copy.#deadlineMs = 0;
    return copy;
  }

  /** Of one that has not run: another with the same parameters and time zone. */
  copyIn(txn: Txn = this.txn, snapshot: State = this.snapshot): Execution {
    const copy = new Execution(txn, this.values.slice(), snapshot);
    copy.timeZone = this.timeZone;
    return copy;
  }

  /** For a cursor's query, which outlives its caller: it goes on within the limits of the statement that fetches. */
  runFor(fetcher: Execution): void {
    this.#deadlineMs = fetcher.#deadlineMs;
    this.depth = fetcher.depth + 1;
    this.triggerDepth = fetcher.triggerDepth;
    this.inAlteration = fetcher.inAlteration;
    this.origin = fetcher.origin;
    checkDepth(this.depth);
  }

  atEnd(task: (execution: Execution) => void): void {
    this.pending ??= [];
    this.pending.push(task);
  }

  notice(code: string, message: string, detail?: string): void {
    this.txn.session.notice({ severity: 'NOTICE', code, message, detail });
  }
}
