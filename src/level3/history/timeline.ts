/**
 * What is kept in memory to find one's way in a log: a sparse index of positions and times, waypoints, and the keys
 * that rows have lost. It is told of each commit as that is loaded or published, and keeps nothing for most of them.
 *
 * Where there are side files, each checkpoint takes over the index and the lost keys up to its position.
 * A fork's timeline holds only what came after the fork, and asks the one that it came from for the rest.
 */
import { firstWhere } from '../../common/binary-search.ts';
import { limits } from '../../common/limits.ts';
import type { Value } from '../../common/values/value.ts';
import type { Stamp } from '../../level1/frame.ts';
import type { Id } from '../../level2/definitions.ts';
import { Draft, type Effect } from '../draft.ts';
import type { Key } from '../key.ts';
import type { State } from '../state.ts';
import type { Archive } from '../storage/archive.ts';
import type { Workspace } from '../storage/workspace.ts';
import { type Departure, Departures, departureHash, type HashedDeparture, type Keying } from './departures.ts';
import type { Version } from './version.ts';
import { type Waypoint, withWaypoint } from './waypoints.ts';

/** Bytes of log between two entries of the index, and between two waypoints before any are thinned out. */
const markSpacing = 2 ** 10;
const waypointSpacing = 2 ** 18;
const rememberedVersions = 4;
const storedMarkSpacing = 2 ** 12;
/** A database in memory is quicker to read than a checkpoint, and so worth this much more replaying. */
const waypointPreference = 2 ** 19;

/** What a timeline has that is not in a checkpoint yet. */
export interface RecentPast {
  readonly marks: readonly Stamp[];
  readonly departures: readonly HashedDeparture[];
  readonly keyings: readonly Keying[];
}

export class Timeline {
  readonly #parent: Timeline | undefined;
  /** The first entry is where this timeline begins. */
  readonly #marks: { readonly position: number[]; readonly time: number[] };
  #waypoints: readonly Waypoint[];
  /** The results of the latest replays, since those who visit a point tend to come back or to move on from it. */
  #visited: readonly WeakRef<Version>[] = [];
  #departures: Departures | undefined;
  #position: number;
  #archive: Archive | undefined;
  /** The position up to which the archive answers. */
  #archived = 0;
  #workspace: Workspace | undefined;

  /** Without a parent, `start` is the empty database. */
  constructor(start: Version, parent?: Timeline) {
    this.#parent = parent;
    this.#workspace = parent?.workspace;
    this.#marks = { position: [start.position], time: [start.time] };
    this.#position = start.position;
    this.#waypoints = parent
      ? parent.#waypoints.filter(({ version }) => version.position <= start.position)
      : [{ version: start, ownBytes: 0 }];
  }

  /** The position of the last commit that it has been told of. */
  get position(): number {
    return this.#position;
  }

  get workspace(): Workspace | undefined {
    return this.#workspace;
  }

  /** Goes on from the archive's newest checkpoint, if it has one. Call it before any commit is noted. */
  attach(archive: Archive): void {
    const { saved, manifest, files } = archive;
    this.#archive = archive;
    this.#workspace = files;
    if (!saved) return;
    this.#departures = new Departures(manifest.keyings);
    this.#position = saved.position;
    this.archived(saved, false);
  }

  recentPast(): RecentPast {
    const { position, time } = this.#marks;
    const marks: Stamp[] = [];
    for (let i = 1, last = 0; i < position.length; i++) {
      if (position[i] - last < storedMarkSpacing) continue;
      marks.push({ position: position[i], time: time[i] });
      last = position[i];
    }
    return { marks, departures: this.#departures?.all() ?? [], keyings: this.#departures?.keyings ?? [] };
  }

  /** Forgets what a checkpoint now has. If tables have given up rows in memory, waypoints must not hold on to those. */
  archived({ position, time }: Stamp, dropsWaypoints: boolean): void {
    const marks = this.#marks;
    const count = firstWhere(marks.position.length, (i) => marks.position[i] > position) - 1;
    marks.position.splice(1, count, position);
    marks.time.splice(1, count, time);
    this.#departures = this.#departures?.after(position);
    this.#archived = position;
    if (dropsWaypoints) this.#waypoints = [{ version: this.#waypoints[0].version, ownBytes: 0 }];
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
    const last = Math.max(this.#waypoints[this.#waypoints.length - 1].version.position, this.#archived);
    if (position - last >= waypointSpacing) {
      const version = { state: state instanceof Draft ? state.freeze() : state, position, time };
      const limitBytes = Math.min(limits.waypointBytes, (this.#workspace?.cache.heapBytes ?? Infinity) / 8);
      this.#waypoints = withWaypoint(this.#waypoints, version, limitBytes);
    }
  }

  /** A commit shortly before the last one whose position or time is at most `value`, and that is not after `upTo`. */
  markBefore(field: keyof Stamp, value: number, upTo: number): Stamp {
    let mark: Stamp = this.#waypoints[0].version;
    for (const [timeline, end] of this.#lineage(upTo)) {
      const marks = timeline.#marks;
      const count = firstWhere(marks.position.length, (i) => !(marks[field][i] <= value && marks.position[i] <= end));
      if (count === 0) continue;
      const stored = count === 1 ? timeline.#archive?.markBefore(field, value, end) : undefined;
      mark = stored ?? { position: marks.position[count - 1], time: marks.time[count - 1] };
      break;
    }
    return mark;
  }

  /** The latest database in memory, or in a checkpoint, that is not after a position. */
  versionBefore(position: number): Version {
    let best = this.#waypoints[0].version;
    const visited = this.#visited.flatMap((each) => each.deref() ?? []);
    for (const version of [...this.#waypoints.map((each) => each.version), ...visited]) {
      if (version.position <= position && version.position > best.position) best = version;
    }
    for (const [timeline, end] of this.#lineage(position)) {
      const low = best === this.#waypoints[0].version ? best.position : best.position + waypointPreference;
      best = timeline.#archive?.versionWithin(low, end) ?? best;
    }
    return best;
  }

  waypointAfter(position: number): Version | undefined {
    return this.#waypoints.find(({ version }) => version.position > position)?.version;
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
      const stored = timeline.#archive?.departures(departureHash(table, key, values)) ?? [];
      all = all.concat(
        found,
        stored.filter(({ commit }) => commit <= Math.min(end, timeline.#archived)),
      );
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
