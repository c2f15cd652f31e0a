/**
 * Past databases that are kept in memory, so that going back in time replays only a stretch of the log. Each costs
 * what the next one does not share with it: almost nothing where rows are appended, and a copy of the table where all
 * of them change. They are thinned, evenly along the log, to a bounded number and a bounded estimate of that cost.
 */
import { BTree } from '../../common/btree/btree.ts';
import { drift } from '../../common/btree/drift.ts';
import { limits } from '../../common/limits.ts';
import { ByteWriter } from '../../level1/writer.ts';
import type { Row } from '../../level2/row.ts';
import { InvertedKey } from '../inverted/inverted-key.ts';
import type { Tree } from '../key.ts';
import type { State } from '../state.ts';
import type { Version } from './version.ts';

export interface Waypoint {
  readonly version: Version;
  /** What it keeps alive that the next waypoint does not. */
  readonly ownBytes: number;
}

/** A rank and a pointer, in a leaf that has room to grow. */
const entryBytes = 20;

function rowBytes(row: Row): number {
  const writer = new ByteWriter();
  for (const value of row) writer.value(value);
  return 48 + 8 * row.length + writer.length;
}

function inMemory(tree: Tree): BTree<Row> {
  return tree instanceof BTree ? tree : tree.added;
}

function ownBytes(earlier: State, later: State): number {
  let bytes = 0;
  for (const [id, table] of earlier.tables) {
    const trees = later.tables.get(id)?.trees.map(inMemory);
    table.trees.map(inMemory).forEach((tree, i) => {
      const successor = trees?.find(({ order }) => order === tree.order);
      if (successor === tree) return;
      const { leaves, items, example } = drift(tree, successor);
      const ownsItems = i === 0 || tree.order instanceof InvertedKey;
      bytes += tree.size * (leaves * entryBytes + (ownsItems && example ? items * rowBytes(example) : 0));
    });
  }
  return bytes;
}

function weighed({ version }: Waypoint, next: Version): Waypoint {
  return { version, ownBytes: ownBytes(version.state, next.state) };
}

function isTooMuch(waypoints: readonly Waypoint[], limitBytes: number): boolean {
  const bytes = waypoints.reduce((sum, each) => sum + each.ownBytes, 0);
  return waypoints.length > limits.waypoints || bytes > limitBytes;
}

/** The waypoint whose loss leaves the shortest gap. The first and the last always stay. */
function leastMissed(waypoints: readonly Waypoint[]): number {
  const gap = (i: number): number => waypoints[i + 1].version.position - waypoints[i - 1].version.position;
  let least = 1;
  for (let i = 2; i < waypoints.length - 1; i++) if (gap(i) < gap(least)) least = i;
  return least;
}

/** The waypoints with a newer one after them. */
export function withWaypoint(
  waypoints: readonly Waypoint[],
  version: Version,
  limitBytes: number = limits.waypointBytes,
): Waypoint[] {
  const last = waypoints.length - 1;
  const kept = [...waypoints.with(last, weighed(waypoints[last], version)), { version, ownBytes: 0 }];
  while (kept.length > 2 && isTooMuch(kept, limitBytes)) {
    const i = leastMissed(kept);
    kept.splice(i - 1, 2, weighed(kept[i - 1], kept[i + 1].version));
  }
  return kept;
}
