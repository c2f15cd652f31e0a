/**
 * The order of an index, and places in it.
 *
 * The B-tree searches by rank, one double for each row, and compares rows only where ranks tie. The first part of the
 * key gives the rank. If that is a whole number, the whole numbers that follow it are packed into the fraction, so
 * that a key such as (warehouse, district, order) is found without touching a row.
 */
import type { Bookmark } from '../common/btree/bookmark.ts';
import { BTree, type Order } from '../common/btree/btree.ts';
import type { Ordering } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import type { Row } from '../level2/row.ts';
import type { LayeredTree } from './storage/layered-tree.ts';

/** The rows of one index, in its order: all in memory, or recent changes over what is stored. */
export type Tree = BTree<Row> | LayeredTree;

export interface KeyPart {
  value(row: Row): Value;
  readonly ordering: Ordering;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
  /** Whether every rank that the ordering gives is a whole number. */
  readonly whole: boolean;
}

/** A gap in an index: before, or after, all the rows whose keys begin with `values`. */
export interface Bound {
  readonly values: readonly Value[];
  readonly after: boolean;
}

/** Whether reading it means decoding rows. */
export function isStored(tree: Tree): tree is LayeredTree {
  return !(tree instanceof BTree) && !tree.inMemory;
}

/** A gap, with its rank. */
export interface Place extends Bound {
  readonly rank: number;
}

export const indexStart: Bound = { values: [], after: false };
export const indexEnd: Bound = { values: [], after: true };

/** The bits of the fraction that each later part gets, by how many there are. */
const bitsByCount = [0, 32, 21, 15, 11];

export function comparePart(part: Pick<KeyPart, 'ordering' | 'descending' | 'nullsFirst'>, a: Value, b: Value): number {
  if (a === b) return 0;
  if (a === null) return part.nullsFirst ? -1 : 1;
  if (b === null) return part.nullsFirst ? 1 : -1;
  return part.descending ? part.ordering.compare(b, a) : part.ordering.compare(a, b);
}

function rankPart(part: KeyPart, value: Value): number {
  if (value === null) return part.nullsFirst ? -Infinity : Infinity;
  return part.descending ? -part.ordering.rank(value) : part.ordering.rank(value);
}

export class Key implements Order<Row> {
  readonly parts: readonly KeyPart[];
  /** The slots that decide whether and where a row is in the index. */
  readonly slots: readonly number[];
  /** Of a partial index: whether a row is in it. */
  readonly holds: ((row: Row) => boolean) | undefined;
  /** How many parts go into the rank. */
  readonly ranked: number;
  readonly #radix: number;

  constructor(parts: readonly KeyPart[], slots: readonly number[], holds?: (row: Row) => boolean) {
    this.parts = parts;
    this.slots = slots;
    this.holds = holds;
    const packable = parts.findIndex((part, i) => !part.whole || (i > 0 && part.descending));
    this.ranked = Math.max(1, Math.min(packable < 0 ? parts.length : packable, bitsByCount.length));
    this.#radix = 2 ** bitsByCount[this.ranked - 1];
  }

  rank(row: Row): number {
    const first = this.parts[0];
    return this.ranked === 1 ? rankPart(first, first.value(row)) : this.#rankOf(this.valuesOf(row, this.ranked), false);
  }

  /** The same order for a table whose first index has this key. */
  over(_primary: Key): Key {
    return this;
  }

  /** What the index's tree holds for a row. */
  entriesOf(row: Row): Row[] {
    return !this.holds || this.holds(row) ? [row] : [];
  }

  compare(a: Row, b: Row, from = 0): number {
    if (a === b) return 0;
    for (let i = from; i < this.parts.length; i++) {
      const part = this.parts[i];
      const order = comparePart(part, part.value(a), part.value(b));
      if (order !== 0) return order;
    }
    return 0;
  }

  valuesOf(row: Row, count: number = this.parts.length): Value[] {
    const values = new Array<Value>(count);
    for (let i = 0; i < count; i++) values[i] = this.parts[i].value(row);
    return values;
  }

  /** Compares as many parts of the row's key as there are values. */
  readonly comparePrefix = (row: Row, values: readonly Value[]): number => {
    for (let i = 0; i < values.length; i++) {
      const part = this.parts[i];
      const order = comparePart(part, part.value(row), values[i]);
      if (order !== 0) return order;
    }
    return 0;
  };

  /** Negative if the row is before the gap, positive if after. */
  readonly side = (row: Row, bound: Bound): number => this.comparePrefix(row, bound.values) || (bound.after ? -1 : 1);

  /** Compares the beginning of a key's values with as many others. */
  compareValues(key: readonly Value[], values: readonly Value[]): number {
    for (let i = 0; i < values.length; i++) {
      const order = comparePart(this.parts[i], key[i], values[i]);
      if (order !== 0) return order;
    }
    return 0;
  }

  /** Whether the row that has these values for a key is before the gap. */
  isBefore(key: readonly Value[], { values, after }: Bound): boolean {
    const order = this.compareValues(key, values);
    return order === 0 ? after : order < 0;
  }

  placeOf({ values, after }: Bound): Place {
    const rank = values.length > 0 ? this.#rankOf(values, after) : after ? Infinity : -Infinity;
    return { values, after, rank };
  }

  /** The row with exactly this key, given all its parts. */
  find(tree: Tree, values: readonly Value[]): Row | undefined {
    const rank = this.#rankOf(values, false);
    return tree instanceof BTree ? tree.find(rank, values, this.comparePrefix) : tree.find(rank, values);
  }

  /** The first row whose key begins with these values. */
  first(tree: Tree, values: readonly Value[]): Row | undefined {
    if (values.length === this.parts.length) return this.find(tree, values);
    if (!(tree instanceof BTree)) return tree.first(values);
    const row = this.seek(tree, { values, after: false }).item;
    return row && this.comparePrefix(row, values) === 0 ? row : undefined;
  }

  /** The rows between two gaps, in batches that may be empty and must not be changed. */
  range(tree: Tree, low: Bound, high: Bound, backward = false): Iterable<readonly Row[]> {
    if (tree instanceof BTree) return tree.range(this.seek(tree, low), this.seek(tree, high), backward);
    return tree.range(low, high, backward);
  }

  /** Whether several rows' keys begin with these values. */
  isRepeated(tree: Tree, values: readonly Value[]): boolean {
    let count = 0;
    for (const rows of this.range(tree, { values, after: false }, { values, after: true })) {
      count += rows.length;
      if (count > 1) return true;
    }
    return false;
  }

  /** About how many rows lie between two gaps. */
  count(tree: Tree, low: Bound, high: Bound): number {
    if (tree instanceof BTree) return this.seek(tree, high).index - this.seek(tree, low).index;
    const { inMemory, added, base } = tree;
    return (
      this.count(inMemory ?? added, low, high) + (inMemory ? 0 : base.count(this.placeOf(low), this.placeOf(high)))
    );
  }

  /** About how many rows share their first `parts` with the one that is so far through the tree, from 0 to 1. */
  sharers(tree: Tree, parts: number, share: number): number {
    if (!(tree instanceof BTree)) return tree.sharers(parts, share);
    const row = tree.at(Math.floor(tree.size * share));
    if (!row) return 1;
    const values = this.valuesOf(row, parts);
    return this.count(tree, { values, after: false }, { values, after: true });
  }

  seek(tree: BTree<Row>, bound: Bound): Bookmark<Row> {
    if (bound.values.length === 0) return bound.after ? tree.end() : tree.start();
    return tree.seek(this.#rankOf(bound.values, bound.after), bound, this.side);
  }

  /** Parts that are not given count as the lowest or the highest. So does all that follows a part out of range. */
  #rankOf(values: readonly Value[], highest: boolean): number {
    const whole = rankPart(this.parts[0], values[0]);
    const radix = this.#radix;
    let fraction = 0;
    let unit = 1;
    for (let i = 1; i < this.ranked; i++) {
      const digit = i < values.length ? rankPart(this.parts[i], values[i]) + 1 : highest ? radix : 0;
      unit /= radix;
      if (digit <= 0) break;
      fraction += Math.min(digit, radix - 1) * unit;
      if (digit >= radix - 1) break;
    }
    // Past 2^53 different numbers share a rank, and a fraction would reorder their rows.
    return Math.abs(whole) < Number.MAX_SAFE_INTEGER ? whole + fraction : whole;
  }
}

/** The key of an index that has expressions or a predicate. */
export class ComputedKey extends Key {
  /** Throws what the expressions throw for a row, which the key itself takes for NULL. */
  readonly test: (row: Row) => void;

  constructor({ parts, slots, holds }: Key, test: (row: Row) => void) {
    super(parts, slots, holds);
    this.test = test;
  }
}
