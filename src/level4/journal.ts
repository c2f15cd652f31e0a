/**
 * The statements of a transaction, and all that they showed its client.
 *
 * A client can have acted only on what it was shown. So if the same statements show the same on a newer database, it
 * would have sent the same statements there, and that run may commit in place of one that failed validation.
 * `txn/reexecute.ts` makes that run.
 */
import { VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import type { Value } from '../common/values/value.ts';
import type { Row } from '../level2/row.ts';
import type { Catalog } from '../level3/catalog.ts';
import type { Execution } from './execution.ts';
import type { Notice } from './notice.ts';
import type { Batch, Prepared } from './prepared.ts';
import type { SessionState } from './session-state.ts';
import type { Settings } from './settings.ts';
import type { Tape } from './tape.ts';

/** What one statement was given, and what it showed. */
export class JournaledStatement {
  readonly prepared: Prepared;
  readonly values: readonly Value[];
  readonly settings: Settings;
  readonly readOnly: boolean;
  readonly rows: Row[] = [];
  /** The count, or the error in words. Absent until the statement ends. */
  outcome: number | string | undefined;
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
    // An error such as a timeout says nothing about the data. NaN makes it match no other run.
    const repeatable = error instanceof VarveError && !/^(53|54|57|XX)/.test(error.code);
    this.outcome = repeatable ? JSON.stringify([error.code, error.message, error.detail, error.hint]) : Number.NaN;
  }
}

/** A number says that the transaction was rolled back to where it stood before the entry with that index. */
export type JournalEntry = JournaledStatement | number;

export class Journal {
  /** A copy of the session as it was when the snapshot was taken. */
  readonly session: SessionState;
  /** That of the snapshot. */
  readonly #catalog: Catalog;
  /** That of the plans: the same, with the session's temporary objects. */
  readonly #planned: Catalog;
  /** Undefined once the journal has been given up. */
  #entries: JournalEntry[] | undefined = [];
  #size = 0;
  #unfinished = 0;

  constructor(session: SessionState, catalog: Catalog, planned: Catalog) {
    this.#planned = planned;
    this.session = session.copy();
    this.#catalog = catalog;
  }

  get length(): number {
    return this.#entries?.length ?? 0;
  }

  /** Absent if a re-execution on this catalog could not be trusted, or would cost too much. */
  entriesFor(catalog: Catalog): readonly JournalEntry[] | undefined {
    return catalog === this.#catalog && this.#unfinished === 0 ? this.#entries : undefined;
  }

  /** `prepared.run`, with what the statement shows written down. */
  run(prepared: Prepared, execution: Execution): Iterable<Batch> {
    if (this.#unfinished > 0 || prepared.transient || this.length >= limits.journalStatements)
      this.#entries = undefined;
    if (!this.#entries) return prepared.run(execution);
    const statement = new JournaledStatement(prepared, execution);
    this.#entries.push(statement);
    this.#unfinished++;
    return this.#recorded(statement, execution);
  }

  /** Gives a function that takes back all that is written down from now on. */
  undoer(): () => void {
    const [entries, length, size, unfinished] = [this.#entries, this.length, this.#size, this.#unfinished];
    return () => {
      if (entries) entries.length = length;
      [this.#entries, this.#size, this.#unfinished] = [entries, size, unfinished];
    };
  }

  rolledBack(length: number): void {
    // A routine that goes back to a savepoint of its own does so again when its statement is re-executed.
    if (length < this.length) this.#entries?.push(length);
  }

  *#recorded(statement: JournaledStatement, execution: Execution): Generator<Batch> {
    const { session } = execution.txn;
    session.recording = statement;
    try {
      for (const batch of statement.prepared.run(execution)) {
        this.#shown(statement, batch);
        session.recording = undefined;
        yield batch;
        session.recording = statement;
      }
      statement.outcome = execution.count;
    } catch (error) {
      statement.failed(error);
      throw error;
    } finally {
      session.recording = undefined;
      this.#end(statement, execution);
    }
  }

  #shown(statement: JournaledStatement, batch: Batch): void {
    this.#size += batch.length;
    if (this.#size + (statement.tape?.length ?? 0) > limits.journalValues) this.#entries = undefined;
    // The rows are copied because a commit stamps the transaction's own rows in place, and may then lose its append.
    if (this.#entries) for (let i = 0; i < batch.length; i++) statement.rows.push(batch[i].slice());
  }

  /** Gives up if the statement changed the catalog, which plans depend on, or a setting, which may come from the data. */
  #end(statement: JournaledStatement, { txn }: Execution): void {
    this.#unfinished--;
    this.#size += statement.tape?.length ?? 0;
    const changed = txn.writeSet.state.catalog !== this.#planned || txn.session.settings !== statement.settings;
    if (changed || this.#size > limits.journalValues) this.#entries = undefined;
  }
}
