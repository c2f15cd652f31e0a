/** Writes one run into a segment, from entries that come in order. */
import type { Value } from '../../common/values/value.ts';
import { ByteReader } from '../../level1/reader.ts';
import type { SegmentWriter } from '../../level1/side/segment.ts';
import type { ByteWriter } from '../../level1/writer.ts';
import {
  type EntryFormat,
  flagBits,
  hashOffset,
  hashOfKey,
  headBytes,
  hidesFlag,
  lengthOffset,
  olderFlag,
  RowFormat,
  removedFlag,
  tagOffset,
} from './entry.ts';
import { type Child, writePage } from './page.ts';
import type { RunSummary } from './run.ts';
import { StripWriter } from './strips.ts';

/** Tests make these small, so that a few rows fill many blocks and pages. */
export const runSizes = { blockBytes: 3800, pageBlocks: 128 };

/** A page of fewer blocks gets no strips. */
export function leastStripedBlocks(): number {
  return runSizes.pageBlocks >> 4;
}

export class RunWriter {
  readonly #to: SegmentWriter;
  readonly #out: ByteWriter;
  readonly #format: EntryFormat;
  readonly #start: number;
  #view = new DataView<ArrayBufferLike>(new ArrayBuffer(0));
  #viewed: Uint8Array | undefined;
  readonly #pages: Child[] = [];
  #blocks: Child[] = [];
  #hashes: number[] = [];
  #strips: StripWriter | undefined;
  /** The separator of the block under way. */
  #first: Pick<Child, 'rank' | 'key' | 'before'> | undefined;
  #lastRank = Number.NaN;
  /** Where the last entry begins in the buffer. */
  #lastAt = 0;
  #count = 0;
  #versions = 0;
  #oldest = Infinity;
  #newest = 0;

  constructor(to: SegmentWriter, format: EntryFormat) {
    this.#to = to;
    this.#out = to.out;
    this.#format = format;
    this.#start = to.length;
  }

  /** Without a payload, it notes that the key has been removed. `isNew` promises that older runs show no such key. */
  add(
    rank: number,
    values: readonly Value[],
    payload: readonly Value[] | undefined,
    checkpoint: number,
    isNew = false,
  ): void {
    const out = this.#out;
    const format = this.#format;
    this.#endBlockIfFull();
    const at = out.length;
    out.zeros(headBytes);
    for (let i = 0; i < values.length; i++) out.value(values[i]);
    if (payload) format.writePayload(out, payload);
    const view = this.#currentView();
    view.setFloat64(at, rank, true);
    view.setInt32(at + hashOffset, hashOfKey(format.key, values, format.hashed), true);
    view.setUint32(at + lengthOffset, out.length - at, true);
    this.#note(at, (checkpoint << flagBits) | (payload ? 0 : removedFlag) | (isNew ? 0 : hidesFlag));
  }

  /** Adds an entry of another run, under a new tag. */
  copy(entry: Uint8Array, tag: number): void {
    if ((tag & olderFlag) === 0) this.#endBlockIfFull();
    const at = this.#out.length;
    this.#out.raw(entry);
    this.#note(at, tag);
  }

  /** Undefined if there were no entries. */
  finish(): RunSummary | undefined {
    if (this.#count === 0) return undefined;
    const end = { rank: this.#lastRank, key: this.#keyAt(this.#lastAt), before: this.#count, offset: 0, length: 0 };
    this.#endBlock();
    this.#endPage();
    writePage(this.#out, [...this.#pages, end], [], []);
    const root = this.#to.endChunk();
    const bytes = this.#to.length - this.#start;
    return { root, bytes, count: this.#count, versions: this.#versions, oldest: this.#oldest, newest: this.#newest };
  }

  #currentView(): DataView {
    const { buffer } = this.#out;
    if (buffer !== this.#viewed) this.#view = new DataView(buffer.buffer);
    this.#viewed = buffer;
    return this.#view;
  }

  #note(at: number, tag: number): void {
    const view = this.#currentView();
    const checkpoint = tag >>> flagBits;
    view.setUint32(at + tagOffset, tag, true);
    if (checkpoint < this.#oldest) this.#oldest = checkpoint;
    if (checkpoint > this.#newest) this.#newest = checkpoint;
    if ((tag & removedFlag) === 0) this.#versions++;
    if (tag & olderFlag) return;
    const rank = view.getFloat64(at, true);
    const hash = view.getInt32(at + hashOffset, true);
    const hashes = this.#hashes;
    this.#first ??= { rank, key: rank === this.#lastRank ? this.#keyAt(at) : undefined, before: this.#count };
    if (hashes.length === 0 || hashes[hashes.length - 1] !== hash) hashes.push(hash);
    this.#lastRank = rank;
    this.#lastAt = at;
    this.#count++;
  }

  #keyAt(at: number): Uint8Array {
    const reader = new ByteReader(this.#out.buffer, at + headBytes);
    for (const _ of this.#format.key.parts) reader.skip();
    return this.#out.buffer.slice(at + headBytes, reader.offset);
  }

  #endBlockIfFull(): void {
    if (this.#to.chunkLength < runSizes.blockBytes) return;
    this.#endBlock();
    if (this.#blocks.length >= runSizes.pageBlocks) this.#endPage();
  }

  #endBlock(): void {
    if (!this.#first) return;
    const { rank, key, before } = this.#first;
    const out = this.#out;
    if (this.#format instanceof RowFormat) this.#strips ??= new StripWriter(this.#format);
    this.#strips?.addBlock(out.buffer, out.length - this.#to.chunkLength, out.length);
    const { offset, length } = this.#to.endChunk();
    this.#blocks.push({ rank, key, before, offset, length });
    this.#first = undefined;
  }

  #endPage(): void {
    const end = { rank: this.#lastRank, key: undefined, before: this.#count, offset: 0, length: 0 };
    const strips = this.#blocks.length >= leastStripedBlocks() ? this.#strips?.write(this.#to) : undefined;
    writePage(this.#out, [...this.#blocks, end], this.#hashes, strips ?? []);
    this.#pages.push({ ...this.#blocks[0], ...this.#to.endChunk() });
    this.#blocks = [];
    this.#hashes = [];
    this.#strips = undefined;
  }
}
