/**
 * Cuts text into rows of fields, a block of whole rows at a time. An empty field is NULL unless it is quoted.
 * Most blocks need only be split, which is several times quicker than parsing. csv-parse reads all the others.
 */
import { CsvError, type Options, parse } from 'csv-parse/sync';
import { longInput } from '../../common/long-input.ts';
import { append, spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { gathered, LineError, lineEndsIn, placedAt } from '../input/lines.ts';

export type Fields = (string | null)[];

export interface Dialect {
  readonly delimiter: string;
  /** Whether `"` quotes a field. */
  readonly quotes: boolean;
  /** Whether spaces around a field, outside its quotes, are dropped. */
  readonly trim: boolean;
}

export interface Block {
  readonly rows: Fields[];
  readonly lines: number[];
  /** The line after the last row. */
  readonly next: number;
}

const quoteHint =
  'A quote inside a quoted field is written twice. If quotes mean nothing in this file, give --no-quotes.';
const backslashHint =
  'If the file writes a quote inside a quoted field as \\", give --backslash-quotes. Otherwise write it twice.';

/** The number of fields up to the last that holds something. */
export function reachOf(row: Fields): number {
  return row.findLastIndex((field) => field !== null && field.trim() !== '') + 1;
}

/** The most fields in one row: four times the width of a spreadsheet. */
const mostFields = 2 ** 16;
/** What a field or a row takes of the heap, besides its text. */
const bytesPerField = 48;

function tooWide(line: number): LineError {
  return new LineError(sqlState.too_many_columns, line, `the row has more than ${mostFields} fields`, {
    hint: 'The file may have lost its line ends, or have another delimiter, which --delimiter names.',
  });
}

/** Undefined if a quote does more than enclose a whole field that has none in it. It stops one past the most fields. */
function splitLine(line: string, { delimiter, quotes, trim }: Dialect): Fields | undefined {
  const fields: Fields = [];
  for (let start = 0, end = 0; end < line.length || start === line.length; start = end + 1) {
    if (fields.length > mostFields) break;
    if (quotes && line[start] === '"') {
      end = line.indexOf('"', start + 1) + 1;
      if (end === 0 || (end < line.length && line[end] !== delimiter)) return undefined;
      fields.push(line.slice(start + 1, end - 1));
      continue;
    }
    end = line.indexOf(delimiter, start);
    if (end < 0) end = line.length;
    const field = trim ? line.slice(start, end).trim() : line.slice(start, end);
    if (trim && quotes && field[0] === '"') return undefined;
    fields.push(field || null);
  }
  return fields;
}

function* linesIn(text: string): Generator<string> {
  const lineEnd = /\r\n?|\n/g;
  let start = 0;
  for (let end = lineEnd.exec(text); end; start = lineEnd.lastIndex, end = lineEnd.exec(text)) {
    yield text.slice(start, end.index);
  }
  if (start < text.length) yield text.slice(start);
}

function split(text: string, first: number, dialect: Dialect): Fields[] | undefined {
  const rows: Fields[] = [];
  for (const line of linesIn(text)) {
    const fields = splitLine(line, dialect);
    if (!fields) return undefined;
    if (fields.length > mostFields) throw tooWide(first + rows.length);
    spend(bytesPerField * fields.length);
    append(rows, fields);
  }
  return rows;
}

function parsed(text: string, first: number, { delimiter, trim }: Dialect, more?: Options): Fields[] {
  const options = { delimiter, trim, record_delimiter: ['\n', '\r\n', '\r'], relax_column_count: true, ...more };
  // A callback for each field is slow. Use one only if a field may be the empty string, or there may be too many.
  const edge = `[\\s\\u{${delimiter.charCodeAt(0).toString(16)}}]`;
  if (text.length > longInput || new RegExp(`(?:^|${edge})""(?:$|${edge})`, 'u').test(text)) {
    const cast: Options['cast'] = (field, { quoting, index, lines }) => {
      if (index >= mostFields) throw tooWide(first + lines - 1);
      spend(4 * bytesPerField);
      return field === '' && !quoting ? null : field;
    };
    return parse(text, { ...options, cast });
  }
  const rows: Fields[] = parse(text, options);
  for (const row of rows) for (let i = 0; i < row.length; i++) row[i] ||= null;
  return rows;
}

function numbered(rows: Fields[], line: number, spanning: boolean): Block {
  let next = line;
  const lines = rows.map((row) => {
    const start = next++;
    if (spanning) for (const field of row) if (field) next += lineEndsIn(field);
    return start;
  });
  return { rows, lines, next };
}

/** A quote in the middle of a bare field, as in `5" nail`, is only a character. */
function parsedWithStrayQuotes(text: string, line: number, dialect: Dialect): Fields[] {
  try {
    return parsed(text, line, dialect);
  } catch (error) {
    if (!(error instanceof CsvError) || error.code !== 'INVALID_OPENING_QUOTE') throw error;
    const rows = parsed(text, line, dialect, { relax_quotes: true });
    // The relaxed parser also forgives a quote that was never closed, and would join two rows at it.
    if (rows.some((row) => row.some((field) => field?.startsWith('"') && lineEndsIn(field) > 0))) throw error;
    return rows;
  }
}

function malformed(error: CsvError, text: string, line: number, dialect: Dialect): LineError {
  const count = Number(error.records);
  const before = count > 0 ? parsed(text, line, dialect, { to: count, relax_quotes: true }) : [];
  const fault = error.code === 'CSV_QUOTE_NOT_CLOSED' ? 'opens a quote that is never closed' : 'has a stray quote';
  const message = `field ${Number(error.column) + 1} ${fault}`;
  const hint = /\\"(?![\r\n]|$)/.test(text) ? backslashHint : quoteHint;
  return new LineError(sqlState.bad_copy_file_format, numbered(before, line, true).next, message, { hint });
}

/** Undefined if the text ends inside a quoted field, and `more` is to come. */
export function blockOf(text: string, line: number, dialect: Dialect, more: boolean): Block | undefined {
  try {
    const plain = split(text, line, dialect);
    if (plain) return numbered(plain, line, false);
    const rows = parsedWithStrayQuotes(text, line, dialect);
    return numbered(rows, line, !more || rows.length !== lineEndsIn(text));
  } catch (error) {
    if (!(error instanceof CsvError)) throw placedAt(line, error);
    if (more && error.code === 'CSV_QUOTE_NOT_CLOSED') return undefined;
    throw malformed(error, text, line, dialect);
  }
}

/** Just after the last line end that seems to be outside quotes. Stray quotes can mislead it; the parser decides. */
export function lastRowEnd(text: string): number {
  const last = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r')) + 1;
  let quoted = false;
  for (let at = text.indexOf('"'); at >= 0 && at < last; at = text.indexOf('"', at + 1)) quoted = !quoted;
  if (!quoted) return last;
  for (let end = last - 1; end > 0; end--) {
    if (text[end] === '"') quoted = !quoted;
    if (!quoted && (text[end - 1] === '\n' || text[end - 1] === '\r')) return end;
  }
  return last;
}

export async function* blocksOf(texts: AsyncIterable<string>, first: number, dialect: Dialect): AsyncGenerator<Block> {
  let line = first;
  let pending = '';
  // After a try that found no whole row, the text must double, so that a long field is not parsed over and over.
  let wanted = 0;
  for await (const text of texts) {
    pending = gathered(pending, text, 'row', line);
    if (pending.length < wanted) continue;
    const end = lastRowEnd(pending);
    const block = end > 0 ? blockOf(pending.slice(0, end), line, dialect, true) : undefined;
    wanted = block ? 0 : pending.length * 2;
    if (!block) continue;
    pending = pending.slice(end);
    line = block.next;
    yield block;
  }
  const last = blockOf(pending, line, dialect, false);
  if (last) yield last;
}
