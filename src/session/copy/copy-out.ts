/** COPY TO STDOUT: a query whose rows are handed out in one of COPY's formats. */

import { joined } from '../../common/bytes.ts';
import { invariant } from '../../common/errors.ts';
import type { Row } from '../../level2/row.ts';
import type { Command } from '../../level4/engine.ts';
import type { Backend } from '../backend.ts';
import type { Portal } from '../portal.ts';
import { binaryHeader, binaryRow, binaryTrailer } from './binary-format.ts';
import { dialectOf, headerDialect } from './fields.ts';
import { copyOptions } from './options.ts';
import type { Piece } from './row-reader.ts';

export class CopyOut {
  readonly binary: boolean;
  readonly columnCount: number;
  readonly #portal: Portal;
  readonly #format: (row: Row) => Piece;
  #header: Piece | undefined;
  #ended = false;

  constructor(backend: Backend, command: Command) {
    const { statement } = command;
    invariant(statement.kind === 'copy' && statement.direction === 'to', 'the statement is no COPY TO');
    const options = backend.guard(() => copyOptions(statement));
    this.#portal = backend.open({ command, copy: true });
    const { locale, prepared } = this.#portal;
    const { columns = [] } = prepared;
    const { join } = backend.guard(() => dialectOf(options, columns));
    const textRow = (row: Row): string =>
      join(
        columns.map(({ type, position }) => {
          const value = row[position];
          return value === null ? null : type.print(value, locale);
        }),
      );
    const header = options.header ? headerDialect(options).join(columns.map(({ name }) => name)) : undefined;
    this.binary = options.format === 'binary';
    this.columnCount = columns.length;
    this.#format = this.binary ? (row) => binaryRow(row, columns, locale) : textRow;
    this.#header = this.binary ? binaryHeader : header;
  }

  /** Once `next` has given undefined. */
  get count(): number {
    return this.#portal.count;
  }

  /** Does a bounded amount of work, and gives a piece for each row: strings, unless `binary`. Undefined at the end. */
  next(): Piece[] | undefined {
    const portal = this.#portal;
    const pieces = portal.within(() => portal.next()?.map(this.#format)) ?? (this.#ended ? undefined : this.#end());
    if (this.#header === undefined || !pieces || (pieces.length === 0 && !this.#ended)) return pieces;
    const header = this.#header;
    this.#header = undefined;
    const [first, ...rest] = pieces;
    // Clients that read the binary format a row at a time look for the header in the first row's piece.
    return typeof header === 'object' && typeof first === 'object'
      ? [joined([header, first]), ...rest]
      : [header, ...pieces];
  }

  #end(): Piece[] {
    this.#ended = true;
    return this.binary ? [binaryTrailer] : [];
  }
}
