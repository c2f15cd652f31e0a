/**
 * Finds, from the strips of a run, the entries that a filtered scan may pass over before it merges the runs: those that
 * fail a condition and hide no other. A block that has only such entries is not read.
 *
 * It cannot know that a row has since been replaced, so a condition may meet rows that are no longer in the table. It
 * therefore only ever rules out. What it keeps is tested again, and an error is left for that test to raise.
 */
import { VarveError } from '../../common/errors.ts';
import { spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import { ByteReader } from '../../level1/reader.ts';
import type { Segment } from '../../level1/side/segment.ts';
import { firstColumnSlot, type Row } from '../../level2/row.ts';
import type { Key, Place } from '../key.ts';
import type { Page } from './page.ts';
import { leastStripedBlocks } from './run-writer.ts';
import { absentMark, hidingStrip, longMark } from './strips.ts';

/** Something that every wanted row satisfies. It has no effects, and does not keep the row that it is shown. */
export interface Condition {
  readonly slots: readonly number[];
  passes(row: Row): boolean;
}

/** What the sieves of one scan share. */
export interface Sifting {
  readonly conditions: readonly Condition[];
  /** What a row has in the columns that were added after it. */
  readonly blank: Row;
  readonly key: Key;
  /** The gap at which the scan ends. */
  readonly to: Place;
  /** How many entries have been passed over. */
  dropped: number;
}

interface OpenStrip {
  readonly slot: number;
  readonly bytes: Uint8Array;
  readonly reader: ByteReader;
}

export class Sieve {
  /** The entries to keep of the block that `advance` gave, by their order in it. All, if the count is -1. */
  readonly kept: number[] = [];
  keptCount = -1;
  readonly #sifting: Sifting;
  readonly #segment: Segment;
  readonly #scratch: Value[];
  /** A short scan does not repay the reading of strips. */
  #blocksToWait = leastStripedBlocks();
  #page: Page | undefined;
  /** Those that the page has strips for. None, once sifting it has turned out not to pay. */
  #conditions: readonly Condition[] = [];
  #strips: readonly OpenStrip[] = [];
  #hiding: Uint8Array = new Uint8Array(0);
  /** How many more entries of the page have been dropped than kept, with some to begin with. */
  #gain = 0;

  constructor(sifting: Sifting, segment: Segment) {
    this.#sifting = sifting;
    this.#segment = segment;
    this.#scratch = sifting.blank.slice();
  }

  /**
   * Gives the first block, from this one on, that has an entry to keep. Blocks must be asked for in order. The last of
   * a page is kept whole, so that a scan which finds nothing still ends its batches.
   */
  advance(page: Page, from: number): number {
    this.keptCount = -1;
    if (this.#blocksToWait > 0) {
      this.#blocksToWait--;
      return from;
    }
    if (page !== this.#page) this.#open(page, from);
    const { key, to } = this.#sifting;
    for (let block = from; ; block++) {
      if (this.#gain < 0 || block === page.count - 1 || !page.isBefore(block, key, to)) this.#conditions = [];
      if (this.#conditions.length === 0 || this.#sift(page, block)) return block;
    }
  }

  #open(page: Page, block: number): void {
    const isStriped = (slot: number): boolean => slot >= firstColumnSlot && page.strip(slot).length > 0;
    const conditions = this.#sifting.conditions.filter(({ slots }) => slots.length > 0 && slots.every(isStriped));
    const read = (slot: number): Uint8Array => this.#segment.chunk(page.strip(slot));
    const passed = page.entriesBefore(block) - page.entriesBefore(0);
    if (conditions.length > 0) this.#hiding = read(hidingStrip);
    this.#strips = Array.from(new Set(conditions.flatMap(({ slots }) => slots)), (slot) => {
      const bytes = read(slot);
      const reader = new ByteReader(bytes);
      for (let i = 0; i < passed; i++) {
        if (bytes[reader.offset] >= absentMark) reader.byte();
        else reader.skip();
      }
      return { slot, bytes, reader };
    });
    this.#conditions = conditions;
    this.#gain = 64;
    this.#page = page;
  }

  /** Whether any entry of the block is kept. */
  #sift(page: Page, block: number): boolean {
    const first = page.entriesBefore(block) - page.entriesBefore(0);
    const count = page.entriesBefore(block + 1) - page.entriesBefore(block);
    let keptCount: number;
    spend(64 * count);
    try {
      keptCount = this.#keep(first, count);
    } catch (error) {
      if (error instanceof VarveError && error.code === sqlState.query_canceled) throw error;
      this.#conditions = [];
      return true;
    }
    this.#gain += count - 2 * keptCount;
    this.#sifting.dropped += count - keptCount;
    if (keptCount > 0) this.keptCount = keptCount;
    return keptCount > 0;
  }

  /** Notes which to keep of the next so many entries, and gives their count. */
  #keep(first: number, count: number): number {
    const [strips, conditions, hiding, row] = [this.#strips, this.#conditions, this.#hiding, this.#scratch];
    const { kept } = this;
    const { blank } = this.#sifting;
    let keptCount = 0;
    for (let i = 0; i < count; i++) {
      let isTested = hiding[first + i] === 0;
      for (let n = 0; n < strips.length; n++) {
        const { slot, bytes, reader } = strips[n];
        if (bytes[reader.offset] < absentMark) row[slot] = reader.value();
        else if (reader.byte() === longMark) isTested = false;
        else row[slot] = blank[slot];
      }
      let isKept = true;
      for (let n = 0; isTested && isKept && n < conditions.length; n++) isKept = conditions[n].passes(row);
      if (isKept) kept[keptCount++] = i;
    }
    return keptCount;
  }
}
