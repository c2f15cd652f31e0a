/**
 * Physical records: the only way in which a database changes. Each begins with a byte that holds its type in the low
 * six bits and its origin in the high two. docs/format.md gives the bytes.
 */
import type { Int64, Value } from '../common/values/value.ts';
import type { ByteReader } from '../level1/reader.ts';
import type { ByteWriter } from '../level1/writer.ts';
import { flag, int64, list, slot, unknown, value } from './codec.ts';
import { definition } from './definition-codec.ts';
import type { Definition, Id } from './definitions.ts';
import { firstColumnSlot, idSlot, recordSlot, versionSlot } from './row.ts';

/** What made a change to a row: the user's statement itself, a foreign key's action, or a trigger. */
export type Origin = 'statement' | 'cascade' | 'trigger';

export interface InsertRecord {
  readonly type: 'insert';
  readonly origin: Origin;
  readonly table: Id;
  /** Becomes the stored row: installing the record fills in its slots of bookkeeping. */
  readonly row: Value[];
}

interface RowRecord {
  readonly origin: Origin;
  readonly table: Id;
  /** The row's primary key before the change, or its id if the table has none. */
  readonly key: readonly Value[];
  /** The position of the row's record before this one. */
  readonly previous: number;
}

export interface UpdateRecord extends RowRecord {
  readonly type: 'update';
  readonly slots: readonly number[];
  readonly values: readonly Value[];
}

export interface DeleteRecord extends RowRecord {
  readonly type: 'delete';
}

export interface TruncateRecord {
  readonly type: 'truncate';
  readonly origin: Origin;
  readonly table: Id;
}

/** Creates an object, or replaces the definition of the one with its id. */
export interface DefineRecord {
  readonly type: 'define';
  readonly definition: Definition;
}

export interface DropRecord {
  readonly type: 'drop';
  readonly id: Id;
}

export interface CounterState {
  readonly value: Int64;
  /** Whether `value` has been given out. If not, it is the next to be. */
  readonly given: boolean;
}

export interface CounterRecord extends CounterState {
  readonly type: 'counter';
  readonly counter: Id;
}

export type PhysicalRecord =
  InsertRecord | UpdateRecord | DeleteRecord | TruncateRecord | DefineRecord | DropRecord | CounterRecord;

export type RecordType = PhysicalRecord['type'];

interface Encoding<R> {
  readonly code: number;
  write(writer: ByteWriter, record: R): void;
  read(reader: ByteReader, origin: Origin): R;
}

const values = list(value);
const slots = list(slot);

function writeRowRecord(writer: ByteWriter, record: RowRecord): void {
  writer.uint(record.table);
  values.write(writer, record.key);
  writer.uint(record.previous);
}

const encodings: { readonly [T in RecordType]: Encoding<Extract<PhysicalRecord, { type: T }>> } = {
  insert: {
    code: 1,
    write(writer, { table, row }): void {
      writer.uint(table);
      writer.uint(row.length - firstColumnSlot);
      for (let i = firstColumnSlot; i < row.length; i++) writer.value(row[i]);
    },
    read(reader, origin): InsertRecord {
      const table = reader.uint();
      const row = blankRow(reader.count() + firstColumnSlot);
      for (let i = firstColumnSlot; i < row.length; i++) row[i] = reader.value();
      return { type: 'insert', origin, table, row };
    },
  },
  update: {
    code: 2,
    write(writer, record): void {
      writeRowRecord(writer, record);
      slots.write(writer, record.slots);
      for (const each of record.values) writer.value(each);
    },
    read(reader, origin): UpdateRecord {
      const table = reader.uint();
      const key = values.read(reader);
      const previous = reader.uint();
      const set = slots.read(reader);
      return { type: 'update', origin, table, key, previous, slots: set, values: set.map(() => reader.value()) };
    },
  },
  delete: {
    code: 3,
    write: writeRowRecord,
    read: (reader, origin) => ({
      type: 'delete',
      origin,
      table: reader.uint(),
      key: values.read(reader),
      previous: reader.uint(),
    }),
  },
  truncate: {
    code: 4,
    write: (writer, record) => writer.uint(record.table),
    read: (reader, origin) => ({ type: 'truncate', origin, table: reader.uint() }),
  },
  define: {
    code: 5,
    write: (writer, record) => definition.write(writer, record.definition),
    read: (reader) => ({ type: 'define', definition: definition.read(reader) }),
  },
  drop: {
    code: 6,
    write: (writer, record) => writer.uint(record.id),
    read: (reader) => ({ type: 'drop', id: reader.uint() }),
  },
  counter: {
    code: 7,
    write(writer, record): void {
      writer.uint(record.counter);
      int64.write(writer, record.value);
      flag.write(writer, record.given);
    },
    read: (reader) => ({
      type: 'counter',
      counter: reader.uint(),
      value: int64.read(reader),
      given: flag.read(reader),
    }),
  },
};

export const recordTypes = Object.keys(encodings) as readonly RecordType[];

const origins: readonly Origin[] = ['statement', 'cascade', 'trigger'];
const originShift = 6;
const byCode: Encoding<PhysicalRecord>[] = [];
for (const encoding of Object.values(encodings)) byCode[encoding.code] = encoding;

/** An array of exactly a row's length, for the caller to fill with the columns' values. */
export function blankRow(width: number): Value[] {
  const row = new Array<Value>(width);
  row[idSlot] = row[recordSlot] = row[versionSlot] = null;
  return row;
}

export function writeRecord(writer: ByteWriter, record: PhysicalRecord): void {
  const encoding: Encoding<PhysicalRecord> = encodings[record.type];
  writer.byte(encoding.code | ('origin' in record ? origins.indexOf(record.origin) << originShift : 0));
  encoding.write(writer, record);
}

export function readRecord(reader: ByteReader): PhysicalRecord {
  const tag = reader.byte();
  const encoding = byCode[tag & ((1 << originShift) - 1)];
  const origin = origins[tag >> originShift];
  if (!encoding || !origin) throw unknown('a record of type', tag);
  return encoding.read(reader, origin);
}
