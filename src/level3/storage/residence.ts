/**
 * Decides which tables are wholly in memory. Those that fit stay there, smallest first, and run as they do in a database
 * that has no side files. Each of the others gives up its changes once a checkpoint has them.
 */
import { BTree, type Owner } from '../../common/btree/btree.ts';
import type { Id } from '../../level2/definitions.ts';
import type { Tree } from '../key.ts';
import { Table } from '../table.ts';
import type { Cache } from './cache.ts';
import { differences } from './differences.ts';
import { Loader } from './loader.ts';
import { wholeInMemory } from './weight.ts';

/** A table is loaded only if that leaves it room to grow, so that it is not given up again at once. */
const admittedShare = 0.8;

function loaderOf({ rows }: Table): Loader | undefined {
  return rows instanceof BTree ? undefined : rows.base.loader;
}

export class Residence {
  readonly #cache: Cache;
  #bytes = 0;
  #closed = false;

  constructor(cache: Cache) {
    this.#cache = cache;
  }

  /** What this store's tables take of the cache. */
  get bytes(): number {
    return this.#bytes;
  }

  /** Of the tables that are in memory or on their way there, those that may stay. */
  choose(tables: Iterable<[Id, Table]>, bytesOf: (id: Id, table: Table) => number): Set<Id> {
    const cache = this.#cache;
    const candidates = [...tables]
      .filter(([, table]) => table.trees.every(wholeInMemory) || loaderOf(table)?.hasBegun)
      .map(([id, table]) => ({ id, bytes: bytesOf(id, table) }))
      .sort((a, b) => a.bytes - b.bytes);
    const chosen = new Set<Id>();
    this.#take(-this.#bytes);
    for (const { id, bytes } of candidates) {
      if (this.#closed || cache.residentBytes + bytes > cache.heapBytes) break;
      this.#take(bytes);
      chosen.add(id);
    }
    return chosen;
  }

  /** Lets a stored table be loaded if it is read often. It takes over from the table that it replaces. */
  watch(table: Table, bytes: number, replaced?: Table): void {
    const cache = this.#cache;
    const before = replaced && loaderOf(replaced);
    const admit = (): boolean => {
      if (this.#closed || cache.residentBytes + bytes > admittedShare * cache.heapBytes) return false;
      this.#take(bytes);
      return true;
    };
    const bases = table.trees.flatMap((tree) => (tree instanceof BTree ? [] : tree.base));
    new Loader(bases, admit, before?.hasBegun ? 0 : (before?.rowsRead ?? 0));
    before?.stop();
  }

  close(): void {
    this.#take(-this.#bytes);
    this.#closed = true;
  }

  #take(bytes: number): void {
    if (this.#closed) return;
    this.#bytes += Math.round(bytes);
    this.#cache.residentBytes += Math.round(bytes);
    this.#cache.trimRows();
  }
}

/** `newest` with the trees of `stored`, which holds the same rows as `written`, and the changes since then on top. */
export function rebased(newest: Table, written: Table, stored: Table): Table {
  if (newest === written) return stored;
  if (newest.lineage !== written.lineage) return newest;
  const owner: Owner = {};
  const trees = newest.trees.map((tree, i): Tree => {
    const { key } = newest.shape.indexes[i];
    const at = written.shape.indexes.findIndex((index) => index.key === key);
    if (at < 0) return tree;
    let result = stored.trees[at];
    for (const { before, after } of differences(written.trees[at], tree)) {
      if (!(result instanceof BTree)) result = result.replace(before, after, owner, true);
    }
    return result;
  });
  return new Table(newest.shape, trees, newest.lineage);
}
