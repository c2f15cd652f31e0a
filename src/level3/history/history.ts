/** The past of one database: its log up to its own commit and no further, whatever has been committed since. */
import { invariant } from '../../common/errors.ts';
import type { Frame, Stamp } from '../../level1/frame.ts';
import type { Log } from '../../level1/log.ts';
import type { Id } from '../../level2/definitions.ts';
import type { PhysicalRecord } from '../../level2/records.ts';
import type { Catalog } from '../catalog.ts';
import { Draft, type Effect } from '../draft.ts';
import type { State } from '../state.ts';
import { Spill } from '../storage/spill.ts';
import type { Workspace } from '../storage/workspace.ts';
import { replayFrame } from './replay.ts';
import { Timeline } from './timeline.ts';
import type { Version } from './version.ts';

/** One record of a commit, and what it did. */
export interface ReplayedRecord {
  readonly position: number;
  readonly record: PhysicalRecord;
  readonly effect: Effect;
  /** The schema just after it. The rows of this state are not to be read. */
  readonly schema: State;
}

export interface Replayed {
  readonly frame: Frame;
  /** The catalog before the commit. */
  readonly catalog: Catalog;
  readonly steps: readonly ReplayedRecord[];
}

export class History {
  readonly log: Log;
  /** The database whose past this is. */
  readonly last: Version;
  #timeline: Timeline;
  /** The commit that was last looked up. Rows that lie together were often made by one. */
  #found: Stamp | undefined;

  constructor(log: Log, timeline: Timeline, last: Version) {
    this.log = log;
    this.#timeline = timeline;
    this.last = last;
  }

  get timeline(): Timeline {
    const known = this.#timeline;
    if (this.last.position <= known.position) return known;
    // A statement that runs inside a group of commits follows some that are framed, and may yet fail to be appended.
    const past = new History(this.log, known, known.versionBefore(known.position));
    const published = past.at(known.position);
    const ahead = new Timeline(published, known);
    for (const { frame, steps } of past.replay(published, this.last.position)) {
      for (const { effect } of steps) ahead.note(effect, frame.position);
    }
    ahead.advance(this.last, this.last.state);
    this.#timeline = ahead;
    return ahead;
  }

  /** Present where there are files, to which work that outgrows memory can go. */
  get workspace(): Workspace | undefined {
    return this.#timeline.workspace;
  }

  /** The position of the empty database. */
  get start(): number {
    return this.log.header.length;
  }

  /** The history of an earlier database. */
  upTo(version: Version): History {
    return new History(this.log, this.timeline, version);
  }

  /** The last commit whose position or time is at most `value`, or else the empty database. */
  commitAt(field: keyof Stamp, value: number): Stamp {
    if (value >= this.last[field]) return this.last;
    if (field === 'position' && this.#found?.position === value) return this.#found;
    let found = this.timeline.markBefore(field, value, this.last.position);
    for (const stamp of this.log.stamps(found.position, this.last.position)) {
      if (stamp[field] > value) break;
      found = stamp;
    }
    this.#found = found;
    return found;
  }

  /** The commit that holds the byte at a position. */
  commitHolding(position: number): Stamp {
    const mark = this.timeline.markBefore('position', position, this.last.position);
    for (const stamp of this.log.stamps(mark.position, this.last.position)) if (stamp.position > position) return stamp;
    invariant(false, `no commit holds position ${position}`);
  }

  /** The database after the commit at a position. `pause` is called now and then, and may throw to give up. */
  at(position: number, pause?: () => void): Version {
    if (position === this.last.position) return this.last;
    const from = this.timeline.versionBefore(position);
    if (from.position === position) return from;
    const draft = new Draft(from.state, true);
    const spill = this.#spillFrom(from.state);
    let { time } = from;
    for (const frame of this.log.frames(from.position, position)) {
      pause?.();
      replayFrame(frame, draft, this.log.name, { spill });
      time = frame.time;
    }
    const version = { state: draft.freeze(), position, time };
    this.timeline.remember(version);
    return version;
  }

  /** The commits after `from`, one at a time. With `table`, changes to the rows of other tables are left out. */
  *replay(from: Version, to: number = this.last.position, table?: Id): Generator<Replayed, void> {
    // The other tables would fall behind, and a new key on one might then meet rows that were gone by its time.
    const draftOf = (state: State): Draft =>
      new Draft(
        table === undefined
          ? state
          : { ...state, tables: state.tables.map((each, id) => (id === table ? each : each.emptied())) },
        true,
      );
    let draft = draftOf(from.state);
    let waypoint = this.timeline.waypointAfter(from.position);
    let schema = from.state;
    let spill = this.#spillFrom(schema);
    for (const frame of this.log.frames(from.position, to)) {
      const { catalog } = draft;
      const steps: ReplayedRecord[] = [];
      const witness = (effect: Effect, record: PhysicalRecord, position: number): void => {
        if (effect.kind === 'schema') schema = draft.freeze();
        steps.push({ position, record, effect, schema });
      };
      replayFrame(frame, draft, this.log.name, { witness, table, spill });
      if (frame.position === waypoint?.position) {
        // Going on from a waypoint shares its rows, where this draft would grow into a second copy of them all.
        schema = waypoint.state;
        draft = draftOf(schema);
        spill = this.#spillFrom(schema);
        waypoint = this.timeline.waypointAfter(frame.position);
      }
      yield { frame, catalog, steps };
    }
  }

  #spillFrom(state: State): Spill | undefined {
    const { workspace } = this;
    return workspace && new Spill(workspace, state);
  }
}
