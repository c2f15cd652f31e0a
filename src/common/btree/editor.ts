/**
 * Changes to a tree. Each copies the path to one leaf, except for the nodes that its owner made.
 *
 * All comparing is done on the way down and all changing on the way up, so a comparison that throws damages
 * nothing. Nodes are at least half full, but for those on the right edge: appending starts a new node there
 * instead of splitting, which is what leaves full nodes behind an ascending load.
 */
import { invariant } from '../errors.ts';
import { type KeyComparison, locate, Node, type Order, type Owner, single, totalSize } from './node.ts';

type Branch<T> = Node<T> & { readonly children: Node<T>[] };

/** Turns one root into the next. All versions of a tree share one editor, which has no state. */
export class Editor<T> {
  readonly order: Order<T>;
  readonly fanOut: number;
  readonly compare: KeyComparison<T, T>;

  constructor(order: Order<T>, fanOut: number) {
    invariant(Number.isInteger(fanOut) && fanOut >= 4, 'the fan-out of a B-tree must be an integer of at least 4');
    this.order = order;
    this.fanOut = fanOut;
    this.compare = order.compare.bind(order);
  }

  put(root: Node<T>, item: T, owner: Owner | undefined): Node<T> {
    const rank = this.order.rank(item);
    invariant(!Number.isNaN(rank), 'the rank of a B-tree item is NaN');
    if (root.size === 0) return single(rank, item, undefined, owner);
    const node = this.#isPastEnd(root, rank, item)
      ? this.#append(root, rank, item, owner)
      : this.#put(root, rank, item, owner);
    if (node === undefined) return parentOf(trimmed(root), pathTo(rank, item, root, owner), owner);
    return node.items.length > this.fanOut ? parentOf(...halves(node, owner), owner) : node;
  }

  remove(root: Node<T>, probe: T, owner: Owner | undefined): Node<T> {
    let node = this.#remove(root, this.order.rank(probe), probe, owner) ?? root;
    while (node.children?.length === 1) node = node.children[0];
    return node;
  }

  #isPastEnd(root: Node<T>, rank: number, item: T): boolean {
    let node = root;
    while (node.children !== undefined) node = node.children[node.children.length - 1];
    const last = node.ranks.length - 1;
    return rank > node.ranks[last] || (rank === node.ranks[last] && this.compare(node.items[last], item) < 0);
  }

  /** Undefined if the right edge is full from this node down. */
  #append(node: Node<T>, rank: number, item: T, owner: Owner | undefined): Node<T> | undefined {
    const length = node.items.length;
    if (!isBranch(node)) return length < this.fanOut ? withInserted(node, length, rank, item, owner) : undefined;
    const last = node.children[length - 1];
    const child = this.#append(last, rank, item, owner);
    if (child === undefined && length === this.fanOut) return undefined;
    const branch = editableBranch(node, owner);
    if (child === undefined) replaceChildren(branch, length - 1, 1, [trimmed(last), pathTo(rank, item, last, owner)]);
    else branch.children[length - 1] = child;
    branch.size++;
    return branch;
  }

  /** The result may have one entry too many, for its parent to split. */
  #put(node: Node<T>, rank: number, item: T, owner: Owner | undefined): Node<T> {
    const found = locate(node, rank, item, this.compare);
    if (!isBranch(node)) {
      return found < 0 ? withInserted(node, ~found, rank, item, owner) : withReplaced(node, found, item, owner);
    }
    const slot = found < 0 ? Math.max(~found - 1, 0) : found;
    const sizeBefore = node.children[slot].size;
    const child = this.#put(node.children[slot], rank, item, owner);
    const branch = editableBranch(node, owner);
    branch.size += child.size - sizeBefore;
    if (child.items.length > this.fanOut) replaceChildren(branch, slot, 1, halves(child, owner));
    else setChild(branch, slot, child);
    return branch;
  }

  /** Undefined if the item is absent. The result may have too few entries, for its parent to mend. */
  #remove(node: Node<T>, rank: number, probe: T, owner: Owner | undefined): Node<T> | undefined {
    const found = locate(node, rank, probe, this.compare);
    if (!isBranch(node)) return found < 0 ? undefined : withRemoved(node, found, owner);
    const slot = found < 0 ? ~found - 1 : found;
    const child = slot < 0 ? undefined : this.#remove(node.children[slot], rank, probe, owner);
    if (child === undefined) return undefined;
    const branch = editableBranch(node, owner);
    branch.size--;
    if (child.size === 0) replaceChildren(branch, slot, 1, []);
    else if (child.items.length >= this.fanOut >> 1 || branch.children.length === 1) setChild(branch, slot, child);
    else {
      const pair =
        slot === 0 ? joined(child, branch.children[1], owner) : joined(branch.children[slot - 1], child, owner);
      replaceChildren(branch, Math.max(slot - 1, 0), 2, pair.items.length > this.fanOut ? halves(pair, owner) : [pair]);
    }
    return branch;
  }
}

function isBranch<T>(node: Node<T>): node is Branch<T> {
  return node.children !== undefined;
}

function owns<T>(owner: Owner | undefined, node: Node<T>): boolean {
  return owner !== undefined && node.owner === owner;
}

function ownsWhole<T>(owner: Owner | undefined, leaf: Node<T>): boolean {
  return owner !== undefined && leaf.ranksOwner === owner;
}

function withInserted<T>(leaf: Node<T>, slot: number, rank: number, item: T, owner: Owner | undefined): Node<T> {
  const { ranks, items, size } = leaf;
  if (!ownsWhole(owner, leaf)) {
    return new Node(ranks.toSpliced(slot, 0, rank), items.toSpliced(slot, 0, item), undefined, size + 1, owner);
  }
  if (slot === size) {
    ranks.push(rank);
    items.push(item);
  } else {
    ranks.splice(slot, 0, rank);
    items.splice(slot, 0, item);
  }
  leaf.size++;
  return leaf;
}

function withReplaced<T>(leaf: Node<T>, slot: number, item: T, owner: Owner | undefined): Node<T> {
  if (owns(owner, leaf)) {
    leaf.items[slot] = item;
    return leaf;
  }
  const copy = new Node(leaf.ranks, leaf.items.slice(), undefined, leaf.size, owner);
  copy.items[slot] = item;
  copy.ranksOwner = undefined;
  return copy;
}

function withRemoved<T>(leaf: Node<T>, slot: number, owner: Owner | undefined): Node<T> {
  const result = ownsWhole(owner, leaf) ? leaf : slice(leaf, 0, leaf.size, owner);
  result.ranks.splice(slot, 1);
  result.items.splice(slot, 1);
  result.size--;
  return result;
}

/** The branch itself if it is owned; otherwise a copy that still shares its separators. */
function editableBranch<T>(branch: Branch<T>, owner: Owner | undefined): Branch<T> {
  if (owns(owner, branch)) return branch;
  const copy = new Node(branch.ranks, branch.items, branch.children.slice(), branch.size, owner);
  copy.ranksOwner = undefined;
  return copy as Branch<T>;
}

function unshareSeparators<T>(branch: Branch<T>): void {
  if (branch.ranksOwner !== undefined) return;
  branch.ranks = branch.ranks.slice();
  branch.items = branch.items.slice();
  branch.ranksOwner = branch.owner;
}

function setChild<T>(branch: Branch<T>, slot: number, child: Node<T>): void {
  branch.children[slot] = child;
  if (Object.is(branch.items[slot], child.items[0])) return;
  unshareSeparators(branch);
  branch.ranks[slot] = child.ranks[0];
  branch.items[slot] = child.items[0];
}

function replaceChildren<T>(branch: Branch<T>, slot: number, count: number, nodes: readonly Node<T>[]): void {
  unshareSeparators(branch);
  branch.children.splice(slot, count, ...nodes);
  branch.ranks.splice(slot, count, ...nodes.map((node) => node.ranks[0]));
  branch.items.splice(slot, count, ...nodes.map((node) => node.items[0]));
}

function slice<T>(node: Node<T>, start: number, end: number, owner: Owner | undefined): Node<T> {
  const children = node.children?.slice(start, end);
  const size = children === undefined ? end - start : totalSize(children);
  return new Node(node.ranks.slice(start, end), node.items.slice(start, end), children, size, owner);
}

function halves<T>(node: Node<T>, owner: Owner | undefined): [Node<T>, Node<T>] {
  const length = node.items.length;
  return [slice(node, 0, length >> 1, owner), slice(node, length >> 1, length, owner)];
}

function joined<T>(left: Node<T>, right: Node<T>, owner: Owner | undefined): Node<T> {
  const children = left.children?.concat(right.children ?? []);
  return new Node(
    left.ranks.concat(right.ranks),
    left.items.concat(right.items),
    children,
    left.size + right.size,
    owner,
  );
}

function parentOf<T>(left: Node<T>, right: Node<T>, owner: Owner | undefined): Node<T> {
  const parent = single(left.ranks[0], left.items[0], left, owner) as Branch<T>;
  replaceChildren(parent, 1, 0, [right]);
  parent.size += right.size;
  return parent;
}

/** A subtree as tall as `sibling` that holds one item. */
function pathTo<T>(rank: number, item: T, sibling: Node<T>, owner: Owner | undefined): Node<T> {
  return single(rank, item, sibling.children && pathTo(rank, item, sibling.children[0], owner), owner);
}

/** A full subtree that appending leaves behind, without the spare capacity that `push` gave its right edge. */
function trimmed<T>(node: Node<T>): Node<T> {
  const copy = slice(node, 0, node.items.length, node.owner);
  if (isBranch(copy)) copy.children[copy.children.length - 1] = trimmed(copy.children[copy.children.length - 1]);
  return copy;
}
