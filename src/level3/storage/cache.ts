/**
 * The memory that stored data may take. Half is on the heap: whole tables while they fit, and in what they leave, rows
 * that have been read by key more than once. Half is outside it, for the pages that index and filter the runs. Blocks
 * of rows are not kept, since the operating system has them.
 */
import type { Row } from '../../level2/row.ts';

export interface Cached {
  readonly bytes: number;
  /** Set by each use. Eviction clears it, and passes over the entry once. */
  used: boolean;
}

export interface CachedRow extends Cached {
  readonly row: Row;
  /** The run that it was read from. A number, so that the cache keeps no file open. */
  readonly run: number;
  /** The last tree in which it was found to be the newest under its key. */
  tree: number;
}

/** Evicts in order of arrival, with a second chance. */
class Clock<K, V extends Cached> {
  readonly entries = new Map<K, V>();
  #hand = this.entries.entries();
  #bytes = 0;

  set(key: K, value: V): void {
    this.#bytes += value.bytes - (this.entries.get(key)?.bytes ?? 0);
    this.entries.set(key, value);
  }

  trim(limitBytes: number, onEvict?: (key: K) => void): void {
    while (this.#bytes > limitBytes && this.entries.size > 0) {
      const next = this.#hand.next();
      if (next.done) {
        this.#hand = this.entries.entries();
        continue;
      }
      const [key, value] = next.value;
      if (value.used) {
        value.used = false;
        continue;
      }
      this.entries.delete(key);
      this.#bytes -= value.bytes;
      onEvict?.(key);
    }
  }
}

interface PageSlot {
  readonly pages: unknown[];
  readonly index: number;
}

const smallRowBytes = 256;

export class Cache {
  readonly heapBytes: number;
  /** What the tables that are wholly in memory take, in all the stores that share this cache. */
  residentBytes = 0;
  readonly #rows = new Clock<number, CachedRow>();
  readonly #pages = new Clock<PageSlot, Cached>();
  /** The hashes of rows that were read lately. Keeping a row at its first reading would only make garbage. */
  #seen: Int32Array | undefined;

  constructor(bytes: number) {
    this.heapBytes = bytes / 2;
  }

  /** What one sort, one table of groups or one replay may hold before it writes to disk. */
  get workBytes(): number {
    return Math.max(this.heapBytes - this.residentBytes, this.heapBytes / 2) / 2;
  }

  /** Another key may have the same hash. */
  row(hash: number): CachedRow | undefined {
    return this.#rows.entries.get(hash >> 1);
  }

  /** Whether a row that has just been read is worth keeping. */
  wantsRow(hash: number): boolean {
    this.#seen ??= new Int32Array(2 ** Math.min(20, Math.ceil(Math.log2(1 + this.heapBytes / smallRowBytes))));
    const slot = hash & (this.#seen.length - 1);
    if (this.#seen[slot] === hash) return true;
    this.#seen[slot] = hash;
    return false;
  }

  keepRow(hash: number, row: CachedRow): void {
    // One bit less makes the key a small integer on every platform.
    this.#rows.set(hash >> 1, row);
    this.trimRows();
  }

  trimRows(): void {
    this.#rows.trim(this.heapBytes - this.residentBytes);
  }

  /** Puts a page in its place among a run's pages, from where it may be taken again. */
  keepPage<P extends Cached>(pages: (P | undefined)[], index: number, page: P): void {
    this.#pages.trim(this.heapBytes - page.bytes, (slot) => {
      slot.pages[slot.index] = undefined;
    });
    pages[index] = page;
    this.#pages.set({ pages, index }, page);
  }
}
