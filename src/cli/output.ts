/** What `export` and `dump` share: they write text to a file or to standard output. */
import type { Command } from 'commander';
import { OutputFile } from '../admin/output-file.ts';
import type { Io } from './io.ts';
import { monitorOn } from './monitor.ts';

type Texts = Iterable<string> | AsyncIterable<string>;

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

async function* inParts(texts: Texts): AsyncGenerator<Uint8Array> {
  let part = '';
  for await (const text of texts) {
    part += text;
    // Empty text means that a query is still working. It is passed on so that the writer can notice Ctrl-C.
    if (part.length < partLength && text !== '') continue;
    yield Buffer.from(part);
    part = '';
  }
  yield Buffer.from(part);
}

export class TextOutput {
  /** Whether the text goes to a terminal. */
  readonly terminal: boolean;
  readonly #file: OutputFile | undefined;
  readonly #io: Io;

  /** Throws if the output may not be written. `database` is the path of the file that is read. */
  constructor(database: string, { output, force }: OutputOptions, io: Io) {
    const isFile = output !== undefined && output !== '-';
    this.#file = isFile ? new OutputFile(output, database, monitorOn(io), force) : undefined;
    this.#io = io;
    this.terminal = !isFile && io.streams.stdout.isTTY === true;
  }

  async write(texts: Texts): Promise<void> {
    if (this.#file) {
      await this.#file.write(inParts(texts));
      return;
    }
    for await (const text of texts) {
      await this.#io.print(text);
      if (this.#io.closed) return;
    }
  }
}
