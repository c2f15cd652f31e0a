import type { Command } from 'commander';
import { changeAsData, changeInWords } from '../../admin/history/row-change.ts';
import { type RowEvent, rowHistory } from '../../admin/history/row-history.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { commitAsData } from '../../admin/log/record.ts';
import { jsonText } from '../../admin/text/json-text.ts';
import { printable } from '../../admin/text/printable.ts';
import { heading } from '../formats/listing.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';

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
      LogView.with(file, monitorOn(io), async (view) => {
        let found = false;
        for (const event of await rowHistory(view, name, key, at)) {
          found = true;
          await io.print(json ? asJson(event) : asText(event));
          if (io.closed) return;
        }
        if (!found) await view.notify({ severity: 'NOTICE', message: `no row of "${name}" has had that key` });
      }),
    );
}
