import type { Command } from 'commander';
import { positionAt } from '../../admin/log/commit-index.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { OutputFile } from '../../admin/output-file.ts';
import { printable } from '../../admin/text/printable.ts';
import type { Io } from '../io.ts';

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .argument('<out>', 'the copy')
    .option('--at <point>', 'copy the log up to a position or time')
    .option('--force', 'replace OUT if it exists')
    .action((file: string, out: string, { at, force }: { at?: string; force?: boolean }) =>
      LogView.with(file, io, async (view) => {
        const output = new OutputFile(out, file, force);
        const position = await positionAt(view, at);
        await view.reading('Copying', () => output.write(view.chunks(0, position), io), position);
        await io.print(`Copied the log up to position ${position} to "${printable(out)}".\n`);
      }),
    );
}
