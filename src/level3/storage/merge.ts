/** Merges runs by copying their bytes, and says when to. */
import { firstWhere } from '../../common/binary-search.ts';
import type { SegmentWriter } from '../../level1/side/segment.ts';
import { indexStart } from '../key.ts';
import { type EntryFormat, flagBits, hidesFlag, lengthOffset, olderFlag, removedFlag, tagOffset } from './entry.ts';
import { MergedCursor } from './merged-cursor.ts';
import type { RunSummary, RunView } from './run.ts';
import { RunWriter } from './run-writer.ts';
import type { Steps } from './workspace.ts';

export const stepBytes = 2 ** 16;
const mergeWidth = 4;
/** Runs within this factor of the largest count as being of its size. */
const tierSpread = mergeWidth ** 0.75;

/**
 * Stretches of runs that are due to be merged, as the first index and the one after the last. `sizes` is newest first.
 * Each tier is merged once it has four runs, so an entry is copied once for each fourfold growth of the data.
 */
export function dueMerges(sizes: readonly number[]): [number, number][] {
  const due: [number, number][] = [];
  for (let end = sizes.length; end > 0; ) {
    const largest = Math.max(...sizes.slice(0, end));
    const start = sizes.findIndex((size) => size * tierSpread >= largest);
    if (end - start >= mergeWidth) due.push([Math.max(start, end - 2 * mergeWidth), end]);
    end = start;
  }
  return due;
}

export type Versions =
  /** Keeps each version that one of these checkpoints sees. They are in rising order. */
  | { readonly seenBy: readonly number[] }
  /** Keeps the newest version of each key, as if this checkpoint had written it. */
  | { readonly writtenBy: number };

/** With `isBottom`, no older run has any of the keys, so a removal that hides nothing is left out. */
export function* mergeRuns(
  views: readonly RunView[],
  format: EntryFormat,
  to: SegmentWriter,
  versions: Versions,
  isBottom: boolean,
): Steps<RunSummary | undefined> {
  const writer = new RunWriter(to, format);
  const merged = new MergedCursor(views, format.key, format.key.placeOf(indexStart), false);
  const copy = 'seenBy' in versions ? versionCopier(writer, versions.seenBy, isBottom) : undefined;
  const retag = 'writtenBy' in versions ? versions.writtenBy << flagBits : 0;
  const copySome = (): void => {
    for (let bytes = 0; bytes < stepBytes && merged.ties > 0; merged.step()) {
      const newest = merged.cursors[0];
      const { start, length, tag } = newest;
      bytes += length * merged.ties;
      if (copy) copy(merged);
      else if (!(isBottom && tag & removedFlag)) {
        writer.copy(
          newest.bytes.subarray(start, start + length),
          retag | (tag & removedFlag) | hidingOf(merged, isBottom),
        );
      }
    }
  };
  while (merged.ties > 0) {
    copySome();
    yield stepBytes;
  }
  return writer.finish();
}

/** What lies under the merged runs is hidden by the oldest entry of a key among them, if by any. */
function hidingOf({ cursors, ties }: MergedCursor, isBottom: boolean): number {
  return isBottom ? 0 : cursors[ties - 1].tag & hidesFlag;
}

function versionCopier(writer: RunWriter, seenBy: readonly number[], isBottom: boolean): (from: MergedCursor) => void {
  const isSeen = (written: number, replaced: number): boolean =>
    seenBy[firstWhere(seenBy.length, (i) => seenBy[i] >= written)] < replaced;
  return (merged) => {
    const { cursors, ties } = merged;
    const hiding = hidingOf(merged, isBottom);
    let replaced = Infinity;
    let older = 0;
    /** At the bottom, a removal waits to see whether a version follows that it must hide. */
    let removal: { entry: Uint8Array; tag: number } | undefined;
    for (let i = 0; i < ties; i++) {
      const { bytes, view, start, blockEnd } = cursors[i];
      for (let at = start; at < blockEnd; ) {
        const found = view.getUint32(at + tagOffset, true);
        if (at > start && (found & olderFlag) === 0) break;
        const from = at;
        const tag = (found & ~(olderFlag | hidesFlag)) | hiding;
        const isKept = replaced === Infinity || isSeen(tag >>> flagBits, replaced);
        at += view.getUint32(at + lengthOffset, true);
        replaced = tag >>> flagBits;
        if (!isKept) continue;
        if (isBottom && tag & removedFlag) {
          removal = { entry: bytes.subarray(from, at), tag };
          continue;
        }
        if (removal) writer.copy(removal.entry, removal.tag | older);
        writer.copy(bytes.subarray(from, at), tag | (removal ? olderFlag : older));
        removal = undefined;
        older = olderFlag;
      }
    }
  };
}
