/**
 * The rows of a cursor's query, numbered from 1, made as they are asked for. Only a window of them is kept. A query that
 * is repeatable gets an earlier row by running again on its snapshot, which also leaves its read constraints again.
 */
import { VarveError } from '../../common/errors.ts';
import { append } from '../../common/meter.ts';
import type { Row } from '../../level2/row.ts';
import type { Execution } from '../execution.ts';
import type { Batch, Prepared } from '../prepared.ts';

export class RowSource {
  /** How many rows it may gather before it lets them go. */
  window: number;
  /** Rises whenever the query does any work. */
  steps = 0;
  readonly #prepared: Prepared;
  /** It never runs, so that each run can start as a copy. Absent once all the rows are kept for good. */
  #origin: Execution | undefined;
  #run: { readonly execution: Execution; readonly batches: Iterator<Batch> } | undefined;
  #rows: Row[] = [];
  /** How many rows came before those. */
  #dropped = 0;
  #isComplete = false;

  constructor(prepared: Prepared, origin: Execution, window: number) {
    this.#prepared = prepared;
    this.#origin = origin;
    this.window = window;
  }

  get made(): number {
    return this.#dropped + this.#rows.length;
  }

  get isComplete(): boolean {
    return this.#isComplete;
  }

  hasDropped(n: number): boolean {
    return n <= this.#dropped;
  }

  /** Undefined unless it is in the window. */
  row(n: number): Row | undefined {
    return n > this.#dropped ? this.#rows[n - this.#dropped - 1] : undefined;
  }

  /** Does a bounded amount of work, for the statement `fetcher`. False if that gave no row. */
  step(fetcher: Execution): boolean {
    this.steps++;
    const batch = this.#next(fetcher);
    if (!batch) {
      this.#isComplete = true;
      this.#run = undefined;
    }
    if (!batch?.length) return false;
    if (this.#rows.length >= this.window) {
      this.#dropped = this.made;
      this.#rows = [];
    }
    for (const row of batch) append(this.#rows, row);
    return true;
  }

  /** Goes back to before the first row. With `change`, later runs start from what that makes of the origin. */
  restart(change?: (origin: Execution) => Execution): void {
    if (change && this.#origin) this.#origin = change(this.#origin);
    this.#run = undefined;
    this.#rows = [];
    this.#dropped = 0;
    this.#isComplete = false;
  }

  /** For one that is complete, and will not run again: lets go of its snapshot and its transaction. */
  release(): void {
    this.#origin = undefined;
  }

  #next(fetcher: Execution): Batch | undefined {
    try {
      const execution = this.#run?.execution ?? this.#origin?.copyIn();
      if (!execution) return undefined;
      execution.runFor(fetcher);
      this.#run ??= { execution, batches: this.#prepared.run(execution)[Symbol.iterator]() };
      const step = this.#run.batches.next();
      return step.done ? undefined : step.value;
    } catch (error) {
      // It is a place in the text of the DECLARE, and would be taken for one in the FETCH.
      if (error instanceof VarveError) error.offset = undefined;
      throw error;
    }
  }
}
