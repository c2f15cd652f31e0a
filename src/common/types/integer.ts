/** The integer types. None of them ever holds -0, so that values can be compared with `Object.is`. */
import { int16s, int32s, int64 } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { type Int64, toInt64 } from '../values/value.ts';
import { invalidInput, readInteger, trimSpace, wrongJsType } from './input.ts';
import type { BinaryForm, Ordering, SqlType } from './sql-type.ts';

const shortInteger = /^-?\d{1,15}$/;
const int8Min = -(2n ** 63n);
const int8Max = 2n ** 63n - 1n;

export function outOfRange(label: string): VarveError {
  return new VarveError(sqlState.numeric_value_out_of_range, `${label} out of range`);
}

/** Each of these takes a whole number and gives it as the type holds it, or refuses it. */
export function checkInt2(value: Int64): number {
  if (value >= -32768 && value <= 32767) return Number(value) | 0;
  throw outOfRange('smallint');
}

export function checkInt4(value: Int64): number {
  if (value >= -2147483648 && value <= 2147483647) return Number(value) | 0;
  throw outOfRange('integer');
}

export function checkInt8(value: Int64): Int64 {
  if (Number.isSafeInteger(value)) return Number(value) + 0;
  if (value >= int8Min && value <= int8Max) return toInt64(BigInt(value));
  throw outOfRange('bigint');
}

/** PostgreSQL reads from the left, and so meets too many digits before any junk that follows them. */
function overflowsEarly(text: string, max: Int64): boolean {
  const [, hex, decimal] = /^\s*[+-]?(?:(0x[\da-f]+)[\da-f]|(\d+)\d)/i.exec(text) ?? [];
  return Number(hex ?? decimal) > (Number(max) + 1) / (hex ? 16 : 10);
}

function parseInteger(text: string, label: string, min: Int64, max: Int64): Int64 {
  const value = shortInteger.test(text) ? Number(text) + 0 : readInteger(trimSpace(text));
  if (value === undefined && !overflowsEarly(text, max)) throw invalidInput(label, text);
  if (value === undefined || value < min || value > max)
    throw new VarveError(sqlState.numeric_value_out_of_range, `value "${text}" is out of range for type ${label}`);
  return typeof value === 'bigint' ? toInt64(value) : value;
}

function textOfJs(input: unknown, label: string): string {
  if (typeof input === 'string' || typeof input === 'bigint') return String(input);
  if (typeof input === 'number') return String(Number.isInteger(input) ? BigInt(input) : input);
  throw wrongJsType(label, input);
}

/** One for all the integer types, since an index on any of them is searched with values of the others, uncast. */
const integerOrdering: Ordering<Int64> = {
  compare: (a, b) => (a < b ? -1 : a > b ? 1 : 0),
  rank: (value) => Number(value),
  hashKey: (value) => value,
};

function signedType(
  oid: number,
  arrayOid: number,
  label: string,
  length: number,
  binary: BinaryForm<number>,
): SqlType<number> {
  const max = 2 ** (length * 8 - 1) - 1;
  const min = -max - 1;
  const parse = (text: string): number => Number(parseInteger(text, label, min, max));
  return {
    oid,
    arrayOid,
    name: `int${length}`,
    label,
    category: 'N',
    length,
    ordering: integerOrdering,
    parse,
    print: (value) => String(value),
    binary,
    fromJs(input) {
      if (typeof input === 'number' && (input | 0) === input && input >= min && input <= max) return input | 0;
      return parse(textOfJs(input, label));
    },
  };
}

export const int2Type = signedType(21, 1005, 'smallint', 2, {
  encode: (value) => int16s(value),
  decode: (input) => input.int16(),
});

export const int4Type = signedType(23, 1007, 'integer', 4, {
  encode: (value) => int32s(value),
  decode: (input) => input.int32(),
});

export const int8Type: SqlType<Int64> = {
  oid: 20,
  arrayOid: 1016,
  name: 'int8',
  label: 'bigint',
  category: 'N',
  length: 8,
  ordering: integerOrdering,
  parse: (text) => parseInteger(text, 'bigint', int8Min, int8Max),
  print: (value) => String(value),
  binary: { encode: int64, decode: (input) => toInt64(input.int64()) },
  fromJs(input, locale) {
    if (typeof input === 'number' && Number.isInteger(input)) {
      if (Number.isSafeInteger(input)) return input + 0;
      throw new VarveError(
        sqlState.numeric_value_out_of_range,
        `the number ${input} is past 2^53, so it may have lost digits`,
        {
          hint: 'Pass it as a bigint or a string.',
        },
      );
    }
    return int8Type.parse(textOfJs(input, 'bigint'), locale);
  },
};

export const oidType: SqlType<number> = {
  oid: 26,
  arrayOid: 1028,
  name: 'oid',
  label: 'oid',
  category: 'N',
  preferred: true,
  length: 4,
  ordering: integerOrdering,
  parse: (text) => Number(parseInteger(text, 'oid', -(2 ** 31), 2 ** 32 - 1)) >>> 0,
  print: (value) => String(value),
  binary: { encode: (value) => int32s(value), decode: (input) => input.int32() >>> 0 },
  fromJs: (input, locale) => oidType.parse(textOfJs(input, 'oid'), locale),
};

/** The type of `xmin` and `xmax`. JavaScript gets it as text, as it does from node-postgres. */
export const xidType: SqlType<number> = {
  ...oidType,
  oid: 28,
  arrayOid: 1011,
  name: 'xid',
  label: 'xid',
  category: 'U',
  preferred: false,
  toJs: (value) => String(value),
};
