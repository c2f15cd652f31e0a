import { type Command, InvalidArgumentError, Option } from 'commander';
import { dateOrders } from '../../admin/import/dates.ts';
import type { ImportOptions } from '../../admin/import/import.ts';
import { importFile } from '../../admin/import/import-file.ts';
import type { DecimalMark } from '../../admin/import/numbers.ts';
import { PartlyImported } from '../../admin/import/parts.ts';
import { dataFormats, type ReadOptions } from '../../admin/import/read.ts';
import { fileInput, type Spool, spooled, streamInput } from '../../admin/input/bytes.ts';
import { LineError } from '../../admin/input/lines.ts';
import { openWatched } from '../../admin/log/load.ts';
import { counted } from '../../admin/text/amounts.ts';
import { printable } from '../../admin/text/printable.ts';
import type { Store } from '../../api/store.ts';
import { VarveError } from '../../common/errors.ts';
import { delimiterArgument } from '../formats/delimiter.ts';
import type { Io } from '../io.ts';
import { Exit, formatMessage } from '../message.ts';
import { monitorOn } from '../monitor.ts';
import { collect, wholeNumber } from '../options.ts';

interface Options extends ImportOptions, ReadOptions {
  readonly user?: string;
}

function decimalMark(text: string): DecimalMark {
  if (text === 'point' || text === '.') return '.';
  if (text === 'comma' || text === ',') return ',';
  throw new InvalidArgumentError('Give point or comma.');
}

function columnType(text: string, earlier: ImportOptions['type'] = []): ImportOptions['type'] {
  const at = text.lastIndexOf('=');
  if (at < 1) throw new InvalidArgumentError('Give a column and a type, as in zip=text.');
  return [...earlier, [text.slice(0, at), text.slice(at + 1)]];
}

function describeFailure(error: VarveError, input: string, rowsLeft: number): string {
  const { code, detail, hint, context, column } = error;
  const place = error instanceof LineError ? `line ${error.line}${column ? `, column "${column}"` : ''}: ` : '';
  const message = { severity: 'ERROR', code, message: place + error.message, detail, hint, context };
  const outcome =
    rowsLeft > 0 ? `The first ${counted(rowsLeft, 'row')} had been committed, and stay` : 'Nothing was imported';
  return `${formatMessage(message, { label: input })}${outcome}.\n`;
}

async function importFrom(input: Spool, store: Store, name: string, options: Options, io: Io): Promise<void> {
  try {
    const { table, rows, notices } = await importFile(store, name, input, options, monitorOn(io));
    await io.tell(notices.map((notice) => formatMessage(notice)).join(''));
    await io.print(`Imported ${counted(rows, 'row')} into ${printable(table)}.\n`);
  } catch (failure) {
    const [error, rowsLeft] = failure instanceof PartlyImported ? [failure.cause, failure.rows] : [failure, 0];
    if (!(error instanceof VarveError)) throw error;
    await io.tell(describeFailure(error, input.name, rowsLeft));
    throw new Exit();
  }
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is created if it is missing')
    .argument('<table>', 'the table, which is created if it is missing')
    .argument('[data]', 'the file to read, or - for standard input', '-')
    .addOption(new Option('--format <format>', 'by default, as the extension or the text shows').choices(dataFormats))
    .option('--encoding <name>', 'the encoding of a file that has no byte-order mark, such as windows-1250')
    .option('--delimiter <character>', 'what separates the fields; a tab is "tab"', delimiterArgument)
    .option('--decimal <mark>', 'the decimal mark: point or comma', decimalMark)
    .addOption(new Option('--date-order <order>', 'how to read 03/04/2025').choices(dateOrders))
    .option('--null <text>', 'a field that stands for NULL, such as NA (repeatable)', collect)
    .option('--type <column=type>', 'the type of a column of a new table (repeatable)', columnType)
    .option('--text', 'make every other column of a new table text')
    .option('--ignore-extra', 'leave out the columns that the table does not have')
    .option('--skip <lines>', 'the number of lines above the header', wholeNumber)
    .option('--no-header', 'the first row is data')
    .option('--no-quotes', 'a quote is a character like any other')
    .addOption(new Option('--backslash-quotes', 'a quote inside a quoted field is written \\"').conflicts('quotes'))
    .addOption(
      new Option(
        '--rows <key>',
        'in JSON, the rows are the array under this key, or path such as data.items',
      ).conflicts(['delimiter', 'backslashQuotes']),
    )
    .option('--trim', 'drop the spaces around fields')
    .option('--no-trim', 'keep them, even if the header has them too')
    .option('--keep-blank-rows', 'read a row with no values as a row of NULL')
    .option('--keep-apostrophes', 'leave the apostrophe that guards a formula')
    .option('--user <name>', "record this name with the commit, in place of the system's user")
    .action(async (file: string, table: string, data: string, options: Options) => {
      // The database is not locked while a slow pipe fills, nor created for a misspelt file.
      const input = await spooled(data === '-' ? streamInput(io.streams.stdin) : fileInput(data));
      try {
        const store = await openWatched(file, { user: options.user }, monitorOn(io));
        await importFrom(input, store, table, options, io).finally(() => store.close());
      } finally {
        await input.close();
      }
    });
}
