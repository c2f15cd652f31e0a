/**
 * Decodes what `ByteWriter` wrote. It trusts nothing: bad bytes give XX001, every length is checked against the bytes
 * that are left, and nothing that it returns refers to the buffer.
 */
import { VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { append, reserve, spend } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import { Decimal } from '../common/values/decimal.ts';
import { Interval } from '../common/values/interval.ts';
import { type Dimension, SqlArray } from '../common/values/sql-array.ts';
import type { Int64, Value } from '../common/values/value.ts';
import { maxBigintBytes, maxDecimalScale, shortTextTag, smallNegatives, smallNegativeTag, tags } from './tags.ts';
import { decodeUtf8, spellsAscii } from './utf8.ts';

/** A list gets no more room than this in advance, since nested lists could each claim all the bytes left. */
const trustedCount = 1024;

const floatView = new DataView(new ArrayBuffer(8));
const hexPairs = Array.from({ length: 256 }, (_, byte) => byte.toString(16).padStart(2, '0'));

/** The error for bytes that no writer could have produced. */
export function malformed(what: string): VarveError {
  return new VarveError(sqlState.data_corrupted, `malformed data in the log: ${what}`);
}

export class ByteReader {
  readonly #bytes: Uint8Array;
  readonly #end: number;
  #offset: number;
  #wanted = 0;

  constructor(bytes: Uint8Array, offset = 0, end = bytes.length) {
    this.#bytes = bytes;
    this.#offset = offset;
    this.#end = Math.min(end, bytes.length);
  }

  /** The index of the next byte. */
  get offset(): number {
    return this.#offset;
  }

  /** After a failure for lack of bytes, the least end that would have got further; otherwise 0. */
  get wanted(): number {
    return this.#wanted;
  }

  get done(): boolean {
    return this.#offset >= this.#end;
  }

  byte(): number {
    if (this.#offset >= this.#end) throw this.#lacking(1);
    return this.#bytes[this.#offset++];
  }

  uint(): number {
    // The first four bytes stay in integer arithmetic, so that the result is not a boxed float.
    const bytes = this.#bytes;
    const end = this.#end;
    let at = this.#offset;
    let value = 0;
    for (let shift = 0; shift < 28 && at < end; shift += 7) {
      const byte = bytes[at++];
      value |= (byte & 0x7f) << shift;
      if (byte >= 0x80) continue;
      this.#offset = at;
      return value;
    }
    this.#offset = at;
    return this.#longUint(value);
  }

  /** A number of things that each take a byte or more, so that it is safe to loop over or allocate. */
  count(): number {
    const count = this.uint();
    if (count > this.#end - this.#offset) throw this.#lacking(count);
    return count;
  }

  /** If the text is likely to be one that the caller has already, naming it saves making the string again. */
  text(likely?: string): string {
    const length = this.count();
    if (likely?.length !== length || !spellsAscii(this.#bytes, this.#offset, likely)) return this.#text(length);
    this.#offset += length;
    return likely;
  }

  bytes(): Uint8Array {
    const start = this.#take(this.count());
    // Not `slice`, which on a Buffer is a view.
    return new Uint8Array(this.#bytes.subarray(start, this.#offset));
  }

  value(): Value {
    return this.#value(0);
  }

  /** Moves past a value, without making it if it is of a common kind. */
  skip(): null {
    const tag = this.byte();
    if (tag < shortTextTag) return null;
    if (tag < smallNegativeTag) this.#take(tag - shortTextTag);
    else if (tag === tags.positive || tag === tags.negative) this.skipUints(1);
    else if (tag === tags.text || tag === tags.bytes) this.#take(this.uint());
    else if (tag === tags.float) this.#take(8);
    else if (tag === tags.decimal) {
      this.uint();
      this.skip();
    } else if (tag !== tags.null && tag !== tags.false && tag !== tags.true) {
      this.#offset--;
      this.#value(0);
    }
    return null;
  }

  skipUints(count: number): void {
    for (let left = count; left > 0; ) if (this.byte() < 0x80) left--;
  }

  seek(offset: number): void {
    this.#offset = offset;
  }

  #value(depth: number): Value {
    const tag = this.byte();
    if (tag < shortTextTag) return tag;
    if (tag < smallNegativeTag) return this.#text(tag - shortTextTag);
    switch (tag) {
      case tags.positive:
        return this.uint();
      case tags.null:
        return null;
      case tags.false:
        return false;
      case tags.true:
        return true;
      case tags.text:
        return this.text();
      case tags.bytes:
        return this.bytes();
      case tags.decimal:
        return this.#decimal();
      case tags.interval:
        return new Interval(this.#integer(), this.#integer(), this.#units());
      case tags.array:
        return this.#array(depth);
      case tags.record:
        return this.#list(depth);
      default:
        return this.#number(tag);
    }
  }

  #number(tag: number): Int64 {
    if (tag < shortTextTag) return tag;
    if (tag >= smallNegativeTag && tag < smallNegativeTag + smallNegatives) return smallNegativeTag - 1 - tag;
    switch (tag) {
      case tags.positive:
        return this.uint();
      case tags.negative:
        return 0 - this.uint();
      case tags.float:
        for (let i = 0; i < 8; i++) floatView.setUint8(i, this.byte());
        return floatView.getFloat64(0, true);
      case tags.bigPositive:
        return this.#magnitude();
      case tags.bigNegative:
        return -this.#magnitude();
      default:
        throw malformed(`unexpected value tag 0x${hexPairs[tag]}`);
    }
  }

  #integer(): number {
    const value = this.#units();
    if (typeof value !== 'number') throw malformed('an integer is too large');
    return value;
  }

  /** A whole number, NaN or an infinity. */
  #units(): Int64 {
    const tag = this.byte();
    if (tag === tags.positive) return this.uint();
    const value = this.#number(tag);
    if (Number.isFinite(value) && !Number.isInteger(value)) throw malformed('a fraction stands for an integer');
    return value;
  }

  #longUint(low: number): number {
    let value = low;
    for (let weight = 2 ** 28; weight < 2 ** 53; weight *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * weight;
      if (byte < 0x80 && value <= Number.MAX_SAFE_INTEGER) return value;
    }
    throw malformed('an integer is too large');
  }

  #magnitude(): bigint {
    const count = this.count();
    if (count > maxBigintBytes) throw malformed('a number has too many digits');
    let hex = '0x0';
    for (let i = 0; i < count; i++) hex += hexPairs[this.byte()];
    return BigInt(hex);
  }

  #decimal(): Decimal {
    const scale = this.uint();
    if (scale > maxDecimalScale) throw malformed('a number has too many digits');
    return new Decimal(this.#units(), scale);
  }

  #array(depth: number): SqlArray {
    const dimensions: Dimension[] = [];
    let size = 1;
    for (let left = this.count(); left > 0; left--) {
      const dimension = { lower: this.#integer(), length: this.count() };
      dimensions.push(dimension);
      size *= dimension.length;
    }
    const elements = this.#list(depth);
    if (elements.length !== (dimensions.length === 0 ? 0 : size)) throw malformed('an array does not fit its bounds');
    return new SqlArray(elements, dimensions);
  }

  #list(depth: number): Value[] {
    if (depth >= limits.nestingDepth) throw malformed('a value is nested too deeply');
    const count = this.count();
    const values = new Array<Value>(Math.min(count, trustedCount));
    for (let i = 0; i < count; i++) {
      const value = this.#value(depth + 1);
      if (i < trustedCount) values[i] = value;
      else append(values, value);
    }
    spend(8 * count);
    return values;
  }

  #text(length: number): string {
    const start = this.#take(length);
    reserve(2 * length);
    const text = decodeUtf8(this.#bytes, start, start + length);
    if (text === undefined) throw malformed('text is not UTF-8');
    return text;
  }

  /** Moves past `count` bytes and returns where they start. */
  #take(count: number): number {
    const start = this.#offset;
    if (count > this.#end - start) throw this.#lacking(count);
    this.#offset = start + count;
    return start;
  }

  #lacking(count: number): VarveError {
    this.#wanted = this.#offset + count;
    return malformed('it ends too soon');
  }
}
