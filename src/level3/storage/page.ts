/**
 * A page indexes some consecutive blocks of a run, and has a Bloom filter of their keys. A run's root has the same
 * form, with pages for its children and no filter.
 *
 *     children u32 | filter's length u32 | strips u32 | filter | for each child, and once more for the end:
 *         rank f64 | offset f64 | length u32 | entries before f64 | where its key begins u32
 *     for each strip: offset f64 | length u32
 *     keys
 *
 * A child's separator is its first rank, with its first key only if the child before ends in the same rank. The
 * separator at the end is the last rank and key of all.
 */
import type { Value } from '../../common/values/value.ts';
import { ByteReader } from '../../level1/reader.ts';
import type { Extent } from '../../level1/side/segment.ts';
import { ByteWriter } from '../../level1/writer.ts';
import type { Key, Place } from '../key.ts';
import type { Cached } from './cache.ts';
import { readValues } from './entry.ts';

const filterStart = 12;
const fields = { rank: 0, offset: 8, length: 16, before: 20, key: 28 } as const;
const childBytes = 32;
const stripBytes = 12;
const bitsPerKey = 12;
const probes = 6;
/** All the bits of one key lie within a line of the processor's cache. */
const lineBytes = 64;

function lineOf(hash: number, filterBytes: number): number {
  return filterStart + ((hash >>> 1) % (filterBytes / lineBytes)) * lineBytes;
}

/** Each gives a probe its bit, in the top nine of its own. */
function nextProbe(state: number): number {
  return Math.imul(state ^ (state >>> 14), 0x9e3779b1) + 1;
}

export interface Child extends Extent {
  readonly rank: number;
  /** The encoded values, or nothing. */
  readonly key: Uint8Array | undefined;
  /** The entries of the run that come before it. */
  readonly before: number;
}

export const noStrip: Extent = { offset: 0, length: 0 };

/** `children` ends with the separator for the end. */
export function writePage(
  out: ByteWriter,
  children: readonly Child[],
  hashes: readonly number[],
  strips: readonly Extent[],
): void {
  const filterBytes = Math.ceil((hashes.length * bitsPerKey) / 8 / lineBytes) * lineBytes;
  const stripsStart = filterStart + filterBytes + children.length * childBytes;
  const bytes = new Uint8Array(stripsStart + strips.length * stripBytes);
  const view = new DataView(bytes.buffer);
  view.setUint32(0, children.length - 1, true);
  view.setUint32(4, filterBytes, true);
  view.setUint32(8, strips.length, true);
  strips.forEach(({ offset, length }, slot) => {
    view.setFloat64(stripsStart + slot * stripBytes, offset, true);
    view.setUint32(stripsStart + slot * stripBytes + 8, length, true);
  });
  for (const hash of hashes) {
    const line = lineOf(hash, filterBytes);
    for (let i = 0, state = hash; i < probes; i++) {
      state = nextProbe(state);
      bytes[line + (state >>> 26)] |= 1 << ((state >>> 23) & 7);
    }
  }
  const keys = new ByteWriter();
  children.forEach(({ rank, offset, length, before, key }, i) => {
    const at = filterStart + filterBytes + i * childBytes;
    view.setFloat64(at + fields.rank, rank, true);
    view.setFloat64(at + fields.offset, offset, true);
    view.setUint32(at + fields.length, length, true);
    view.setFloat64(at + fields.before, before, true);
    view.setUint32(at + fields.key, key ? bytes.length + keys.length : 0, true);
    if (key) keys.raw(key);
  });
  out.raw(bytes);
  out.raw(keys.view());
}

export class Page implements Cached {
  readonly bytes: number;
  used = true;
  /** How many children it has. */
  readonly count: number;
  readonly #data: Uint8Array;
  readonly #view: DataView;
  readonly #filterBytes: number;
  readonly #childrenStart: number;

  constructor(data: Uint8Array) {
    this.bytes = data.length + 400;
    this.#data = data;
    this.#view = new DataView(data.buffer, data.byteOffset, data.length);
    this.count = this.#view.getUint32(0, true);
    this.#filterBytes = this.#view.getUint32(4, true);
    this.#childrenStart = filterStart + this.#filterBytes;
  }

  mayHold(hash: number): boolean {
    const line = lineOf(hash, this.#filterBytes);
    for (let i = 0, state = hash; i < probes; i++) {
      state = nextProbe(state);
      if ((this.#data[line + (state >>> 26)] & (1 << ((state >>> 23) & 7))) === 0) return false;
    }
    return true;
  }

  rankAt(child: number): number {
    return this.#view.getFloat64(this.#childrenStart + child * childBytes + fields.rank, true);
  }

  offsetAt(child: number): number {
    return this.#view.getFloat64(this.#childrenStart + child * childBytes + fields.offset, true);
  }

  lengthAt(child: number): number {
    return this.#view.getUint32(this.#childrenStart + child * childBytes + fields.length, true);
  }

  entriesBefore(child: number): number {
    return this.#view.getFloat64(this.#childrenStart + child * childBytes + fields.before, true);
  }

  strip(slot: number): Extent {
    const view = this.#view;
    if (slot >= view.getUint32(8, true)) return noStrip;
    const at = this.#childrenStart + (this.count + 1) * childBytes + slot * stripBytes;
    return { offset: view.getFloat64(at, true), length: view.getUint32(at + 8, true) };
  }

  /** Whether a separator comes before a gap. */
  isBefore(child: number, key: Key, place: Place): boolean {
    const rank = this.rankAt(child);
    if (rank !== place.rank) return rank < place.rank;
    const values = this.#keyAt(child, key);
    return !values || key.isBefore(values, place);
  }

  /** The last child whose separator comes before a gap, or else the first. */
  childFor(key: Key, place: Place): number {
    let low = 1;
    let high = this.count;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.isBefore(middle, key, place)) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  #keyAt(child: number, key: Key): Value[] | undefined {
    const start = this.#view.getUint32(this.#childrenStart + child * childBytes + fields.key, true);
    return start === 0 ? undefined : readValues(new ByteReader(this.#data, start), key.parts.length);
  }
}
