/** The binary format of each type that has no parts. A type that is not listed here, such as an enum, sends its text. */
import {
  checkDate,
  checkTimestamp,
  isInfinite,
  microsPerDay,
  outOfRange,
  postgresEpoch,
} from '../../common/time/instant.ts';
import { objectTypes } from '../../common/types/object.ts';
import type { Locale, SqlType } from '../../common/types/sql-type.ts';
import { formatUuid } from '../../common/types/uuid.ts';
import { Interval } from '../../common/values/interval.ts';
import { type Datum, type Int64, toInt64 } from '../../common/values/value.ts';
import { type ByteCursor, int16s, int32s, joined, malformed, packed, textOf } from './bytes.ts';

export interface Codec<T extends Datum> {
  encode(value: T, locale: Locale): Uint8Array;
  decode(input: ByteCursor, locale: Locale): T;
}

const utf8 = new TextEncoder();
const maxInt32 = 2 ** 31 - 1;
const maxInt64 = 2n ** 63n - 1n;
const epochDays = postgresEpoch / microsPerDay;
const epochMicros = BigInt(postgresEpoch);

function codec<T extends Datum>(encode: Codec<T>['encode'], decode: Codec<T>['decode']): Codec<T> {
  return { encode, decode };
}

function int64(value: Int64): Uint8Array {
  return packed(8, (view) => view.setBigInt64(0, BigInt(value)));
}

function textual(type: SqlType): Codec<Datum> {
  return codec(
    (value, locale) => utf8.encode(type.print(value, locale)),
    (input, locale) => type.parse(textOf(input.take(input.remaining)), locale),
  );
}

function jsonb(type: SqlType): Codec<Datum> {
  const version = 1;
  const text = textual(type);
  return codec(
    (value, locale) => joined([Uint8Array.of(version), text.encode(value, locale)]),
    (input, locale) => {
      if (input.take(1)[0] !== version) throw malformed('unsupported jsonb version number');
      return text.decode(input, locale);
    },
  );
}

/** A byte above 127 is written as a backslash and three octal digits. */
function char(type: SqlType): Codec<Datum> {
  return codec(
    (value, locale) => {
      const text = type.print(value, locale);
      return Uint8Array.of(text.length > 1 ? Number.parseInt(text.slice(1), 8) : text.charCodeAt(0));
    },
    (input, locale) => {
      const [byte] = input.take(1);
      return type.parse(byte === 0 ? '' : byte < 128 ? String.fromCharCode(byte) : `\\${byte.toString(8)}`, locale);
    },
  );
}

const negativeSign = 0x4000;
const specialSigns = new Map(Object.entries({ NaN: 0xc000, Infinity: 0xd000, '-Infinity': 0xf000 }));

/** A count of digits in base 10,000, the weight of the first, the sign, the scale, and the digits. */
function encodeNumeric(text: string): Uint8Array {
  const special = specialSigns.get(text);
  if (special) return int16s(0, 0, special, text === 'NaN' ? 0 : 32);
  const [whole, fraction = ''] = text.replace('-', '').split('.');
  const wholeGroups = Math.ceil(whole.length / 4);
  const padded = whole.padStart(4 * wholeGroups, '0') + fraction.padEnd(4 * Math.ceil(fraction.length / 4), '0');
  const groups = (padded.match(/.{4}/g) ?? []).map(Number);
  const first = groups.findIndex(Boolean);
  if (first < 0) return int16s(0, 0, 0, fraction.length);
  const digits = groups.slice(first, groups.findLastIndex(Boolean) + 1);
  return int16s(digits.length, wholeGroups - first - 1, text[0] === '-' ? negativeSign : 0, fraction.length, ...digits);
}

function decodeNumeric(input: ByteCursor): string {
  const [length, weight, sign, scale] = [input.int16() & 0xffff, input.int16(), input.int16() & 0xffff, input.int16()];
  const digits = Array.from({ length }, () => input.int16());
  for (const [text, special] of specialSigns) if (sign === special) return text;
  if ((sign & ~negativeSign) !== 0 || scale >>> 14 !== 0 || digits.some((digit) => digit < 0 || digit > 9999)) {
    throw malformed('a numeric has an invalid sign, scale or digit');
  }
  const groups = (from: number, count: number): string =>
    Array.from({ length: count }, (_, i) => String(digits[from + i] ?? 0).padStart(4, '0')).join('');
  return `${sign ? '-' : ''}0${groups(0, weight + 1)}.${groups(weight + 1, Math.ceil(scale / 4)).slice(0, scale)}`;
}

function numeric(type: SqlType): Codec<Datum> {
  return codec(
    (value, locale) => encodeNumeric(type.print(value, locale)),
    (input, locale) => type.parse(decodeNumeric(input), locale),
  );
}

const oid = codec<number>(
  (value) => int32s(value),
  (input) => input.int32() >>> 0,
);

const date = codec<number>(
  (days) => int32s(isInfinite(days) ? (days > 0 ? maxInt32 : ~maxInt32) : days - epochDays),
  (input) => {
    const days = input.int32();
    return days === maxInt32 || days === ~maxInt32 ? days * Infinity : checkDate(days + epochDays);
  },
);

const time = codec<number>(int64, (input) => {
  const micros = Number(input.int64());
  if (micros < 0 || micros > microsPerDay) throw outOfRange('time');
  return micros;
});

const timestamp = codec<Int64>(
  (micros) => int64(isInfinite(micros) ? (micros > 0 ? maxInt64 : ~maxInt64) : BigInt(micros) - epochMicros),
  (input) => {
    const micros = input.int64();
    if (micros === maxInt64 || micros === ~maxInt64) return Number(micros) * Infinity;
    return checkTimestamp(toInt64(micros + epochMicros));
  },
);

const interval = codec<Interval>(
  ({ micros, days, months }) => joined([int64(micros), int32s(days, months)]),
  (input) => {
    const [micros, days, months] = [toInt64(input.int64()), input.int32(), input.int32()];
    return new Interval(months, days, micros);
  },
);

const uuid = codec<string>(
  (text) => Uint8Array.from(text.match(/\w\w/g) ?? [], (pair) => Number.parseInt(pair, 16)),
  (input) => formatUuid(Array.from(input.take(16), (byte) => byte.toString(16).padStart(2, '0')).join('')),
);

const byName: Record<string, (type: SqlType) => Codec<Datum>> = {
  bool: () =>
    codec<boolean>(
      (value) => Uint8Array.of(Number(value)),
      (input) => input.take(1)[0] !== 0,
    ),
  int2: () =>
    codec<number>(
      (value) => int16s(value),
      (input) => input.int16(),
    ),
  int4: () => codec<number>(oid.encode, (input) => input.int32()),
  int8: () => codec<Int64>(int64, (input) => toInt64(input.int64())),
  float4: () =>
    codec<number>(
      (value) => packed(4, (view) => view.setFloat32(0, value)),
      (input) => input.view(4).getFloat32(0),
    ),
  float8: () =>
    codec<number>(
      (value) => packed(8, (view) => view.setFloat64(0, value)),
      (input) => input.view(8).getFloat64(0),
    ),
  bytea: () =>
    codec<Uint8Array>(
      (bytes) => bytes,
      (input) => new Uint8Array(input.take(input.remaining)),
    ),
  oid: () => oid,
  xid: () => oid,
  date: () => date,
  time: () => time,
  timestamp: () => timestamp,
  timestamptz: () => timestamp,
  interval: () => interval,
  uuid: () => uuid,
  char,
  numeric,
  jsonb,
};

export function scalarCodec(type: SqlType): Codec<Datum> {
  if (objectTypes.some((each) => each.oid === type.oid)) return oid;
  // An enum may have the name of a built-in type.
  return !type.members && Object.hasOwn(byName, type.name) ? byName[type.name](type) : textual(type);
}
