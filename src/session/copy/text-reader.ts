/** Reads COPY's text and CSV formats into rows. */

import { reserve } from '../../common/meter.ts';
import { readInterval } from '../../common/time/read-interval.ts';
import { intervalType } from '../../common/types/interval.ts';
import type { Field, Locale } from '../../common/types/sql-type.ts';
import { checkText, invalidUtf8 } from '../../common/types/text.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { type Dialect, dialectOf, headerDialect } from './fields.ts';
import { Lines } from './lines.ts';
import { badData, type CopyOptions } from './options.ts';
import type { Piece, RowReader } from './row-reader.ts';

export class TextReader implements RowReader {
  column: string | undefined;
  readonly #options: CopyOptions;
  readonly #columns: readonly Field[];
  readonly #dialect: Dialect;
  readonly #lines: Lines;
  readonly #decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
  #expects: 'header' | 'row' | 'nothing';

  constructor(options: CopyOptions, columns: readonly Field[]) {
    this.#options = options;
    this.#columns = columns;
    this.#dialect = dialectOf(options, columns);
    this.#lines = new Lines(options);
    this.#expects = options.header ? 'header' : 'row';
  }

  get line(): number {
    return this.#lines.number;
  }

  *rows(piece: Piece, last: boolean, locale: Locale): Generator<Row> {
    if (this.#expects === 'nothing') return;
    for (const line of this.#lines.of(typeof piece === 'string' ? piece : this.#decode(piece, last), last)) {
      // Versions of psql before 18 send the marker after CSV too.
      if (line === '\\.') {
        this.#expects = 'nothing';
        return;
      }
      if (this.#expects === 'row') yield this.#row(checkText(line), locale);
      else if (this.#options.header === 'match') this.#matchHeader(line);
      this.#expects = 'row';
    }
  }

  #decode(bytes: Uint8Array, last: boolean): string {
    // The text, and the copy that joins it to what came before.
    reserve(4 * bytes.length);
    try {
      return this.#decoder.decode(bytes, { stream: !last });
    } catch {
      throw invalidUtf8();
    }
  }

  #matchHeader(line: string): void {
    const names = headerDialect(this.#options).split(line);
    const { length } = this.#columns;
    if (names.length !== length) {
      throw badData(`wrong number of fields in header line: got ${names.length}, expected ${length}`);
    }
    this.#columns.forEach(({ name }, i) => {
      if (names[i] === name) return;
      throw badData(`column name mismatch in header line field ${i + 1}: got "${names[i] ?? ''}", expected "${name}"`);
    });
  }

  #row(line: string, locale: Locale): Row {
    const columns = this.#columns;
    const fields = columns.length === 0 && line === '' ? [] : this.#dialect.split(line);
    if (fields.length > columns.length) throw badData('extra data after last expected column');
    if (fields.length < columns.length) throw badData(`missing data for column "${columns[fields.length].name}"`);
    const row = new Array<Value>(columns.length);
    for (let i = 0; i < row.length; i++) {
      const { name, type, typmod } = columns[i];
      const text = fields[i];
      this.column = name;
      // In a column of INTERVAL DAY, the modifier says what a bare number means.
      row[i] = text === null ? null : type === intervalType ? readInterval(text, typmod) : type.parse(text, locale);
    }
    this.column = undefined;
    return row;
  }
}
