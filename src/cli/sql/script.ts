/** Runs a script a statement at a time, as it is read, and stops at the first error. */
import { Exit, formatError } from '../message.ts';
import type { Client } from './client.ts';
import { type Outcome, runPiece } from './piece.ts';
import type { Source } from './source.ts';
import { type Piece, Splitter } from './splitter.ts';

async function* piecesOf(source: Source, client: Client): AsyncGenerator<Piece> {
  const splitter = new Splitter();
  let line = 1;
  try {
    for await (const text of source.lines()) {
      for (const piece of splitter.feed(text)) yield piece;
      line++;
    }
  } catch (error) {
    await client.io.tell(formatError(error, { label: `${source.name}:${line}` }));
    throw new Exit();
  }
  yield* splitter.finish();
}

export async function runScript(client: Client, source: Source): Promise<Exclude<Outcome, 'failed'>> {
  for await (const piece of piecesOf(source, client)) {
    const outcome = await runPiece(client, piece, source.name);
    if (outcome === 'failed') throw new Exit();
    if (outcome === 'quit') return outcome;
  }
  return 'done';
}
