/** Estimates the heap that rows take. */
import { BTree } from '../../common/btree/btree.ts';
import { unmetered } from '../../common/meter.ts';
import { bytesHeldBy } from '../../common/values/weight.ts';
import type { Row } from '../../level2/row.ts';
import { InvertedKey } from '../inverted/inverted-key.ts';
import type { Tree } from '../key.ts';
import type { Table } from '../table.ts';

const samples = 16;
/** A rank and a pointer, in a leaf that has room to grow. */
const entryBytes = 24;
/** An array, and the three positions in it. */
const rowBytes = 64;
export const invertedEntryBytes = rowBytes + entryBytes;

function heapBytesOf(tree: BTree<Row>, indexes: number): number {
  let bytes = 0;
  for (let i = 0; i < samples && tree.size > 0; i++) {
    const row = tree.at(Math.floor(((i + 0.5) * tree.size) / samples)) ?? [];
    bytes += rowBytes + entryBytes * indexes + unmetered(() => bytesHeldBy(row));
  }
  return (tree.size * bytes) / samples;
}

/** What the entries of inverted indexes take, of which `countOf` says how many there are. */
function invertedBytes(trees: readonly Tree[], countOf: (tree: Tree) => number): number {
  return trees.reduce(
    (sum, tree) => sum + (tree.order instanceof InvertedKey ? invertedEntryBytes * countOf(tree) : 0),
    0,
  );
}

/** The tree itself, if all its rows are in memory. */
export function wholeInMemory(tree: Tree): BTree<Row> | undefined {
  return tree instanceof BTree ? tree : tree.inMemory;
}

/** What a table has in memory: all its rows, or its changes since they were stored. */
export function bytesInMemory({ rows, trees }: Table): number {
  const inverted = invertedBytes(trees, (tree) =>
    tree instanceof BTree ? tree.size : tree.added.size + tree.hidden.size,
  );
  if (rows instanceof BTree) return inverted + heapBytesOf(rows, trees.length);
  return inverted + heapBytesOf(rows.added, trees.length) + heapBytesOf(rows.hidden, trees.length);
}

/** What a table would take, given the mean length of its rows' entries. */
export function bytesIfLoaded({ rows, trees, shape }: Table, storedRowBytes: number): number {
  const inverted = invertedBytes(trees, ({ size }) => size);
  return inverted + rows.size * (rowBytes + entryBytes * trees.length + 16 * shape.definition.width + storedRowBytes);
}
