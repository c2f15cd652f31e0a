import type { Command } from 'commander';
import { type BackupOptions, backup } from '../../admin/backup.ts';
import { printable } from '../../admin/text/printable.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .argument('<out>', 'the copy')
    .option('--at <point>', 'copy the log up to a position or time')
    .option('--force', 'replace OUT if it exists')
    .action(async (file: string, out: string, options: BackupOptions) => {
      const { position } = await backup(file, out, options, monitorOn(io));
      await io.print(`Copied the log up to position ${position} to "${printable(out)}".\n`);
    });
}
