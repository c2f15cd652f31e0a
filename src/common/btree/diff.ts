/**
 * What differs between two versions of a tree. Both are walked in order, and a subtree is opened only when the
 * other side is not at the same one, so the cost follows the changes and not the size.
 */
import type { KeyComparison, Node } from './node.ts';

/** An item that was added (`after`), removed (`before`) or replaced (both). */
export interface Difference<T> {
  readonly before?: T;
  readonly after?: T;
}

/** The part of a tree that is still to be walked. */
class Remainder<T> {
  /** The next subtree; undefined when nothing is left. */
  node: Node<T> | undefined;
  /** Items of `node` already taken. Always 0 in a branch. */
  slot = 0;
  readonly #later: Node<T>[] = [];

  constructor(root: Node<T>) {
    this.node = root.size > 0 ? root : undefined;
  }

  skip(): void {
    this.node = this.#later.pop();
    this.slot = 0;
  }

  /** Moves from a branch to its first child. */
  open(children: readonly Node<T>[]): void {
    for (let slot = children.length - 1; slot >= 0; slot--) this.#later.push(children[slot]);
    this.skip();
  }

  take(leaf: Node<T>): T {
    const item = leaf.items[this.slot++];
    if (this.slot === leaf.size) this.skip();
    return item;
  }
}

export function* diff<T>(earlier: Node<T>, later: Node<T>, compare: KeyComparison<T, T>): Generator<Difference<T>> {
  const left = new Remainder(earlier);
  const right = new Remainder(later);
  while (left.node !== undefined || right.node !== undefined) {
    if (left.node === right.node && left.slot === right.slot) {
      left.skip();
      right.skip();
      continue;
    }
    const sign = compareNext(left, right, compare);
    // A side whose next item comes later waits unopened: the other may yet reach the same subtree.
    const a = sign <= 0 ? left.node : undefined;
    const b = sign >= 0 ? right.node : undefined;
    if (a?.children && !(b?.children && b.size > a.size)) left.open(a.children);
    else if (b?.children) right.open(b.children);
    else if (a && b) {
      const before = left.take(a);
      const after = right.take(b);
      if (!Object.is(before, after)) yield { before, after };
    } else if (a) yield { before: left.take(a) };
    else if (b) yield { after: right.take(b) };
  }
}

function compareNext<T>(left: Remainder<T>, right: Remainder<T>, compare: KeyComparison<T, T>): number {
  if (left.node === undefined) return 1;
  if (right.node === undefined) return -1;
  const leftRank = left.node.ranks[left.slot];
  const rightRank = right.node.ranks[right.slot];
  if (leftRank !== rightRank) return leftRank < rightRank ? -1 : 1;
  const a = left.node.items[left.slot];
  const b = right.node.items[right.slot];
  return a === b ? 0 : compare(a, b);
}
