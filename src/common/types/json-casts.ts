/** Casts between `json` and `jsonb`, and from a `jsonb` scalar to the SQL type of its kind. */
import { VarveError } from '../errors.ts';
import { sqlState } from '../sql-state.ts';
import { type JsonKind, jsonKind } from '../values/json-text.ts';
import { jsonNumber, toJsonb } from '../values/jsonb.ts';
import type { Int64, Value } from '../values/value.ts';
import { boolType } from './boolean.ts';
import type { CastRule } from './cast-rule.ts';
import { float4Type, float8Type } from './float.ts';
import { checkInt2, checkInt4, checkInt8, int2Type, int4Type, int8Type } from './integer.ts';
import { jsonbType, jsonType } from './json.ts';
import { numericType } from './numeric.ts';
import type { Locale, SqlType } from './sql-type.ts';

function fromScalar(kind: JsonKind, to: SqlType, convert?: (json: string) => Value): CastRule {
  const apply = (json: string, locale: Locale): Value => {
    if (json === 'null') return null;
    const found = jsonKind(json);
    if (found !== kind)
      throw new VarveError(sqlState.invalid_parameter_value, `cannot cast jsonb ${found} to type ${to.label}`);
    return convert ? convert(json) : to.parse(json, locale);
  };
  return { from: jsonbType, to, context: 'explicit', apply };
}

function toInteger(to: SqlType, check: (value: Int64) => Int64): CastRule {
  return fromScalar('number', to, (json) => check(jsonNumber(json).round(0).units));
}

export const jsonCasts: CastRule[] = [
  { from: jsonType, to: jsonbType, context: 'assignment', apply: toJsonb },
  { from: jsonbType, to: jsonType, context: 'assignment' },
  fromScalar('boolean', boolType),
  fromScalar('number', numericType),
  fromScalar('number', float4Type),
  fromScalar('number', float8Type),
  toInteger(int2Type, checkInt2),
  toInteger(int4Type, checkInt4),
  toInteger(int8Type, checkInt8),
];
