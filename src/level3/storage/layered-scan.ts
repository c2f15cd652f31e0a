/**
 * Reads a stretch of a layered tree, merging its stored entries with its rows in memory. Between batches it knows the
 * last key that it passed, so after damage it goes on from there in the runs that have been made again.
 */
import type { BTree } from '../../common/btree/btree.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import type { Bound, Key, Place } from '../key.ts';
import { RowFormat } from './entry.ts';
import type { LayeredTree } from './layered-tree.ts';
import type { MergedCursor } from './merged-cursor.ts';
import type { RunCursor } from './run-cursor.ts';
import type { Condition, Sifting } from './sieve.ts';

const batchBytes = 2 ** 18;
const mostDropped = 2 ** 12;
const noRows: readonly Row[] = [];

/** The rows of a tree in memory, one at a time. */
class MemoryCursor {
  row: Row | undefined;
  rank = 0.5;
  readonly #key: Key;
  readonly #batches: Iterator<readonly Row[]> | undefined;
  #batch = noRows;
  #index = -1;

  constructor(tree: BTree<Row>, key: Key, low: Bound, high: Bound, backward: boolean) {
    this.#key = key;
    this.#batches = tree.size > 0 ? key.range(tree, low, high, backward)[Symbol.iterator]() : undefined;
    this.step();
  }

  step(): void {
    if (++this.#index >= this.#batch.length) {
      this.#batch = this.#batches?.next().value ?? noRows;
      this.#index = 0;
    }
    this.row = this.#batch.at(this.#index);
    if (this.row) this.rank = this.#key.rank(this.row);
  }
}

/** Spares decoding. Lists of columns have `true` at the slots that are wanted. */
export interface Selection {
  /** The others may be NULL in the rows that are given. */
  readonly columns?: readonly boolean[];
  /** It must not keep the row that it is shown. */
  readonly filter?: { readonly columns: readonly boolean[]; passes(row: Row): boolean };
  /** Rows that fail one of these may be left out. */
  readonly conditions?: readonly Condition[];
  /** For those two: a row of the table's width, with what a row has in the columns that were added after it. */
  readonly blank?: Row;
}

interface Sources {
  readonly stored: MergedCursor;
  readonly hidden: MemoryCursor;
  readonly added: MemoryCursor;
}

export class LayeredScan {
  /** How many entries the last batch went through. */
  passed = 0;
  readonly #tree: LayeredTree;
  readonly #key: Key;
  readonly #backward: boolean;
  readonly #selection: Selection;
  /** Is filled with the columns that the filter tests, so that a row which fails is never made. */
  readonly #scratch: Value[];
  /** The gap that it has reached, and the one at which it ends. */
  #from: Bound;
  readonly #to: Place;
  readonly #sifting: Sifting;
  #sources: Sources | undefined;
  #ended = false;

  constructor(tree: LayeredTree, low: Bound, high: Bound, backward: boolean, selection: Selection = {}) {
    this.#tree = tree;
    this.#key = tree.order;
    this.#backward = backward;
    this.#selection = selection;
    const { blank = [], conditions = [] } = selection;
    this.#scratch = blank.slice();
    this.#from = backward ? high : low;
    this.#to = tree.order.placeOf(backward ? low : high);
    this.#sifting = { conditions, blank, key: tree.order, to: this.#to, dropped: 0 };
  }

  /** The rows among the next `most` entries, which may be none. Undefined at the end. */
  next(most: number): Row[] | undefined {
    if (this.#ended) return undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        this.#sources ??= this.#open();
        this.#sifting.dropped = 0;
        const rows = this.#batch(this.#sources, most);
        this.passed = most + this.#sifting.dropped;
        return rows;
      } catch (error) {
        this.#sources = undefined;
        this.#tree.base.recoverFrom(error, attempt);
      }
    }
  }

  #open(): Sources {
    const { base, hidden, added } = this.#tree;
    const [key, backward] = [this.#key, this.#backward];
    const from = key.placeOf(this.#from);
    const [low, high] = backward ? [this.#to, from] : [from, this.#to];
    const sifts = this.#sifting.conditions.length > 0 && !base.primary;
    return {
      stored: base.cursor(low, high, backward, sifts ? this.#sifting : undefined),
      hidden: new MemoryCursor(hidden, key, low, high, backward),
      added: new MemoryCursor(added, key, low, high, backward),
    };
  }

  #batch({ stored, hidden, added }: Sources, most: number): Row[] {
    const { filter } = this.#selection;
    const rows: Row[] = [];
    for (let left = most, bytes = 0; ; ) {
      const entry = stored.ties > 0 && this.#isWithin(stored.cursors[0]) ? stored.cursors[0] : undefined;
      if (added.row && (!entry || this.#order(added, entry) < 0)) {
        const { row } = added;
        if (!filter || filter.passes(row)) rows.push(row);
        added.step();
        if (--left > 0) continue;
        this.#from = { values: this.#key.valuesOf(row), after: !this.#backward };
        return rows;
      }
      if (!entry) {
        this.#ended = true;
        return rows;
      }
      while (hidden.row && this.#order(hidden, entry) < 0) hidden.step();
      if (added.row && this.#order(added, entry) === 0) {
        if (!filter || filter.passes(added.row)) rows.push(added.row);
        added.step();
      } else if (!entry.isRemoved && !(hidden.row && this.#order(hidden, entry) === 0)) {
        const row = this.#rowAt(entry);
        if (row) rows.push(row);
      }
      bytes += entry.length;
      const isFull = --left === 0 || bytes > batchBytes || this.#sifting.dropped > mostDropped;
      const last = isFull ? entry.values : undefined;
      stored.step();
      if (!last) continue;
      this.#from = { values: last, after: !this.#backward };
      return rows;
    }
  }

  #rowAt(entry: RunCursor): Row | undefined {
    const { base } = this.#tree;
    const { columns, filter } = this.#selection;
    if (base.format instanceof RowFormat) {
      const tested = filter && base.format.peek(entry.reader(), filter.columns, this.#scratch, this.#sifting.blank);
      if (tested && !filter.passes(tested)) return undefined;
      return base.format.read(entry.reader(), columns);
    }
    const row = base.rowNamedBy(entry);
    return row && (!filter || filter.passes(row)) ? row : undefined;
  }

  #isWithin(entry: RunCursor): boolean {
    const to = this.#to;
    return (entry.rank === to.rank ? this.#key.isBefore(entry.values, to) : entry.rank < to.rank) !== this.#backward;
  }

  /** Negative if the row comes first in the direction of travel. */
  #order({ row, rank }: MemoryCursor, entry: RunCursor): number {
    const order = rank === entry.rank ? this.#key.comparePrefix(row ?? [], entry.values) : rank < entry.rank ? -1 : 1;
    return this.#backward ? -order : order;
  }
}
