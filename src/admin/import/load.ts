/** Writes rows through COPY, so that defaults, checks and triggers apply, and gives each error its line. */

import { VarveError } from '../../common/errors.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { pause } from '../../level4/bind/relation.ts';
import type { CopyInput } from '../../level4/copy.ts';
import { quoteIdentifier } from '../../level4/syntax/quote.ts';
import type { Portal } from '../../session/portal.ts';
import { LineError, shown } from '../input/lines.ts';
import { type AdminSession, printTableName, type TableName } from '../sql/admin-session.ts';
import { type Converter, converterFor } from './convert.ts';
import type { Cell, RecordBatch } from './records.ts';
import type { ColumnMapping } from './target.ts';

/** One COPY, which stays under way from batch to batch. */
class CopyStatement {
  readonly #mappings: readonly ColumnMapping[];
  readonly #json: boolean;
  readonly #portal: Portal;
  #unread: RecordBatch | undefined;
  #ended = false;
  /** The row that is being written, and the cell of it that is being read. */
  #row = -1;
  #cell = -1;

  constructor(session: AdminSession, table: TableName, mappings: readonly ColumnMapping[], json: boolean) {
    this.#mappings = mappings;
    this.#json = json;
    const copyInput: CopyInput = (fields) => (locale) =>
      this.#rows(fields.map((field, i) => converterFor(field, mappings[i].reading, json, locale)));
    const columns = mappings.map(({ column }) => quoteIdentifier(column.name)).join(', ');
    const sql = `COPY ${printTableName(table)} (${columns}) FROM STDIN`;
    this.#portal = session.open(sql, { copy: true, copyInput, values: () => [] });
  }

  write(batch: RecordBatch): void {
    this.#unread = batch;
    try {
      while (this.#unread && this.#portal.next());
    } catch (error) {
      throw error instanceof VarveError && this.#row >= 0 ? this.#placed(error, batch) : error;
    }
  }

  /** Foreign keys are checked, and AFTER triggers run. */
  end(): number {
    this.#ended = true;
    while (this.#portal.next());
    return this.#portal.count;
  }

  *#rows(converters: readonly Converter[]): Generator<Row> {
    const positions = this.#mappings.map(({ position }) => position);
    for (; !this.#ended; yield pause) {
      const rows = this.#unread?.rows ?? [];
      for (this.#row = 0; this.#row < rows.length; this.#row++) {
        yield this.#converted(rows[this.#row], positions, converters);
        // Each row is written before the next is read, so that the line of one that is refused is known.
        yield pause;
      }
      this.#row = -1;
      this.#unread = undefined;
    }
  }

  #converted(cells: readonly Cell[], positions: readonly number[], converters: readonly Converter[]): Row {
    const row = new Array<Value>(positions.length);
    for (let i = 0; i < row.length; i++) {
      const cell = cells[positions[i]];
      this.#cell = i;
      row[i] = cell === null || cell === undefined ? null : converters[i](cell);
    }
    this.#cell = -1;
    return row;
  }

  #placed({ code, message, detail, hint, context, column }: VarveError, { rows, lines }: RecordBatch): LineError {
    const mapping = this.#mappings[this.#cell];
    if (!mapping) return new LineError(code, lines[this.#row], message, { detail, hint, context, column });
    const cell = rows[this.#row][mapping.position] ?? '';
    const value = shown(this.#json ? cell.replace(/^"|"$/g, '') : cell);
    const said = message.length > 200 ? `${message.slice(0, 200)}…` : message;
    const words = message.includes(value) ? said : `${value} is refused: ${said}`;
    return new LineError(code, lines[this.#row], words, { detail, hint, column: mapping.column.name });
  }
}

/** An object that lacks a key gets the column's default, which takes a COPY without that column. */
export class Loader {
  readonly #session: AdminSession;
  readonly #table: TableName;
  readonly #mappings: readonly ColumnMapping[];
  readonly #json: boolean;
  readonly #defaulted: readonly ColumnMapping[];
  #absent: readonly ColumnMapping[] = [];
  #statement: CopyStatement | undefined;
  #count = 0;

  constructor(session: AdminSession, table: TableName, mappings: readonly ColumnMapping[], json: boolean) {
    const { names } = session.viewpoint;
    this.#session = session;
    this.#table = table;
    this.#mappings = mappings;
    this.#json = json;
    // A domain may bring a default of its own.
    this.#defaulted = mappings.filter(({ column }) => json && (column.default || names.typeOf(column.type).type.base));
  }

  write({ rows, lines }: RecordBatch): void {
    let start = 0;
    for (let i = 0; i < rows.length && this.#defaulted.length > 0; i++) {
      const absent = this.#defaulted.filter(({ position }) => rows[i][position] === undefined);
      if (absent.length === this.#absent.length && absent.every((each) => this.#absent.includes(each))) continue;
      this.#writeAlike({ rows: rows.slice(start, i), lines: lines.slice(start, i) });
      this.end();
      this.#absent = absent;
      start = i;
    }
    this.#writeAlike({ rows: rows.slice(start), lines: lines.slice(start) });
  }

  /** Gives the number of rows that were inserted. */
  end(): number {
    this.#count += this.#statement?.end() ?? 0;
    this.#statement = undefined;
    return this.#count;
  }

  #writeAlike(batch: RecordBatch): void {
    if (batch.rows.length === 0) return;
    const present = this.#mappings.filter((each) => !this.#absent.includes(each));
    if (present.length === 0) {
      for (const _ of batch.rows) this.#session.run(`INSERT INTO ${printTableName(this.#table)} DEFAULT VALUES`);
      this.#count += batch.rows.length;
      return;
    }
    this.#statement ??= new CopyStatement(this.#session, this.#table, present, this.#json);
    this.#statement.write(batch);
  }
}
