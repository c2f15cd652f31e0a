/** The type of `ctid`. Its two parts, a block of 32 bits and an offset of 16, are held as one number. */
import { int16s, int32s, joined } from '../bytes.ts';
import { invalidInput, wrongJsType } from './input.ts';
import { oidType } from './integer.ts';
import type { SqlType } from './sql-type.ts';

const offsets = 2 ** 16;

function parse(text: string): number {
  const [, block, offset] = (/^\s*\(\s*([+-]?\d+),\s*(\+?\d+)\)\s*$/.exec(text) ?? []).map(Number);
  if (!(block >= -(2 ** 31) && block < 2 ** 32 && offset < offsets)) throw invalidInput('tid', text);
  return (block >>> 0) * offsets + offset;
}

function print(value: number): string {
  return `(${Math.floor(value / offsets)},${value % offsets})`;
}

export const tidType: SqlType<number> = {
  oid: 27,
  arrayOid: 1010,
  name: 'tid',
  label: 'tid',
  category: 'U',
  length: 6,
  ordering: oidType.ordering,
  parse,
  print,
  binary: {
    encode: (value) => joined([int32s(Math.floor(value / offsets)), int16s(value % offsets)]),
    decode: (input) => (input.int32() >>> 0) * offsets + (input.int16() & 0xffff),
  },
  toJs: print,
  fromJs(input) {
    if (typeof input !== 'string') throw wrongJsType('tid', input);
    return parse(input);
  },
};
