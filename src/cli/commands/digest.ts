import type { Command } from 'commander';
import { digestOf, formatDigest } from '../../admin/digest.ts';
import { positionAt } from '../../admin/log/commit-index.ts';
import { LogView } from '../../admin/log/log-view.ts';
import type { Io } from '../io.ts';

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .option('--at <point>', 'digest the log up to a position or time')
    .addHelpText('after', '\nIt prints POSITION:SHA256, which "varve verify --digest" takes.')
    .action((file: string, { at }: { at?: string }) =>
      LogView.with(file, io, async (view) => {
        await io.print(`${formatDigest(await digestOf(view, await positionAt(view, at)))}\n`);
      }),
    );
}
