/** All that a command knows of its process, so that tests can run one without starting another. */
import type { Readable, Writable } from 'node:stream';
import { diskError, errorCode } from '../common/disk-error.ts';

export interface Streams {
  readonly stdin: Readable & { readonly isTTY?: boolean };
  readonly stdout: Writable & { readonly isTTY?: boolean };
  readonly stderr: Writable & { readonly isTTY?: boolean };
  readonly env: Readonly<Record<string, string | undefined>>;
  /** Takes what has been typed at the terminal, ahead of `stdin` and without waiting. */
  readonly readTyped?: () => Buffer | undefined;
  /** From this call on, the next Ctrl-C, or the next of these signals, aborts the result and not the process. */
  interruption(signals?: readonly NodeJS.Signals[]): AbortSignal;
}

const bufferLength = 2 ** 16;
const readerGone = new Set(['EPIPE', 'ECONNRESET', 'ERR_STREAM_DESTROYED']);

export class Io {
  readonly streams: Streams;
  #buffer = '';
  #closed = false;

  constructor(streams: Streams) {
    this.streams = streams;
    // Each write hears of its own failure. Without a listener, the event would end the process with a stack trace.
    streams.stdout.on('error', () => undefined);
    streams.stderr.on('error', () => undefined);
  }

  /** Whether nobody reads the results any more. Whatever is printed then is dropped. */
  get closed(): boolean {
    return this.#closed;
  }

  /** Prints results, at the pace of their reader. Stored text must have been escaped. */
  async print(text: string): Promise<void> {
    this.#buffer += text;
    if (this.#buffer.length >= bufferLength) await this.flush();
  }

  /** Stops early if nobody reads the results any more. */
  async printAll(texts: Iterable<string>): Promise<void> {
    for (const text of texts) {
      if (this.#closed) return;
      await this.print(text);
    }
  }

  async flush(): Promise<void> {
    const text = this.#buffer;
    this.#buffer = '';
    if (text === '' || this.#closed) return;
    const failure = await new Promise((resolve) => this.streams.stdout.write(text, resolve));
    if (!failure) return;
    this.#closed = true;
    if (!readerGone.has(errorCode(failure))) throw diskError(failure, 'write to', 'standard output');
  }

  /** Writes to standard error, after the results so far. */
  async tell(text: string): Promise<void> {
    await this.flush();
    this.streams.stderr.write(text);
  }
}
