/** Small codecs that combine into the encoding of a definition, so that writing and reading cannot drift apart. */
import { invariant, VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Int64, Value } from '../common/values/value.ts';
import type { ByteReader } from '../level1/reader.ts';
import type { ByteWriter } from '../level1/writer.ts';
import { columnNumber, firstColumnSlot } from './row.ts';

export interface Codec<T> {
  write(writer: ByteWriter, value: T): void;
  read(reader: ByteReader): T;
}

export function malformed(what: string): VarveError {
  return new VarveError(sqlState.data_corrupted, `the log holds ${what}`);
}

/** The error for bytes that passed their checksum but mean nothing to this version. */
export function unknown(what: string, code: number): VarveError {
  return new VarveError(
    sqlState.feature_not_supported,
    `the log holds ${what} ${code}, which this version of Varve does not know`,
    {
      hint: 'A newer version wrote it. Upgrade Varve.',
    },
  );
}

export const uint: Codec<number> = { write: (writer, n) => writer.uint(n), read: (reader) => reader.uint() };
export const text: Codec<string> = { write: (writer, s) => writer.text(s), read: (reader) => reader.text() };
export const value: Codec<Value> = { write: (writer, v) => writer.value(v), read: (reader) => reader.value() };

/** A width is one past the last column. Rows are allocated by it, so it is not taken on trust. */
function isColumnNumber(number: number): boolean {
  return number >= 1 && number <= Math.max(limits.tableColumns, limits.resultColumns) + 1;
}

export const slot: Codec<number> = {
  write(writer: ByteWriter, n: number): void {
    // A commit that could not be read back would make the whole log unreadable.
    invariant(isColumnNumber(columnNumber(n)), 'a column number is out of range');
    writer.uint(columnNumber(n));
  },
  read(reader: ByteReader): number {
    const number = reader.uint();
    if (!isColumnNumber(number)) throw malformed(`a column numbered ${number}`);
    return number - 1 + firstColumnSlot;
  },
};

function narrowed<T extends Value>(what: string, accepts: (found: Value) => found is T): Codec<T> {
  return {
    write: value.write,
    read(reader: ByteReader): T {
      const found = reader.value();
      if (!accepts(found)) throw malformed(`something else where ${what} belongs`);
      return found;
    },
  };
}

export const flag = narrowed('a boolean', (found): found is boolean => typeof found === 'boolean');
export const number = narrowed('a number', (found): found is number => typeof found === 'number');
export const int64 = narrowed(
  'an integer',
  (found): found is Int64 => Number.isSafeInteger(found) || typeof found === 'bigint',
);

/** One of some words, stored as its place among them. New words go at the end. */
export function oneOf<const T extends string>(...words: readonly T[]): Codec<T> {
  return {
    write: (writer, word) => writer.uint(words.indexOf(word)),
    read(reader: ByteReader): T {
      const code = reader.uint();
      if (code >= words.length) throw unknown('option', code);
      return words[code];
    },
  };
}

export function list<T>(item: Codec<T>): Codec<readonly T[]> {
  return {
    write(writer: ByteWriter, items: readonly T[]): void {
      writer.uint(items.length);
      for (const each of items) item.write(writer, each);
    },
    read(reader: ByteReader): readonly T[] {
      const items = new Array<T>(reader.count());
      for (let i = 0; i < items.length; i++) items[i] = item.read(reader);
      return items;
    },
  };
}

interface OptionalCodec<T> extends Codec<T> {
  readonly optional: true;
}

export function optional<T>(codec: Codec<T>): OptionalCodec<T> {
  return { ...codec, optional: true };
}

export type Fields<T> = {
  readonly [K in keyof T]-?: undefined extends T[K] ? OptionalCodec<Exclude<T[K], undefined>> : Codec<T[K]>;
};

/** Fields are numbered from 1 in the order given, and 0 ends them. New fields go at the end, and are optional. */
export function struct<T extends object>(fields: Fields<T>): Codec<T> {
  const entries = Object.entries(fields) as [keyof T & string, Codec<T[keyof T & string]>][];
  return {
    write(writer: ByteWriter, object: T): void {
      entries.forEach(([name, codec], i) => {
        if (object[name] === undefined) return;
        writer.uint(i + 1);
        codec.write(writer, object[name]);
      });
      writer.uint(0);
    },
    read(reader: ByteReader): T {
      const object: Partial<T> = {};
      for (let field = reader.uint(); field !== 0; field = reader.uint()) {
        if (field > entries.length) throw unknown('field', field);
        const [name, codec] = entries[field - 1];
        object[name] = codec.read(reader);
      }
      const absent = entries.find(([name, codec]) => !('optional' in codec) && object[name] === undefined);
      if (absent) throw malformed(`a definition without its ${absent[0]}`);
      return object as T;
    },
  };
}
