/**
 * Steps through the keys of a run, at each to the newest entry that its checkpoint sees. It reads one block at first,
 * and more at a time as it goes on, into a buffer of its own.
 */
import type { Value } from '../../common/values/value.ts';
import { checksumBytes } from '../../level1/frame.ts';
import { ByteReader } from '../../level1/reader.ts';
import type { Key, Place } from '../key.ts';
import { flagBits, headBytes, lengthOffset, olderFlag, readValues, removedFlag, tagOffset } from './entry.ts';
import type { Page } from './page.ts';
import type { Run, RunView } from './run.ts';
import { Sieve, type Sifting } from './sieve.ts';

const mostBlocksAhead = 32;
/** Asking the system for bytes costs as much as reading so many blocks more. */
const blocksPerCall = 5;
const noBytes = new Uint8Array(0);
const noView = new DataView(noBytes.buffer);
const noReader = new ByteReader(noBytes);

export class RunCursor {
  /** The entry at which it stands. */
  rank = 0.5;
  start = 0;
  bytes: Uint8Array = noBytes;
  view: DataView = noView;
  /** Where the entries of the block end. */
  blockEnd = 0;
  /** Its place among the cursors of a merge. */
  readonly age: number;
  readonly run: Run;
  readonly #checkpoint: number;
  readonly #key: Key;
  readonly #sieve: Sieve | undefined;
  #reader = noReader;
  #values: Value[] | undefined;
  #page: Page | undefined;
  #pageIndex = 0;
  /** -1 while no block has been read whole and sound. */
  #block = -1;
  readonly #starts: number[] = [];
  #count = 0;
  #index = 0;
  /** The stretch of the file that `bytes` holds. */
  #windowStart = 0;
  #windowEnd = 0;
  #blocksAhead = 1;
  /** How many blocks the sieve has lately passed over for each that it kept. */
  #meanGap = 0;

  /** With `sifting` it may pass over entries. It must then seek only once, and go forward. */
  constructor({ run, checkpoint }: RunView, key: Key, age = 0, sifting?: Sifting) {
    this.run = run;
    this.age = age;
    this.#checkpoint = checkpoint;
    this.#key = key;
    // Strips have only the newest version of each key.
    this.#sieve = sifting && checkpoint >= run.summary.newest ? new Sieve(sifting, run.segment) : undefined;
  }

  get tag(): number {
    return this.view.getUint32(this.start + tagOffset, true);
  }

  get isRemoved(): boolean {
    return (this.tag & removedFlag) !== 0;
  }

  get length(): number {
    return this.view.getUint32(this.start + lengthOffset, true);
  }

  get values(): Value[] {
    this.#values ??= readValues(this.reader(), this.#key.parts.length);
    return this.#values;
  }

  /** How many of the run's keys come before it, roughly. */
  get ordinal(): number {
    return (this.#page?.entriesBefore(this.#block) ?? 0) + this.#index;
  }

  /** At the start of the entry's key. */
  reader(): ByteReader {
    this.#reader.seek(this.start + headBytes);
    return this.#reader;
  }

  /** Goes to the first entry after a gap, or the last before it. False if there is none. */
  seek(place: Place, backward: boolean): boolean {
    this.#enter(place);
    if (!backward) this.#index--;
    return this.step(backward);
  }

  /** Goes to the entry with exactly this key, which can only be in one block. `place` is the gap after it. */
  find(place: Place): boolean {
    this.#enter(place);
    if (this.#index === 0) return false;
    this.#stand(this.#index - 1);
    return this.rank === place.rank && this.#key.compareValues(this.values, place.values) === 0;
  }

  /** Goes to about so far through the run, from 0 to 1. */
  jump(share: number): boolean {
    const pages = this.run.root.count * share;
    const page = this.run.page(Math.floor(pages), true);
    const blocks = page.count * (pages % 1);
    this.#load(Math.floor(pages), page, Math.floor(blocks), false);
    this.#index = Math.floor(this.#count * (blocks % 1)) - 1;
    return this.step(false);
  }

  step(backward: boolean): boolean {
    let index = backward ? this.#index - 1 : this.#index + 1;
    while (index < 0 || index >= this.#count) {
      if (!this.#nextBlock(backward)) return false;
      index = backward ? this.#count - 1 : 0;
    }
    this.#stand(index);
    return true;
  }

  #stand(index: number): void {
    this.#index = index;
    this.start = this.#starts[index];
    this.rank = this.view.getFloat64(this.start, true);
    this.#values = undefined;
  }

  /** Reads the block in which a gap lies, and counts its entries before the gap. */
  #enter(place: Place): void {
    const key = this.#key;
    const pageIndex = this.run.root.childFor(key, place);
    const page = this.run.page(pageIndex, true);
    const block = page.childFor(key, place);
    this.#blocksAhead = 1;
    if (block !== this.#block || pageIndex !== this.#pageIndex) this.#load(pageIndex, page, block, false);
    let low = 0;
    let high = this.#count;
    while (low < high) {
      const middle = (low + high) >> 1;
      this.#stand(middle);
      if (this.rank === place.rank ? key.isBefore(this.values, place) : this.rank < place.rank) low = middle + 1;
      else high = middle;
    }
    this.#index = low;
  }

  #nextBlock(backward: boolean): boolean {
    const step = backward ? -1 : 1;
    let [page, pageIndex, block] = [this.#page, this.#pageIndex, this.#block + step];
    if (!page || block < 0 || block >= page.count) {
      pageIndex += step;
      if (pageIndex < 0 || pageIndex >= this.run.root.count) return false;
      page = this.run.page(pageIndex, false);
      block = backward ? page.count - 1 : 0;
    }
    if (this.#sieve) this.#loadSifted(this.#sieve, pageIndex, page, block);
    else this.#load(pageIndex, page, block, backward);
    return true;
  }

  #loadSifted(sieve: Sieve, pageIndex: number, page: Page, from: number): void {
    const block = sieve.advance(page, from);
    this.#meanGap += (block - from - this.#meanGap) / 16;
    if (this.#meanGap > blocksPerCall) this.#blocksAhead = 1;
    this.#load(pageIndex, page, block, false);
    const { kept, keptCount } = sieve;
    if (keptCount < 0) return;
    for (let i = 0; i < keptCount; i++) this.#starts[i] = this.#starts[kept[i]];
    this.#count = keptCount;
  }

  #load(pageIndex: number, page: Page, block: number, backward: boolean): void {
    const offset = page.offsetAt(block);
    const length = page.lengthAt(block);
    this.#block = -1;
    if (offset < this.#windowStart || offset + length > this.#windowEnd) this.#fill(page, block, backward);
    const start = offset - this.#windowStart;
    this.run.segment.check(offset, this.bytes, start, start + length);
    this.#list(start, start + length - checksumBytes);
    this.#page = page;
    this.#pageIndex = pageIndex;
    this.#block = block;
  }

  #fill(page: Page, block: number, backward: boolean): void {
    const more = this.#blocksAhead - 1;
    let first = backward ? Math.max(0, block - more) : block;
    let last = backward ? block : Math.min(page.count - 1, block + more);
    // Blocks that hold huge values are read one at a time.
    if (page.offsetAt(last) + page.lengthAt(last) - page.offsetAt(first) > 2 ** 20) first = last = block;
    const start = page.offsetAt(first);
    const length = page.offsetAt(last) + page.lengthAt(last) - start;
    if (length > this.bytes.length || this.bytes.length > 2 ** 20) {
      this.bytes = new Uint8Array(length + 512);
      this.view = new DataView(this.bytes.buffer);
      this.#reader = new ByteReader(this.bytes);
    }
    this.#windowEnd = 0;
    this.run.segment.readUnchecked(start, this.bytes.subarray(0, length));
    this.#windowStart = start;
    this.#windowEnd = start + length;
    this.#blocksAhead = Math.min(2 * this.#blocksAhead, mostBlocksAhead);
  }

  #list(start: number, end: number): void {
    const { view } = this;
    const starts = this.#starts;
    const checkpoint = this.#checkpoint;
    let count = 0;
    let isSeen = false;
    for (let at = start; at < end; at += view.getUint32(at + lengthOffset, true)) {
      const tag = view.getUint32(at + tagOffset, true);
      if ((tag & olderFlag) === 0) isSeen = false;
      if (isSeen || tag >>> flagBits > checkpoint) continue;
      isSeen = true;
      starts[count++] = at;
    }
    this.#count = count;
    this.blockEnd = end;
  }
}
