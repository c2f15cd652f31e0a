/**
 * What is kept in memory to find one's way in a log: a sparse index of positions and times, checkpoints, and the keys
 * that rows have lost. It is told of each commit as that is loaded or published, and keeps nothing for most of them.
 *
 * A fork's timeline holds only what came after the fork, and asks the one that it came from for the rest.
 */
import { firstWhere } from '../../common/binary-search.ts';
import type { Value } from '../../common/values/value.ts';
import type { Stamp } from '../../level1/frame.ts';
import type { Id } from '../../level2/definitions.ts';
import { Draft, type Effect } from '../draft.ts';
import type { Key } from '../key.ts';
import type { State } from '../state.ts';
import { type Checkpoint, withCheckpoint } from './checkpoints.ts';
import { type Departure, Departures } from './departures.ts';
import type { Version } from './version.ts';

/** Bytes of log between two entries of the index, and between two checkpoints before any are thinned out. */
const markSpacing = 2 ** 10;
const checkpointSpacing = 2 ** 18;
const rememberedVersions = 4;

export class Timeline {
  readonly #parent: Timeline | undefined;
  /** The first entry is where this timeline begins. */
  readonly #marks: { readonly position: number[]; readonly time: number[] };
  #checkpoints: readonly Checkpoint[];
  /** The results of the latest replays, since those who visit a point tend to come back or to move on from it. */
  #visited: readonly WeakRef<Version>[] = [];
  #departures: Departures | undefined;
  #position: number;

  /** Without a parent, `start` is the empty database. */
  constructor(start: Version, parent?: Timeline) {
    this.#parent = parent;
    this.#marks = { position: [start.position], time: [start.time] };
    this.#position = start.position;
    this.#checkpoints = parent
      ? parent.#checkpoints.filter(({ version }) => version.position <= start.position)
      : [{ version: start, ownBytes: 0 }];
  }

  /** The position of the last commit that it has been told of. */
  get position(): number {
    return this.#position;
  }

  /** Call it for each effect of a commit, and then `advance`. */
  note(effect: Effect, commit: number): void {
    if (effect.kind === 'row' ? effect.before === undefined : effect.kind !== 'truncate') return;
    this.#departures ??= new Departures();
    this.#departures.note(effect, commit);
  }

  /** A draft is frozen only if it is to be kept, so that a load goes on changing its trees in place. */
  advance({ position, time }: Stamp, state: State | Draft): void {
    const marks = this.#marks;
    this.#position = position;
    if (position - marks.position[marks.position.length - 1] >= markSpacing) {
      marks.position.push(position);
      marks.time.push(time);
    }
    if (position - this.#checkpoints[this.#checkpoints.length - 1].version.position >= checkpointSpacing) {
      const version = { state: state instanceof Draft ? state.freeze() : state, position, time };
      this.#checkpoints = withCheckpoint(this.#checkpoints, version);
    }
  }

  /** A commit shortly before the last one whose position or time is at most `value`, and that is not after `upTo`. */
  markBefore(field: keyof Stamp, value: number, upTo: number): Stamp {
    let mark: Stamp = this.#checkpoints[0].version;
    for (const [timeline, end] of this.#lineage(upTo)) {
      const marks = timeline.#marks;
      const count = firstWhere(marks.position.length, (i) => !(marks[field][i] <= value && marks.position[i] <= end));
      if (count === 0) continue;
      mark = { position: marks.position[count - 1], time: marks.time[count - 1] };
      break;
    }
    return mark;
  }

  /** The latest database in memory that is not after a position. */
  versionBefore(position: number): Version {
    let best = this.#checkpoints[0].version;
    const visited = this.#visited.flatMap((each) => each.deref() ?? []);
    for (const version of [...this.#checkpoints.map((each) => each.version), ...visited]) {
      if (version.position <= position && version.position > best.position) best = version;
    }
    return best;
  }

  checkpointAfter(position: number): Version | undefined {
    return this.#checkpoints.find(({ version }) => version.position > position)?.version;
  }

  remember(version: Version): void {
    this.#visited = [new WeakRef(version), ...this.#visited].slice(0, rememberedVersions);
  }

  /** See `Departures.find`. */
  departures(table: Id, key: Key, values: readonly Value[], upTo: number): Departure[] | undefined {
    let all: Departure[] = [];
    for (const [timeline, end] of this.#lineage(upTo)) {
      const found = timeline.#departures ? timeline.#departures.find(table, key, values, end) : [];
      if (!found) return undefined;
      all = all.concat(found);
    }
    return all;
  }

  /** This timeline and those that it was forked from, each with the position up to which it counts. */
  *#lineage(upTo: number): Generator<[Timeline, number]> {
    let end = upTo;
    for (let timeline: Timeline | undefined = this; timeline; timeline = timeline.#parent) {
      yield [timeline, end];
      end = Math.min(end, timeline.#marks.position[0]);
    }
  }
}
