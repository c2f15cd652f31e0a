/** What has been committed since the last checkpoint, and whether that calls for another. */
import { limits } from '../../common/limits.ts';
import { idKey } from '../index-key.ts';
import { isStored, type Key } from '../key.ts';
import type { State } from '../state.ts';
import type { Archive } from './archive.ts';
import { bytesInMemory } from './weight.ts';

/** A record takes as long to replay as this many more bytes would. */
const bytesPerRecord = 64;
/** The same for a row that is sorted into a new index. */
const bytesPerIndexedRow = 128;

export class Backlog {
  /** What it would take to replay, in bytes of log. */
  weight = 0;
  readonly #archive: Archive;
  readonly isReader: boolean;
  readonly #counted = new WeakSet<Key>();
  #nextLook = 0;

  /** A reader's checkpoints serve nobody else, so it writes them only to stay within its memory. */
  constructor(archive: Archive, isReader: boolean) {
    this.#archive = archive;
    this.isReader = isReader;
  }

  /** The weight between two checkpoints while all that changes is in memory. */
  get longInterval(): number {
    return Math.min(this.#archive.files.cache.heapBytes / 16, limits.residentCheckpointBytes);
  }

  /** Gives the commit's weight. */
  add(logBytes: number, records: number): number {
    const weight = logBytes + bytesPerRecord * records;
    this.weight += weight;
    return weight;
  }

  /** Call it after a change of the schema. A new index is one small record, and takes long to replay. */
  addNewTrees({ tables }: State): void {
    for (const [id, { shape, trees }] of tables) {
      const saved = this.#archive.saved?.state.tables.get(id)?.shape;
      if (!saved || saved === shape) continue;
      for (const [i, { key }] of shape.indexes.entries()) {
        if (this.#counted.has(key) || saved.indexes.some((index) => index.key === key)) continue;
        if (key !== idKey) this.#counted.add(key);
        this.weight += isStored(trees[i]) ? this.longInterval : bytesPerIndexedRow * trees[i].size;
      }
    }
  }

  /** Whether the next process would be noticeably quicker to open with another checkpoint. */
  isWorthSaving(position: number): boolean {
    const isLarge = this.#archive.saved !== undefined || position >= limits.smallLogBytes;
    return !this.isReader && isLarge && this.weight >= limits.closingCheckpointBytes;
  }

  isDue(state: State, position: number): boolean {
    if (this.weight < this.#nextLook) return false;
    const { saved, residence, files } = this.#archive;
    const { longInterval } = this;
    const shortInterval = Math.min(longInterval, limits.checkpointBytes);
    this.#nextLook = this.weight + shortInterval / 16;
    if (this.isReader) {
      return state.tables.reduce((sum, table) => sum + bytesInMemory(table), -residence.bytes) > files.cache.workBytes;
    }
    if (this.weight >= longInterval || (!saved && position >= limits.smallLogBytes)) return true;
    return (
      this.weight >= shortInterval &&
      state.tables.some(({ rows }) => isStored(rows) && rows.added.size + rows.hidden.size > 0)
    );
  }

  /** Takes off what a checkpoint has saved. */
  settle(weight: number): void {
    this.weight -= weight;
    this.#nextLook = 0;
  }

  /** After a failure, the next try waits until there is half as much again. */
  postpone(): void {
    this.#nextLook = 1.5 * this.weight;
  }
}
