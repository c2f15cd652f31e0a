/** Installs the records of a frame, for loading, following and going back in time. */
import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { checkHeap, isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Frame } from '../../level1/frame.ts';
import { ByteReader } from '../../level1/reader.ts';
import type { Id } from '../../level2/definitions.ts';
import { type PhysicalRecord, readRecord } from '../../level2/records.ts';
import type { Draft, Effect } from '../draft.ts';

/** Is told what each record did, while the draft is as that record left it. */
export type Witness = (effect: Effect, record: PhysicalRecord, position: number) => void;

export interface ReplayOptions {
  readonly witness?: Witness;
  /** Changes to the rows of other tables are left out, which leaves those tables out of date. */
  readonly table?: Id;
}

/** After a throw the draft holds a part of the commit, and must be dropped. `name` is the log's, for messages. */
export function replayFrame(frame: Frame, draft: Draft, name: string, options: ReplayOptions = {}): void {
  const { witness, table } = options;
  const reader = new ByteReader(frame.bytes, frame.bodyStart, frame.bodyEnd);
  let position = frame.start;
  let nextCheck = position - (position % limits.bytesPerHeapCheck) + limits.bytesPerHeapCheck;
  try {
    while (!reader.done) {
      position = frame.base + reader.offset;
      const record = readRecord(reader);
      if (table !== undefined && 'table' in record && record.table !== table) continue;
      const effect = draft.install(record, position, frame.position);
      witness?.(effect, record, position);
      const end = reader.done ? frame.position : frame.base + reader.offset;
      if (end < nextCheck) continue;
      nextCheck = end + limits.bytesPerHeapCheck;
      // By the limit of reading, so that a database which has grown until it was refused can be opened again.
      checkHeap(false);
    }
  } catch (cause) {
    if (isInterruption(cause)) throw cause;
    if (cause instanceof VarveError && cause.code === sqlState.feature_not_supported) {
      const message = `"${name}" cannot be read from position ${position}: ${cause.message}`;
      throw new VarveError(cause.code, message, { hint: cause.hint });
    }
    // A value of the wrong type for its column can fail in any way, and is corruption all the same.
    const reason = cause instanceof Error ? cause.message : cause;
    throw new VarveError(sqlState.data_corrupted, `"${name}" is corrupt at position ${position}: ${reason}`, { cause });
  }
}
