/** COPY between the database and the command: its data follows it in the script, or goes to standard output. */

import { printableLines } from '../../admin/text/printable.ts';
import { invariant, unsupported } from '../../common/errors.ts';
import { joinText } from '../../common/values/text-builder.ts';
import type { Backend } from '../../session/backend.ts';
import type { Command } from '../../session/client.ts';
import { CopyIn } from '../../session/copy/copy-in.ts';
import { CopyOut } from '../../session/copy/copy-out.ts';
import { copyOptions } from '../../session/copy/options.ts';
import type { Io } from '../io.ts';
import type { Script } from './client.ts';

async function copyOut(copy: CopyOut, io: Io): Promise<number> {
  for (let pieces = copy.next(); pieces && !io.closed; pieces = copy.next()) {
    const text = joinText(pieces.map(String), '');
    await io.print(io.streams.stdout.isTTY ? printableLines(text) : text);
  }
  return copy.count;
}

async function copyIn(copy: CopyIn, data: AsyncIterable<string>): Promise<number> {
  for await (const text of data) copy.write(text);
  return copy.end();
}

/** Gives the number of rows. */
export async function runCopy(backend: Backend, command: Command, io: Io, script: Script | undefined): Promise<number> {
  const { statement } = command;
  invariant(statement.kind === 'copy', 'the statement is no COPY');
  const { format } = copyOptions(statement);
  if (format === 'binary') throw unsupported("COPY's binary format in varve sql");
  if (statement.direction === 'to') return copyOut(new CopyOut(backend, command), io);
  if (script) return copyIn(new CopyIn(backend, command), script.copyData(format === 'csv'));
  throw unsupported('COPY FROM STDIN in the shell', { hint: 'Put it in a script, or use varve import.' });
}
