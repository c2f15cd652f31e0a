/** Picks the format of a file, by the user's word, its extension or its first characters, and starts to read it. */
import { extname } from 'node:path';
import { VarveError } from '../../common/errors.ts';
import { decode } from '../input/decode.ts';
import { type CsvOptions, readCsv } from './csv.ts';
import { readJson } from './json.ts';
import type { Notify, Records } from './records.ts';

export const dataFormats = ['csv', 'tsv', 'json', 'jsonl'] as const;

export interface ReadOptions extends CsvOptions {
  readonly format?: (typeof dataFormats)[number];
  readonly encoding?: string;
}

/** How much text the layout of a file is judged by. */
const headLength = 2 ** 16;

async function* joined(head: string, rest: AsyncIterable<string>): AsyncGenerator<string> {
  yield head;
  yield* rest;
}

function isJson(head: string, extension: string, { format, delimiter }: ReadOptions): boolean {
  if (format) return format === 'json' || format === 'jsonl';
  if (delimiter !== undefined || extension === '.csv' || extension === '.tsv') return false;
  return /^\.(json|jsonl|ndjson)$/.test(extension) || /^\s*(\{\s*["}]|\[\s*[{\]])/.test(head);
}

export async function readRecords(
  name: string,
  chunks: AsyncIterable<Buffer>,
  options: ReadOptions,
  notify: Notify,
): Promise<Records> {
  const rest = decode(chunks, { encoding: options.encoding, notice: notify });
  let head = '';
  while (head.length < headLength) {
    const next = await rest.next();
    if (next.done) break;
    head += next.value;
  }
  if (head.trim() === '') throw new VarveError('22P04', 'the file is empty');
  if (head.startsWith('```')) {
    throw new VarveError('22P04', 'the file begins with a Markdown code fence', { hint: 'Remove the ``` lines.' });
  }
  const extension = extname(name).toLowerCase();
  if (isJson(head, extension, options)) return readJson(joined(head, rest));
  const tabs = options.format ? options.format === 'tsv' : extension === '.tsv' && head.includes('\t');
  const delimiter = options.delimiter ?? (tabs ? '\t' : undefined);
  return readCsv(head, (start) => joined(start, rest), { ...options, delimiter }, notify);
}
