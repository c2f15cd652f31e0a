/**
 * An index whose rows are mostly on disk: those of a stored tree, without the `hidden` ones, and with the `added` ones.
 * Both of those are ordinary trees in memory, so this is a persistent value as they are, and takes an owner as they do.
 *
 * Every hidden row is in the stored tree, and an added row has the key of a stored one only if that is hidden. So the
 * size is exact, and a row that comes and goes between two checkpoints leaves nothing behind.
 */
import { BTree, type Owner } from '../../common/btree/btree.ts';
import { spend, unmetered } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { type Bound, indexEnd, indexStart, type Key, type Tree } from '../key.ts';
import { RowFormat } from './entry.ts';
import { LayeredScan, type Selection } from './layered-scan.ts';
import type { StoredTree } from './stored-tree.ts';

export class LayeredTree implements Iterable<Row> {
  readonly base: StoredTree;
  readonly hidden: BTree<Row>;
  readonly added: BTree<Row>;
  #inMemory: BTree<Row> | undefined;

  constructor(base: StoredTree, hidden: BTree<Row> = BTree.empty(base.key), added: BTree<Row> = BTree.empty(base.key)) {
    this.base = base;
    this.hidden = hidden;
    this.added = added;
  }

  get order(): Key {
    return this.base.key;
  }

  get size(): number {
    return this.base.size - this.hidden.size + this.added.size;
  }

  /** The same rows in one tree, once the stored ones have been loaded. From then on it answers for this one. */
  get inMemory(): BTree<Row> | undefined {
    const { loaded } = this.base;
    if (!loaded || this.#inMemory) return this.#inMemory;
    const owner: Owner = {};
    let tree = loaded;
    unmetered(() => {
      for (const row of this.hidden) tree = tree.remove(row, owner);
      for (const row of this.added) tree = tree.put(row, owner);
    });
    this.#inMemory = tree;
    return tree;
  }

  find(rank: number, values: readonly Value[]): Row | undefined {
    const { base, inMemory } = this;
    const { comparePrefix } = base.key;
    if (inMemory) return inMemory.find(rank, values, comparePrefix);
    if (!(base.format instanceof RowFormat)) return this.first(values);
    base.loader?.noteSearch();
    const added = this.added.find(rank, values, comparePrefix);
    return added ?? (this.hidden.find(rank, values, comparePrefix) ? undefined : base.find(rank, values));
  }

  first(values: readonly Value[]): Row | undefined {
    const { inMemory } = this;
    if (inMemory) return this.order.first(inMemory, values);
    this.base.loader?.noteSearch();
    const scan = new LayeredScan(this, { values, after: false }, { values, after: true }, false);
    for (let rows = scan.next(1); rows; rows = scan.next(1)) if (rows.length > 0) return rows[0];
    return undefined;
  }

  range(low: Bound, high: Bound, backward: boolean, selection: Selection = {}): Iterable<readonly Row[]> {
    const inMemory = selection.filter ? undefined : this.inMemory;
    if (inMemory) return this.order.range(inMemory, low, high, backward);
    return this.#batches(new LayeredScan(this, low, high, backward, selection));
  }

  *[Symbol.iterator](): IterableIterator<Row> {
    for (const rows of this.range(indexStart, indexEnd, false)) yield* rows;
  }

  sharers(parts: number, share: number): number {
    const { base, added, inMemory, order } = this;
    if (inMemory || added.size > base.size) return order.sharers(inMemory ?? added, parts, share);
    return base.sharers(parts, share);
  }

  /**
   * `before` must be in the tree. `isFree` promises that no other row has the key of `after`. Under an owner, only the
   * result is valid afterwards.
   */
  replace(before: Row | undefined, after: Row | undefined, owner: Owner | undefined, isFree = false): Tree {
    const { base, order: key, inMemory } = this;
    const staysPut = before !== undefined && after !== undefined && key.compare(before, after) === 0;
    if (inMemory) {
      const rest = before && !staysPut ? inMemory.remove(before, owner) : inMemory;
      return after ? rest.put(after, owner) : rest;
    }
    let { hidden, added } = this;
    // As in a tree in memory, a row takes the place of one that has its key. Only the first index can have such a row.
    const mayDisplace = after && !staysPut && !isFree && base.format instanceof RowFormat;
    const displaced = mayDisplace ? base.find(key.rank(after), key.valuesOf(after)) : undefined;
    if (displaced && !hidden.get(displaced)) hidden = hidden.put(displaced, owner);
    if (before && !added.get(before)) hidden = hidden.put(before, owner);
    else if (before && !staysPut) added = added.remove(before, owner);
    if (after) added = added.put(after, owner);
    return hidden === this.hidden && added === this.added ? this : new LayeredTree(base, hidden, added);
  }

  /** The first batches are short, for a reader that wants few rows. */
  *#batches(scan: LayeredScan): Generator<readonly Row[]> {
    const { base } = this;
    base.loader?.noteSearch();
    for (let most = 2; ; most = Math.min(4 * most, 256)) {
      const rows = scan.next(most);
      if (!rows) return;
      spend(64 * most);
      base.loader?.noteScanned(scan.passed);
      yield rows;
    }
  }
}
