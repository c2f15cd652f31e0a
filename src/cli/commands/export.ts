import { extname } from 'node:path';
import { type Command, Option } from 'commander';
import { jsonArrayFormat, jsonLinesFormat } from '../../admin/export/json.ts';
import { type Connection, printTableName } from '../../admin/sql/admin-session.ts';
import { counted } from '../../admin/text/amounts.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { type CsvStyle, csvFormatWith } from '../formats/csv.ts';
import { delimiterArgument } from '../formats/delimiter.ts';
import type { Format } from '../formats/format.ts';
import type { Io } from '../io.ts';
import { formatMessage } from '../message.ts';
import { type OutputOptions, withOutputOptions, writeOut } from '../output.ts';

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

/** A query may stand in the table's place. */
function queryFor(connection: Connection, subject: string): string {
  const table = connection.tableNamed(subject);
  const isQuery = /^\s*(\(|(select|with|table|values)\b\s*\S)/i.test(subject) && !/^[\w.-]+$/.test(subject);
  return isQuery && !connection.viewpoint.names.findRelation(table) ? subject : `TABLE ${printTableName(table)}`;
}

async function exportRows(file: string, table: string, options: Options, io: Io): Promise<void> {
  const name = formatNameOf(options);
  let blankRows = 0;
  await writeOut(file, options, io, function* (connection, terminal) {
    const portal = connection.open(options.query ?? queryFor(connection, table));
    const { columns } = portal.prepared;
    if (!columns) throw new VarveError(sqlState.syntax_error, 'the statement is not a query');
    const printer = formatOf(name, options).printer({ columns, locale: portal.locale, terminal });
    if (options.bom) yield '\ufeff';
    for (let batch = portal.next(); batch; batch = portal.next()) {
      for (const row of batch) if (columns.every(({ position }) => row[position] === null)) blankRows++;
      yield batch.length > 0 ? printer.page(batch) : '';
    }
    yield printer.page([]) + printer.end();
  });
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
      return exportRows(file, table ?? '', options, io);
    });
}
