/** Where the bytes of a script or of data come from. */
import { accessSync, constants, createReadStream, statSync } from 'node:fs';
import { type FileHandle, mkdtemp, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { diskError } from '../../common/disk-error.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';

export interface Input {
  /** For messages. */
  readonly name: string;
  /** Known only if it can be read more than once, as a pipe cannot. */
  readonly size?: number;
  chunks(): AsyncIterable<Buffer>;
}

export interface Spool extends Input {
  readonly size: number;
  close(): Promise<void>;
}

async function* guarded(stream: AsyncIterable<Buffer>, name: string): AsyncGenerator<Buffer> {
  try {
    yield* stream;
  } catch (cause) {
    throw diskError(cause, 'read', name);
  }
}

export function streamInput(stream: AsyncIterable<Buffer>): Input {
  return { name: '<stdin>', chunks: () => guarded(stream, 'standard input') };
}

/** Fails at once if the file cannot be read. */
export function fileInput(path: string): Input {
  try {
    accessSync(path, constants.R_OK);
  } catch (cause) {
    throw diskError(cause, 'read', path);
  }
  const stats = statSync(path);
  if (stats.isDirectory()) throw new VarveError(sqlState.wrong_object_type, `"${path}" is a folder, not a file`);
  const size = stats.isFile() ? stats.size : undefined;
  return { name: path, size, chunks: () => guarded(createReadStream(path), path) };
}

async function* chunksIn(file: FileHandle): AsyncGenerator<Buffer> {
  for (let position = 0; ; ) {
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.allocUnsafe(2 ** 16), position });
    if (bytesRead === 0) return;
    position += bytesRead;
    yield buffer.subarray(0, bytesRead);
  }
}

/** The same bytes, to be read any number of times. Those of a pipe are first copied to a temporary file. */
export async function spooled(input: Input): Promise<Spool> {
  if (input.size !== undefined) return { ...input, size: input.size, close: async () => undefined };
  let file: FileHandle | undefined;
  try {
    const folder = await mkdtemp(join(tmpdir(), 'varve-'));
    const copy = await open(join(folder, 'input'), 'w+', 0o600);
    file = copy;
    const remove = (): Promise<void> => rm(folder, { recursive: true, force: true });
    // Unlink it now, so that nothing is left if the process is killed. Windows may refuse until it is closed.
    await remove().catch(() => undefined);
    for await (const chunk of input.chunks()) await copy.appendFile(chunk);
    const { size } = await copy.stat();
    return { name: input.name, size, chunks: () => chunksIn(copy), close: () => copy.close().then(remove) };
  } catch (cause) {
    await file?.close();
    throw cause instanceof VarveError ? cause : diskError(cause, 'keep a copy of the input in', tmpdir());
  }
}
