/**
 * COPY FROM STDIN: one INSERT that stays under way while its data arrives. Like any statement of a backend, it fails
 * its transaction if it throws, and is committed with that transaction. To give it up, call `backend.fail()`.
 */
import { invariant, VarveError } from '../../common/errors.ts';
import type { Row } from '../../level2/row.ts';
import { pause } from '../../level4/bind/relation.ts';
import type { CopyInput } from '../../level4/copy.ts';
import type { Command } from '../../level4/engine.ts';
import type { Execution } from '../../level4/execution.ts';
import type { Backend } from '../backend.ts';
import type { Portal } from '../portal.ts';
import { BinaryReader } from './binary-format.ts';
import { copyOptions } from './options.ts';
import type { Piece, RowReader } from './row-reader.ts';
import { TextReader } from './text-reader.ts';

export class CopyIn {
  readonly binary: boolean;
  columnCount = 0;
  readonly #table: string;
  readonly #portal: Portal;
  /** Present while a row is being read or written. */
  #reader: RowReader | undefined;
  #unread: Piece | undefined;
  #last = false;

  constructor(backend: Backend, command: Command) {
    const { statement } = command;
    invariant(statement.kind === 'copy' && statement.direction === 'from', 'the statement is no COPY FROM');
    const options = backend.guard(() => copyOptions(statement));
    this.binary = options.format === 'binary';
    this.#table = statement.subject.kind === 'table' ? statement.subject.name.name : '';
    const copyInput: CopyInput = (columns) => {
      const reader = this.binary ? new BinaryReader(columns) : new TextReader(options, columns);
      this.columnCount = columns.length;
      return (execution) => this.#rows(reader, execution);
    };
    this.#portal = backend.open({ command, copy: true, copyInput });
  }

  /** Inserts the rows that this piece completes. */
  write(piece: Piece): void {
    this.#unread = piece;
    try {
      while ((this.#unread !== undefined || this.#last) && this.#portal.next());
    } catch (error) {
      if (error instanceof VarveError && this.#reader) {
        const { line, column } = this.#reader;
        const place = `COPY ${this.#table}, line ${line}${column === undefined ? '' : `, column ${column}`}`;
        error.context = error.context === undefined ? place : `${error.context}\n${place}`;
      }
      throw error;
    }
  }

  /** Ends the statement, and gives the number of rows. */
  end(): number {
    this.#last = true;
    this.write(new Uint8Array());
    return this.#portal.count;
  }

  *#rows(reader: RowReader, execution: Execution): Generator<Row> {
    do {
      while (this.#unread === undefined) yield pause;
      this.#reader = reader;
      for (const row of reader.rows(this.#unread, this.#last, execution)) {
        yield row;
        // Each row is written before the next is read, so that the reader knows the line of one that is refused.
        yield pause;
      }
      this.#reader = undefined;
      this.#unread = undefined;
    } while (!this.#last);
  }
}
