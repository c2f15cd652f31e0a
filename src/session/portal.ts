/** A statement that has been started, and hands out its rows as the engine holds them, a batch at a time. */

import { checkParameterCount } from '../api/arguments.ts';
import { VarveError } from '../common/errors.ts';
import { watch, watching } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Locale } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import { type Command, explainError, type PrepareOptions } from '../level4/engine.ts';
import type { Execution } from '../level4/execution.ts';
import { type Batch, type Prepared, start } from '../level4/prepared.ts';
import type { Runner } from './runner.ts';

/** The transaction that a portal belongs to. It is not live once it has failed, been rolled back or ended. */
export interface PortalOwner {
  live(): boolean;
  /** `rows` is how many the statement had made. */
  fail(error: unknown, rows: number): void;
}

export interface Binding extends PrepareOptions {
  /** Gives a value for each parameter, now that their types are known. */
  values(prepared: Prepared, locale: Locale): Value[];
}

/** For a portal that is drained at once, by someone who will undo it if it throws. */
const nobody: PortalOwner = { live: () => true, fail: () => undefined };

function* deferred(run: () => Iterable<Batch>): Generator<Batch> {
  yield* run();
}

export class Portal {
  readonly prepared: Prepared;
  readonly #execution: Execution;
  readonly #text: string;
  readonly #owner: PortalOwner;
  #batches: Iterator<Batch> | undefined;
  /** The rows of a write, held back until it has finished: it may yet fail, and nobody may leave it half done. */
  readonly #held: Batch[] = [];
  #handedOut = 0;
  #rows = 0;

  private constructor(
    prepared: Prepared,
    execution: Execution,
    batches: Iterable<Batch>,
    text: string,
    owner: PortalOwner,
  ) {
    this.prepared = prepared;
    this.#execution = execution;
    this.#text = text;
    this.#owner = owner;
    this.#batches = batches[Symbol.iterator]();
  }

  static open(runner: Runner, command: Command, binding?: Binding, owner: PortalOwner = nobody): Portal {
    const prepared = runner.prepare(command, binding);
    const values = binding?.values(prepared, runner) ?? [];
    checkParameterCount(values.length, prepared.parameters.length);
    const execution = start(prepared, runner.txn, values, { lazy: !prepared.writes });
    const run = (): Iterable<Batch> => runner.run(command, prepared, execution);
    // A query that wants a lock must fail in `next`, where its owner can tell what it has done.
    const batches = command.statement.kind === 'select' ? deferred(run) : watching(execution, run);
    return new Portal(prepared, execution, batches, command.text, owner);
  }

  /** For printing its values. */
  get locale(): Locale {
    return this.#execution;
  }

  /** The transaction that it runs in. */
  get txn(): Execution['txn'] {
    return this.#execution.txn;
  }

  /** For the command tag, once `next` has given undefined. */
  get count(): number {
    return this.prepared.columns ? this.#rows : this.#execution.count;
  }

  /** Does a bounded amount of work. The batch may be empty; undefined means that the statement has finished. */
  next(): Batch | undefined {
    const batch = this.#step();
    if (!batch) return this.#held.at(this.#handedOut++);
    return this.prepared.writes ? [] : batch;
  }

  /** Runs what a driver does with its rows, such as printing them, as a part of the statement. */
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

  #step(): Batch | undefined {
    if (!this.#batches) return undefined;
    if (!this.#owner.live())
      throw new VarveError(sqlState.invalid_cursor_name, 'the statement cannot go on: its transaction has ended');
    const outer = watch(this.#execution);
    try {
      this.#execution.txn.session.poll();
      const step = this.#batches.next();
      if (step.done) {
        this.#batches = undefined;
        return undefined;
      }
      this.#rows += step.value.length;
      if (this.prepared.writes && step.value.length > 0) this.#held.push(step.value);
      return step.value;
    } catch (error) {
      this.#owner.fail(error, this.#rows);
      throw explainError(error, this.#text);
    } finally {
      watch(outer);
    }
  }
}
