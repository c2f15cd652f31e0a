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
import { formatNumber } from './to-char.ts';
import { readNumber } from './to-number.ts';

type Rounding = (value: Decimal, scale: number) => Decimal;

const roundExact: Rounding = (value, scale) => value.round(scale);

/** A float shows no more digits than its type is sure of, and its halves go to the even side. */
function roundFloat(sureDigits: number): Rounding {
  return (value, wantedScale) => {
    const scale = Math.min(wantedScale, Math.max(sureDigits - String(value.abs().round(0)).length, 0));
    const [near, toZero] = [value.round(scale), value.truncate(scale)];
    const isHalf = value.isFinite && near.subtract(value).compare(value.subtract(toZero)) === 0;
    return isHalf && BigInt(toZero.units) % 2n === 0n ? toZero : near;
  };
}

function toChar<T extends Datum>(type: SqlType<T>, toDecimal: (value: T) => Decimal, round = roundExact): Builtin {
  const specialize = (): ((value: T, format: string) => string) => {
    let last = { format: '', template: parseTemplate('') };
    return (value, format) => {
      if (format !== last.format) last = { format, template: parseTemplate(format) };
      return formatNumber(toDecimal(value), last.template, round);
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
  toChar(int4Type, (value) => new Decimal(value, 0)),
  toChar(int8Type, (value) => new Decimal(value, 0)),
  toChar(float4Type, (value) => Decimal.fromNumber(value, floatDigits), roundFloat(6)),
  toChar(float8Type, (value) => Decimal.fromNumber(value, floatDigits), roundFloat(15)),
  scalar('to_number', [textType, textType], numericType, toNumber, { volatility: 'stable' }),
];
