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

/**
 * Each step gives how many rows it has put into a tree. The first tree is finished before another is begun: the
 * collector lays out new rows in the order in which it meets them, and a scan of scattered rows is slower by half.
 */
function* loading([first, ...others]: readonly StoredTree[]): Generator<number, BTree<Row>[]> {
  const owner: Owner = {};
  const scan = new LayeredScan(new LayeredTree(first), indexStart, indexEnd, false);
  let table = BTree.empty<Row>(first.key);
  for (let rows = scan.next(batchRows); rows; rows = scan.next(batchRows)) {
    for (const row of rows) table = table.put(row, owner);
    yield batchRows;
  }
  const built = [table];
  for (const { key } of others) {
    let tree = BTree.empty<Row>(key);
    for (const rows of table.range(table.start(), table.end())) {
      for (const row of rows) for (const entry of key.entriesOf(row)) tree = tree.put(entry, owner);
      yield rows.length;
    }
    built.push(tree);
  }
  return built;
}

export class Loader {
  /** The first holds the rows. */
  readonly #trees: readonly StoredTree[];
  readonly #admit: () => boolean;
  /** Rows that have been paid for. Loading begins only once reads have cost about as much as it will. */
  #credit: number;
  readonly #threshold: number;
  #work: Generator<number, BTree<Row>[]> | undefined;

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
    const work = this.#work ?? loading(trees);
    // If a step throws, the work is dropped with it.
    this.#work = undefined;
    while (this.#credit > 0) {
      const step = work.next();
      if (step.done) {
        for (const [i, tree] of trees.entries()) tree.loaded = step.value[i];
        this.stop();
        return;
      }
      this.#credit -= step.value / trees.length;
    }
    this.#work = work;
  }
}
