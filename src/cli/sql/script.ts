/** Runs a script a statement at a time, as it is read, and stops at the first error. */

import { streamInput } from '../../admin/input/bytes.ts';
import { type DecodeOptions, decode } from '../../admin/input/decode.ts';
import { LineError } from '../../admin/input/lines.ts';
import { Exit, formatError } from '../message.ts';
import type { Client, Script } from './client.ts';
import { declarationIn, declaredEncoding } from './declared-encoding.ts';
import { DialectWatch } from './dialect.ts';
import { type Outcome, runPiece } from './piece.ts';
import { linesOf, type Source } from './source.ts';
import { type Piece, Splitter } from './splitter.ts';

/** How much of a COPY's data is handed on at a time. */
const pieceLength = 2 ** 16;
/** In CSV, a line with spaces after the mark would be data. */
const endOfData = { text: /^\\\.\s*$/, csv: /^\\\.[\r\n]*$/ };
const paddedLines = 'the line "\\." ends in spaces; if the rows above it do too, their last values have kept them';

class Reader implements Script {
  readonly name: string;
  readonly saved: boolean;
  readonly dialect = new DialectWatch();
  readonly #client: Client;
  readonly #options: DecodeOptions;
  readonly #lines: AsyncGenerator<string>;
  /** Lines that a COPY has taken, and the splitter has not been told of. */
  #copied = 0;
  /** The `SET client_encoding` that has been obeyed by decoding, and is no concern of the session's. */
  #declaration: string | undefined;

  constructor(client: Client, source: Source, encoding: string | undefined) {
    this.name = source.name;
    this.saved = source.saved;
    this.#client = client;
    this.#options = { encoding, notice: (message) => client.notice(message) };
    const declared = (head: string): string | undefined => {
      this.#declaration = declarationIn(head);
      return declaredEncoding(head);
    };
    this.#lines = linesOf(source.texts({ ...this.#options, declared }));
  }

  async *pieces(): AsyncGenerator<Piece> {
    const splitter = new Splitter();
    let line = 1;
    try {
      for await (const text of this.#lines) {
        this.dialect.see(text);
        for (const piece of splitter.feed(text)) if (piece.text !== this.#declaration) yield piece;
        splitter.skip(this.#copied);
        line += this.#copied + 1;
        this.#copied = 0;
      }
    } catch (error) {
      await this.#client.io.tell(
        formatError(error, { label: `${this.name}:${error instanceof LineError ? error.line : line}` }),
      );
      throw new Exit();
    }
    yield* splitter.finish();
  }

  async *copyData(csv: boolean): AsyncGenerator<string> {
    let next = await this.#lines.next();
    if (next.done && !this.saved)
      return yield* decode(streamInput(this.#client.io.streams.stdin).chunks(), this.#options);
    let data = '';
    for (; !next.done; next = await this.#lines.next()) {
      const line = next.value;
      this.#copied++;
      if (endOfData[csv ? 'csv' : 'text'].test(line)) {
        if (!endOfData.csv.test(line)) this.#client.notice(paddedLines, 'WARNING');
        return yield data;
      }
      // In the text format a value's own carriage returns are escaped, so a bare one only ends the line.
      data += csv || !line.includes('\r') ? line : line.replace(/\r\n?$/, '\n');
      if (data.length < pieceLength) continue;
      yield data;
      data = '';
    }
    this.#client.notice('the data of COPY ends without a line "\\.", so the script may be cut short', 'WARNING');
    yield data;
  }
}

export async function runScript(
  client: Client,
  source: Source,
  encoding?: string,
): Promise<Exclude<Outcome, 'failed'>> {
  const script = new Reader(client, source, encoding);
  for await (const piece of script.pieces()) {
    const outcome = await runPiece(client, piece, script);
    if (outcome === 'failed') throw new Exit();
    if (outcome === 'quit') return outcome;
  }
  return 'done';
}
