/** Installs the records of a frame, for loading, following, going back in time and inspecting a log. */
import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { checkHeap, isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Frame } from '../../level1/frame.ts';
import { ByteReader } from '../../level1/reader.ts';
import type { Id } from '../../level2/definitions.ts';
import { type PhysicalRecord, readRecord } from '../../level2/records.ts';
import type { Draft, Effect } from '../draft.ts';
import type { Spill } from '../storage/spill.ts';

/** Called after each record is installed, and before the next is. The record's bytes run from `position` to `end`. */
export type Witness = (effect: Effect, record: PhysicalRecord, position: number, end: number) => void;

/** A record that could not be replayed. */
export interface ReplayFailure {
  readonly cause: unknown;
  readonly position: number;
  readonly end: number;
  /** Absent if it could not be decoded. Its length is then unknown, so the rest of the frame is skipped. */
  readonly record: PhysicalRecord | undefined;
}

export interface ReplayOptions {
  readonly witness?: Witness;
  /** Changes to the rows of other tables are left out, which leaves those tables out of date. */
  readonly table?: Id;
  /** Keeps the draft within memory. */
  readonly spill?: Spill;
  /** With this, a bad record is reported and skipped. Without it, a bad record is an error. */
  readonly onFailure?: (failure: ReplayFailure) => void;
}

function replayError(cause: unknown, name: string, position: number): VarveError {
  if (cause instanceof VarveError && cause.code === sqlState.feature_not_supported) {
    const message = `"${name}" cannot be read from position ${position}: ${cause.message}`;
    return new VarveError(cause.code, message, { hint: cause.hint });
  }
  // A value of the wrong type for its column can fail in any way, and is corruption all the same.
  const reason = cause instanceof Error ? cause.message : cause;
  return new VarveError(sqlState.data_corrupted, `"${name}" is corrupt at position ${position}: ${reason}`, { cause });
}

/** Installing a record may read stored rows. A failure to do so says nothing of the record. */
function isOfTheMachine(error: unknown): boolean {
  const codes: string[] = [sqlState.insufficient_privilege, sqlState.object_not_in_prerequisite_state];
  return error instanceof VarveError && (/^5[38]/.test(error.code) || codes.includes(error.code));
}

/** After a throw the draft holds a part of the commit, and must be dropped. `name` is the log's, for messages. */
export function replayFrame(frame: Frame, draft: Draft, name: string, options: ReplayOptions = {}): void {
  const { witness, table, spill, onFailure } = options;
  const reader = new ByteReader(frame.bytes, frame.bodyStart, frame.bodyEnd);
  let nextCheck = frame.start - (frame.start % limits.bytesPerHeapCheck) + limits.bytesPerHeapCheck;
  while (!reader.done) {
    const position = frame.base + reader.offset;
    let record: PhysicalRecord | undefined;
    try {
      record = readRecord(reader);
      if (table !== undefined && 'table' in record && record.table !== table) continue;
      const effect = draft.install(record, position, frame.position);
      witness?.(effect, record, position, frame.base + reader.offset);
    } catch (cause) {
      if (isInterruption(cause) || isOfTheMachine(cause)) throw cause;
      if (!onFailure) throw replayError(cause, name, position);
      onFailure({ cause, position, end: frame.base + reader.offset, record });
      if (!record) return;
    }
    spill?.note(draft, frame.base + reader.offset - position);
    const end = reader.done ? frame.position : frame.base + reader.offset;
    if (end < nextCheck) continue;
    nextCheck = end + limits.bytesPerHeapCheck;
    // Use the higher limit, that of reading, so that a database which grew until it was refused can be opened again.
    checkHeap(false);
  }
}
