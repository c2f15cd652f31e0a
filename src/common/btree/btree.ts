/**
 * A persistent B+-tree that holds a sorted set of items.
 *
 * An item contains its own key, so a leaf is simply an array of rows. Beside its items each node keeps their ranks:
 * doubles that abbreviate the keys. A search reads those from one flat array, and follows a pointer to an item only
 * where ranks tie. A change gives a new tree that shares all but one path with the old; see `Owner` for batches.
 */
import { invariant } from '../errors.ts';
import { Bookmark } from './bookmark.ts';
import { type Difference, diff } from './diff.ts';
import { Editor } from './editor.ts';
import { type KeyComparison, locate, Node, type Order, type Owner } from './node.ts';

export type { Bookmark, Difference, KeyComparison, Order, Owner };

/** At a million rows, 32 updates a little faster but takes more memory, and 128 updates more slowly. */
const defaultFanOut = 64;

export class BTree<T> implements Iterable<T> {
  /** For this folder's use only. */
  readonly root: Node<T>;
  readonly #editor: Editor<T>;

  private constructor(editor: Editor<T>, root: Node<T>) {
    this.#editor = editor;
    this.root = root;
  }

  static empty<T>(order: Order<T>, fanOut: number = defaultFanOut): BTree<T> {
    return new BTree(new Editor(order, fanOut), new Node<T>([], [], undefined, 0, undefined));
  }

  /** Builds a tree of full nodes, in linear time, from distinct items in ascending order. */
  static fromSorted<T>(order: Order<T>, items: Iterable<T>, fanOut: number = defaultFanOut): BTree<T> {
    const owner: Owner = {};
    let tree = BTree.empty(order, fanOut);
    for (const item of items) {
      const size = tree.size;
      tree = tree.put(item, owner);
      invariant(tree.size > size && Object.is(lastItem(tree.root), item), 'the items for a B-tree are not ascending');
    }
    return tree;
  }

  get order(): Order<T> {
    return this.#editor.order;
  }

  get fanOut(): number {
    return this.#editor.fanOut;
  }

  get size(): number {
    return this.root.size;
  }

  /** The item that equals the probe. */
  get(probe: T): T | undefined {
    return this.find(this.#editor.order.rank(probe), probe, this.#editor.compare);
  }

  /** Any item that has this rank and matches the key. */
  find<K>(rank: number, key: K, compare: KeyComparison<T, K>): T | undefined {
    let node = this.root;
    for (;;) {
      const slot = locate(node, rank, key, compare);
      if (slot >= 0) return node.items[slot];
      if (node.children === undefined || ~slot === 0) return undefined;
      node = node.children[~slot - 1];
    }
  }

  /** The item that has `index` items before it. */
  at(index: number): T | undefined {
    if (!Number.isInteger(index) || index < 0 || index >= this.size) return undefined;
    let node = this.root;
    let rest = index;
    while (node.children !== undefined) {
      let slot = 0;
      while (rest >= node.children[slot].size) rest -= node.children[slot++].size;
      node = node.children[slot];
    }
    return node.items[rest];
  }

  /** Inserts the item, or replaces the one that equals it. Under an owner, the result may be this tree, changed. */
  put(item: T, owner?: Owner): BTree<T> {
    return this.#withRoot(this.#editor.put(this.root, item, owner));
  }

  /** Removes the item that equals the probe, if any. Under an owner, the result may be this tree, changed. */
  remove(probe: T, owner?: Owner): BTree<T> {
    return this.#withRoot(this.#editor.remove(this.root, probe, owner));
  }

  /** The gap before the first item that is not less than the key: by rank, then by `compare` where ranks tie. */
  seek<K>(rank: number, key: K, compare: KeyComparison<T, K>): Bookmark<T> {
    return Bookmark.seek(this.root, rank, key, compare);
  }

  start(): Bookmark<T> {
    return Bookmark.start(this.root);
  }

  end(): Bookmark<T> {
    return Bookmark.end(this.root);
  }

  /**
   * The items from the lower gap `from` up to the gap `to`, lazily and a leaf at a time; `backward` gives the same
   * items last first. A batch is never empty, and may be the leaf's own array.
   */
  range(from: Bookmark<T>, to: Bookmark<T>, backward = false): IterableIterator<readonly T[]> {
    return Bookmark.between(from, to, backward);
  }

  *[Symbol.iterator](): IterableIterator<T> {
    for (const batch of this.range(this.start(), this.end())) yield* batch;
  }

  /** The differences from a tree with the same order, ascending. An item that is in both is no difference. */
  diff(later: BTree<T>): IterableIterator<Difference<T>> {
    return diff(this.root, later.root, this.#editor.compare);
  }

  #withRoot(root: Node<T>): BTree<T> {
    return root === this.root ? this : new BTree(this.#editor, root);
  }
}

function lastItem<T>(root: Node<T>): T {
  let node = root;
  while (node.children !== undefined) node = node.children[node.children.length - 1];
  return node.items[node.size - 1];
}
