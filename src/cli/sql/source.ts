/** Where a script comes from, and its text as lines. */
import { fileInput, type Input, streamInput } from '../../admin/input/bytes.ts';
import { type DecodeOptions, decode } from '../../admin/input/decode.ts';
import { gathered } from '../../admin/input/lines.ts';

export interface Source {
  /** For messages. */
  readonly name: string;
  /** False for an argument of the command. */
  readonly saved: boolean;
  /** Nothing is read from a pipe before it is asked for. */
  texts(options: DecodeOptions): AsyncIterable<string> | Iterable<string>;
}

export function textSource(text: string): Source {
  return { name: '<command>', saved: false, texts: () => [text] };
}

function sourceOf(input: Input): Source {
  async function* texts(options: DecodeOptions): AsyncGenerator<string> {
    // A file with a bad byte near its end is refused before any of it has run.
    if (input.size !== undefined) for await (const _ of decode(input.chunks(), { ...options, notice: undefined }));
    yield* decode(input.chunks(), options);
  }
  return { name: input.name, saved: true, texts };
}

export function streamSource(stream: AsyncIterable<Buffer>): Source {
  return sourceOf(streamInput(stream));
}

/** Fails at once if the file cannot be read. */
export function fileSource(path: string): Source {
  return sourceOf(fileInput(path));
}

/** Each line with its LF, CRLF or CR, which may be part of a string. */
export async function* linesOf(texts: AsyncIterable<string> | Iterable<string>): AsyncGenerator<string> {
  const lineEnd = /\r\n?|\n/g;
  let partial = '';
  let count = 0;
  for await (const text of texts) {
    let start = 0;
    for (; lineEnd.test(text); start = lineEnd.lastIndex, count++) {
      yield partial + text.slice(start, lineEnd.lastIndex);
      partial = '';
    }
    partial = gathered(partial, text.slice(start), 'line', count + 1);
  }
  if (partial) yield partial;
}
