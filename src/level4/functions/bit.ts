/** The operators and functions of bit strings. Positions count from 1, but those of `get_bit` and `set_bit` from 0. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { bitAt, bitsFrom, bitType, varbitType } from '../../common/types/bit.ts';
import { checkInt4, int4Type, int8Type } from '../../common/types/integer.ts';
import { findText, joinText } from '../../common/values/text-builder.ts';
import type { Builtin } from './builtin.ts';
import { checkBit, checkIndex } from './bytea/bytes.ts';
import { scalar } from './define.ts';
import { negativeLength } from './text/slice.ts';

function bitwise(word: string, combine: (a: number, b: number) => number): (a: string, b: string) => string {
  return (a, b) => {
    if (a.length === b.length) return bitsFrom(a.length, (i) => combine(bitAt(a, i), bitAt(b, i)));
    throw new VarveError(sqlState.string_data_length_mismatch, `cannot ${word} bit strings of different sizes`);
  };
}

export const bitLogic = {
  and: bitwise('AND', (a, b) => a & b),
  or: bitwise('OR', (a, b) => a | b),
  xor: bitwise('XOR', (a, b) => a ^ b),
};

/** `bitAt` gives 0 beyond either end. */
function shiftedLeft(bits: string, by: number): string {
  return bitsFrom(bits.length, (i) => bitAt(bits, i + by));
}

function substring(bits: string, start: number, count: number): string {
  if (count < 0) throw negativeLength();
  return bits.slice(Math.max(start - 1, 0), Math.max(start - 1 + count, 0));
}

function overlay(bits: string, insert: string, start: number, count: number): string {
  if (start <= 0) throw negativeLength();
  return joinText([bits.slice(0, start - 1), insert, substring(bits, checkInt4(start + count), Infinity)], '');
}

function setBit(bits: string, index: number, bit: number): string {
  checkIndex(index, bits.length);
  checkBit(bit);
  return overlay(bits, String(bit), index + 1, 1);
}

function countOnes(bits: string): number {
  let count = 0;
  for (let i = 0; i < bits.length; i++) count += bitAt(bits, i);
  return count;
}

const pair = [bitType, bitType];

export const bitFunctions: readonly Builtin[] = [
  scalar('&', pair, bitType, bitLogic.and),
  scalar('|', pair, bitType, bitLogic.or),
  scalar('#', pair, bitType, bitLogic.xor),
  scalar('~', [bitType], bitType, (bits: string) => bitsFrom(bits.length, (i) => 1 - bitAt(bits, i))),
  scalar('<<', [bitType, int4Type], bitType, shiftedLeft),
  scalar('>>', [bitType, int4Type], bitType, (bits: string, by: number) => shiftedLeft(bits, -by)),
  scalar('||', [varbitType, varbitType], varbitType, (a: string, b: string) => joinText([a, b], '')),
  ...['length', 'bit_length'].map((name) => scalar(name, [bitType], int4Type, (bits: string) => bits.length)),
  scalar('octet_length', [bitType], int4Type, (bits: string) => Math.ceil(bits.length / 8)),
  scalar('bit_count', [bitType], int8Type, countOnes),
  scalar('substring', [bitType, int4Type, int4Type], bitType, substring),
  scalar('substring', [bitType, int4Type], bitType, (bits: string, start: number) => substring(bits, start, Infinity)),
  scalar('position', pair, int4Type, (bits: string, part: string) => (bits === '' ? 0 : findText(bits, part) + 1)),
  scalar('overlay', [...pair, int4Type, int4Type], bitType, overlay),
  scalar('overlay', [...pair, int4Type], bitType, (bits: string, insert: string, start: number) =>
    overlay(bits, insert, start, insert.length),
  ),
  scalar('get_bit', [bitType, int4Type], int4Type, (bits: string, index: number) =>
    bitAt(bits, checkIndex(index, bits.length)),
  ),
  scalar('set_bit', [bitType, int4Type, int4Type], bitType, setBit),
];
