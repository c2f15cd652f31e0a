/** What `export` and `dump` share: they read one state of a database, and write text to a file or standard output. */
import type { Command } from 'commander';
import { openAt } from '../admin/log/load.ts';
import { OutputFile } from '../admin/output-file.ts';
import { Connection } from '../admin/sql/admin-session.ts';
import { open } from '../api/open.ts';
import type { Io } from './io.ts';

export interface OutputOptions {
  readonly at?: string;
  readonly output?: string;
  readonly force?: boolean;
}

const partLength = 2 ** 18;

export function withOutputOptions(command: Command): Command {
  return command
    .option('--at <point>', 'read the database as it was at a position or time')
    .option('-o, --output <path>', 'write this file, whole or not at all, in place of standard output')
    .option('--force', 'replace the file if it exists');
}

function* inParts(texts: Iterable<string>): Generator<Uint8Array> {
  let part = '';
  for (const text of texts) {
    part += text;
    // Empty text says that work goes on without output, and is a chance to hear Ctrl-C.
    if (part.length < partLength && text !== '') continue;
    yield Buffer.from(part);
    part = '';
  }
  yield Buffer.from(part);
}

export async function writeOut(
  file: string,
  { at, output, force }: OutputOptions,
  io: Io,
  textOf: (connection: Connection, terminal: boolean) => Iterable<string>,
): Promise<void> {
  const target = output === undefined || output === '-' ? undefined : new OutputFile(output, file, force);
  const store = await (at === undefined ? open(file, { readOnly: true }) : openAt(file, at, io));
  try {
    const texts = textOf(new Connection(store), !target && io.streams.stdout.isTTY === true);
    if (target) await target.write(inParts(texts), io);
    for (const text of target ? [] : texts) {
      await io.print(text);
      if (io.closed) break;
    }
  } finally {
    await store.close();
  }
}
