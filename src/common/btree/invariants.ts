/** A full check of a tree's structure, which trusts none of the code that built it. */
import { invariant } from '../errors.ts';
import type { BTree } from './btree.ts';
import { type Node, totalSize } from './node.ts';

/** Throws XX000, naming the fault, unless the tree is well formed. Takes linear time. */
export function checkInvariants<T>(tree: BTree<T>): void {
  invariant(tree.root.children === undefined || tree.root.children.length > 1, 'a B-tree has a needless root');
  checkSubtree(tree, tree.root, true);
  checkOrder(tree);
}

/** Returns the subtree's height. */
function checkSubtree<T>(tree: BTree<T>, node: Node<T>, onRightEdge: boolean): number {
  const { ranks, items, children, size } = node;
  const fewest = node === tree.root ? 0 : onRightEdge ? 1 : tree.fanOut >> 1;
  invariant(items.length >= fewest, 'a B-tree node is too empty');
  invariant(items.length <= tree.fanOut, 'a B-tree node is too full');
  invariant(
    ranks.length === items.length && items.every((item, slot) => ranks[slot] === tree.order.rank(item)),
    'the ranks in a B-tree node are not those of its items',
  );
  invariant(size === (children ? totalSize(children) : items.length), 'a B-tree node has the wrong count');
  if (children === undefined) return 0;

  const heights = children.map((child, slot) => checkSubtree(tree, child, onRightEdge && slot === children.length - 1));
  invariant(new Set(heights).size === 1, 'the leaves of a B-tree are at different depths');
  invariant(
    children.length === items.length && children.every((child, slot) => Object.is(child.items[0], items[slot])),
    'a B-tree separator is not the first item of its child',
  );
  return heights[0] + 1;
}

function checkOrder<T>(tree: BTree<T>): void {
  let previous: { item: T; rank: number } | undefined;
  for (const item of tree) {
    const rank = tree.order.rank(item);
    invariant(
      previous === undefined ||
        previous.rank < rank ||
        (previous.rank === rank && tree.order.compare(previous.item, item) < 0),
      'the items of a B-tree are out of order',
    );
    previous = { item, rank };
  }
}
