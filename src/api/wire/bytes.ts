/** Big-endian pieces of PostgreSQL's binary formats. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { checkText } from '../../common/types/text.ts';

const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

export function invalidUtf8(): VarveError {
  return new VarveError(sqlState.character_not_in_repertoire, 'invalid byte sequence for encoding "UTF8"');
}

export function textOf(bytes: Uint8Array): string {
  try {
    return checkText(decoder.decode(bytes));
  } catch (error) {
    throw error instanceof TypeError ? invalidUtf8() : error;
  }
}

export function malformed(what: string): VarveError {
  return new VarveError(sqlState.invalid_binary_representation, `incorrect binary data format: ${what}`);
}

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

export function joined(parts: readonly Uint8Array[]): Uint8Array {
  const bytes = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** A value after its length, which is -1 for NULL. */
export function sized(bytes: Uint8Array | null): Uint8Array[] {
  return bytes ? [int32s(bytes.length), bytes] : [int32s(-1)];
}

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

  sized(): Uint8Array | null {
    const length = this.int32();
    return length === -1 ? null : this.take(length);
  }
}
