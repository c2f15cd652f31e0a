/** Estimates, from a few samples, how much of a tree a later version of it no longer shares. */
import type { BTree } from './btree.ts';
import { locate } from './node.ts';

export interface Drift<T> {
  /** The share of the earlier tree's leaves that are its own. */
  readonly leaves: number;
  /** The share of its items that are its own. */
  readonly items: number;
  /** One of those items. */
  readonly example: T | undefined;
}

const samples = 32;
/** Its multiples spread evenly and fall into step with no pattern of changes. */
const goldenRatio = 0.618033988749895;

function leafFor<T>(tree: BTree<T>, item: T): readonly T[] {
  const { order } = tree;
  const rank = order.rank(item);
  let node = tree.root;
  while (node.children !== undefined) {
    const slot = locate(node, rank, item, (a, b) => order.compare(a, b));
    node = node.children[slot >= 0 ? slot : Math.max(0, ~slot - 1)];
  }
  return node.items;
}

/** `later` is absent, or has another order, if nothing of the tree lives on. */
export function drift<T>(earlier: BTree<T>, later: BTree<T> | undefined): Drift<T> {
  if (later?.order !== earlier.order) return { leaves: 1, items: 1, example: earlier.at(0) };
  let leaves = 0;
  let items = 0;
  let example: T | undefined;
  for (let i = 1; i <= samples; i++) {
    const item = earlier.at(Math.floor(((i * goldenRatio) % 1) * earlier.size));
    if (item === undefined) break;
    const leaf = leafFor(later, item);
    if (leaf !== leafFor(earlier, item)) leaves++;
    if (leaf.includes(item)) continue;
    items++;
    example = item;
  }
  return { leaves: leaves / samples, items: items / samples, example };
}
