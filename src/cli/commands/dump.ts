import type { Command } from 'commander';
import { type DumpOptions, dump } from '../../admin/dump.ts';
import type { Diagnostic } from '../../admin/monitor.ts';
import { printableLines } from '../../admin/text/printable.ts';
import type { Io } from '../io.ts';
import { monitorOn } from '../monitor.ts';
import { type OutputOptions, TextOutput, withOutputOptions } from '../output.ts';

type Options = DumpOptions & OutputOptions;

async function run(file: string, options: Options, io: Io): Promise<void> {
  const { at, copy, schemaOnly, roles } = options;
  const output = new TextOutput(file, options, io);
  const monitor = monitorOn(io);
  // Notices are held back until the output is complete.
  const notices: Diagnostic[] = [];
  const notify = async (notice: Diagnostic): Promise<void> => void notices.push(notice);
  const chunks = dump(file, { at, copy, schemaOnly, roles }, { ...monitor, notify });
  // The first chunk loads the database, which must succeed before the output file is created.
  const first = await chunks.next();
  async function* texts(): AsyncGenerator<string> {
    for (let next = first; !next.done; next = await chunks.next())
      yield output.terminal ? printableLines(next.value) : next.value;
  }
  await output.write(texts()).finally(() => chunks.return());
  for (const notice of notices) await monitor.notify(notice);
}

export function define(command: Command, io: Io): void {
  withOutputOptions(command.argument('<file>', 'the database, which is only read'))
    .option('--copy', 'write rows as COPY, which varve sql and psql load faster than INSERT')
    .option('--schema-only', 'leave out the rows and the values of sequences')
    .option('--no-roles', 'leave out roles, owners and grants')
    .action((file: string, options: Options) => run(file, options, io));
}
