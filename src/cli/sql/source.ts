/** Where a script comes from. This is the one place where its bytes become lines of text. */
import { accessSync, constants, createReadStream, statSync } from 'node:fs';
import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { diskError } from '../../level1/stores/disk.ts';

export interface Source {
  /** For messages. */
  readonly name: string;
  /** Each with its LF, CRLF or CR, which may be part of a string. Nothing is read before it is asked for. */
  lines(): AsyncIterable<string> | Iterable<string>;
}

const lineFeed = 0x0a;
const lineEnd = /(?<=\n|\r(?!\n))/;

export function textSource(text: string): Source {
  return { name: '<command>', lines: () => text.split(lineEnd) };
}

export function streamSource(stream: AsyncIterable<Uint8Array>): Source {
  return { name: '<stdin>', lines: () => linesOf(decode(chunksOf(stream, 'standard input'))) };
}

/** Fails at once if the file cannot be read. */
export function fileSource(path: string): Source {
  try {
    accessSync(path, constants.R_OK);
  } catch (cause) {
    throw diskError(cause, 'read', path);
  }
  if (statSync(path).isDirectory()) throw new VarveError('42809', `"${path}" is a folder, not a script`);
  return { name: path, lines: () => linesOf(decode(chunksOf(createReadStream(path), path))) };
}

/** The first chunk is long enough to hold a byte-order mark, unless it is the only one. */
async function* chunksOf(stream: AsyncIterable<Uint8Array>, name: string): AsyncGenerator<Uint8Array> {
  let head: Uint8Array | undefined = new Uint8Array(0);
  try {
    for await (const chunk of stream) {
      const bytes: Uint8Array = head ? Buffer.concat([head, chunk]) : chunk;
      head = head && bytes.length < 2 ? bytes : undefined;
      if (!head) yield bytes;
    }
  } catch (cause) {
    throw diskError(cause, 'read', name);
  }
  if (head) yield head;
}

function encodingOf([first, second]: Uint8Array): string {
  if (first === 0xff && second === 0xfe) return 'utf-16le';
  return first === 0xfe && second === 0xff ? 'utf-16be' : 'utf-8';
}

/** Decodes up to each line feed in turn, so that bad bytes are met on their own line. */
async function* decode(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<string> {
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  const textOf = (bytes?: Uint8Array): string => {
    try {
      return decoder?.decode(bytes, { stream: bytes !== undefined }) ?? '';
    } catch {
      const hint = 'Save the script as UTF-8.';
      throw new VarveError('22021', `invalid byte sequence for encoding "${decoder?.encoding}"`, { hint });
    }
  };
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    for (let start = 0; start < chunk.length; ) {
      const end = chunk.indexOf(lineFeed, start) + 1 || chunk.length;
      yield textOf(chunk.subarray(start, end));
      start = end;
    }
  }
  yield textOf();
}

async function* linesOf(texts: AsyncIterable<string>): AsyncGenerator<string> {
  let line = '';
  // A CR that ends one text may be the first half of a CRLF.
  let carriageReturn = '';
  for await (const next of texts) {
    const text = carriageReturn + next;
    carriageReturn = text.endsWith('\r') ? '\r' : '';
    for (const part of text.slice(0, text.length - carriageReturn.length).split(lineEnd)) {
      line += part;
      if (line.length > limits.statementLength) throw new VarveError('54000', 'the line is too long');
      if (!part.endsWith('\n') && !part.endsWith('\r')) continue;
      yield line;
      line = '';
    }
  }
  if (line || carriageReturn) yield line + carriageReturn;
}
