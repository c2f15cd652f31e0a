/** Builds an index of a table that is not in memory, into a temporary file. The next checkpoint takes it from there. */
import { BTree } from '../../common/btree/btree.ts';
import { invariant } from '../../common/errors.ts';
import { spendStep } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import { Segment, type SegmentDamage, SegmentWriter } from '../../level1/side/segment.ts';
import type { Row } from '../../level2/row.ts';
import type { Key } from '../key.ts';
import { type EntryFormat, formatFor } from './entry.ts';
import { LayeredTree } from './layered-tree.ts';
import { Run, type RunView } from './run.ts';
import { RunWriter } from './run-writer.ts';
import { sortedOutside } from './sorter.ts';
import { StoredTree } from './stored-tree.ts';
import type { Workspace } from './workspace.ts';

/** Each is a rank, the values of a key, and a payload. */
function* entriesOf(rows: Iterable<Row>, format: EntryFormat): Generator<Row> {
  const { key } = format;
  for (const row of rows) {
    for (const entry of key.entriesOf(row)) yield [key.rank(entry), key.valuesOf(entry), format.payloadOf(entry)];
  }
}

function writeSorted(rows: Iterable<Row>, format: EntryFormat, workspace: Workspace): RunView[] {
  const { key } = format;
  const compare = (a: Row, b: Row): number => {
    spendStep();
    return (a[0] as number) - (b[0] as number) || key.compareValues(a[1] as Value[], b[1] as Value[]);
  };
  const to = new SegmentWriter(Segment.temporary(workspace.files));
  try {
    const writer = new RunWriter(to, format);
    let last: Row | undefined;
    for (const entry of sortedOutside(entriesOf(rows, format), compare, workspace)) {
      invariant(!last || compare(last, entry) < 0, 'two rows have one key in an index');
      writer.add(entry[0] as number, entry[1] as Value[], entry[2] as Value[], 0, true);
      last = entry;
    }
    const summary = writer.finish();
    to.drain();
    return summary ? [{ run: new Run(to.segment, summary, workspace.cache), checkpoint: 0 }] : [];
  } catch (error) {
    to.segment.file.close();
    throw error;
  }
}

export function buildStored(
  key: Key,
  rows: Iterable<Row>,
  primary: StoredTree | undefined,
  workspace: Workspace,
): StoredTree {
  const views = writeSorted(rows, formatFor(key, primary?.key), workspace);
  const recover = (damage: SegmentDamage): never => {
    throw damage;
  };
  return new StoredTree({ key, size: views.at(0)?.run.summary.count ?? 0, views, primary, recover }, workspace);
}

/** Rows in memory stay there, since those of a transaction get their positions only when it commits. */
export function buildLayered(
  key: Key,
  rows: LayeredTree,
  isFirst: boolean,
  buildInMemory: (key: Key, rows: BTree<Row>) => BTree<Row>,
): LayeredTree {
  const stored = new LayeredTree(rows.base, rows.hidden);
  const base = buildStored(key, stored, isFirst ? undefined : rows.base, rows.base.workspace);
  return new LayeredTree(base, BTree.empty(key), buildInMemory(key, rows.added));
}
