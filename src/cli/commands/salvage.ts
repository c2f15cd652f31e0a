import type { Command } from 'commander';
import { LogView } from '../../admin/log/log-view.ts';
import { OutputFile } from '../../admin/output-file.ts';
import { type Salvage, survey } from '../../admin/salvage.ts';
import { counted } from '../../admin/text/amounts.ts';
import { printable } from '../../admin/text/printable.ts';
import { printAll } from '../formats/listing.ts';
import type { Io } from '../io.ts';

function* summary({ position, commits, account, readable }: Salvage, length: number, out: string): Generator<string> {
  yield `Copied ${counted(commits, 'commit')}, up to position ${position}, to "${printable(out)}".\n`;
  if (account.length === 0) yield 'The log is sound, and nothing was left out.\n';
  else yield `Left out ${counted(length - position, 'byte')}:\n`;
  for (const line of account) yield `  ${printable(line)}\n`;
  if (readable) yield `To read the intact commits, run "varve log" on the damaged file with --from ${position + 1}.\n`;
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the damaged database, which is only read')
    .argument('<out>', 'a new database, with the commits before the damage')
    .option('--force', 'replace OUT if it exists')
    .action((file: string, out: string, { force }: { force?: boolean }) =>
      LogView.with(file, io, async (view) => {
        const output = new OutputFile(out, file, force);
        const salvage = await view.reading('Replaying', () => survey(view));
        await view.reading('Copying', () => output.write(view.chunks(0, salvage.position), io), salvage.position);
        await printAll(summary(salvage, view.length, out), io);
      }),
    );
}
