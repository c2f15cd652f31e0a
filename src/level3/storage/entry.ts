/**
 * An entry is a key with what is filed under it, or a note that the key has been removed.
 *
 *     rank f64 | hash u32 | tag u32 | length u32 | the key's values | payload
 *
 * The head has all that a search or a merge needs unless two ranks tie, so neither decodes much. The tag holds the
 * number of the checkpoint that wrote the entry, and three flags. In a table's first index the payload is the rest of the
 * row. In any other it is the row's key in the first, but for an inverted index, whose own key ends in that.
 */
import type { Value } from '../../common/values/value.ts';
import type { ByteReader } from '../../level1/reader.ts';
import type { ByteWriter } from '../../level1/writer.ts';
import { firstColumnSlot, idSlot, type Row, recordSlot, versionSlot } from '../../level2/row.ts';
import { InvertedKey } from '../inverted/inverted-key.ts';
import type { Key } from '../key.ts';

export const hashOffset = 8;
export const tagOffset = 12;
export const lengthOffset = 16;
export const headBytes = 20;

export const removedFlag = 1;
/** The entry before has the same key, and is newer. */
export const olderFlag = 2;
/** An older run may have a row under the same key. All the versions of a key in one run agree in this. */
export const hidesFlag = 4;
export const flagBits = 3;

const fnvPrime = 0x01000193;

/** Of the first `count` values of a key. Values that compare equal hash alike. */
export function hashOfKey(key: Key, values: readonly Value[], count: number): number {
  let hash = 0x5bd1e995;
  for (let i = 0; i < count; i++) {
    const value = values[i];
    const part = value === null ? 0 : key.parts[i].ordering.hashKey(value);
    if (typeof part === 'number') {
      hash = Math.imul(hash ^ part, fnvPrime);
      if ((part | 0) !== part) hash = Math.imul(hash ^ (part / 2 ** 32) ^ ((part % 1) * 2 ** 31), fnvPrime);
    } else {
      const text = String(part);
      for (let n = 0; n < text.length; n++) hash = Math.imul(hash ^ text.charCodeAt(n), fnvPrime);
    }
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

export function readValues(reader: ByteReader, count: number): Value[] {
  const values = new Array<Value>(count);
  for (let i = 0; i < count; i++) values[i] = reader.value();
  return values;
}

/** How the entries of one tree are made. */
export interface EntryFormat {
  readonly key: Key;
  /** How many of the key's parts go into the hash. A search that gives just those can pass over most runs. */
  readonly hashed: number;
  payloadOf(row: Row): readonly Value[];
  writePayload(out: ByteWriter, payload: readonly Value[]): void;
}

/** `primary` is the table's first key, for an index that points there. The hash leaves out what only tells rows apart. */
export function formatFor(key: Key, primary: Key | undefined): EntryFormat {
  const isInverted = key instanceof InvertedKey;
  if (!primary && !isInverted) return new RowFormat(key);
  return {
    key,
    hashed: isInverted ? 1 : key.parts.length - 1,
    payloadOf: (row) => (primary && !isInverted ? primary.valuesOf(row) : []),
    writePayload(out, payload): void {
      for (const value of payload) out.value(value);
    },
  };
}

/** For a table's first index. The payload is the row's width, its three positions, and the columns not in the key. */
export class RowFormat implements EntryFormat {
  readonly key: Key;
  readonly hashed: number;
  readonly #isInKey: readonly boolean[];

  constructor(key: Key) {
    this.key = key;
    this.hashed = key.parts.length;
    this.#isInKey = Array.from({ length: Math.max(...key.slots) + 1 }, (_, slot) => key.slots.includes(slot));
  }

  payloadOf(row: Row): readonly Value[] {
    return row;
  }

  writePayload(out: ByteWriter, row: Row): void {
    const [id, record, version] = [row[idSlot], row[recordSlot], row[versionSlot]] as number[];
    out.uint(row.length);
    out.uint(id);
    out.uint(record - id);
    out.uint(version - record);
    for (let slot = firstColumnSlot; slot < row.length; slot++) {
      if (this.#holds(slot)) out.value(row[slot]);
    }
  }

  /** From the start of the key. With `wanted`, the other columns are passed over, and are NULL in the row. */
  read(reader: ByteReader, wanted?: readonly boolean[]): Row {
    const keyStart = reader.offset;
    for (let i = 0; i < this.hashed; i++) reader.skip();
    const row = new Array<Value>(reader.uint());
    this.#readPositions(reader, row);
    for (let slot = firstColumnSlot; slot < row.length; slot++) {
      if (this.#holds(slot)) row[slot] = !wanted || wanted[slot] ? reader.value() : reader.skip();
      else row[slot] = null;
    }
    this.#readKey(reader, keyStart, row, wanted);
    return row;
  }

  /** As `read`, into a row that exists. It stops at the end of `wanted`. `blank` has what the stored row lacks. */
  peek(reader: ByteReader, wanted: readonly boolean[], row: Value[], blank: Row): Row {
    const keyStart = reader.offset;
    for (let i = 0; i < this.hashed; i++) reader.skip();
    const width = reader.uint();
    if (wanted[idSlot] || wanted[recordSlot] || wanted[versionSlot]) this.#readPositions(reader, row);
    else reader.skipUints(firstColumnSlot);
    for (let slot = firstColumnSlot; slot < wanted.length; slot++) {
      if (!this.#holds(slot)) continue;
      if (slot >= width) row[slot] = blank[slot];
      else if (wanted[slot]) row[slot] = reader.value();
      else reader.skip();
    }
    this.#readKey(reader, keyStart, row, wanted);
    return row;
  }

  /** From the start of the key, says where the bytes of each value are. */
  eachColumn(reader: ByteReader, to: { column(slot: number, start: number, end: number): void }): void {
    const { slots } = this.key;
    for (let i = 0; i < slots.length; i++) {
      const start = reader.offset;
      reader.skip();
      to.column(slots[i], start, reader.offset);
    }
    const width = reader.uint();
    reader.skipUints(firstColumnSlot);
    for (let slot = firstColumnSlot; slot < width; slot++) {
      if (!this.#holds(slot)) continue;
      const start = reader.offset;
      reader.skip();
      to.column(slot, start, reader.offset);
    }
  }

  /** Whether a column is in the payload. */
  #holds(slot: number): boolean {
    return slot >= this.#isInKey.length || !this.#isInKey[slot];
  }

  #readPositions(reader: ByteReader, row: Value[]): void {
    const id = reader.uint();
    const record = id + reader.uint();
    row[idSlot] = id;
    row[recordSlot] = record;
    row[versionSlot] = record + reader.uint();
  }

  #readKey(reader: ByteReader, start: number, row: Value[], wanted: readonly boolean[] | undefined): void {
    const { slots } = this.key;
    reader.seek(start);
    for (let i = 0; i < slots.length; i++) {
      const slot = slots[i];
      if (slot < row.length && (!wanted || wanted[slot])) row[slot] = reader.value();
      else if (i + 1 < slots.length) reader.skip();
    }
  }
}
