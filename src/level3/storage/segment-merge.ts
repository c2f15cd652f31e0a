/** Merges segments tree by tree, leaving out what no checkpoint needs any longer, and says which are due. */
import type { SegmentWriter } from '../../level1/side/segment.ts';
import type { Cache } from './cache.ts';
import type { EntryFormat } from './entry.ts';
import { bytesOf, type Manifest, type StoredSegment, sealed, type TreeId, viewsIn } from './manifest.ts';
import { dueMerges, mergeRuns } from './merge.ts';
import { checkpointsWith, usageOf } from './retention.ts';
import type { RunSummary } from './run.ts';
import { isSystemTree, systemFormat } from './system-trees.ts';
import type { Steps } from './workspace.ts';

export interface MergeRequest {
  readonly parts: readonly StoredSegment[];
  readonly manifest: Manifest;
  readonly cache: Cache;
  /** `checkpoint` is one that has the tree. */
  formatOf(tree: TreeId, checkpoint: number): EntryFormat | undefined;
}

export function* mergeSegments(request: MergeRequest, to: SegmentWriter): Steps<StoredSegment> {
  const { parts, manifest, cache } = request;
  const older = manifest.segments.slice(manifest.segments.indexOf(parts[0]) + parts.length);
  const lifetimes = new Map(manifest.lifetimes.map((each) => [each.tree, each]));
  // Formats are found before the first step, while the checkpoints that know them are sure to be there.
  const plans = [...new Set(parts.flatMap(({ runs }) => [...runs.keys()]))].flatMap((tree) => {
    if (isSystemTree(tree)) return { tree, format: systemFormat, seenBy: [] };
    const lifetime = lifetimes.get(tree);
    const seenBy = lifetime ? checkpointsWith(manifest.checkpoints, lifetime) : [];
    const format = seenBy.length > 0 ? request.formatOf(tree, seenBy[seenBy.length - 1]) : undefined;
    return format ? { tree, format, seenBy } : [];
  });
  const summaries = new Map<TreeId, RunSummary>();
  for (const { tree, format, seenBy } of plans) {
    const isBottom = !older.some(({ runs }) => runs.has(tree));
    const summary = yield* mergeRuns(viewsIn(parts, tree, Infinity), format, to, { seenBy }, isBottom);
    if (summary) summaries.set(tree, summary);
  }
  return sealed(to, summaries, cache);
}

const leastWasteBytes = 2 ** 20;

/** Keeps track of the merges under way, so that no segment is in two. */
export class MergePlanner {
  readonly #busy = new Set<StoredSegment>();
  /** The error of the estimate of waste, which shows when everything has just been merged. */
  #falseWasteBytes = 0;

  /** The segments to merge next, if any are due. With `onlyTemporary`, those that another process keeps are left alone. */
  take(manifest: Manifest, onlyTemporary: boolean): readonly StoredSegment[] | undefined {
    const { segments } = manifest;
    const end = segments.findIndex((each) => this.#busy.has(each) || (onlyTemporary && !each.segment.isTemporary));
    const free = end < 0 ? segments : segments.slice(0, end);
    const { wasteBytes, neededBytes } = usageOf(manifest);
    const isWasteful = end < 0 && wasteBytes - this.#falseWasteBytes > Math.max(leastWasteBytes, neededBytes / 2);
    const due = isWasteful ? [0, free.length] : dueMerges(free.map(bytesOf)).at(0);
    const parts = due && free.slice(due[0], due[1]);
    for (const part of parts ?? []) this.#busy.add(part);
    return parts;
  }

  /** `before` is the manifest from which the parts were taken, and `after` the present one. */
  release(parts: readonly StoredSegment[], before: Manifest, after: Manifest): void {
    for (const part of parts) this.#busy.delete(part);
    if (parts.length < before.segments.length || after.segments.includes(parts[0])) return;
    this.#falseWasteBytes = Math.max(0, usageOf({ ...before, segments: after.segments.slice(-1) }).wasteBytes);
  }
}
