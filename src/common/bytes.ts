/** Writes and reads the big-endian numbers and length-prefixed values that PostgreSQL's binary formats are made of. */
import { VarveError } from './errors.ts';
import { sqlState } from './sql-state.ts';
import type { Int64 } from './values/value.ts';

export function malformed(what: string): VarveError {
  return new VarveError(sqlState.invalid_binary_representation, `incorrect binary data format: ${what}`);
}

/** A new buffer of `length` bytes, as `fill` writes it. */
export function packed(length: number, fill: (view: DataView) => void): Uint8Array {
  const bytes = new Uint8Array(length);
  fill(new DataView(bytes.buffer));
  return bytes;
}

export function int16s(...values: number[]): Uint8Array {
  const bytes = new Uint8Array(2 * values.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = values[i >> 1] >> (8 - 8 * (i & 1));
  return bytes;
}

export function int32s(...values: number[]): Uint8Array {
  const bytes = new Uint8Array(4 * values.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = values[i >> 2] >> (24 - 8 * (i & 3));
  return bytes;
}

export function int64(value: Int64): Uint8Array {
  return packed(8, (view) => view.setBigInt64(0, BigInt(value)));
}

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** Prefixes a value with its length in four bytes. NULL is the length -1, with nothing after it. */
export function sized(bytes: Uint8Array | null): Uint8Array[] {
  return bytes ? [int32s(bytes.length), bytes] : [int32s(-1)];
}

/** Reads a buffer from start to end, and throws on a read past the end. What it returns are views, not copies. */
export class ByteCursor {
  readonly #bytes: Uint8Array;
  #at = 0;

  constructor(bytes: Uint8Array) {
    this.#bytes = bytes;
  }

  get remaining(): number {
    return this.#bytes.length - this.#at;
  }

  take(length: number): Uint8Array {
    if (length < 0 || length > this.remaining) throw malformed('a length runs past the end of the value');
    this.#at += length;
    return this.#bytes.subarray(this.#at - length, this.#at);
  }

  view(length: number): DataView {
    const { buffer, byteOffset } = this.take(length);
    return new DataView(buffer, byteOffset, length);
  }

  int16(): number {
    return this.view(2).getInt16(0);
  }

  int32(): number {
    return this.view(4).getInt32(0);
  }

  int64(): bigint {
    return this.view(8).getBigInt64(0);
  }

  /** Reads a value that has a length prefix. Returns null for NULL. */
  sized(): Uint8Array | null {
    const length = this.int32();
    return length === -1 ? null : this.take(length);
  }
}
