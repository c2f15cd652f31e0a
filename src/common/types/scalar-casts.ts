/** The rows of PostgreSQL's `pg_cast` for numbers, strings and booleans. */
import { unsupported } from '../errors.ts';
import { Decimal } from '../values/decimal.ts';
import type { Int64 } from '../values/value.ts';
import { boolType } from './boolean.ts';
import { type CastRule, castRule } from './cast-rule.ts';
import { checkFloat4, float4Type, float8Type, floatOutOfRange, roundHalfEven } from './float.ts';
import { checkInt2, checkInt4, checkInt8, int2Type, int4Type, int8Type, oidType, outOfRange } from './integer.ts';
import { numericType } from './numeric.ts';
import type { SqlType } from './sql-type.ts';
import {
  bpcharType,
  charType,
  clipName,
  nameType,
  parseChar,
  printChar,
  textType,
  trimPadding,
  varcharType,
} from './text.ts';

function wholeUnits(value: Decimal, label: string): Int64 {
  if (!value.isFinite) throw unsupported(`converting ${value.isNaN ? 'NaN' : 'infinity'} to ${label}`);
  return value.round(0).units;
}

function decimalToFloat(value: Decimal): number {
  const float = value.toNumber();
  if (value.isFinite && !Number.isFinite(float)) throw floatOutOfRange('overflow');
  if (float === 0 && value.units !== 0) throw floatOutOfRange('underflow');
  return float;
}

function integerCasts(type: SqlType<Int64>, check: (value: Int64) => Int64): CastRule[] {
  const fromFloat = (value: number): Int64 => check(roundHalfEven(value));
  return [
    castRule(type, float4Type, 'implicit', (value) => Math.fround(Number(value))),
    castRule(type, float8Type, 'implicit', type === int8Type ? (value) => Number(value) : undefined),
    castRule(type, numericType, 'implicit', (value) => new Decimal(value, 0)),
    castRule(float4Type, type, 'assignment', fromFloat),
    castRule(float8Type, type, 'assignment', fromFloat),
    castRule(numericType, type, 'assignment', (value) => check(wholeUnits(value, type.label))),
  ];
}

function int8ToOid(value: Int64): number {
  if (value < 0 || value >= 2 ** 32) throw outOfRange('OID');
  return Number(value);
}

function int4ToChar(value: number): string {
  if (value < -128 || value > 127) throw outOfRange('"char"');
  return value === 0 ? '' : String.fromCharCode(value & 0xff);
}

export const scalarCasts: readonly CastRule[] = [
  castRule(int2Type, int4Type, 'implicit'),
  castRule(int2Type, int8Type, 'implicit'),
  castRule(int4Type, int8Type, 'implicit'),
  castRule(int4Type, int2Type, 'assignment', checkInt2),
  castRule(int8Type, int2Type, 'assignment', checkInt2),
  castRule(int8Type, int4Type, 'assignment', checkInt4),
  ...integerCasts(int2Type, checkInt2),
  ...integerCasts(int4Type, checkInt4),
  ...integerCasts(int8Type, checkInt8),

  castRule(float4Type, float8Type, 'implicit'),
  castRule(float8Type, float4Type, 'assignment', checkFloat4),
  castRule(float4Type, numericType, 'assignment', (value) => Decimal.fromNumber(value, 6)),
  castRule(float8Type, numericType, 'assignment', (value) => Decimal.fromNumber(value, 15)),
  castRule(numericType, float4Type, 'implicit', (value) => checkFloat4(decimalToFloat(value))),
  castRule(numericType, float8Type, 'implicit', decimalToFloat),

  castRule(int2Type, oidType, 'implicit', (value) => value >>> 0),
  castRule(int4Type, oidType, 'implicit', (value) => value >>> 0),
  castRule(int8Type, oidType, 'implicit', int8ToOid),
  castRule(oidType, int4Type, 'assignment', (value) => value | 0),
  castRule(oidType, int8Type, 'assignment'),

  castRule(int4Type, boolType, 'explicit', (value) => value !== 0),
  castRule(boolType, int4Type, 'explicit', (value) => Number(value)),
  ...[textType, varcharType, bpcharType].flatMap((type) => [
    castRule(boolType, type, 'assignment', (value) => String(value)),
    castRule(type, nameType, 'implicit', (text) => clipName(type === bpcharType ? trimPadding(text) : text)),
    castRule(nameType, type, type === textType ? 'implicit' : 'assignment'),
    castRule(type, charType, 'assignment', parseChar),
    castRule(charType, type, type === textType ? 'implicit' : 'assignment', printChar),
  ]),
  castRule(textType, varcharType, 'implicit'),
  castRule(textType, bpcharType, 'implicit'),
  castRule(varcharType, textType, 'implicit'),
  castRule(varcharType, bpcharType, 'implicit'),
  castRule(bpcharType, textType, 'implicit', trimPadding),
  castRule(bpcharType, varcharType, 'implicit', trimPadding),
  castRule(charType, int4Type, 'explicit', (value) => (value.charCodeAt(0) << 24) >> 24),
  castRule(int4Type, charType, 'explicit', int4ToChar),
];
