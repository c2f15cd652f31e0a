/**
 * One index as a checkpoint has stored it: some runs, newest first. What it holds never changes, but where it is kept
 * may. Merged runs take the place of their parts, and if a run turns out to be damaged, the tree asks for the same rows
 * again from the log. No read is answered from a block that has not passed its checksum.
 */
import type { BTree } from '../../common/btree/btree.ts';
import { invariant } from '../../common/errors.ts';
import type { Value } from '../../common/values/value.ts';
import { bytesHeldBy } from '../../common/values/weight.ts';
import { SegmentDamage } from '../../level1/side/segment.ts';
import type { Row } from '../../level2/row.ts';
import { InvertedKey } from '../inverted/inverted-key.ts';
import type { Key, Place } from '../key.ts';
import { type EntryFormat, formatFor, hashOfKey, type RowFormat, readValues } from './entry.ts';
import type { Loader } from './loader.ts';
import { MergedCursor } from './merged-cursor.ts';
import type { RunView } from './run.ts';
import { RunCursor } from './run-cursor.ts';
import type { Sifting } from './sieve.ts';
import type { Workspace } from './workspace.ts';

export interface StoredParts {
  readonly key: Key;
  readonly size: number;
  readonly views: readonly RunView[];
  /** Of any index but a table's first: the tree in which its entries' rows are. An inverted one needs none. */
  readonly primary: StoredTree | undefined;
  /** Gives sound runs that hold the same, or throws. */
  readonly recover: (damage: SegmentDamage) => readonly RunView[];
}

/** Runs that were made again a moment ago and are damaged too say that the disk is failing. */
const mostRecoveries = 3;
/** An entry of the cache, and its place in a `Map`. */
const cachedRowBytes = 120;

let lastId = 0;

export class StoredTree {
  readonly key: Key;
  readonly size: number;
  readonly format: EntryFormat;
  readonly primary: StoredTree | undefined;
  readonly workspace: Workspace;
  /** Is told of reads, and brings the table into memory if there are many. */
  loader: Loader | undefined;
  /** The same rows, once the loader has finished. */
  loaded: BTree<Row> | undefined;
  readonly #id = ++lastId;
  readonly #recover: StoredParts['recover'];
  #views: readonly RunView[];
  /** For each run, the cursor of searches by key, which keeps the last block that it read. */
  #finders: (RunCursor | undefined)[] = [];
  /** An insert asks twice whether its key is free: for the constraint, and as the record is installed. */
  #lastMissed: readonly Value[] | undefined;

  constructor({ key, size, views, primary, recover }: StoredParts, workspace: Workspace) {
    this.key = key;
    this.size = size;
    this.format = formatFor(key, primary?.key);
    this.primary = primary;
    this.workspace = workspace;
    this.#views = views;
    this.#recover = recover;
  }

  get views(): readonly RunView[] {
    return this.#views;
  }

  /** The new runs must hold the same rows. */
  set views(views: readonly RunView[]) {
    this.#views = views;
    this.#finders = [];
  }

  /** Throws the error again unless it is damage that can be made good. `attempt` counts the caller's failures. */
  recoverFrom(error: unknown, attempt: number): void {
    if (!(error instanceof SegmentDamage) || attempt > mostRecoveries) throw error;
    if (this.#views.some(({ run }) => run.segment === error.segment)) this.views = this.#recover(error);
  }

  /** Runs `read` again after damage. */
  reading<T>(read: () => T): T {
    for (let attempt = 1; ; attempt++) {
      try {
        return read();
      } catch (error) {
        this.recoverFrom(error, attempt);
      }
    }
  }

  /** Of a table's first index: the row with exactly this key. */
  find(rank: number, values: readonly Value[]): Row | undefined {
    const missed = this.#lastMissed;
    if (missed?.[0] === values[0] && missed.every((value, i) => value === values[i])) return undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        const row = this.#find(rank, values);
        if (!row) this.#lastMissed = values.slice();
        return row;
      } catch (error) {
        this.recoverFrom(error, attempt);
      }
    }
  }

  /** Stands at the first entry between two gaps, or beyond them. */
  cursor(low: Place, high: Place, backward: boolean, sifting?: Sifting): MergedCursor {
    return new MergedCursor(this.#viewsBetween(low, high), this.key, backward ? high : low, backward, sifting);
  }

  /** How many entries lie between two gaps, some of which later ones may have replaced. */
  count(low: Place, high: Place): number {
    const ordinal = (view: RunView, place: Place): number => {
      const cursor = new RunCursor(view, this.key);
      return cursor.seek(place, false) ? cursor.ordinal : view.run.summary.count;
    };
    return this.reading(() =>
      this.#viewsBetween(low, high).reduce((sum, view) => sum + ordinal(view, high) - ordinal(view, low), 0),
    );
  }

  /** The runs that may have an entry there. */
  #viewsBetween(low: Place, high: Place): RunView[] {
    const { key, hashed } = this.format;
    const isOneKey =
      Math.min(low.values.length, high.values.length) >= hashed &&
      key.compareValues(low.values, high.values.slice(0, hashed)) === 0;
    const hash = isOneKey ? hashOfKey(key, low.values, hashed) : undefined;
    return this.#views.filter(({ run }) => run.mayHold(key, low, high, hash));
  }

  /** Of any other index: what its tree holds for an entry that is not a removal. */
  rowNamedBy(cursor: RunCursor): Row | undefined {
    if (this.key instanceof InvertedKey) return cursor.values;
    const { primary } = this;
    invariant(primary, 'an entry of a first index names no row');
    const reader = cursor.reader();
    for (let i = 0; i < this.key.parts.length; i++) reader.skip();
    const values = readValues(reader, primary.key.parts.length);
    return primary.find(primary.key.placeOf({ values, after: false }).rank, values);
  }

  /** See `Key.sharers`. */
  sharers(parts: number, share: number): number {
    const { key } = this;
    return this.reading(() => {
      const [largest] = this.#views.toSorted((a, b) => b.run.summary.count - a.run.summary.count);
      const sample = largest && new RunCursor(largest, key);
      if (!sample?.jump(share)) return 1;
      const values = sample.values.slice(0, parts);
      const count = this.count(key.placeOf({ values, after: false }), key.placeOf({ values, after: true }));
      return Math.max(1, Math.min(count, this.size));
    });
  }

  #find(rank: number, values: readonly Value[]): Row | undefined {
    const { key } = this;
    const { cache } = this.workspace;
    const hash = hashOfKey(key, values, values.length);
    const cached = cache.row(hash);
    if (cached?.tree === this.#id && key.comparePrefix(cached.row, values) === 0) {
      cached.used = true;
      return cached.row;
    }
    const low = { values, after: false, rank };
    const high = { values, after: true, rank };
    const views = this.#views;
    for (let i = 0; i < views.length; i++) {
      const { run, checkpoint } = views[i];
      const seesAll = checkpoint >= run.summary.newest;
      if (cached?.run === run.id && seesAll && key.comparePrefix(cached.row, values) === 0) {
        cached.tree = this.#id;
        cached.used = true;
        return cached.row;
      }
      if (!run.mayHold(key, low, high, hash)) continue;
      const finder = this.#finders[i] ?? new RunCursor(views[i], key);
      this.#finders[i] = finder;
      if (!finder.find(high)) continue;
      if (finder.isRemoved) return undefined;
      const row = (this.format as RowFormat).read(finder.reader());
      if (seesAll && cache.wantsRow(hash)) {
        cache.keepRow(hash, {
          row,
          run: run.id,
          tree: this.#id,
          bytes: cachedRowBytes + bytesHeldBy(row),
          used: false,
        });
      }
      return row;
    }
    return undefined;
  }
}
