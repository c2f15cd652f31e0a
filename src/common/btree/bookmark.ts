/**
 * Positions in a tree. A bookmark is the path from a leaf up to the root of one version, so it stays valid
 * whatever later versions do, and moving it makes a new bookmark that shares most of the path.
 */
import { invariant } from '../errors.ts';
import { type KeyComparison, lowerBound, type Node, totalSize } from './node.ts';

/** A slot of a node, and how that node was reached. */
interface Path<T> {
  readonly node: Node<T>;
  readonly slot: number;
  readonly parent: Path<T> | undefined;
}

/** The gap before an item, or after the last one. */
export class Bookmark<T> {
  /** Ends at a leaf. Only at the end of the tree is the slot past the leaf's items, so each gap has one path. */
  readonly #path: Path<T>;

  private constructor(path: Path<T>) {
    this.#path = path.slot < path.node.items.length ? path : (nextLeaf(path) ?? path);
  }

  static start<T>(root: Node<T>): Bookmark<T> {
    return new Bookmark(firstGap(root, undefined));
  }

  static end<T>(root: Node<T>): Bookmark<T> {
    return new Bookmark(lastGap(root, undefined));
  }

  static seek<T, K>(root: Node<T>, rank: number, key: K, compare: KeyComparison<T, K>): Bookmark<T> {
    let node = root;
    let parent: Path<T> | undefined;
    while (node.children !== undefined) {
      // Even if a separator matches the key, so may the last items of the child before it.
      parent = { node, slot: Math.max(lowerBound(node, rank, key, compare) - 1, 0), parent };
      node = node.children[parent.slot];
    }
    return new Bookmark({ node, slot: lowerBound(node, rank, key, compare), parent });
  }

  /** The items between two gaps of one tree, a leaf at a time. No batch is empty. */
  static *between<T>(from: Bookmark<T>, to: Bookmark<T>, backward: boolean): Generator<readonly T[], void, void> {
    const [first, last] = [from.#path, to.#path];
    if (comparePaths(first, last) >= 0) return;
    let path: Path<T> | undefined = backward ? last : first;
    while (path !== undefined) {
      const node: Node<T> = path.node;
      const start = node === first.node ? first.slot : 0;
      const end = node === last.node ? last.slot : node.size;
      if (start < end) {
        if (backward) yield node.items.slice(start, end).reverse();
        else yield end - start === node.size ? node.items : node.items.slice(start, end);
      }
      if (node === (backward ? first : last).node) return;
      path = backward ? previousLeaf(path) : nextLeaf(path);
    }
  }

  /** The item after the gap; undefined at the end. */
  get item(): T | undefined {
    const { node, slot } = this.#path;
    return slot < node.size ? node.items[slot] : undefined;
  }

  /** How many items come before the gap. It is counted on demand, because most seeks never ask. */
  get index(): number {
    let index = 0;
    for (let path: Path<T> | undefined = this.#path; path !== undefined; path = path.parent) {
      index += path.node.children === undefined ? path.slot : totalSize(path.node.children, path.slot);
    }
    return index;
  }

  /** The gap after `item`; undefined at the end. */
  next(): Bookmark<T> | undefined {
    const { node, slot, parent } = this.#path;
    return slot < node.size ? new Bookmark({ node, slot: slot + 1, parent }) : undefined;
  }

  /** The gap before the preceding item; undefined at the start. */
  previous(): Bookmark<T> | undefined {
    const path = this.#path.slot > 0 ? this.#path : previousLeaf(this.#path);
    return path && new Bookmark({ node: path.node, slot: path.slot - 1, parent: path.parent });
  }
}

function firstGap<T>(node: Node<T>, parent: Path<T> | undefined): Path<T> {
  const path = { node, slot: 0, parent };
  return node.children === undefined ? path : firstGap(node.children[0], path);
}

function lastGap<T>(node: Node<T>, parent: Path<T> | undefined): Path<T> {
  if (node.children === undefined) return { node, slot: node.size, parent };
  const slot = node.children.length - 1;
  return lastGap(node.children[slot], { node, slot, parent });
}

function nextLeaf<T>(leaf: Path<T>): Path<T> | undefined {
  for (let path = leaf.parent; path !== undefined; path = path.parent) {
    const { node, slot, parent } = path;
    const sibling = node.children?.at(slot + 1);
    if (sibling !== undefined) return firstGap(sibling, { node, slot: slot + 1, parent });
  }
  return undefined;
}

function previousLeaf<T>(leaf: Path<T>): Path<T> | undefined {
  for (let path = leaf.parent; path !== undefined; path = path.parent) {
    const { node, slot, parent } = path;
    if (slot > 0 && node.children) return lastGap(node.children[slot - 1], { node, slot: slot - 1, parent });
  }
  return undefined;
}

function comparePaths<T>(a: Path<T>, b: Path<T>): number {
  if (a.parent !== undefined && b.parent !== undefined) return comparePaths(a.parent, b.parent) || a.slot - b.slot;
  invariant(a.node === b.node, 'the bookmarks of a range belong to different trees');
  return a.slot - b.slot;
}
