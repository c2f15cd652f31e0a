/**
 * What the side files hold besides rows, as trees like any others: each checkpoint's description, and the two indexes of
 * history. Every entry has a pair of integers for its key, and one value. Only their newest versions are kept.
 */
import { invariant } from '../../common/errors.ts';
import { int8Type } from '../../common/types/integer.ts';
import type { Value } from '../../common/values/value.ts';
import type { Stamp } from '../../level1/frame.ts';
import type { SegmentWriter } from '../../level1/side/segment.ts';
import type { Departure } from '../history/departures.ts';
import { Key, type KeyPart } from '../key.ts';
import { type EntryFormat, hashOfKey, readValues } from './entry.ts';
import { type Manifest, type TreeId, viewsIn } from './manifest.ts';
import { MergedCursor } from './merged-cursor.ts';
import type { RunSummary } from './run.ts';
import { RunWriter } from './run-writer.ts';
import type { Steps } from './workspace.ts';

export const systemTrees = {
  /** (checkpoint, 0) → its tables and counters. */
  descriptions: 1,
  /** (checkpoint, 0) → the catalog that it wrote. */
  catalogs: 2,
  /** (position, time) of some commits. */
  marksByPosition: 3,
  /** (time, position) of the same. */
  marksByTime: 4,
  /** (hash of a table and key, record) → commit. */
  departures: 5,
} as const;

/** Without a value, it removes the key. */
export type SystemEntry = readonly [first: number, second: number, value?: Value];

function partAt(slot: number): KeyPart {
  const { ordering } = int8Type;
  invariant(ordering, 'integers have no order');
  return { value: (row) => row[slot], ordering, descending: false, nullsFirst: false, whole: false };
}

const key = new Key([partAt(0), partAt(1)], [0, 1]);

export const systemFormat: EntryFormat = {
  key,
  hashed: 1,
  payloadOf: (row) => row.slice(2),
  writePayload: (out, [value]) => out.value(value),
};

export function isSystemTree(tree: TreeId): boolean {
  return tree <= systemTrees.departures;
}

export function* writeSystemRun(
  entries: SystemEntry[],
  to: SegmentWriter,
  checkpoint: number,
): Steps<RunSummary | undefined> {
  const writer = new RunWriter(to, systemFormat);
  entries.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  for (let i = 0; i < entries.length; i++) {
    const [first, second, value] = entries[i];
    if (i > 0 && first === entries[i - 1][0] && second === entries[i - 1][1]) continue;
    writer.add(first, [first, second], value === undefined ? undefined : [value], checkpoint);
    if (i % 1024 === 1023) yield 2 ** 15;
  }
  return writer.finish();
}

function entriesWith({ segments }: Manifest, tree: TreeId, first: number): Value[][] {
  const [low, high] = [false, true].map((after) => key.placeOf({ values: [first], after }));
  const hash = hashOfKey(key, [first], 1);
  const views = viewsIn(segments, tree, Infinity).filter(({ run }) => run.mayHold(key, low, high, hash));
  const found: Value[][] = [];
  for (const merged = new MergedCursor(views, key, low, false); merged.cursors[0]?.rank === first; merged.step()) {
    const [entry] = merged.cursors;
    if (!entry.isRemoved) found.push(readValues(entry.reader(), 3));
  }
  return found;
}

export function bytesIn(manifest: Manifest, tree: TreeId, checkpoint: number): Uint8Array {
  const bytes = entriesWith(manifest, tree, checkpoint).at(0)?.[2];
  invariant(bytes instanceof Uint8Array, `checkpoint ${checkpoint} has no description`);
  return bytes;
}

export function departuresIn(manifest: Manifest, hash: number): Departure[] {
  const entries = entriesWith(manifest, systemTrees.departures, hash);
  return entries.map(([, record, commit]) => ({ record: Number(record), commit: Number(commit) }));
}

function lastUpTo({ segments }: Manifest, tree: TreeId, first: number): Value[] | undefined {
  const from = key.placeOf({ values: [first], after: true });
  return new MergedCursor(viewsIn(segments, tree, Infinity), key, from, true).cursors.at(0)?.values;
}

/** The last mark whose position or time is at most `value`, and that is not after `upTo`. */
export function markIn(manifest: Manifest, field: keyof Stamp, value: number, upTo: number): Stamp | undefined {
  const bound = field === 'position' ? value : lastUpTo(manifest, systemTrees.marksByTime, value)?.[1];
  const mark =
    bound === undefined ? bound : lastUpTo(manifest, systemTrees.marksByPosition, Math.min(Number(bound), upTo));
  return mark && { position: Number(mark[0]), time: Number(mark[1]) };
}
