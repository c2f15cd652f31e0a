/**
 * Reads a log as commits whose records come with the names and old rows of their time. Records hold only ids and new
 * values, so this replays them from the start. It goes on past damage, and withholds what the damage makes doubtful.
 */
import { Map as ImmutableMap } from 'immutable';
import type { Message } from '../../cli/message.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Frame } from '../../level1/frame.ts';
import { ByteReader } from '../../level1/reader.ts';
import type { Damage } from '../../level1/scan.ts';
import type { Definition, Id } from '../../level2/definitions.ts';
import type { Names } from '../../level2/describe.ts';
import { type PhysicalRecord, readRecord } from '../../level2/records.ts';
import { type Row, recordSlot, rowId } from '../../level2/row.ts';
import { Draft, type SchemaEffect } from '../../level3/draft.ts';
import { namesIn } from '../../level3/names.ts';
import { emptyState, type State } from '../../level3/state.ts';
import { compileKey } from '../../level4/engine.ts';
import type { LogView } from './log-view.ts';

export interface LoggedRecord {
  readonly position: number;
  readonly length: number;
  readonly record: PhysicalRecord;
  /** The catalog just before the record. */
  readonly names: Names;
  /** The whole row before and after, where the record changes one and they are known. */
  readonly before: Row | undefined;
  readonly after: Row | undefined;
}

export interface LoggedCommit extends Pick<Frame, 'start' | 'position' | 'time' | 'user' | 'role'> {
  readonly kind: 'commit';
  readonly records: readonly LoggedRecord[];
}

/** Something in a sound frame that cannot be decoded, or that does not fit the database before it. */
export interface Unreadable {
  readonly kind: 'unreadable';
  readonly start: number;
  readonly reason: string;
}

export type Fault = Damage | Unreadable;
export type Entry = LoggedCommit | Fault;

/** What the engine would take for a fault of its own is here a fault in the file. */
export function reasonFor(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/^internal error: /, '');
}

export class CommitReader {
  readonly #view: LogView;
  readonly #draft = new Draft(emptyState(compileKey));
  #names: Names = namesIn(this.#draft);
  /** A table is dropped ahead of its parts, whose records must still be able to name it. */
  #dropped = ImmutableMap<Id, Definition>();
  #position: number;
  #time = 0;
  /** Present once something is lost: the ids of the rows that are known to have missed a change. */
  #stale: Set<number> | undefined;

  constructor(view: LogView) {
    this.#view = view;
    this.#position = view.header.length;
  }

  /** Where the next entry begins. */
  get position(): number {
    return this.#position;
  }

  /** The database after the last entry. It changes in place at the next. */
  get state(): State {
    return this.#draft;
  }

  /**
   * Goes on from where it stopped, to the end of the view. A caller that stops at a torn tail may look at it again
   * later, by when a writer may have finished or replaced it.
   */
  *entries(): Generator<Entry, void> {
    for (const finding of this.#view.findings(this.#position)) {
      if (finding.kind === 'frame') {
        const faults: Unreadable[] = [];
        const { start, position, time, user, role } = finding.frame;
        const records = this.#replay(finding.frame, faults);
        this.#position = position;
        yield* faults;
        yield { kind: 'commit', start, position, time, user, role, records };
      } else {
        yield finding;
        this.#position = finding.end;
        this.#stale ??= new Set();
      }
    }
  }

  #replay(frame: Frame, faults: Unreadable[]): LoggedRecord[] {
    const reader = new ByteReader(frame.bytes, frame.bodyStart, frame.bodyEnd);
    const records: LoggedRecord[] = [];
    const fault = (start: number, error: unknown): void => {
      faults.push({ kind: 'unreadable', start, reason: reasonFor(error) });
      this.#stale ??= new Set();
    };
    if (frame.time < this.#time) fault(frame.start, 'its commit is older than the one before it');
    this.#time = frame.time;
    while (!reader.done) {
      const position = frame.base + reader.offset;
      let record: PhysicalRecord;
      try {
        record = readRecord(reader);
      } catch (error) {
        // Only a record knows its length, so the rest of the commit cannot be found.
        fault(position, error);
        break;
      }
      const names = this.#names;
      let rows: readonly (Row | undefined)[] = [];
      try {
        rows = this.#install(record, position, frame.position);
      } catch (error) {
        // After a loss, records that do not fit are to be expected.
        if (!this.#stale) fault(position, error);
      }
      const length = frame.base + reader.offset - position;
      records.push({ position, length, record, names, before: rows[0], after: rows[1] });
    }
    return records;
  }

  /** Gives the row before and after, as far as they can be trusted. */
  #install(record: PhysicalRecord, position: number, version: number): (Row | undefined)[] {
    const effect = this.#draft.install(record, position, version);
    if (effect.kind === 'schema') this.#rename(effect);
    if (effect.kind !== 'row') return [];
    const { before, after } = effect;
    if (this.#stale && before && 'previous' in record) {
      if (before[recordSlot] !== record.previous) this.#stale.add(rowId(before));
      if (this.#stale.has(rowId(before))) return [];
    }
    return [before, after];
  }

  #rename({ id, before, after }: SchemaEffect): void {
    // An index is no one's parent, and one that is rebuilt comes back under its old id.
    if (before && !after && before.kind !== 'index') this.#dropped = this.#dropped.set(id, before);
    const [names, dropped] = [namesIn(this.#draft), this.#dropped];
    this.#names = { ...names, object: (wanted) => names.object(wanted) ?? dropped.get(wanted) };
  }
}

export function describeFault(fault: Fault): string {
  if (fault.kind === 'unreadable') return `the record at position ${fault.start} cannot be read: ${fault.reason}`;
  const stretch = `the ${fault.end - fault.start} bytes from position ${fault.start}`;
  return fault.kind === 'corrupt'
    ? `${stretch} are corrupt, and the commits in them are lost`
    : `${stretch} are an unfinished commit, torn by a crash or still being written; the database ends before them`;
}

export function faultMessage(fault: Fault): Message {
  const message = describeFault(fault);
  return fault.kind === 'torn'
    ? { severity: 'WARNING', message }
    : { severity: 'ERROR', code: sqlState.data_corrupted, message };
}
