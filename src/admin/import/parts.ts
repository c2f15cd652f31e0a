/**
 * Commits an import in parts, for a file whose rows do not fit in one transaction. That gives up all or nothing, so it
 * is the second resort: after a failure a new table is dropped again, and one that existed keeps the earlier parts.
 */
import { VarveError } from '../../common/errors.ts';
import type { RecordBatch } from './records.ts';

/** A row in a transaction, with its record and its index entries; and each of its values. */
const [bytesPerRow, bytesPerCell] = [400, 40];
const mostPartBytes = 2 ** 24;

/** An import failed after some of its rows had been committed for good. */
export class PartlyImported extends Error {
  declare readonly cause: VarveError;
  readonly rows: number;

  constructor(cause: VarveError, rows: number) {
    super(cause.message, { cause });
    this.rows = rows;
  }
}

export class Parts {
  /** The rows of the parts that are in the database. */
  committed = 0;
  readonly #limitBytes: number;
  #bytes = 0;

  constructor(workBytes: number) {
    this.#limitBytes = Math.min(workBytes / 2, mostPartBytes);
  }

  /** Counts a batch that has been written, and says whether the part is now to be committed. */
  isFullWith({ rows }: RecordBatch): boolean {
    for (const row of rows) {
      this.#bytes += bytesPerRow;
      for (const cell of row) this.#bytes += bytesPerCell + 2 * (cell?.length ?? 0);
    }
    if (this.#bytes < this.#limitBytes) return false;
    this.#bytes = 0;
    return true;
  }

  /** What to throw for an error, given the parts that stay. */
  failure(error: unknown): unknown {
    return this.committed > 0 && error instanceof VarveError ? new PartlyImported(error, this.committed) : error;
  }
}
