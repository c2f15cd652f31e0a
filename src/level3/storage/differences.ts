/** What differs between two trees of one order, at a cost that follows the changes wherever the two share anything. */
import { BTree, type Difference } from '../../common/btree/btree.ts';
import { spendStep } from '../../common/meter.ts';
import { sameValue } from '../../common/values/same-value.ts';
import type { Value } from '../../common/values/value.ts';
import { SegmentDamage } from '../../level1/side/segment.ts';
import type { Row } from '../../level2/row.ts';
import { type Bound, indexEnd, indexStart, type Key, type Tree } from '../key.ts';
import { flagBits } from './entry.ts';
import type { LayeredTree } from './layered-tree.ts';
import { MergedCursor } from './merged-cursor.ts';
import type { RunView } from './run.ts';

/** Two sorted lists as one, with equal items side by side. */
export function* paired<T>(
  earlier: Iterable<T>,
  later: Iterable<T>,
  compare: (a: T, b: T) => number,
): Generator<Difference<T>> {
  const rest = later[Symbol.iterator]();
  let next = rest.next();
  for (const before of earlier) {
    for (; !next.done && compare(before, next.value) > 0; next = rest.next()) yield { after: next.value };
    if (next.done || compare(before, next.value) < 0) {
      yield { before };
    } else {
      yield { before, after: next.value };
      next = rest.next();
    }
  }
  for (; !next.done; next = rest.next()) yield { after: next.value };
}

function rowOf({ before, after }: Difference<Row>): Row {
  return before ?? after ?? [];
}

/** Ascending. Rows that are not the same object may be given although they hold the same values. */
export function differences(earlier: Tree, later: Tree): Iterable<Difference<Row>> {
  if (earlier === later) return [];
  if (!(earlier instanceof BTree || later instanceof BTree)) {
    if (earlier.base === later.base) return overOneBase(earlier, later);
    const shares = earlier.base.views.some(({ run }) => later.base.views.some((view) => view.run === run));
    if (shares) return unlike(overSharedRuns(earlier, later));
  }
  const [was, is] = [earlier, later].map((tree) => (tree instanceof BTree ? tree : tree.inMemory));
  if (was && is) return was.diff(is);
  return unlike(paired<Row>(earlier, later, (a, b) => later.order.compare(a, b)));
}

function* unlike(pairs: Iterable<Difference<Row>>): Generator<Difference<Row>> {
  for (const pair of pairs) {
    const { before, after } = pair;
    if (before && after ? !sameValue(before, after) : before !== after) yield pair;
  }
}

function* overOneBase(earlier: LayeredTree, later: LayeredTree): Generator<Difference<Row>> {
  const compare = (a: Difference<Row>, b: Difference<Row>): number => later.order.compare(rowOf(a), rowOf(b));
  for (const both of paired(earlier.hidden.diff(later.hidden), earlier.added.diff(later.added), compare)) {
    const { before: hidden, after: added } = both;
    // A stored row that only one side hides is what the other side has.
    const before = added?.before ?? (hidden?.before ? undefined : hidden?.after);
    const after = added?.after ?? (hidden?.after ? undefined : hidden?.before);
    if (before || after) yield { before, after };
  }
}

type KeyValues = readonly Value[];

function* union(one: Iterable<KeyValues>, other: Iterable<KeyValues>, key: Key): Generator<KeyValues> {
  for (const { before, after } of paired(one, other, (a, b) => key.compareValues(a, b))) yield before ?? after ?? [];
}

function* keysOf(tree: BTree<Row>, key: Key): Generator<KeyValues> {
  for (const row of tree) yield key.valuesOf(row);
}

/** The keys of the entries that one list of runs shows and the other may not. */
function* unsharedKeys(own: readonly RunView[], others: readonly RunView[], key: Key): Generator<KeyValues> {
  const seenByOther = ({ run }: RunView): number => others.find((view) => view.run === run)?.checkpoint ?? -1;
  const views = own.filter((view) => seenByOther(view) < Math.min(view.checkpoint, view.run.summary.newest));
  const seen = views.map(seenByOther);
  for (const merged = new MergedCursor(views, key, key.placeOf(indexStart), false); merged.ties > 0; merged.step()) {
    spendStep();
    const { cursors, ties } = merged;
    let isUnshared = false;
    for (let i = 0; i < ties; i++) isUnshared ||= cursors[i].tag >>> flagBits > seen[cursors[i].age];
    if (isUnshared) yield cursors[0].values;
  }
}

function* rowsFrom(tree: LayeredTree, from: Bound): Generator<Row> {
  for (const rows of tree.range(from, indexEnd, false)) yield* rows;
}

function* overSharedRuns(earlier: LayeredTree, later: LayeredTree): Generator<Difference<Row>> {
  const key = later.order;
  const [was, is] = [earlier.base.views, later.base.views];
  const lists = [
    unsharedKeys(was, is, key),
    unsharedKeys(is, was, key),
    ...[earlier.hidden, earlier.added, later.hidden, later.added].map((tree) => keysOf(tree, key)),
  ];
  let from = indexStart;
  try {
    for (const values of lists.reduce((all, list) => union(all, list, key))) {
      yield { before: earlier.order.find(earlier, values), after: key.find(later, values) };
      from = { values, after: true };
    }
  } catch (error) {
    if (!(error instanceof SegmentDamage)) throw error;
    // A plain scan makes damage good.
    yield* paired(rowsFrom(earlier, from), rowsFrom(later, from), (a, b) => key.compare(a, b));
  }
}
