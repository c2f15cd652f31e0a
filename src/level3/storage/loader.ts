/**
 * Brings a stored table into memory once it is read often, if it fits. Each read from disk pays for loading a few rows,
 * so there is no long pause, a table that is read once is not loaded, and it works where the event loop never turns.
 */
import { BTree, type Owner } from '../../common/btree/btree.ts';
import { unmetered } from '../../common/meter.ts';
import type { Row } from '../../level2/row.ts';
import { indexEnd, indexStart } from '../key.ts';
import { LayeredScan } from './layered-scan.ts';
import { LayeredTree } from './layered-tree.ts';
import type { StoredTree } from './stored-tree.ts';

const rowsPerSearch = 32;
const batchRows = 256;

export class Loader {
  /** The first holds the rows. */
  readonly #trees: readonly StoredTree[];
  readonly #admit: () => boolean;
  /** Rows that have been paid for. Loading begins only once reads have cost about as much as it will. */
  #credit: number;
  readonly #threshold: number;
  #work: { readonly scan: LayeredScan; readonly built: BTree<Row>[]; readonly owner: Owner } | undefined;

  /** `admit` takes the table's memory from the cache, and says whether there was room. */
  constructor(trees: readonly StoredTree[], admit: () => boolean, rowsRead: number) {
    this.#trees = trees;
    this.#admit = admit;
    this.#threshold = trees[0].size + batchRows;
    this.#credit = rowsRead - this.#threshold;
    for (const tree of trees) tree.loader = this;
  }

  get hasBegun(): boolean {
    return this.#work !== undefined;
  }

  /** What has been read before loading began, with a search counted as several rows. */
  get rowsRead(): number {
    return this.#credit + this.#threshold;
  }

  noteSearch(): void {
    this.noteScanned(rowsPerSearch);
  }

  noteScanned(rows: number): void {
    this.#credit += rows;
    if (this.#credit > 0) unmetered(() => this.#load());
  }

  stop(): void {
    for (const tree of this.#trees) tree.loader = undefined;
    this.#work = undefined;
  }

  #load(): void {
    const trees = this.#trees;
    if (!this.#work && !this.#admit()) {
      this.stop();
      return;
    }
    const work = this.#work ?? {
      scan: new LayeredScan(new LayeredTree(trees[0]), indexStart, indexEnd, false),
      built: trees.map(({ key }) => BTree.empty<Row>(key)),
      owner: {},
    };
    // If a step throws, the work is dropped with it.
    this.#work = undefined;
    const { scan, built, owner } = work;
    for (; this.#credit > 0; this.#credit -= batchRows) {
      const rows = scan.next(batchRows);
      if (!rows) {
        for (const [i, tree] of trees.entries()) tree.loaded = built[i];
        this.stop();
        return;
      }
      for (const [i, { key }] of trees.entries()) {
        for (const row of rows) for (const entry of key.entriesOf(row)) built[i] = built[i].put(entry, owner);
      }
    }
    this.#work = work;
  }
}
