/** Picks the command, loads that one alone, and turns its outcome into an exit status. */
import { createRequire } from 'node:module';
import { Command, CommanderError } from 'commander';
import { printable } from '../admin/text/printable.ts';
import { commands } from './commands/index.ts';
import { Io, type Streams } from './io.ts';
import { Exit, formatError } from './message.ts';

async function programFor(args: readonly string[], io: Io): Promise<Command> {
  const { stdout, stderr } = io.streams;
  const { version } = createRequire(import.meta.url)('varve/package.json');
  const program = new Command('varve')
    .description('A SQL database with its whole history in one append-only file.')
    .version(version)
    .exitOverride()
    .enablePositionalOptions()
    .showHelpAfterError('Add --help for usage.')
    .configureOutput({
      writeOut: (text) => stdout.write(text),
      writeErr: (text) => stderr.write(text),
      outputError: (text, write) => write(text.split('\n').map(printable).join('\n')),
    });
  const wanted = args.find((arg) => arg !== 'help' && arg !== '--');
  for (const [name, summary, load] of commands) {
    const command = program.command(name).description(summary);
    if (name === wanted) (await load()).define(command, io);
  }
  return program;
}

/** Gives 0 for success, 1 for a failure and 2 for wrong usage. */
export async function run(args: readonly string[], streams: Streams): Promise<number> {
  const io = new Io(streams);
  try {
    const program = await programFor(args, io);
    await program.parseAsync(args, { from: 'user' }).finally(() => io.flush());
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    if (error instanceof Exit) return error.status;
    await io.tell(formatError(error));
    return 1;
  }
}
