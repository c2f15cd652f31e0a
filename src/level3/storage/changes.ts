/** Writes what has changed in a tree as a run. */
import { BTree, type Difference } from '../../common/btree/btree.ts';
import type { SegmentWriter } from '../../level1/side/segment.ts';
import type { Row } from '../../level2/row.ts';
import { InvertedKey } from '../inverted/inverted-key.ts';
import type { Key } from '../key.ts';
import type { Table } from '../table.ts';
import { differences } from './differences.ts';
import { type EntryFormat, formatFor } from './entry.ts';
import { LayeredTree } from './layered-tree.ts';
import { stepBytes } from './merge.ts';
import type { RunSummary } from './run.ts';
import { RunWriter } from './run-writer.ts';
import type { Steps } from './workspace.ts';

export function formatOf({ shape, key }: Table, index: number): EntryFormat {
  return formatFor(shape.indexes[index].key, index === 0 ? undefined : key);
}

export interface WrittenChanges {
  /** Absent if no entry was needed. */
  readonly summary: RunSummary | undefined;
  /** How many stored entries the run replaces or removes. */
  readonly replaced: number;
}

/** What a step is charged for a change that it had to look at, whether it writes an entry or not. */
const changeBytes = 64;

/** `primary` is the table's first key, if this is another index. An entry there changes only with one of the two keys. */
export function* writeChanges(
  changes: Iterable<Difference<Row>>,
  format: EntryFormat,
  primary: Key | undefined,
  to: SegmentWriter,
  checkpoint: number,
): Steps<WrittenChanges> {
  const { key } = format;
  const writer = new RunWriter(to, format);
  const rest = changes[Symbol.iterator]();
  let replaced = 0;
  const writeSome = (): boolean => {
    for (let end = to.length + stepBytes; to.length < end; end -= changeBytes) {
      const next = rest.next();
      if (next.done) return false;
      const { before, after } = next.value;
      if (before && after && (key instanceof InvertedKey || primary?.compare(before, after) === 0)) continue;
      const row = after ?? before ?? [];
      if (before) replaced++;
      writer.add(key.rank(row), key.valuesOf(row), after && format.payloadOf(after), checkpoint, !before);
    }
    return true;
  };
  while (writeSome()) yield stepBytes;
  return { summary: writer.finish(), replaced };
}

/** What a tree has beyond its stored part, if it has one. */
export function* unstored(tree: BTree<Row> | LayeredTree): Generator<Difference<Row>> {
  if (!(tree instanceof BTree)) yield* differences(new LayeredTree(tree.base), tree);
  else for (const after of tree) yield { after };
}
