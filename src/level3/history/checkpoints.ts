/**
 * Past databases that are kept in memory, so that going back in time replays only a stretch of the log. Each costs
 * what the next one does not share with it: almost nothing where rows are appended, and a copy of the table where all
 * of them change. They are thinned, evenly along the log, to a bounded number and a bounded estimate of that cost.
 */
import { drift } from '../../common/btree/drift.ts';
import { limits } from '../../common/limits.ts';
import { ByteWriter } from '../../level1/writer.ts';
import type { Row } from '../../level2/row.ts';
import type { State } from '../state.ts';
import type { Version } from './version.ts';

export interface Checkpoint {
  readonly version: Version;
  /** What it keeps alive that the next checkpoint does not. */
  readonly ownBytes: number;
}

/** A rank and a pointer, in a leaf that has room to grow. */
const entryBytes = 20;

function rowBytes(row: Row): number {
  const writer = new ByteWriter();
  for (const value of row) writer.value(value);
  return 48 + 8 * row.length + writer.length;
}

function ownBytes(earlier: State, later: State): number {
  let bytes = 0;
  for (const [id, table] of earlier.tables) {
    const trees = later.tables.get(id)?.trees;
    table.trees.forEach((tree, i) => {
      const successor = trees?.find(({ order }) => order === tree.order);
      if (successor === tree) return;
      const { leaves, items, example } = drift(tree, successor);
      bytes += tree.size * (leaves * entryBytes + (i === 0 && example ? items * rowBytes(example) : 0));
    });
  }
  return bytes;
}

function weighed({ version }: Checkpoint, next: Version): Checkpoint {
  return { version, ownBytes: ownBytes(version.state, next.state) };
}

function isTooMuch(checkpoints: readonly Checkpoint[]): boolean {
  const bytes = checkpoints.reduce((sum, each) => sum + each.ownBytes, 0);
  return checkpoints.length > limits.checkpoints || bytes > limits.checkpointBytes;
}

/** The checkpoint whose loss leaves the shortest gap. The first and the last always stay. */
function leastMissed(checkpoints: readonly Checkpoint[]): number {
  const gap = (i: number): number => checkpoints[i + 1].version.position - checkpoints[i - 1].version.position;
  let least = 1;
  for (let i = 2; i < checkpoints.length - 1; i++) if (gap(i) < gap(least)) least = i;
  return least;
}

/** The checkpoints with a newer one after them. */
export function withCheckpoint(checkpoints: readonly Checkpoint[], version: Version): Checkpoint[] {
  const last = checkpoints.length - 1;
  const kept = [...checkpoints.with(last, weighed(checkpoints[last], version)), { version, ownBytes: 0 }];
  while (kept.length > 2 && isTooMuch(kept)) {
    const i = leastMissed(kept);
    kept.splice(i - 1, 2, weighed(kept[i - 1], kept[i + 1].version));
  }
  return kept;
}
