/**
 * The statements of a transaction, and all that they showed its caller.
 *
 * A caller can have acted only on what it was shown. So if the same statements show the same on a newer database, it
 * would have sent the same statements there, and that run may commit in place of one that failed validation.
 */
import { VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import type { Value } from '../common/values/value.ts';
import type { Row } from '../level2/row.ts';
import type { Catalog } from '../level3/catalog.ts';
import type { Execution, Notice } from './execution.ts';
import type { Batch, Prepared } from './prepared.ts';
import type { Settings } from './settings.ts';
import type { Tape } from './tape.ts';

/** One run of one statement. */
export class Step {
  readonly prepared: Prepared;
  readonly values: readonly Value[];
  readonly settings: Settings;
  readonly readOnly: boolean;
  readonly rows: Row[] = [];
  /** The count, or the error in words. Absent until the statement ends. */
  ending: number | string | undefined;
  notices = '';
  tape: Tape | undefined;

  constructor(prepared: Prepared, { values, txn }: Execution) {
    this.prepared = prepared;
    this.values = values.slice();
    this.settings = txn.session.settings;
    this.readOnly = txn.readOnly;
  }

  noticed({ severity, code, message, detail, hint }: Notice): void {
    this.notices += JSON.stringify([severity, code, message, detail, hint]);
  }

  failed(error: unknown): void {
    // Anything but an error of SQL's, such as a time-out, says nothing about the data, and matches no other run.
    const repeatable = error instanceof VarveError && !/^(53|54|57|XX)/.test(error.code);
    this.ending = repeatable ? JSON.stringify([error.code, error.message, error.detail, error.hint]) : Number.NaN;
  }
}

/** A number says that the transaction was rolled back to where it stood before the entry with that index. */
export type Entry = Step | number;

export class Journal {
  readonly #catalog: Catalog;
  #entries: Entry[] | undefined = [];
  #size = 0;
  #unfinished = 0;

  constructor(catalog: Catalog) {
    this.#catalog = catalog;
  }

  get length(): number {
    return this.#entries?.length ?? 0;
  }

  /** Absent if a replay on this catalog could not be sure, or would cost too much. */
  entriesFor(catalog: Catalog): readonly Entry[] | undefined {
    return catalog === this.#catalog && this.#unfinished === 0 ? this.#entries : undefined;
  }

  /** Undefined once the journal has been given up. */
  begin(prepared: Prepared, execution: Execution): Step | undefined {
    if (this.#unfinished > 0 || prepared.transient || this.length >= limits.journalStatements)
      this.#entries = undefined;
    if (!this.#entries) return undefined;
    const step = new Step(prepared, execution);
    this.#entries.push(step);
    this.#unfinished++;
    return step;
  }

  shown(step: Step, batch: Batch): void {
    this.#size += batch.length;
    if (this.#size + (step.tape?.length ?? 0) > limits.journalValues) this.#entries = undefined;
    // A commit stamps the transaction's own rows in place, and may then lose its append.
    if (this.#entries) for (let i = 0; i < batch.length; i++) step.rows.push(batch[i].slice());
  }

  /** Plans are for one catalog, and a setting that a statement changed may have come from the data. */
  end(step: Step, { txn }: Execution): void {
    this.#unfinished--;
    this.#size += step.tape?.length ?? 0;
    const changed = txn.writeSet.state.catalog !== this.#catalog || txn.session.settings !== step.settings;
    if (changed || this.#size > limits.journalValues) this.#entries = undefined;
  }

  rolledBack(length: number): void {
    this.#entries?.push(length);
  }
}
