/**
 * Reads frames through a window that starts small and grows, so that fetching one commit is cheap and a replay
 * reads in large chunks. Nothing is allocated on the word of a length until its head has passed its check.
 */
import { crc32 } from './crc32.ts';
import {
  alignment,
  checksumBytes,
  type Frame,
  frameLength,
  headCheck,
  lagOffset,
  maxHeadBytes,
  minSize,
  type Stamp,
  sizeOffset,
} from './frame.ts';
import type { Header, LogBytes } from './header.ts';
import { ByteReader } from './reader.ts';
import { getUint32 } from './uint32.ts';

const firstChunkBytes = 2 ** 12;
const maxChunkBytes = 2 ** 20;
/** A head, and the longest time. */
const maxStampBytes = maxHeadBytes + 8;
const noBytes = new Uint8Array(0);

/** What a sound head says, whatever has become of the rest of its frame. */
export interface Head {
  readonly start: number;
  readonly end: number;
  readonly durable: number;
}

export class FrameCursor {
  readonly #source: LogBytes;
  readonly #header: Header;
  readonly #end: number;
  #bytes = noBytes;
  #base = 0;
  #user = '';
  #role = '';
  #chunkBytes: number;

  /** The cursor sees nothing from `end` on. */
  constructor(source: LogBytes, header: Header, end: number, chunkBytes: number = firstChunkBytes) {
    this.#source = source;
    this.#header = header;
    this.#end = end;
    this.#chunkBytes = chunkBytes;
  }

  /** The frame that begins at `start`, or undefined unless a whole and sound one does. */
  frameAt(start: number): Frame | undefined {
    const size = this.#sizeAt(start);
    const length = frameLength(size);
    if (size === 0 || !this.#load(start, length)) return undefined;
    const bytes = this.#bytes;
    const base = this.#base;
    const offset = start - base;
    const last = offset + length - checksumBytes;
    if (crc32(getUint32(bytes, offset - checksumBytes), bytes, offset, last) !== getUint32(bytes, last)) {
      return undefined;
    }
    const bodyEnd = offset + size;
    const reader = new ByteReader(bytes, offset + lagOffset, bodyEnd);
    const durable = start - reader.uint() * alignment;
    const time = reader.uint();
    const user = reader.text(this.#user);
    const role = reader.text(this.#role);
    this.#user = user;
    this.#role = role;
    const position = start + length;
    return { start, position, time, user, role, durable, bytes, base, bodyStart: reader.offset, bodyEnd };
  }

  /** The position and time of the frame that begins at `start`. Only its head is checked, so its size costs nothing. */
  stampAt(start: number): Stamp | undefined {
    const size = this.#sizeAt(start);
    if (size === 0 || !this.#load(start, Math.min(size, maxStampBytes))) return undefined;
    const reader = new ByteReader(this.#bytes, start - this.#base + lagOffset);
    reader.uint();
    return { position: start + frameLength(size), time: reader.uint() };
  }

  /** The first sound head at or after `from`, which must be a place where a frame could begin. */
  nextHead(from: number): Head | undefined {
    for (let start = from; start + maxHeadBytes <= this.#end; start += alignment) {
      const size = this.#sizeAt(start);
      if (size === 0) continue;
      const lag = new ByteReader(this.#bytes, start - this.#base + lagOffset).uint();
      return { start, end: start + frameLength(size), durable: start - lag * alignment };
    }
    return undefined;
  }

  /** Whether a frame at or after `position` was written when the log was already on disk beyond it. */
  wasFlushed(position: number): boolean {
    for (let head = this.nextHead(position); head; head = this.nextHead(head.end)) {
      if (head.durable > position) return true;
    }
    return false;
  }

  /** The size in the head at `start`, or 0 if no sound head is there. */
  #sizeAt(start: number): number {
    if (!this.#load(start, maxHeadBytes)) return 0;
    const offset = start - this.#base;
    const size = getUint32(this.#bytes, offset + sizeOffset);
    if (size < minSize || size >= 2 ** 31) return 0;
    return headCheck(this.#header.checksum, start, this.#bytes, offset) === getUint32(this.#bytes, offset) ? size : 0;
  }

  /** Brings a range into the window, with the checksum before it. False if the log ends first. */
  #load(start: number, length: number): boolean {
    const base = start - checksumBytes;
    const end = start + length;
    if (base >= this.#base && end <= this.#base + this.#bytes.length) return true;
    if (end > this.#end) return false;
    // A new buffer each time, because frames that were handed out still refer to the old one.
    const bytes = new Uint8Array(Math.min(Math.max(end - base, this.#chunkBytes), this.#end - base));
    const count = this.#source.read(base, bytes);
    this.#bytes = count < bytes.length ? bytes.subarray(0, count) : bytes;
    this.#base = base;
    this.#chunkBytes = Math.min(4 * this.#chunkBytes, maxChunkBytes);
    return end <= base + count;
  }
}
