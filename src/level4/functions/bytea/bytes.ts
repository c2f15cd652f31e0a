/** The string functions of `bytea`. Positions count from 1, but the indexes of `get_byte` and its kin from 0. */
import { VarveError } from '../../../common/errors.ts';
import { spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { byteaType } from '../../../common/types/bytea.ts';
import { checkInt4, int4Type, int8Type } from '../../../common/types/integer.ts';
import { checkValueLength, findText } from '../../../common/values/text-builder.ts';
import type { Int64 } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';
import { negativeLength } from '../text/slice.ts';
import { toLatin1 } from './encoding.ts';

function concatenate(a: Uint8Array, b: Uint8Array): Uint8Array {
  checkValueLength(a.length + b.length);
  const joined = new Uint8Array(a.length + b.length);
  joined.set(a);
  joined.set(b, a.length);
  return joined;
}

function substring(bytes: Uint8Array, start: number, count: number): Uint8Array {
  if (count < 0) throw negativeLength();
  return bytes.slice(Math.max(start - 1, 0), Math.max(start - 1 + count, 0));
}

function overlay(bytes: Uint8Array, insert: Uint8Array, start: number, count: number): Uint8Array {
  if (start <= 0) throw negativeLength();
  const rest = substring(bytes, checkInt4(start + count), Infinity);
  return concatenate(concatenate(bytes.subarray(0, start - 1), insert), rest);
}

function isKept(unwanted: Uint8Array): (byte: number) => boolean {
  return (byte) => {
    spend(16 + unwanted.length);
    return !unwanted.includes(byte);
  };
}

function trimStart(bytes: Uint8Array, unwanted: Uint8Array): Uint8Array {
  const start = bytes.findIndex(isKept(unwanted));
  return bytes.slice(start < 0 ? bytes.length : start);
}

function trimEnd(bytes: Uint8Array, unwanted: Uint8Array): Uint8Array {
  return bytes.slice(0, bytes.findLastIndex(isKept(unwanted)) + 1);
}

export function checkIndex(index: Int64, length: number): number {
  if (index >= 0 && index < length) return Number(index);
  throw new VarveError(sqlState.array_subscript_error, `index ${index} out of valid range, 0..${length - 1}`);
}

export function checkBit(bit: number): void {
  if (bit !== 0 && bit !== 1) throw new VarveError(sqlState.invalid_parameter_value, 'new bit must be 0 or 1');
}

function getBit(bytes: Uint8Array, index: Int64): number {
  const at = checkIndex(index, bytes.length * 8);
  return (bytes[at >>> 3] >> (at & 7)) & 1;
}

function setBit(bytes: Uint8Array, index: Int64, bit: number): Uint8Array {
  const flip = getBit(bytes, index) ^ bit;
  checkBit(bit);
  const at = Number(index);
  return bytes.with(at >>> 3, bytes[at >>> 3] ^ (flip << (at & 7)));
}

function countBits(bytes: Uint8Array): number {
  let count = 0;
  for (let i = 0; i < bytes.length; i++) {
    spend(8);
    for (let rest = bytes[i]; rest !== 0; rest &= rest - 1) count++;
  }
  return count;
}

export const byteFunctions: readonly Builtin[] = [
  scalar('||', [byteaType, byteaType], byteaType, concatenate),
  ...['length', 'octet_length'].map((name) => scalar(name, [byteaType], int4Type, (bytes: Uint8Array) => bytes.length)),
  scalar('bit_length', [byteaType], int4Type, (bytes: Uint8Array) => checkInt4(bytes.length * 8)),
  scalar('bit_count', [byteaType], int8Type, countBits),
  ...['substring', 'substr'].flatMap((name) => [
    scalar(name, [byteaType, int4Type, int4Type], byteaType, substring),
    scalar(name, [byteaType, int4Type], byteaType, (bytes: Uint8Array, start: number) =>
      substring(bytes, start, Infinity),
    ),
  ]),
  scalar(
    'position',
    [byteaType, byteaType],
    int4Type,
    (bytes: Uint8Array, part: Uint8Array) => findText(toLatin1(bytes), toLatin1(part)) + 1,
  ),
  scalar('overlay', [byteaType, byteaType, int4Type, int4Type], byteaType, overlay),
  scalar(
    'overlay',
    [byteaType, byteaType, int4Type],
    byteaType,
    (bytes: Uint8Array, insert: Uint8Array, start: number) => overlay(bytes, insert, start, insert.length),
  ),
  scalar('ltrim', [byteaType, byteaType], byteaType, trimStart),
  scalar('rtrim', [byteaType, byteaType], byteaType, trimEnd),
  scalar('btrim', [byteaType, byteaType], byteaType, (bytes: Uint8Array, unwanted: Uint8Array) =>
    trimEnd(trimStart(bytes, unwanted), unwanted),
  ),
  scalar('reverse', [byteaType], byteaType, (bytes: Uint8Array) => bytes.toReversed()),
  scalar(
    'get_byte',
    [byteaType, int4Type],
    int4Type,
    (bytes: Uint8Array, index: number) => bytes[checkIndex(index, bytes.length)],
  ),
  scalar('set_byte', [byteaType, int4Type, int4Type], byteaType, (bytes: Uint8Array, index: number, byte: number) =>
    bytes.with(checkIndex(index, bytes.length), byte),
  ),
  scalar('get_bit', [byteaType, int8Type], int4Type, getBit),
  scalar('set_bit', [byteaType, int8Type, int4Type], byteaType, setBit),
];
