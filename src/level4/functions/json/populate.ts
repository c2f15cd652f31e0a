/** Functions that read JSON objects into records. The shape to fill is the type that the call returns. */
import { VarveError } from '../../../common/errors.ts';
import { mapped, reserveEntry } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { isJsonType } from '../../../common/types/json.ts';
import { anyelementType } from '../../../common/types/pseudo.ts';
import { fitField, recordType } from '../../../common/types/record.ts';
import type { Field, Locale, SqlType } from '../../../common/types/sql-type.ts';
import { jsonElements, jsonKind, jsonMembers, unquote } from '../../../common/values/json-text.ts';
import { checkDimensionCount, concatenated, type Dimension, SqlArray } from '../../../common/values/sql-array.ts';
import type { Value } from '../../../common/values/value.ts';
import type { Builtin } from '../builtin.ts';
import { generic } from '../define.ts';
import { setOf } from '../define-set.ts';
import { expectKind, type Flavor, flavors } from './flavor.ts';

type Tuple = readonly Value[];

/** A field that the object does not name keeps its value in `base`. */
function readRecord(fields: readonly Field[], json: string, base: Tuple | null, locale: Locale): Tuple {
  const members = new Map<string, string>();
  for (const [key, value] of jsonMembers(json)) reserveEntry(members.set(key, value));
  return mapped(fields, (field, i) => {
    const member = members.get(field.name);
    const old = base?.[i] ?? null;
    if (member === undefined) return old;
    const value = readValue(field.type, member, old, locale);
    return value === null ? null : fitField(field, value);
  });
}

export function readValue(type: SqlType, json: string, old: Value, locale: Locale): Value {
  if (json === 'null') return null;
  if (isJsonType(type)) return type.parse(json, locale);
  if (json[0] === '"') return type.parse(unquote(json), locale);
  const { element, fields } = type.base ?? type;
  if (element) return readArray(element, json, locale);
  if (!fields) return type.parse(json, locale);
  if (json[0] !== '{')
    throw new VarveError(sqlState.invalid_parameter_value, `expected a JSON object for a value of type ${type.label}`);
  return readRecord(fields, json, Array.isArray(old) ? old : null, locale);
}

/** The first element says how many dimensions there are. */
function readArray(element: SqlType, json: string, locale: Locale): SqlArray {
  const dimensions: Dimension[] = [];
  let items = [json];
  do {
    if (items.some((item) => item[0] !== '['))
      throw new VarveError(sqlState.invalid_text_representation, 'expected JSON array');
    const rows = mapped(items, jsonElements);
    const { length } = rows[0];
    if (rows.some((row) => row.length !== length)) {
      const detail = 'Multidimensional arrays must have sub-arrays with matching dimensions.';
      throw new VarveError(sqlState.invalid_text_representation, 'malformed JSON array', { detail });
    }
    checkDimensionCount(dimensions.push({ lower: 1, length }));
    items = concatenated(rows);
  } while (items.length > 0 && jsonKind(items[0]) === 'array');
  const elements = mapped(items, (item) => readValue(element, item, null, locale));
  return new SqlArray(elements, dimensions);
}

function recordReader(name: string, type: SqlType): (base: Tuple | null, json: string | null, locale: Locale) => Value {
  const { fields, oid } = type.base ?? type;
  if (fields)
    return (base, json, locale) =>
      json === null ? base : readRecord(fields, expectKind(json, 'object', name), base, locale);
  if (oid !== recordType.oid)
    throw new VarveError(sqlState.datatype_mismatch, `first argument of ${name} must be a row type`);
  const hint = 'Call the function in the FROM clause with a column definition list.';
  throw new VarveError(sqlState.feature_not_supported, `could not determine row type for result of ${name}`, { hint });
}

function setReader(name: string, type: SqlType): (base: Tuple | null, json: string | null, locale: Locale) => Value[] {
  const read = recordReader(name, type);
  return (base, json, locale) =>
    json === null ? [] : mapped(jsonElements(expectKind(json, 'array', name)), (item) => read(base, item, locale));
}

function withoutBase<R>(read: (base: null, json: string, locale: Locale) => R): (json: string, locale: Locale) => R {
  return (json, locale) => read(null, json, locale);
}

function populators({ name, type }: Flavor): Builtin[] {
  const traits = { volatility: 'stable', acceptsNull: true } as const;
  const populate = `${name}_populate_record`;
  const convert = `${name}_to_record`;
  const withBase = [anyelementType, type];
  return [
    generic(populate, withBase, anyelementType, ({ returns }) => recordReader(populate, returns), traits),
    setOf(`${populate}set`, withBase, anyelementType, ({ returns }) => setReader(`${populate}set`, returns), traits),
    generic(convert, [type], recordType, ({ returns }) => withoutBase(recordReader(convert, returns)), traits),
    setOf(
      `${convert}set`,
      [type],
      recordType,
      ({ returns }) => withoutBase(setReader(`${convert}set`, returns)),
      traits,
    ),
  ];
}

export const populateFunctions: Builtin[] = flavors.flatMap(populators);
