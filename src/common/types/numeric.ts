import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { Decimal } from '../values/decimal.ts';
import { replaceText } from '../values/text-builder.ts';
import { invalidInput, readInteger, trimSpace, wrongJsType } from './input.ts';
import type { Modifier, SqlType } from './sql-type.ts';

const maxPrecision = 1000;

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
  toJs: (value) => value.toString(),
  fromJs(input) {
    if (typeof input === 'string') return parse(input);
    if (typeof input === 'number') return Number.isSafeInteger(input) ? new Decimal(input + 0, 0) : parse(`${input}`);
    if (typeof input === 'bigint') return Decimal.of(input, 0);
    throw wrongJsType('numeric', input);
  },
};
