/** Reads CSV and TSV as people and spreadsheets save them, and reports every line that it leaves out. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { LineError, shown } from '../input/lines.ts';
import { counted } from '../text/amounts.ts';
import { unguardFormula } from '../text/formula.ts';
import { detectDelimiter, isSpacedOut } from './csv-layout.ts';
import { type Block, blocksOf, type Dialect, type Fields, reachOf } from './csv-rows.ts';
import { filled, firstFilled, isSurelyTitle, likelyHeader, readsAsNames } from './csv-title.ts';
import type { Expectation, Notify, RecordBatch, Records } from './records.ts';

export interface CsvOptions extends Expectation {
  readonly delimiter?: string;
  readonly quotes: boolean;
  readonly header: boolean;
  /** Lines above the header. Once it is given, no title is looked for. */
  readonly skip?: number;
  readonly trim?: boolean;
  readonly null?: readonly string[];
  readonly keepBlankRows?: boolean;
  readonly keepApostrophes?: boolean;
}

const apostrophe = 0x27;

function afterLines(head: string, count: number): string {
  const lineEnd = /\r\n?|\n/g;
  for (let i = 0; i < count; i++) {
    if (!lineEnd.test(head))
      throw new VarveError(
        sqlState.invalid_parameter_value,
        `--skip ${count} is past the lines at the start of the file`,
      );
  }
  return head.slice(lineEnd.lastIndex);
}

/** A row of quoted empty strings is data, and not a blank row. */
function isBlank(row: Fields): boolean {
  for (const field of row) if (field !== null && (field === '' || field.trim() !== '')) return false;
  return true;
}

class Body {
  readonly #names: readonly string[];
  readonly #options: CsvOptions;
  #blankRows = 0;
  #apostrophes = 0;
  #last: { row: Fields; line: number } | undefined;

  constructor(names: readonly string[], options: CsvOptions) {
    this.#names = names;
    this.#options = options;
  }

  take(block: Block, from = 0): RecordBatch {
    const width = this.#names.length;
    const rows: Fields[] = [];
    const lines: number[] = [];
    for (let i = from; i < block.rows.length; i++) {
      const row = block.rows[i];
      if (isBlank(row) && !(this.#options.keepBlankRows && row.length === width)) {
        if (row.length === width) this.#blankRows++;
        continue;
      }
      if (row.length !== width) this.#fit(row, block.lines[i]);
      this.#clean(row);
      rows.push(row);
      lines.push(block.lines[i]);
    }
    if (rows.length > 0) this.#last = { row: rows[rows.length - 1], line: lines[lines.length - 1] };
    return { rows, lines };
  }

  report(notify: Notify): void {
    if (this.#blankRows > 0) {
      notify(`skipped ${counted(this.#blankRows, 'blank row')} (--keep-blank-rows reads them as rows of NULL)`);
    }
    if (this.#apostrophes > 0) {
      const values = counted(this.#apostrophes, 'value');
      notify(`took the apostrophe that guards a formula off ${values} (--keep-apostrophes leaves it)`);
    }
    const label = this.#last?.row.find((field) => field !== null);
    if (label && /^\s*((grand |sub)?totals?|sum|summe|gesamt):?\s*$/i.test(label)) {
      notify(`line ${this.#last?.line} looks like a row of totals (${shown(label)}), and is read as data`);
    }
  }

  /** A row may differ from the header only by delimiters at the end of either. */
  #fit(row: Fields, line: number): void {
    const names = this.#names;
    const short = row.length < reachOf([...names]);
    if (short || reachOf(row) > names.length) {
      const fault = short
        ? `column "${names[row.length]}" is missing`
        : `${shown(row[reachOf(row) - 1] ?? '')} has no column`;
      throw new LineError(
        sqlState.bad_copy_file_format,
        line,
        `the row has ${counted(row.length, 'field')}, not ${names.length}: ${fault}`,
        {
          hint: 'A field that holds the delimiter needs quotes. --delimiter and --skip say how the file is laid out.',
        },
      );
    }
    row.splice(0, row.length, ...names.map((_, i) => row[i] ?? null));
  }

  #clean(row: Fields): void {
    const { null: nulls, keepApostrophes } = this.#options;
    for (let i = 0; i < row.length; i++) {
      const field = row[i];
      if (field === null) continue;
      if (nulls?.includes(field.trim())) row[i] = null;
      else if (field.charCodeAt(0) === apostrophe && !keepApostrophes) {
        row[i] = unguardFormula(field);
        if (row[i] !== field) this.#apostrophes++;
      }
    }
  }
}

function dialectOf(head: string, options: CsvOptions, notify: Notify): Dialect {
  const { quotes } = options;
  const headerIndex = options.skip === undefined ? likelyHeader : firstFilled;
  const delimiter = options.delimiter ?? detectDelimiter(head, quotes, headerIndex);
  const trim = options.trim ?? isSpacedOut(head, { delimiter, quotes }, headerIndex);
  if (trim && !options.trim)
    notify('spaces around fields are dropped, as the header has them too (--no-trim keeps them)');
  return { delimiter, quotes, trim };
}

function shownRow(row: Fields, { delimiter }: Dialect): string {
  return shown(row.slice(0, reachOf(row)).join(delimiter));
}

/** Reports each line that is dropped as a title, and throws if those lines may be data. */
function skipTitle(
  { rows, lines }: Block,
  at: number,
  dialect: Dialect,
  { isColumn }: Expectation,
  notify: Notify,
): void {
  const first = firstFilled(rows);
  // An existing table settles it, if it has the columns of only one of the two rows.
  const namesColumns = (row: Fields): boolean => row.some((name) => name !== null && isColumn?.(name.trim()));
  const [topFits, laterFits] = [first, at].map((i) => namesColumns(rows[i]));
  if (!(topFits === laterFits ? isSurelyTitle(rows, at, dialect) : laterFits)) {
    const [top, later] = [first, at].map((i) => `line ${lines[i]} (${shownRow(rows[i], dialect)})`);
    throw new LineError(
      sqlState.bad_copy_file_format,
      lines[at],
      `the header could be ${top}, or ${later} under a title`,
      {
        hint: `Give --skip ${lines[first] - 1} for the first, or --skip ${lines[at] - 1} to drop the lines above the second.`,
      },
    );
  }
  const title = filled(rows.slice(0, at)).map((row) => shownRow(row, dialect));
  notify(
    `the header is line ${lines[at]}; what is above it (${title.join(', ')}) is skipped as a title (--skip sets this)`,
  );
}

/** Gives the names, and the index of the first row of data. */
function headerOf(
  block: Block,
  dialect: Dialect,
  options: CsvOptions,
  notify: Notify,
): [names: string[], from: number] {
  const { rows, lines } = block;
  const first = rows.findIndex((row) => reachOf(row) > 0);
  if (first < 0) throw new VarveError(sqlState.bad_copy_file_format, 'the file is empty');
  if (!options.header) return [rows[first].map(() => ''), 0];
  const at = options.skip === undefined ? likelyHeader(rows) : first;
  const names = rows[at].map((name) => (options.keepApostrophes ? (name ?? '') : unguardFormula(name ?? '')).trim());
  if (options.skip === undefined && rows[at].every((name) => name === null || !readsAsNames([name]))) {
    throw new LineError(
      sqlState.bad_copy_file_format,
      lines[at],
      `the first row looks like data, not like names: ${shown(names.join(', '))}`,
      {
        hint: 'Give --no-header if it is data, or --skip 0 if it is the header.',
      },
    );
  }
  if (at > first) skipTitle(block, at, dialect, options, notify);
  return [names, at + 1];
}

/** `head` is the start of the file. `whole` gives the whole text, with its argument in place of `head`. */
export async function readCsv(
  head: string,
  whole: (start: string) => AsyncIterable<string>,
  options: CsvOptions,
  notify: Notify,
): Promise<Records> {
  // Excel's way to name the delimiter.
  const declared = /^"?sep=(.)"?[\r\n]/i.exec(head)?.[1];
  const skipped = options.skip ?? (declared ? 1 : 0);
  const text = afterLines(head, skipped);
  const dialect = dialectOf(text, { ...options, delimiter: options.delimiter ?? declared }, notify);
  const blocks = blocksOf(whole(text), skipped + 1, dialect);
  const first: Block = (await blocks.next()).value;
  const [names, from] = headerOf(first, dialect, options, notify);
  const quotesAll = afterLines(text, first.lines[Math.max(from - 1, 0)] - skipped - 1).startsWith('"');
  async function* batches(): AsyncGenerator<RecordBatch> {
    const body = new Body(names, options);
    yield body.take(first, from);
    for await (const block of blocks) yield body.take(block);
    body.report(notify);
  }
  return { names, json: false, delimiter: dialect.delimiter, quotesAll, batches: batches() };
}
