/**
 * A frame holds one commit. `Batch` writes frames and `FrameCursor` reads them.
 *
 *     check u32 | size u32 | lag uint | time uint | user text | role text | body | zeros | checksum u32
 *     `------------ head -----------'
 *
 * `checksum` continues the one that ends the frame before, so it vouches for the whole log up to here. `check` covers
 * the head alone, keyed by the header and the frame's position: past damage, a head can be told from other bytes,
 * even from a copy of a log that is stored in a row. `lag` says how far behind the frame the flushed part of the log
 * ended, and that decides whether damage is a torn tail or corruption.
 */
import { crc32, crc32OfInteger } from './crc32.ts';

export const alignment = 8;
export const checksumBytes = 4;
export const sizeOffset = 4;
export const lagOffset = 8;
export const maxHeadBytes = 16;
/** A head, and a byte each for the time, the user and the role. */
export const minSize = lagOffset + 4;

/** Where a commit ends, and when it was made, in microseconds since 1970. */
export interface Stamp {
  readonly position: number;
  readonly time: number;
}

export interface Frame {
  /** Where the frame begins: the position of the commit before it. */
  readonly start: number;
  /** The commit's position: where the frame ends. */
  readonly position: number;
  /** Microseconds since 1970. */
  readonly time: number;
  readonly user: string;
  readonly role: string;
  /** The position up to which the log was known to be on disk when this frame was written. */
  readonly durable: number;
  /** A stretch of the log that holds the frame: `bytes[i]` is at position `base + i`. It is never overwritten. */
  readonly bytes: Uint8Array;
  readonly base: number;
  /** The records are `new ByteReader(bytes, bodyStart, bodyEnd)`. */
  readonly bodyStart: number;
  readonly bodyEnd: number;
}

/** The whole length of a frame whose body ends `size` bytes after its start. */
export function frameLength(size: number): number {
  return Math.ceil((size + checksumBytes) / alignment) * alignment;
}

/** The check of the head that is at `offset` in `bytes`, and at `position` in the log whose header has `key`. */
export function headCheck(key: number, position: number, bytes: Uint8Array, offset: number): number {
  let last = offset + lagOffset;
  while (bytes[last] >= 0x80 && last < offset + maxHeadBytes - 1) last++;
  return crc32(crc32OfInteger(key, position), bytes, offset + sizeOffset, last + 1);
}
