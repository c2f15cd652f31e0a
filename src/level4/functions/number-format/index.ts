import { spend } from '../../../common/meter.ts';
import { float4Type, float8Type } from '../../../common/types/float.ts';
import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { numericType } from '../../../common/types/numeric.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { Decimal } from '../../../common/values/decimal.ts';
import type { Datum } from '../../../common/values/value.ts';
import type { Builtin, CallContext } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { rememberLast } from '../remember.ts';
import { parseTemplate } from './template.ts';
import { formatNumber, type Precision } from './to-char.ts';
import { readNumber } from './to-number.ts';

const exact: Precision = {
  round: (value, scale) => value.round(scale),
  shift: (value, places) => value.multiply(Decimal.of(1n, -places)),
  sureDigits: Infinity,
};

/** PostgreSQL leaves `integer` and the floats to C's `printf`, whose halves go to the even side. */
function roundToEven(value: Decimal, scale: number): Decimal {
  const [near, toZero] = [value.round(scale), value.truncate(scale)];
  const isHalf = value.isFinite && near.subtract(value).compare(value.subtract(toZero)) === 0;
  return isHalf && BigInt(toZero.units) % 2n === 0n ? toZero : near;
}

function toChar<T extends Datum>(type: SqlType<T>, toDecimal: (value: T) => Decimal, precision = exact): Builtin {
  const specialize = (): ((value: T, format: string, context: CallContext) => string) => {
    const templateOf = rememberLast(parseTemplate);
    return (value, format, context) => {
      spend(64 * format.length);
      const minus = typeof value === 'number' && (value < 0 || Object.is(value, -0));
      return formatNumber(toDecimal(value), templateOf(format, context), precision, minus);
    };
  };
  return generic('to_char', [type, textType], textType, specialize, { volatility: 'stable' });
}

function toNumber(text: string, format: string): Decimal | null {
  spend(64 * format.length);
  return format === '' ? null : readNumber(text, parseTemplate(format));
}

/** Enough digits to tell on which side of a half a double lies. */
const floatDigits = 100;

/** `narrow` rounds a double to the type. */
function floatToChar(type: SqlType<number>, sureDigits: number, narrow: (value: number) => number): Builtin {
  const toDecimal = (value: number): Decimal => Decimal.fromNumber(value, floatDigits);
  const shift = (value: Decimal, places: number): Decimal =>
    places === 0 ? value : toDecimal(narrow(value.toNumber() * narrow(10 ** places)));
  return toChar(type, toDecimal, { round: roundToEven, shift, sureDigits });
}

export const numberFormatFunctions: readonly Builtin[] = [
  toChar(numericType, (value) => value),
  toChar(int4Type, (value) => new Decimal(value, 0), { ...exact, round: roundToEven }),
  toChar(int8Type, (value) => new Decimal(value, 0)),
  floatToChar(float4Type, 6, Math.fround),
  floatToChar(float8Type, 15, Number),
  scalar('to_number', [textType, textType], numericType, toNumber, { volatility: 'stable' }),
];
