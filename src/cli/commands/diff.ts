import { type Command, Option } from 'commander';
import { Diff } from '../../admin/history/diff.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { jsonText } from '../../admin/text/json-text.ts';
import { printable } from '../../admin/text/printable.ts';
import { TextTable } from '../formats/table.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';
import { collect } from '../options.ts';

interface Options {
  readonly json?: boolean;
  readonly summary?: boolean;
  readonly table?: string[];
}

function* asJson(diff: Diff): Generator<string, void> {
  for (const change of diff.changes()) yield `${jsonText(change)}\n`;
}

function* asText(diff: Diff): Generator<string, void> {
  for (const description of diff.descriptions()) yield `${printable(description)}\n`;
}

function* asSummary(diff: Diff): Generator<string, void> {
  const rows = [...diff.counts()].map(([table, count]) => [
    table ?? null,
    ...[count.insert, count.update, count.delete, count.schema].map(String),
  ]);
  yield new TextTable(['table', 'inserted', 'updated', 'deleted', 'schema'], [false, true, true, true, true]).lines(
    rows,
  );
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .argument('<from>', 'a position or time')
    .argument('[to]', 'a position or time; by default, the last commit')
    .option('--json', 'print one line of JSON for each change')
    .addOption(new Option('--summary', 'only count the changes to each table').conflicts('json'))
    .option('--table <name>', 'only the changes to this table (repeatable)', collect)
    .action((file: string, from: string, to: string | undefined, options: Options) =>
      LogView.with(file, monitorOn(io), async (view) => {
        const format = options.json ? asJson : options.summary ? asSummary : asText;
        await io.printAll(format(await Diff.between(view, from, to, options.table)));
      }),
    );
}
