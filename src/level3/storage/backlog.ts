/** What has been committed since the last checkpoint, and whether that calls for another. */
import { limits } from '../../common/limits.ts';
import type { Effect } from '../draft.ts';
import { InvertedKey } from '../inverted/inverted-key.ts';
import { isStored } from '../key.ts';
import type { State } from '../state.ts';
import type { Archive } from './archive.ts';
import { bytesInMemory } from './weight.ts';

/** A record takes as long to replay as this many more bytes would. */
const bytesPerRecord = 64;
/** The same for a row that is sorted into a new index. */
const bytesPerIndexedRow = 128;
/** And for an entry of an inverted index. */
const bytesPerToken = 32;

export class Backlog {
  /** What it would take to replay, in bytes of log. */
  weight = 0;
  readonly #archive: Archive;
  readonly isReader: boolean;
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

  /** Call it for each effect, with a state that has it. One short row may have many tokens. Gives their weight. */
  addTokens(effect: Effect, { tables }: State): number {
    if (effect.kind !== 'row' || !effect.shape.indexes.some(({ key }) => key instanceof InvertedKey)) return 0;
    const [rows, ...others] = tables.get(effect.shape.definition.id)?.trees ?? [];
    const tokens = others.reduce((sum, { order, size }) => sum + (order instanceof InvertedKey ? size : 0), 0);
    return this.add(tokens && Math.round((bytesPerToken * tokens) / rows.size), 0);
  }

  /** Call it for each effect, with a state that has it. A new index is one small record, and takes long to replay. */
  addNewTrees(effect: Effect, { tables }: State): void {
    const index = effect.kind === 'schema' ? (effect.after ?? effect.before) : undefined;
    if (index?.kind !== 'index') return;
    const [table, saved] = [tables.get(index.table), this.#archive.saved?.state.tables.get(index.table)];
    if (!table || !saved) return;
    for (const [i, { key }] of table.shape.indexes.entries()) {
      if (saved.shape.indexes.some((each) => each.key === key)) continue;
      const tree = table.trees[i];
      this.weight += isStored(tree) ? this.longInterval : bytesPerIndexedRow * tree.size;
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
