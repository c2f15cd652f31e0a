/** What every format of data is read into: named columns, and rows of cells that are still text. */

/** Undefined where an object lacks the key. */
export type Cell = string | null | undefined;

export interface RecordBatch {
  readonly rows: Cell[][];
  /** The line on which each row begins. */
  readonly lines: number[];
}

/** One pass through a file. */
export interface Records {
  /** As the file spells them, or empty. They may grow with each batch, and a row may be shorter than they are. */
  readonly names: readonly string[];
  /** Whether each cell is a JSON value, and so shows its own kind. */
  readonly json: boolean;
  /** What stands between the fields, if anything does. It says which decimal mark to expect. */
  readonly delimiter?: string;
  /** Whether even the header is in quotes, as where every field is. `""` may then be how the file spells NULL. */
  readonly quotesAll?: boolean;
  readonly batches: AsyncIterable<RecordBatch>;
}

/** What the table that is to be filled says about a file. */
export interface Expectation {
  /** Whether a name is that of one of its columns. Absent for a new table. */
  readonly isColumn?: (name: string) => boolean;
}

/** Reports a guess that the import made, or something that it left out. */
export type Notify = (message: string) => void;
