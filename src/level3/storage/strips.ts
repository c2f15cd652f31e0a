/**
 * A strip repeats one column for all the keys of a page, so that a filter need not read and checksum whole rows. It has a
 * value for the newest entry of each key, in their order. Only short values are repeated, and a column that has mostly
 * long ones gets no strip.
 *
 * Strips are numbered by slot. In the place of the id's is one with a byte for each key: 1 if the entry hides another.
 */
import { ByteReader } from '../../level1/reader.ts';
import type { Extent, SegmentWriter } from '../../level1/side/segment.ts';
import { getUint32 } from '../../level1/uint32.ts';
import { ByteWriter } from '../../level1/writer.ts';
import { firstColumnSlot, idSlot } from '../../level2/row.ts';
import { headBytes, hidesFlag, lengthOffset, olderFlag, type RowFormat, removedFlag, tagOffset } from './entry.ts';
import { noStrip } from './page.ts';

export const hidingStrip = idSlot;
/** No value begins with either. The first is for a row that is older than the column. */
export const absentMark = 0xfe;
export const longMark = 0xff;

/** Enough for numbers, times and codes. Decoding a longer value costs more than reading its row. */
const shortBytes = 16;

class Strip {
  readonly out = new ByteWriter();
  count = 0;
  longCount = 0;

  fillTo(count: number): void {
    for (; this.count < count; this.count++) this.out.byte(absentMark);
  }
}

export class StripWriter {
  readonly #format: RowFormat;
  readonly #hiding = new ByteWriter();
  readonly #strips: (Strip | undefined)[] = [];
  #bytes: Uint8Array = new Uint8Array(0);

  constructor(format: RowFormat) {
    this.#format = format;
  }

  addBlock(bytes: Uint8Array, start: number, end: number): void {
    const reader = new ByteReader(bytes);
    this.#bytes = bytes;
    for (let at = start; at < end; at += getUint32(bytes, at + lengthOffset)) {
      const flags = bytes[at + tagOffset];
      if (flags & olderFlag) continue;
      reader.seek(at + headBytes);
      if ((flags & removedFlag) === 0) this.#format.eachColumn(reader, this);
      this.#hiding.byte(flags & hidesFlag ? 1 : 0);
    }
  }

  column(slot: number, start: number, end: number): void {
    if (slot < firstColumnSlot) return;
    this.#strips[slot] ??= new Strip();
    const strip = this.#strips[slot];
    strip.fillTo(this.#hiding.length);
    strip.count++;
    if (end - start <= shortBytes) {
      strip.out.copy(this.#bytes, start, end);
    } else {
      strip.out.byte(longMark);
      strip.longCount++;
    }
  }

  /** Writes each strip as a chunk, and gives their places by slot. One that is left out has no length. */
  write(to: SegmentWriter): Extent[] {
    const keys = this.#hiding.length;
    const written = (out: ByteWriter): Extent => {
      to.out.raw(out.view());
      return to.endChunk();
    };
    return Array.from(this.#strips, (strip, slot) => {
      if (slot === hidingStrip) return written(this.#hiding);
      strip?.fillTo(keys);
      return strip && 2 * strip.longCount <= keys ? written(strip.out) : noStrip;
    });
  }
}
