import { float4Type, float8Type } from '../../../common/types/float.ts';
import { int4Type, int8Type } from '../../../common/types/integer.ts';
import { numericType } from '../../../common/types/numeric.ts';
import type { SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import { Decimal } from '../../../common/values/decimal.ts';
import type { Datum } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { parseTemplate } from './template.ts';
import { formatNumber, type Precision } from './to-char.ts';
import { readNumber } from './to-number.ts';

const exact: Precision = { round: (value, scale) => value.round(scale), sureDigits: Infinity };

/** PostgreSQL leaves these types to C's `printf`, whose halves go to the even side. */
function asPrintf(sureDigits: number): Precision {
  const round = (value: Decimal, scale: number): Decimal => {
    const [near, toZero] = [value.round(scale), value.truncate(scale)];
    const isHalf = value.isFinite && near.subtract(value).compare(value.subtract(toZero)) === 0;
    return isHalf && BigInt(toZero.units) % 2n === 0n ? toZero : near;
  };
  return { round, sureDigits };
}

function toChar<T extends Datum>(type: SqlType<T>, toDecimal: (value: T) => Decimal, precision = exact): Builtin {
  const specialize = (): ((value: T, format: string) => string) => {
    let last = { format: '', template: parseTemplate('') };
    return (value, format) => {
      if (format !== last.format) last = { format, template: parseTemplate(format) };
      return formatNumber(toDecimal(value), last.template, precision);
    };
  };
  return generic('to_char', [type, textType], textType, specialize, { volatility: 'stable' });
}

function toNumber(text: string, format: string): Decimal | null {
  return format === '' ? null : readNumber(text, parseTemplate(format));
}

/** Enough digits to tell on which side of a half a double lies. */
const floatDigits = 100;

export const numberFormatFunctions: readonly Builtin[] = [
  toChar(numericType, (value) => value),
  toChar(int4Type, (value) => new Decimal(value, 0), asPrintf(Infinity)),
  toChar(int8Type, (value) => new Decimal(value, 0)),
  toChar(float4Type, (value) => Decimal.fromNumber(value, floatDigits), asPrintf(6)),
  toChar(float8Type, (value) => Decimal.fromNumber(value, floatDigits), asPrintf(15)),
  scalar('to_number', [textType, textType], numericType, toNumber, { volatility: 'stable' }),
];
