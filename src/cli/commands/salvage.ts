import type { Command } from 'commander';
import { type SalvageOptions, type SalvageResult, salvage } from '../../admin/salvage.ts';
import { counted } from '../../admin/text/amounts.ts';
import { printable } from '../../admin/text/printable.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';

function* summary({ position, commits, omitted }: SalvageResult, out: string): Generator<string> {
  yield `Copied ${counted(commits, 'commit')}, up to position ${position}, to "${printable(out)}".\n`;
  if (omitted.descriptions.length === 0) yield 'The log is sound, and nothing was left out.\n';
  else yield `Left out ${counted(omitted.bytes, 'byte')}:\n`;
  for (const line of omitted.descriptions) yield `  ${printable(line)}\n`;
  if (omitted.intactCommits > 0)
    yield `To read the intact commits, run "varve log" on the damaged file with --from ${position + 1}.\n`;
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the damaged database, which is only read')
    .argument('<out>', 'a new database, with the commits before the damage')
    .option('--force', 'replace OUT if it exists')
    .action(async (file: string, out: string, options: SalvageOptions) => {
      await io.printAll(summary(await salvage(file, out, options, monitorOn(io)), out));
    });
}
