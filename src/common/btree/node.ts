/**
 * The nodes of the tree, and searching within one.
 *
 * Leaves and branches have one shape, so that every search is the same loop. A branch's `items` are its
 * separators, and each is always the very first item of its child. An item that has left the leaves has therefore
 * left the tree, and a search may stop at a separator.
 */

/** How items are sorted: by `rank`, then by `compare` where ranks tie. */
export interface Order<T> {
  /** An abbreviation of the key that never contradicts its order. It may be constant, but not NaN. */
  rank(item: T): number;
  compare(a: T, b: T): number;
}

/** Negative, zero or positive as the item comes before, matches or comes after the key. */
export type KeyComparison<T, K> = (item: T, key: K) => number;

/**
 * A token for a batch of changes. Nodes made under it are changed in place by later calls with the same token, so
 * of the trees in a batch only the newest is valid, and the token must be dropped before that one is shared.
 * Nodes keep their token alive: use an empty object.
 */
export type Owner = object;

export class Node<T> {
  ranks: number[];
  items: T[];
  /** Undefined in a leaf. */
  readonly children: Node<T>[] | undefined;
  /** Items in all the leaves from here down. */
  size: number;
  /** Who may change this node, and a branch's `children` or a leaf's `items`. */
  readonly owner: Owner | undefined;
  /** Who may change `ranks`, and a branch's separators. Most changes leave those alone, so copies share them. */
  ranksOwner: Owner | undefined;

  constructor(ranks: number[], items: T[], children: Node<T>[] | undefined, size: number, owner: Owner | undefined) {
    this.ranks = ranks;
    this.items = items;
    this.children = children;
    this.size = size;
    this.owner = owner;
    this.ranksOwner = owner;
  }
}

/** A node with one entry, or a leaf of one item if there is no child. */
export function single<T>(rank: number, item: T, child: Node<T> | undefined, owner: Owner | undefined): Node<T> {
  // Starting from a fraction makes V8 store every array of ranks as unboxed doubles, which keeps searches monomorphic.
  const ranks = [0.5];
  ranks[0] = rank;
  return new Node(ranks, [item], child && [child], child?.size ?? 1, owner);
}

export function totalSize<T>(nodes: readonly Node<T>[], count: number = nodes.length): number {
  let size = 0;
  for (let slot = 0; slot < count; slot++) size += nodes[slot].size;
  return size;
}

/** The slot of some item that matches the key; if there is none, `~slot` of the first greater one. */
export function locate<T, K>(node: Node<T>, rank: number, key: K, compare: KeyComparison<T, K>): number {
  const ranks = node.ranks;
  let low = 0;
  let high = ranks.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const found = ranks[middle];
    if (found < rank) low = middle + 1;
    else if (found > rank) high = middle;
    else {
      const sign = compare(node.items[middle], key);
      if (sign === 0) return middle;
      if (sign < 0) low = middle + 1;
      else high = middle;
    }
  }
  return ~low;
}

/** The slot of the first item that is not less than the key. */
export function lowerBound<T, K>(node: Node<T>, rank: number, key: K, compare: KeyComparison<T, K>): number {
  const ranks = node.ranks;
  let low = 0;
  let high = ranks.length;
  while (low < high) {
    const middle = (low + high) >> 1;
    const found = ranks[middle];
    if (found < rank || (found === rank && compare(node.items[middle], key) < 0)) low = middle + 1;
    else high = middle;
  }
  return low;
}
