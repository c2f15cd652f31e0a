/** Writing SQL values as JSON, as `to_json` does. The way is chosen once for a type, not for each value. */
import { VarveError } from '../../../common/errors.ts';
import { mapped } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { float4Type, float8Type } from '../../../common/types/float.ts';
import { int2Type, int4Type, int8Type } from '../../../common/types/integer.ts';
import { isJsonType } from '../../../common/types/json.ts';
import { numericType } from '../../../common/types/numeric.ts';
import type { Field, Locale, SqlType } from '../../../common/types/sql-type.ts';
import { timestampType, timestamptzType } from '../../../common/types/timestamp.ts';
import { quoteJson } from '../../../common/values/json-text.ts';
import { checkJsonLength } from '../../../common/values/jsonb.ts';
import { foldArray, type SqlArray } from '../../../common/values/sql-array.ts';
import { joinText } from '../../../common/values/text-builder.ts';
import type { Datum, Value } from '../../../common/values/value.ts';
import { readText } from '../../../common/values/weight.ts';
import type { Flavor } from './flavor.ts';

export type Encoder = (value: Value, locale: Locale) => string;

const numberTypes = [int2Type, int4Type, int8Type, float4Type, float8Type, numericType];

/** `separator` stands between the outermost items of an array or record. */
export function encoderFor(type: SqlType, separator = ','): Encoder {
  const encode = datumEncoder(type.base ?? type, separator);
  return (value, locale) => (value === null ? 'null' : encode(value, locale));
}

/** Writes a value as the quoted key of an object. */
export function keyEncoderFor(type: SqlType, { nullKeyCode }: Flavor): Encoder {
  const encode = encoderFor(type);
  const isScalar = !isStructured(type) && !isJsonType(type);
  return (value, locale) => {
    if (value === null) throw new VarveError(nullKeyCode, 'null value not allowed for object key');
    if (!isScalar)
      throw new VarveError(sqlState.invalid_parameter_value, 'key value must be scalar, not array, composite, or json');
    const json = encode(value, locale);
    return readText(json)[0] === '"' ? json : `"${json}"`;
  };
}

export function isStructured(type: SqlType): boolean {
  const { element, fields } = type.base ?? type;
  return element !== undefined || fields !== undefined;
}

export function enclose(opener: string, items: readonly string[], separator: string, closer: string): string {
  checkJsonLength(items.reduce((length, item) => length + item.length + separator.length, 0));
  return opener + joinText(items, separator) + closer;
}

function datumEncoder(type: SqlType, separator: string): (value: Datum, locale: Locale) => string {
  if (type.element) return arrayEncoder(type.element, separator);
  if (type.fields) return recordEncoder(type.fields, separator);
  if (isJsonType(type) || type.oid === boolType.oid) return (value) => String(value);
  if (numberTypes.some(({ oid }) => oid === type.oid)) {
    return (value, locale) => {
      const text = type.print(value, locale);
      return /^-?\d/.test(text) ? text : JSON.stringify(text);
    };
  }
  if (type.oid === timestampType.oid || type.oid === timestamptzType.oid) {
    return (value, locale) => `"${toIso8601(type.print(value, locale))}"`;
  }
  return (value, locale) => quoteJson(type.print(value, locale));
}

/** A `T` before the time, and minutes in the zone's offset. */
function toIso8601(timestamp: string): string {
  return timestamp.replace(' ', 'T').replace(/[+-]\d\d(?=$| BC)/, '$&:00');
}

function arrayEncoder(element: SqlType, separator: string): (value: Datum, locale: Locale) => string {
  const encode = encoderFor(element);
  return (value, locale) => {
    const array = value as SqlArray;
    return foldArray(
      array,
      (item) => encode(item, locale),
      (items, axis) => enclose('[', items, axis === 0 ? separator : ',', ']'),
    );
  };
}

function recordEncoder(fields: readonly Field[], separator: string): (value: Datum, locale: Locale) => string {
  const parts = fields.map(({ name, type }) => ({ key: `${JSON.stringify(name)}:`, encode: encoderFor(type) }));
  return (value, locale) => {
    const tuple = value as readonly Value[];
    const members = mapped(parts, ({ key, encode }, i) => key + encode(tuple[i] ?? null, locale));
    return enclose('{', members, separator, '}');
  };
}
