/** COPY between the database and the command: its data follows it in the script, or goes to standard output. */

import { printableLines } from '../../admin/text/printable.ts';
import { unsupported } from '../../common/errors.ts';
import { joinText } from '../../common/values/text-builder.ts';
import type { Command } from '../../level4/engine.ts';
import type { Copy } from '../../level4/syntax/tree/session.ts';
import type { Backend } from '../../session/backend.ts';
import { CopyIn } from '../../session/copy/copy-in.ts';
import { CopyOut } from '../../session/copy/copy-out.ts';
import { copyOptions } from '../../session/copy/options.ts';
import type { Io } from '../io.ts';
import type { Script } from './client.ts';

async function copyOut(copy: CopyOut, io: Io): Promise<undefined> {
  for (let pieces = copy.next(); pieces && !io.closed; pieces = copy.next()) {
    const text = joinText(pieces.map(String), '');
    await io.print(io.streams.stdout.isTTY ? printableLines(text) : text);
  }
}

async function copyIn(copy: CopyIn, data: AsyncIterable<string>): Promise<string> {
  for await (const text of data) copy.write(text);
  return `COPY ${copy.end()}`;
}

/** Gives the tag, unless that would be mixed with the data. */
export async function runCopy(
  backend: Backend,
  command: Command,
  statement: Copy,
  io: Io,
  script: Script | undefined,
): Promise<string | undefined> {
  let tag: string | undefined;
  try {
    const { format } = copyOptions(statement);
    if (format === 'binary') throw unsupported("COPY's binary format in varve sql");
    if (statement.direction === 'to') await copyOut(new CopyOut(backend, command), io);
    else if (script) tag = await copyIn(new CopyIn(backend, command), script.copyData(format === 'csv'));
    else throw unsupported('COPY FROM STDIN in the shell', { hint: 'Put it in a script, or use varve import.' });
  } catch (error) {
    backend.fail();
    throw error;
  }
  await backend.sync();
  return tag;
}
