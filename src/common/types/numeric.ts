import { type ByteCursor, int16s, malformed } from '../bytes.ts';
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { Decimal } from '../values/decimal.ts';
import { replaceText } from '../values/text-builder.ts';
import { invalidInput, readInteger, trimSpace, wrongJsType } from './input.ts';
import type { Modifier, SqlType } from './sql-type.ts';

const maxPrecision = 1000;
const negativeSign = 0x4000;
const specialSigns = new Map(Object.entries({ NaN: 0xc000, Infinity: 0xd000, '-Infinity': 0xf000 }));

function parseUnusual(text: string): Decimal | undefined {
  if (/^nan$/i.test(text)) return Decimal.nan;
  if (/^[+-]?inf(inity)?$/i.test(text)) return new Decimal(text[0] === '-' ? -Infinity : Infinity, 0);
  const integer = readInteger(text);
  if (integer !== undefined) return Decimal.of(integer, 0);
  return /(?<!\d)_|_(?!\d)/.test(text) ? undefined : Decimal.parse(replaceText(text, '_', ''));
}

function parse(text: string): Decimal {
  const value = Decimal.parse(text) ?? parseUnusual(trimSpace(text));
  if (!value) throw invalidInput('numeric', text);
  return value;
}

/**
 * The binary form is a series of 16-bit numbers: the count of digits, the power of 10,000 that the first digit stands
 * for, the sign, the scale, and then the digits, in base 10,000. NaN and the infinities are special values of the sign.
 */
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

/** The precision and scale that a typmod of `numeric` packs. The scale is a signed number of 11 bits. */
export function unpackNumeric(typmod: number): { precision: number; scale: number } {
  return { precision: (typmod - 4) >> 16, scale: ((typmod - 4) << 21) >> 21 };
}

function fits(value: Decimal, precision: number, scale: number): boolean {
  if (value.isNaN || value.units === 0) return true;
  if (!value.isFinite) return false;
  if (typeof value.units === 'number' && scale >= 0) return Math.abs(value.units) < 10 ** precision;
  return value.exponent < precision - scale;
}

const modifier: Modifier<Decimal> = {
  pack(args) {
    const [precision, scale = 0] = args;
    if (args.length < 1 || args.length > 2)
      throw new VarveError(sqlState.invalid_parameter_value, 'invalid NUMERIC type modifier');
    if (precision < 1 || precision > maxPrecision) {
      throw new VarveError(
        sqlState.invalid_parameter_value,
        `NUMERIC precision ${precision} must be between 1 and ${maxPrecision}`,
      );
    }
    if (Math.abs(scale) > maxPrecision) {
      throw new VarveError(
        sqlState.invalid_parameter_value,
        `NUMERIC scale ${scale} must be between -${maxPrecision} and ${maxPrecision}`,
      );
    }
    return ((precision << 16) | (scale & 0x7ff)) + 4;
  },
  label(typmod) {
    if (typmod < 0) return 'numeric';
    const { precision, scale } = unpackNumeric(typmod);
    return `numeric(${precision},${scale})`;
  },
  apply(value, typmod) {
    if (typmod < 0) return value;
    const { precision, scale } = unpackNumeric(typmod);
    const rounded = value.round(scale);
    if (fits(rounded, precision, scale)) return rounded;
    const bound = precision === scale ? '1' : `10^${precision - scale}`;
    const rule = value.isFinite
      ? `must round to an absolute value less than ${bound}`
      : 'cannot hold an infinite value';
    throw new VarveError(sqlState.numeric_value_out_of_range, 'numeric field overflow', {
      detail: `A field with precision ${precision}, scale ${scale} ${rule}.`,
    });
  },
};

export const numericType: SqlType<Decimal> = {
  oid: 1700,
  arrayOid: 1231,
  name: 'numeric',
  label: 'numeric',
  category: 'N',
  length: -1,
  ordering: {
    compare: (a, b) => a.compare(b),
    rank: (value) => (value.isNaN ? Infinity : value.toNumber() + 0),
    hashKey(value) {
      // Doubles tell apart all decimals of up to 15 digits, and are cheaper than text.
      const isShort = (each: Decimal): boolean => each.units > -1e15 && each.units < 1e15 && each.scale <= 22;
      if (isShort(value)) return value.toNumber();
      const trimmed = value.trimScale();
      return isShort(trimmed) ? trimmed.toNumber() : trimmed.toString();
    },
  },
  modifier,
  parse,
  print: (value) => value.toString(),
  binary: { encode: (value) => encodeNumeric(value.toString()), decode: (input) => parse(decodeNumeric(input)) },
  toJs: (value) => value.toString(),
  fromJs(input) {
    if (typeof input === 'string') return parse(input);
    if (typeof input === 'number') return Number.isSafeInteger(input) ? new Decimal(input + 0, 0) : parse(`${input}`);
    if (typeof input === 'bigint') return Decimal.of(input, 0);
    throw wrongJsType('numeric', input);
  },
};
