import type { Command } from 'commander';
import { jsonText } from '../formats/json-text.ts';
import { commitAsData, heading } from '../inspect/listing.ts';
import { LogView } from '../inspect/log-view.ts';
import { historyUpTo } from '../inspect/past.ts';
import { positionAt } from '../inspect/point.ts';
import { changeAsData, changeInWords } from '../inspect/row-change.ts';
import { eventsOf, type RowEvent, tableNamed } from '../inspect/row-history.ts';
import type { Io } from '../io.ts';
import { printable } from '../printable.ts';

interface Options {
  readonly json?: boolean;
  readonly at?: string;
}

function asText({ commit, change }: RowEvent): string {
  return `${heading(commit)}  ${printable(changeInWords(change))}\n\n`;
}

function asJson({ commit, change }: RowEvent): string {
  return `${jsonText({ ...commitAsData(commit), ...changeAsData(change) })}\n`;
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .argument('<table>')
    .argument('<key...>', "the primary key's values, or without one the position of the row's insert")
    .option('--json', 'print one line of JSON for each change')
    .option('--at <point>', 'look back from a position or time, and take the table and its key as they were then')
    .action((file: string, name: string, key: string[], { json, at }: Options) =>
      LogView.with(file, io, async (view) => {
        const history = await historyUpTo(view, at === undefined ? undefined : await positionAt(view, at));
        let found = false;
        for (const event of eventsOf(history, tableNamed(history.last.state, name), key)) {
          found = true;
          await io.print(json ? asJson(event) : asText(event));
          if (io.closed) return;
        }
        if (!found) await view.tell({ severity: 'NOTICE', message: `no row of "${name}" has had that key` });
      }),
    );
}
