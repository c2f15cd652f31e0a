/** A statement that has been started, and hands out its rows as the engine holds them, a batch at a time. */
import { VarveError } from '../common/errors.ts';
import { watch, watching } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Locale } from '../common/types/sql-type.ts';
import { explainError } from '../level4/engine.ts';
import type { Execution } from '../level4/execution.ts';
import { type Batch, type Prepared, type StartOptions, start } from '../level4/prepared.ts';
import type { Txn } from '../level4/txn.ts';
import { prepareStatement, runStatement } from './prepare.ts';
import { type ClientStatement, valuesOf } from './statement.ts';

export interface PortalOptions extends Pick<StartOptions, 'lazy'> {
  /** False once its transaction has failed, been rolled back or ended. */
  readonly isLive?: () => boolean;
  readonly onError?: () => void;
  /** Its plan, if the caller has just made that. */
  readonly prepared?: Prepared;
}

const noRows: Batch = [];

function* deferred(run: () => Iterable<Batch>): Generator<Batch> {
  yield* run();
}

export class Portal {
  readonly statement: ClientStatement;
  readonly prepared: Prepared;
  readonly #execution: Execution;
  readonly #options: PortalOptions;
  #batches: Iterator<Batch> | undefined;
  /**
   * Whether its rows are held back until it has finished. A write cannot be left half done, a statement that locks may
   * have to run again, one that has given its only row should not stay open, and a FETCH must move its cursor all the way.
   */
  readonly #holdsRows: boolean;
  /** Whether it counts among its transaction's open queries. */
  #isOpen = false;
  readonly #held: Batch[] = [];
  #handedOut = 0;
  #rowsMade = 0;
  /** The rest of a batch, which the sink had no room for or the client has not asked for yet. */
  #unsent: Batch | undefined;
  #sent = 0;
  #limit = Infinity;

  constructor(txn: Txn, statement: ClientStatement, options: PortalOptions = {}) {
    this.statement = statement;
    this.#options = options;
    try {
      const prepared = options.prepared ?? prepareStatement(txn, statement);
      const values = valuesOf(statement, prepared, txn);
      const execution = start(prepared, txn, values, prepared.writes ? undefined : options);
      this.prepared = prepared;
      this.#execution = execution;
      const run = (): Iterable<Batch> => runStatement(statement, prepared, execution);
      // A query does nothing until `next`, so its columns can be told before any error, and one that is dropped is not
      // left unfinished in the journal.
      const batches = statement.command.statement.kind === 'select' ? deferred(run) : watching(execution, run);
      this.#batches = batches[Symbol.iterator]();
      const endsAtOnce = prepared.single === true || statement.command.statement.kind === 'fetch';
      this.#holdsRows = prepared.writes || prepared.locks !== undefined || (options.lazy === true && endsAtOnce);
      this.#isOpen = options.lazy === true && !prepared.writes;
      if (this.#isOpen) txn.openQueries++;
    } catch (error) {
      throw explainError(error, statement.command.text);
    }
  }

  /** For printing its values. */
  get locale(): Locale {
    return this.#execution;
  }

  get txn(): Txn {
    return this.#execution.txn;
  }

  /** The rows that it has made so far, or else those that it has changed. */
  get count(): number {
    return this.prepared.columns ? this.#rowsMade : this.#execution.count;
  }

  /** The rows that have been sent since `allow`. */
  get sent(): number {
    return this.#sent;
  }

  get isSuspended(): boolean {
    return this.#sent === this.#limit;
  }

  /** Whether it has run to its end. It may still have rows to hand out. */
  get hasRun(): boolean {
    return this.#batches === undefined;
  }

  /** Does a bounded amount of work. The batch may be empty; undefined means that the statement has finished. */
  next(): Batch | undefined {
    const batch = this.#step();
    if (!batch) return this.#held.at(this.#handedOut++);
    return this.#holdsRows ? noRows : batch;
  }

  /** Lets `sendTo` send so many more rows. */
  allow(rows: number): void {
    this.#sent = 0;
    this.#limit = rows;
  }

  /**
   * Either makes a batch, or hands rows to `sink.write`, which gives how many it took. False once the statement has
   * finished or is suspended.
   */
  sendTo(sink: { write(portal: Portal, rows: Batch): number }): boolean {
    if (this.isSuspended) return false;
    const rows = this.#unsent;
    if (!rows) {
      const batch = this.next();
      if (batch?.length && this.prepared.columns) this.#unsent = batch;
      return batch !== undefined;
    }
    const room = this.#limit - this.#sent;
    const taken = this.within(() => sink.write(this, rows.length > room ? rows.slice(0, room) : rows));
    this.#sent += taken;
    this.#unsent = taken < rows.length ? rows.slice(taken) : undefined;
    return true;
  }

  /** Runs what a client does with its rows, such as printing them, under the statement's limits of time and memory. */
  within<T>(work: () => T): T {
    return watching(this.#execution, work);
  }

  /** For a client that comes back for more rows: the time between its requests does not count. */
  restartTimeout(): void {
    this.#execution.restartTimeout();
  }

  /** Runs a write to its end, and keeps its rows for `next`. */
  finishWriting(): void {
    if (this.prepared.writes) while (this.#step());
  }

  /** For one whose remaining rows are not wanted. */
  close(): void {
    const batches = this.#batches;
    this.#end();
    batches?.return?.();
  }

  #end(): void {
    this.#batches = undefined;
    if (this.#isOpen) this.txn.openQueries--;
    this.#isOpen = false;
  }

  #step(): Batch | undefined {
    if (!this.#batches) return undefined;
    if (this.#options.isLive?.() === false) {
      throw new VarveError(sqlState.invalid_cursor_name, 'the statement cannot go on: its transaction has ended');
    }
    const outer = watch(this.#execution);
    try {
      this.txn.session.poll();
      const step = this.#batches.next();
      if (step.done) {
        this.#end();
        return undefined;
      }
      this.#rowsMade += step.value.length;
      if (this.#holdsRows && step.value.length > 0) this.#held.push(step.value);
      return step.value;
    } catch (error) {
      this.#options.onError?.();
      throw explainError(error, this.statement.command.text);
    } finally {
      watch(outer);
    }
  }
}
