import type { Command } from 'commander';
import { LogView } from '../../admin/log/log-view.ts';
import { type Statistics, statisticsOf } from '../../admin/stats/statistics.ts';
import { Tally } from '../../admin/stats/tally.ts';
import { counted, grouped, sized } from '../../admin/text/amounts.ts';
import { jsonText } from '../../admin/text/json-text.ts';
import { TextTable } from '../formats/table.ts';
import type { Io } from '../io.ts';
import { Exit } from '../message.ts';
import { monitorOn } from '../monitor.ts';

/** A name, and then figures. */
function section(headings: readonly string[], rows: readonly (readonly string[])[]): string {
  const alignRight = headings.map((_, i) => i > 0);
  return rows.length > 0 ? `\n${new TextTable(headings, alignRight).lines(rows)}` : '';
}

function asText(stats: Statistics): string {
  const space = (bytes: number): string[] => [sized(bytes), `${((100 * bytes) / stats.bytes).toFixed(1)}%`];
  const period = stats.firstTime ? `, from ${stats.firstTime} to ${stats.lastTime}` : '';
  const compactions = stats.generation > 0 ? `It has been compacted ${counted(stats.generation, 'time')}.\n` : '';
  const tables = stats.tables.map(({ name, dropped, rows, inserts, updates, deletes, bytes, liveBytes }) => [
    dropped ? `${name} (dropped)` : name,
    ...[rows, inserts, updates, deletes].map(grouped),
    ...space(bytes),
    sized(liveBytes),
  ]);
  const parts = [
    ...stats.types.map(({ type, records, bytes }) => [type, grouped(records), ...space(bytes)]),
    ['framing', grouped(stats.commits), ...space(stats.headerBytes + stats.framingBytes)],
    ...(stats.damagedBytes > 0 ? [['damaged', '', ...space(stats.damagedBytes)]] : []),
  ];
  const users = stats.users.map(({ user, commits, bytes }) => [user, grouped(commits), ...space(bytes)]);
  return [
    `The log has ${counted(stats.bytes, 'byte')} in ${counted(stats.commits, 'commit')}${period}.\n${compactions}`,
    `The present rows take ${sized(stats.liveBytes)}; "varve compact" keeps only them and the schema.\n`,
    section(['table', 'rows', 'inserts', 'updates', 'deletes', 'in the log', 'share', 'present rows'], tables),
    section(['part', 'count', 'in the log', 'share'], parts),
    section(['user', 'commits', 'in the log', 'share'], users),
  ].join('');
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .option('--json', 'print exact figures, as one object')
    .action((file: string, { json }: { json?: boolean }) =>
      LogView.with(file, monitorOn(io), async (view) => {
        const tally = new Tally(view);
        await tally.read();
        const stats = statisticsOf(view, tally);
        await io.print(json ? `${jsonText(stats)}\n` : asText(stats));
        if (tally.isCorrupt) throw new Exit();
      }),
    );
}
