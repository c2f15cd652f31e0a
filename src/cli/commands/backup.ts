import type { Command } from 'commander';
import { LogView } from '../inspect/log-view.ts';
import { OutputFile } from '../inspect/output-file.ts';
import { positionAt } from '../inspect/point.ts';
import type { Io } from '../io.ts';
import { printable } from '../printable.ts';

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
