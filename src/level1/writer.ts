/** Encodes integers, text and SQL values into a buffer that grows. `ByteReader` is its mirror. */
import { invariant, VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { spend } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import { Decimal } from '../common/values/decimal.ts';
import { Interval } from '../common/values/interval.ts';
import { SqlArray } from '../common/values/sql-array.ts';
import type { Value } from '../common/values/value.ts';
import { readText } from '../common/values/weight.ts';
import {
  maxBigintBytes,
  maxDecimalScale,
  shortTextBytes,
  shortTextTag,
  smallNegatives,
  smallNegativeTag,
  tags,
} from './tags.ts';
import { encodeUtf8 } from './utf8.ts';

const initialBytes = 256;
/** An emptied writer lets go of a buffer larger than this, so that one huge commit does not pin its memory. */
const retainedBytes = 2 ** 20;
const maxUintBytes = 8;

const floatView = new DataView(new ArrayBuffer(8));
const floatBytes = new Uint8Array(floatView.buffer);

export class ByteWriter {
  #buffer = new Uint8Array(initialBytes);
  #length = 0;

  get length(): number {
    return this.#length;
  }

  /** The whole buffer, for patching what was written. Any later write may replace it. */
  get buffer(): Uint8Array {
    return this.#buffer;
  }

  /** What has been written, not copied: it is valid until the writer is next used. */
  view(): Uint8Array {
    return this.#buffer.subarray(0, this.#length);
  }

  /** Forgets everything after the first `length` bytes. */
  truncate(length: number): void {
    invariant(length >= 0 && length <= this.#length, 'a writer was truncated beyond its end');
    this.#length = length;
    if (length === 0 && this.#buffer.length > retainedBytes) this.#buffer = new Uint8Array(initialBytes);
  }

  byte(byte: number): void {
    this.#reserve(1)[this.#length++] = byte;
  }

  /** An integer from 0 to 2^53 - 1, seven bits a byte. */
  uint(value: number): void {
    invariant(Number.isSafeInteger(value) && value >= 0, 'an unsigned integer is out of range');
    this.#length = putUint(this.#reserve(maxUintBytes), this.#length, value);
  }

  text(text: string): void {
    const start = this.#length + 1;
    const end = encodeUtf8(readText(text), this.#reserve(maxUintBytes + 3 * text.length), start);
    this.#prefixLength(start, end);
  }

  bytes(bytes: Uint8Array): void {
    this.uint(bytes.length);
    this.raw(bytes);
  }

  /** Bytes without their length. */
  raw(bytes: Uint8Array): void {
    this.#reserve(bytes.length).set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /** As `raw`, for a few bytes, where making a view of them would be most of the work. */
  copy(bytes: Uint8Array, start: number, end: number): void {
    const buffer = this.#reserve(end - start);
    let length = this.#length;
    for (let at = start; at < end; at++) buffer[length++] = bytes[at];
    this.#length = length;
  }

  zeros(count: number): void {
    const buffer = this.#reserve(count);
    for (let i = 0; i < count; i++) buffer[this.#length++] = 0;
  }

  value(value: Value): void {
    this.#value(value, 0);
  }

  #value(value: Value, depth: number): void {
    if (typeof value === 'number') this.#number(value);
    else if (typeof value === 'string') this.#string(value);
    else if (value === null) this.byte(tags.null);
    else if (typeof value === 'boolean') this.byte(value ? tags.true : tags.false);
    else if (typeof value === 'bigint') this.#bigint(value);
    else this.#object(value, depth);
  }

  #number(value: number): void {
    if (!Number.isSafeInteger(value) || Object.is(value, -0)) {
      this.byte(tags.float);
      // A NaN's bits vary between machines, and a log's bytes should not.
      if (Number.isNaN(value)) floatView.setBigUint64(0, 0x7ff8_0000_0000_0000n, true);
      else floatView.setFloat64(0, value, true);
      this.raw(floatBytes);
    } else if (value >= -smallNegatives && value < shortTextTag) {
      this.byte(value < 0 ? smallNegativeTag - 1 - value : value);
    } else {
      const buffer = this.#reserve(1 + maxUintBytes);
      buffer[this.#length] = value < 0 ? tags.negative : tags.positive;
      this.#length = putUint(buffer, this.#length + 1, Math.abs(value));
    }
  }

  #string(value: string): void {
    if (value.length < shortTextBytes) {
      const buffer = this.#reserve(1 + 3 * value.length);
      const start = this.#length + 1;
      const end = encodeUtf8(value, buffer, start);
      if (end - start < shortTextBytes) {
        buffer[start - 1] = shortTextTag + end - start;
        this.#length = end;
        return;
      }
    }
    this.byte(tags.text);
    this.text(value);
  }

  #bigint(value: bigint): void {
    const digits = (value < 0n ? -value : value).toString(16);
    const hex = digits.length % 2 === 0 ? digits : `0${digits}`;
    if (hex.length / 2 > maxBigintBytes)
      throw new VarveError(sqlState.numeric_value_out_of_range, 'a number has too many digits to be stored');
    this.byte(value < 0n ? tags.bigNegative : tags.bigPositive);
    this.uint(hex.length / 2);
    for (let i = 0; i < hex.length; i += 2) this.byte(Number.parseInt(hex.slice(i, i + 2), 16));
  }

  #object(value: Extract<Value, object>, depth: number): void {
    if (value instanceof Decimal) {
      if (value.scale > maxDecimalScale)
        throw new VarveError(sqlState.numeric_value_out_of_range, 'a number has too many digits to be stored');
      this.byte(tags.decimal);
      this.uint(value.scale);
      this.#value(value.units, depth);
    } else if (value instanceof Uint8Array) {
      this.byte(tags.bytes);
      this.bytes(value);
    } else if (value instanceof Interval) {
      this.byte(tags.interval);
      this.#number(value.months);
      this.#number(value.days);
      this.#value(value.micros, depth);
    } else if (value instanceof SqlArray) {
      this.byte(tags.array);
      this.uint(value.dimensions.length);
      for (const { lower, length } of value.dimensions) {
        this.#number(lower);
        this.uint(length);
      }
      this.#list(value.elements, depth);
    } else {
      invariant(Array.isArray(value), 'something that is not a SQL value was to be stored');
      this.byte(tags.record);
      this.#list(value, depth);
    }
  }

  #list(values: readonly Value[], depth: number): void {
    if (depth >= limits.nestingDepth) {
      throw new VarveError(
        sqlState.statement_too_complex,
        `a value nested more than ${limits.nestingDepth} levels deep cannot be stored`,
      );
    }
    spend(8 * values.length);
    this.uint(values.length);
    for (const value of values) this.#value(value, depth + 1);
  }

  /** Puts the length of a range before it, where one byte was left free, and moves the range if that is too few. */
  #prefixLength(start: number, end: number): void {
    let extra = 0;
    for (let rest = end - start; rest >= 0x80; rest = Math.floor(rest / 0x80)) extra++;
    if (extra > 0) this.#buffer.copyWithin(start + extra, start, end);
    putUint(this.#buffer, start - 1, end - start);
    this.#length = end + extra;
  }

  #reserve(count: number): Uint8Array {
    if (this.#length + count > this.#buffer.length) this.#grow(this.#length + count);
    return this.#buffer;
  }

  #grow(needed: number): void {
    if (this.#length > limits.frameBytes) {
      throw new VarveError(
        sqlState.program_limit_exceeded,
        `a commit cannot be larger than ${limits.frameBytes} bytes`,
      );
    }
    const larger = new Uint8Array(Math.max(needed, Math.min(2 * this.#buffer.length, limits.frameBytes + 2 ** 20)));
    larger.set(this.view());
    this.#buffer = larger;
  }
}

function putUint(buffer: Uint8Array, start: number, value: number): number {
  let at = start;
  let rest = value;
  for (; rest > 0x7fffffff; rest = Math.floor(rest / 0x80)) buffer[at++] = (rest & 0x7f) | 0x80;
  for (; rest >= 0x80; rest >>= 7) buffer[at++] = (rest & 0x7f) | 0x80;
  buffer[at++] = rest;
  return at;
}
