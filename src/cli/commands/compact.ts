import type { Command } from 'commander';
import { type CompactOptions, compact } from '../../admin/compact.ts';
import { counted, sized } from '../../admin/text/amounts.ts';
import { printable } from '../../admin/text/printable.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';

async function run(file: string, out: string, options: CompactOptions, io: Io): Promise<void> {
  const monitor = monitorOn(io);
  const { position, tables, rows, bytesBefore, bytesAfter, outdated } = await compact(file, out, options, monitor);
  const what = `${counted(rows, 'row')} in ${counted(tables, 'table')}, as of position ${position},`;
  await io.print(`Wrote ${what} to "${printable(out)}": ${sized(bytesAfter)}, from ${sized(bytesBefore)}.\n`);
  if (!outdated) return;
  await monitor.notify({
    severity: 'WARNING',
    message: `"${file}" has a live writer, whose commits after position ${position} are not in the new log`,
    hint: 'Stop the writer and compact again before you put the new log in its place.',
  });
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .argument('<out>', 'a new database, with the present state and no history')
    .option('--force', 'replace OUT if it exists')
    .action((file: string, out: string, options: CompactOptions) => run(file, out, options, io));
}
