/**
 * Which checkpoints to keep. Runs are shared, so an old checkpoint costs only the versions that later ones have replaced:
 * nothing where rows are added, and a copy of the table where all of them change. Going back in time starts from the
 * last one kept before the point, and merges leave out the versions that no kept checkpoint sees.
 */
import { limits } from '../../common/limits.ts';
import { bytesOf, type Checkpoint, type Lifetime, type Manifest } from './manifest.ts';

/** Old versions may take this much, or half of what is live, or an eighth of the log. */
const leastBudgetBytes = 2 ** 22;
/** With room for so many whole copies, checkpoints are spread along the log. With less, the recent ones are kept. */
const copiesWorthSpreading = 4;

function ownBytesOf(checkpoints: readonly Checkpoint[]): number {
  return checkpoints.reduce((sum, { ownBytes }) => sum + ownBytes, 0);
}

/** Drops the checkpoint whose loss leaves the shortest gap. */
function thin(kept: Checkpoint[]): void {
  const gap = (i: number): number => kept[i + 1].position - kept[i - 1].position;
  let least = 1;
  for (let i = 2; i < kept.length - 1; i++) if (gap(i) < gap(least)) least = i;
  const before = kept[least - 1];
  kept.splice(least - 1, 2, {
    ...before,
    ownBytes: Math.min(before.ownBytes + kept[least].ownBytes, before.liveBytes),
  });
}

/** `replacedBytes` is what the new checkpoint replaces of the one before. */
export function retained(checkpoints: readonly Checkpoint[], newest: Checkpoint, replacedBytes: number): Checkpoint[] {
  const last = checkpoints.at(-1);
  const kept = last ? [...checkpoints.with(-1, { ...last, ownBytes: Math.round(replacedBytes) }), newest] : [newest];
  const budget = Math.max(leastBudgetBytes, newest.liveBytes / 2, newest.position / 8);
  while (kept.length > limits.checkpoints) thin(kept);
  while (ownBytesOf(kept) > budget) {
    const largest = Math.max(...kept.map(({ liveBytes }) => liveBytes));
    if (kept.length > 2 && budget >= copiesWorthSpreading * largest) thin(kept);
    else kept.shift();
  }
  return kept;
}

/** The numbers of the checkpoints that have a tree. */
export function checkpointsWith(checkpoints: readonly Checkpoint[], { from, until }: Lifetime): number[] {
  return checkpoints.map(({ number }) => number).filter((number) => number >= from && (until === 0 || number <= until));
}

/** The bytes in the segments that no checkpoint needs, by estimate, and those that some do. */
export function usageOf({ checkpoints, segments }: Manifest): { wasteBytes: number; neededBytes: number } {
  const neededBytes = (checkpoints.at(-1)?.liveBytes ?? 0) + ownBytesOf(checkpoints);
  return { wasteBytes: segments.reduce((sum, each) => sum + bytesOf(each), -neededBytes), neededBytes };
}
