/**
 * Reads a log as commits, with the names and old rows that each record needs in order to be shown. Records hold only
 * ids and new values, so the log is replayed from its start, or from a checkpoint.
 * Reading continues past damage, but a row that may have
 * missed a change there is no longer reported.
 */
import { Map as ImmutableMap } from 'immutable';
import type { Frame } from '../../level1/frame.ts';
import type { Definition, Id } from '../../level2/definitions.ts';
import type { Names } from '../../level2/describe.ts';
import type { PhysicalRecord } from '../../level2/records.ts';
import { type Row, recordSlot, rowId } from '../../level2/row.ts';
import { Draft, type Effect, type SchemaEffect } from '../../level3/draft.ts';
import { type ReplayFailure, replayFrame } from '../../level3/history/replay.ts';
import type { Version } from '../../level3/history/version.ts';
import { namesIn } from '../../level3/names.ts';
import { emptyState, type State } from '../../level3/state.ts';
import { Spill } from '../../level3/storage/spill.ts';
import { compileKey } from '../../level4/engine.ts';
import { type Fault, reasonFor, type Unreadable } from './faults.ts';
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

export type LogEntry = LoggedCommit | Fault;

export class CommitReader {
  readonly #view: LogView;
  readonly #draft: Draft;
  readonly #spill: Spill;
  #names: Names;
  /** A table is dropped before its indexes and constraints, and their records still need its name. */
  #dropped = ImmutableMap<Id, Definition>();
  #position: number;
  #time: number;
  /** Undefined until damage is met. Then, the ids of the rows that are known to have missed a change. */
  #stale: Set<number> | undefined;

  constructor(view: LogView, from?: Version) {
    this.#view = view;
    this.#draft = new Draft(from?.state ?? emptyState(compileKey, view.workspace));
    this.#spill = new Spill(view.workspace, this.#draft);
    this.#names = namesIn(this.#draft);
    this.#position = from?.position ?? view.header.length;
    this.#time = from?.time ?? 0;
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
   * Continues from `position` to the end of the view. If the caller stops at a torn tail, the next call reads those
   * bytes again, since a writer may have finished or replaced them.
   */
  *entries(): Generator<LogEntry, void> {
    for (const finding of this.#view.findings(this.#position)) {
      if (finding.kind === 'frame') {
        const faults: Unreadable[] = [];
        const { start, position, time, user, role } = finding.frame;
        const records = this.#recordsOf(finding.frame, faults);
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

  #recordsOf(frame: Frame, faults: Unreadable[]): LoggedRecord[] {
    const records: LoggedRecord[] = [];
    const fault = (start: number, cause: unknown): void => {
      faults.push({ kind: 'unreadable', start, reason: reasonFor(cause) });
      this.#stale ??= new Set();
    };
    const witness = (effect: Effect, record: PhysicalRecord, position: number, end: number): void => {
      const names = this.#names;
      if (effect.kind === 'schema') this.#updateNames(effect);
      const rows = effect.kind === 'row' && !this.#missedChange(effect.before, record) ? effect : undefined;
      records.push({ position, length: end - position, record, names, before: rows?.before, after: rows?.after });
    };
    const onFailure = ({ cause, position, end, record }: ReplayFailure): void => {
      // After damage, a record that does not fit the database is expected, and is not one more fault.
      if (!record || !this.#stale) fault(position, cause);
      if (!record) return;
      records.push({
        position,
        length: end - position,
        record,
        names: this.#names,
        before: undefined,
        after: undefined,
      });
    };
    if (frame.time < this.#time) fault(frame.start, 'its commit is older than the one before it');
    this.#time = frame.time;
    replayFrame(frame, this.#draft, this.#view.name, { witness, onFailure, spill: this.#spill });
    return records;
  }

  /** Whether an earlier change to the row was lost, which makes its values unreliable from then on. */
  #missedChange(before: Row | undefined, record: PhysicalRecord): boolean {
    if (!this.#stale || !before || !('previous' in record)) return false;
    if (before[recordSlot] !== record.previous) this.#stale.add(rowId(before));
    return this.#stale.has(rowId(before));
  }

  #updateNames({ id, before, after }: SchemaEffect): void {
    // A dropped index is not kept: no record needs its name, and one that is rebuilt comes back under its old id.
    if (before && !after && before.kind !== 'index') this.#dropped = this.#dropped.set(id, before);
    const [names, dropped] = [namesIn(this.#draft), this.#dropped];
    this.#names = { ...names, object: (wanted) => names.object(wanted) ?? dropped.get(wanted) };
  }
}
