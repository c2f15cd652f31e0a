/** Picks the format of a file, by the options, its extension or its first characters, and starts to read it. */
import { extname } from 'node:path';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { decode } from '../input/decode.ts';
import { withDoubledQuotes } from './backslash-quotes.ts';
import { type CsvOptions, readCsv } from './csv.ts';
import { readJson } from './json.ts';
import { rowsAt } from './json-wrapper.ts';
import type { Notify, Records } from './records.ts';

export const dataFormats = ['csv', 'tsv', 'json', 'jsonl'] as const;

export interface ReadOptions extends CsvOptions {
  readonly format?: (typeof dataFormats)[number];
  readonly encoding?: string;
  readonly backslashQuotes?: boolean;
  /** The path to the array of rows in JSON. */
  readonly rows?: string;
}

/** How much text the layout of a file is judged by. */
const headLength = 2 ** 16;

async function* joined(head: string, rest: AsyncIterable<string>): AsyncGenerator<string> {
  yield head;
  yield* rest;
}

function isJson(head: string, extension: string, { format, delimiter, rows, backslashQuotes }: ReadOptions): boolean {
  if (format) return format === 'json' || format === 'jsonl';
  if (rows !== undefined) return true;
  if (delimiter !== undefined || backslashQuotes || extension === '.csv' || extension === '.tsv') return false;
  return /^\.(json|jsonl|ndjson)$/.test(extension) || /^\s*(\{\s*["}]|\[\s*[{\]])/.test(head);
}

/** Text that would be read as a table of one odd column, or be refused for the width of some row. */
const otherFormats: readonly (readonly [start: RegExp, what: string, hint: string])[] = [
  [/^\s*<(?:\?xml|!doctype|html|table)\b/i, 'XML or HTML', 'Save the table as CSV or JSON.'],
  [
    /^(?:\s*--.*[\r\n])*\s*(?:CREATE TABLE .*\(|INSERT INTO .*(?:\(|VALUES)|(?:BEGIN|SET|PRAGMA|DROP TABLE)\b.*;[\r\n]|\\restrict )/i,
    'a SQL script',
    'Run it with varve sql FILE -f SCRIPT.',
  ],
  [/^\|.*\|[ \t]*[\r\n]+\|[-:| ]*-[-:| ]*[\r\n]/, 'a Markdown table', 'Remove the line of dashes, and give --trim.'],
];

function refuseOtherFormat(head: string): void {
  const [, what, hint] = otherFormats.find(([start]) => start.test(head.slice(0, 4096))) ?? [];
  if (what)
    throw new VarveError(sqlState.bad_copy_file_format, `the file is not CSV or JSON: it looks like ${what}`, {
      hint: `${hint} --format csv reads it as it is.`,
    });
}

export async function readRecords(
  name: string,
  chunks: AsyncIterable<Buffer>,
  options: ReadOptions,
  notify: Notify,
): Promise<Records> {
  const texts = decode(chunks, { encoding: options.encoding, notice: notify });
  const rest = options.backslashQuotes ? withDoubledQuotes(texts) : texts;
  let head = '';
  while (head.length < headLength) {
    const next = await rest.next();
    if (next.done) break;
    head += next.value;
  }
  if (head.trim() === '') throw new VarveError(sqlState.bad_copy_file_format, 'the file is empty');
  if (head.startsWith('```')) {
    throw new VarveError(sqlState.bad_copy_file_format, 'the file begins with a Markdown code fence', {
      hint: 'Remove the ``` lines.',
    });
  }
  const extension = extname(name).toLowerCase();
  const json = isJson(head, extension, options);
  if (json ? options.backslashQuotes : options.rows !== undefined) {
    throw new VarveError(
      sqlState.invalid_parameter_value,
      json ? '--backslash-quotes is for CSV, not JSON' : '--rows is for JSON, not CSV',
    );
  }
  if (options.rows !== undefined) return readJson(rowsAt(options.rows, joined(head, rest), notify), 'arrays');
  if (json) {
    const isLines = options.format ? options.format === 'jsonl' : /^\.(jsonl|ndjson)$/.test(extension);
    return readJson(joined(head, rest), isLines ? 'lines' : 'unknown', options);
  }
  if (!options.format && !/^\.[ct]sv$/.test(extension)) refuseOtherFormat(head);
  const tabs = options.format ? options.format === 'tsv' : extension === '.tsv' && head.includes('\t');
  const delimiter = options.delimiter ?? (tabs ? '\t' : undefined);
  return readCsv(head, (start) => joined(start, rest), { ...options, delimiter }, notify);
}
