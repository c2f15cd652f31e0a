import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { type ExportedRows, exportRows } from '../../admin/export/query.ts';
import { counted } from '../../admin/text/amounts.ts';
import { type CsvStyle, csvFormatWith } from '../formats/csv.ts';
import { delimiterArgument } from '../formats/delimiter.ts';
import type { Format } from '../formats/format.ts';
import { jsonArrayFormat, jsonLinesFormat } from '../formats/json-export.ts';
import type { Io } from '../io.ts';
import { formatMessage } from '../message.ts';
import { monitorOn } from '../monitor.ts';
import { type OutputOptions, TextOutput, withOutputOptions } from '../output.ts';

const formatNames = ['csv', 'tsv', 'json', 'jsonl'] as const;
type FormatName = (typeof formatNames)[number];

interface Options extends OutputOptions, CsvStyle {
  readonly format?: FormatName;
  readonly query?: string;
  readonly bom?: boolean;
}

function formatNameOf({ format, output = '' }: Options): FormatName {
  const extension = extname(output).slice(1).toLowerCase().replace('ndjson', 'jsonl');
  return format ?? formatNames.find((name) => name === extension) ?? 'csv';
}

function formatOf(name: FormatName, options: Options): Format {
  if (name === 'json' || name === 'jsonl') return name === 'json' ? jsonArrayFormat : jsonLinesFormat;
  return csvFormatWith({ ...options, truthWords: true, delimiter: options.delimiter ?? (name === 'tsv' ? '\t' : ',') });
}

async function run(file: string, table: string, options: Options, io: Io): Promise<void> {
  const name = formatNameOf(options);
  const output = new TextOutput(file, options, io);
  let blankRows = 0;
  function* textOf({ columns, locale, next }: ExportedRows): Generator<string> {
    const printer = formatOf(name, options).printer({ columns, locale, terminal: output.terminal });
    if (options.bom) yield '\ufeff';
    for (let batch = next(); batch; batch = next()) {
      for (const row of batch) if (columns.every(({ position }) => row[position] === null)) blankRows++;
      yield batch.length > 0 ? printer.page(batch) : '';
    }
    yield printer.page([]) + printer.end();
  }
  const source = { table, query: options.query, at: options.at };
  await exportRows(file, source, monitorOn(io), (rows) => output.write(textOf(rows)));
  if (blankRows === 0 || name.startsWith('json')) return;
  const message = `wrote ${counted(blankRows, 'blank row')}, of nothing but NULL: import reads such rows with --keep-blank-rows`;
  await io.tell(formatMessage({ severity: 'WARNING', message }));
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .argument('[table]', 'a table, a view or a query')
    .option('-q, --query <sql>', 'the query, in place of a table')
    .addOption(new Option('--format <format>', "by default, the output's extension or csv").choices(formatNames));
  withOutputOptions(command)
    .option('--delimiter <character>', 'what separates the fields of CSV', delimiterArgument)
    .option('--no-header', 'leave out the names of the columns')
    .option('--no-formula-guard', 'put no apostrophe before text that a spreadsheet would run')
    .option('--bom', 'begin with a byte-order mark, by which Excel knows UTF-8')
    .action((file: string, table: string | undefined, options: Options) => {
      if ((table === undefined) === (options.query === undefined))
        command.error('error: give a table or --query, and not both');
      return run(file, table ?? '', options, io);
    });
}
