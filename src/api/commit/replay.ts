/** Installs the records of a frame, for loading, following and going back in time. */
import { VarveError } from '../../common/errors.ts';
import type { Frame } from '../../level1/frame.ts';
import { ByteReader } from '../../level1/reader.ts';
import { readRecord } from '../../level2/records.ts';
import type { Draft, Effect } from '../../level3/draft.ts';

/** After a throw the draft holds a part of the commit, and must be dropped. `name` is the log's, for messages. */
export function replayFrame(frame: Frame, draft: Draft, name: string, effects?: Effect[]): void {
  const reader = new ByteReader(frame.bytes, frame.bodyStart, frame.bodyEnd);
  let position = frame.start;
  try {
    while (!reader.done) {
      position = frame.base + reader.offset;
      const effect = draft.install(readRecord(reader), position, frame.position);
      effects?.push(effect);
    }
  } catch (cause) {
    if (cause instanceof VarveError && cause.code === '0A000') {
      const message = `"${name}" cannot be read from position ${position}: ${cause.message}`;
      throw new VarveError(cause.code, message, { hint: cause.hint });
    }
    // A value of the wrong type for its column can fail in any way, and is corruption all the same.
    const reason = cause instanceof Error ? cause.message : cause;
    throw new VarveError('XX001', `"${name}" is corrupt at position ${position}: ${reason}`, { cause });
  }
}
