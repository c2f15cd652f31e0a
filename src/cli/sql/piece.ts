/** Runs one statement or backslash command, for a script or the shell, and tells of its notices and its failure. */

import { LineError } from '../../admin/input/lines.ts';
import { VarveError } from '../../common/errors.ts';
import { locate } from '../../common/location.ts';
import { excerpt } from '../excerpt.ts';
import { formatError, formatMessage, type Place } from '../message.ts';
import { runBackslash } from './backslash.ts';
import type { Client, Script } from './client.ts';
import { lookAlikeHint } from './look-alikes.ts';
import type { Piece } from './splitter.ts';

export type Outcome = 'done' | 'failed' | 'quit';

/** With no offset, the place is where the piece begins. The shell has no file, and so no label. */
function placeIn({ text, line, column }: Piece, file: string | undefined, offset?: number): Place {
  const inner = locate(text, offset ?? 0);
  const label = `${file}:${line + inner.line - 1}:${inner.line === 1 ? column + inner.column - 1 : inner.column}`;
  return { label: file && label, excerpt: offset === undefined ? undefined : excerpt(text, offset) };
}

export async function runPiece(client: Client, piece: Piece, script?: Script): Promise<Outcome> {
  const { io } = client;
  const file = script?.name;
  let outcome: Outcome = 'done';
  let failure = '';
  try {
    script?.dialect.check(piece.text);
    if (piece.kind === 'sql') await client.run(piece.text, script);
    else if ((await runBackslash(client, piece.text)) === 'quit') outcome = 'quit';
  } catch (error) {
    if (error instanceof VarveError) {
      error.hint ??= lookAlikeHint(error, piece.text) ?? script?.dialect.hintFor(error, piece.text);
    }
    const offset = error instanceof VarveError && piece.kind === 'sql' ? error.offset : undefined;
    failure = formatError(
      error,
      error instanceof LineError ? { label: `${file}:${error.line}` } : placeIn(piece, file, offset),
    );
    outcome = 'failed';
  }
  const notices = client.takeNotices().map(({ code: _, ...notice }) => formatMessage(notice, placeIn(piece, file)));
  await (notices.length > 0 || failure ? io.tell(notices.join('') + failure) : io.flush());
  return outcome;
}
