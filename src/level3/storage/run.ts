/**
 * A run is the entries of one tree in one segment, in the order of their keys: blocks of about 4 kB, a page after every
 * hundred or so of them, and a root at the end. All versions of a key lie in one block, newest first. In a table's first
 * index, strips stand between a page and its blocks.
 */
import type { Extent, Segment } from '../../level1/side/segment.ts';
import type { Key, Place } from '../key.ts';
import type { Cache } from './cache.ts';
import { Page } from './page.ts';

export interface RunSummary {
  readonly root: Extent;
  /** How many keys it has. */
  readonly count: number;
  readonly bytes: number;
  /** How many entries it has that are not removals, in all their versions. */
  readonly versions: number;
  /** The lowest and the highest checkpoint that wrote an entry of it. */
  readonly oldest: number;
  readonly newest: number;
}

/** A run as one checkpoint sees it: without the entries of later ones. */
export interface RunView {
  readonly run: Run;
  readonly checkpoint: number;
}

let lastId = 0;

export class Run {
  readonly id = ++lastId;
  readonly segment: Segment;
  readonly summary: RunSummary;
  readonly #cache: Cache;
  #root: Page | undefined;
  #pages: (Page | undefined)[] = [];

  constructor(segment: Segment, summary: RunSummary, cache: Cache) {
    this.segment = segment;
    this.summary = summary;
    this.#cache = cache;
  }

  get root(): Page {
    if (this.#root) return this.#root;
    this.#root = new Page(this.segment.chunk(this.summary.root));
    this.#pages = new Array(this.#root.count).fill(undefined);
    return this.#root;
  }

  /** A scan does not `keep` the pages that it passes, so that it leaves those of searches in the cache. */
  page(index: number, keep: boolean): Page {
    const { root } = this;
    const cached = this.#pages[index];
    if (cached) {
      cached.used = true;
      return cached;
    }
    const page = new Page(this.segment.chunk({ offset: root.offsetAt(index), length: root.lengthAt(index) }));
    if (keep) this.#cache.keepPage(this.#pages, index, page);
    return page;
  }

  /** False only if no entry lies between two gaps. With `hash`, all that could lie there have that hash. */
  mayHold(key: Key, low: Place, high: Place, hash: number | undefined): boolean {
    const { root } = this;
    if (root.isBefore(root.count, key, low) || high.rank < root.rankAt(0)) return false;
    if (hash === undefined) return true;
    const index = root.childFor(key, high);
    return (index > 0 && !root.isBefore(index, key, low)) || this.page(index, true).mayHold(hash);
  }
}
