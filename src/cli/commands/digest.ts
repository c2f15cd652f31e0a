import type { Command } from 'commander';
import { type DigestOptions, digest } from '../../admin/digest.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .option('--at <point>', 'digest the log up to a position or time')
    .addHelpText('after', '\nIt prints POSITION:SHA256, which "varve verify --digest" takes.')
    .action(async (file: string, options: DigestOptions) => {
      await io.print(`${await digest(file, options, monitorOn(io))}\n`);
    });
}
