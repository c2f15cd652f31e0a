/** What JSON_EXISTS, JSON_VALUE, JSON_QUERY and the columns of JSON_TABLE make of the items that a path finds. */
import { append, mapped } from '../../../../common/meter.ts';
import { sqlState } from '../../../../common/sql-state.ts';
import { addMicros, instantOf, microsPerSecond } from '../../../../common/time/instant.ts';
import { offsetOfInstant, zoneNamed } from '../../../../common/time/zone.ts';
import { isJsonType } from '../../../../common/types/json.ts';
import { fitField } from '../../../../common/types/record.ts';
import type { Field, Locale, SqlType } from '../../../../common/types/sql-type.ts';
import { isContainer, jsonToText, quoteJson } from '../../../../common/values/json-text.ts';
import { jsonbArray, toJsonb } from '../../../../common/values/jsonb.ts';
import { type JsonPath, parsePath } from '../../../../common/values/path-syntax.ts';
import type { Int64, Value } from '../../../../common/values/value.ts';
import type { JsonQuery } from '../../../syntax/tree/expression.ts';
import { encoderFor, isStructured } from '../encode.ts';
import { readValue } from '../populate.ts';
import { PathRun } from './evaluate.ts';
import { fault, type Item, type PathContext, raise, softly, unlessFault } from './item.ts';
import { jsonOfItem } from './methods.ts';
import { printMoment } from './moment.ts';

/** The arguments of the call, among which are the values for ON EMPTY and ON ERROR. */
export interface QueryContext extends PathContext {
  readonly args: readonly Value[];
}

/** A value of PASSING. */
export function itemOf(value: Value, given: SqlType, locale: Locale): Item {
  const { name: type, category } = given.base ?? given;
  if (value === null) return 'null';
  if (category !== 'D') return toJsonb(encoderFor(given)(value, locale));
  // The types of this category are held as counts of days or microseconds.
  const count = value as Int64;
  if (type === 'date') return { type, local: instantOf(Number(count), 0), offset: 0 };
  if (type !== 'timestamptz') return { type: type === 'time' ? type : 'timestamp', local: count, offset: 0 };
  const offset = offsetOfInstant(count, zoneNamed(locale.timeZone));
  return { type, local: addMicros(count, offset * microsPerSecond), offset };
}

function scalarOf(item: Item, type: SqlType, locale: Locale): Value {
  if (typeof item === 'string' && isContainer(item))
    fault(sqlState.sql_json_scalar_required, 'JSON path expression in JSON_VALUE must return single scalar item');
  if (item === 'null') return null;
  if (isJsonType(type)) return jsonOfItem(item);
  if (typeof item !== 'string') return type.parse(printMoment(item, false), locale);
  return type.parse(item === 'true' || item === 'false' ? item[0] : (jsonToText(item) ?? ''), locale);
}

function resultOf(query: JsonQuery, found: readonly Item[], type: SqlType, locale: Locale): Value {
  const { form, wrapper, omitsQuotes } = query;
  const wraps = wrapper === 'unconditional' || (wrapper === 'conditional' && found.length > 1);
  if (!wraps && found.length > 1)
    fault(sqlState.more_than_one_sql_json_item, 'JSON path expression must return a single item');
  if (form === 'value') return scalarOf(found[0], type, locale);
  const json = wraps ? jsonbArray(mapped(found, jsonOfItem)) : jsonOfItem(found[0]);
  if (omitsQuotes && json[0] === '"') return type.parse(jsonToText(json) ?? '', locale);
  return isStructured(type) ? readValue(type, json, null, locale) : type.parse(json, locale);
}

export function answer(query: JsonQuery, field: Field, path: JsonPath, json: string, context: QueryContext): Value {
  const { form, onEmpty, onError } = query;
  const { type } = field;
  const { args, locale } = context;
  const run = new PathRun(path, json, context, onError !== 'error');
  const compute = (): Value | undefined => {
    if (form === 'exists') {
      const found = run.exists();
      return type.name === 'int4' ? Number(found) : type.parse(String(found), locale);
    }
    const found: Item[] = [];
    run.collect(found);
    return found.length > 0 ? resultOf(query, found, type, locale) : undefined;
  };
  const fitted = (value: Value | undefined): Value | undefined =>
    value === null || value === undefined ? value : fitField(field, value);
  const value = unlessFault(
    () => softly(() => fitted(compute())),
    (failure) => (onError === 'error' ? raise(failure) : onError !== undefined ? args[onError] : null),
  );
  if (value !== undefined) return value;
  if (onEmpty === 'error')
    raise({ code: sqlState.no_sql_json_item, message: 'no SQL/JSON item found for specified path' });
  return onEmpty === undefined ? null : args[onEmpty];
}

/** The columns that have values, in the order in which they were written. */
export function leavesOf({ columns = [] }: JsonQuery): JsonQuery[] {
  return columns.flatMap((column) => (column.columns ? leavesOf(column) : [column]));
}

/** The rows of JSON_TABLE. Those of sibling NESTED paths follow one another, each with NULL in the others' columns. */
export function tableReader(
  table: JsonQuery,
  fields: readonly Field[],
): (json: string, context: QueryContext) => Value[][] {
  const leaves = leavesOf(table);
  const paths = new Map<JsonQuery, JsonPath>();
  const read = (part: JsonQuery): void => {
    paths.set(part, parsePath(part.path ?? `$.${quoteJson(part.name ?? '')}`));
    part.columns?.forEach(read);
  };
  read(table);
  const pathOf = (part: JsonQuery): JsonPath => paths.get(part) ?? parsePath('$');
  const addRows = (part: JsonQuery, json: string, outer: Value[], context: QueryContext, rows: Value[][]): void => {
    const found: Item[] = [];
    const run = new PathRun(pathOf(part), json, context, table.onError !== 'error');
    unlessFault(() => run.collect(found), table.onError === 'error' ? raise : () => found.splice(0));
    const { columns = [] } = part;
    for (const [n, item] of found.map(jsonOfItem).entries()) {
      const row = leaves.map((leaf, i) => {
        if (!columns.includes(leaf)) return outer[i] ?? null;
        return leaf.form === 'ordinality' ? n + 1 : answer(leaf, fields[i], pathOf(leaf), item, context);
      });
      const before = rows.length;
      for (const nested of columns) if (nested.columns) addRows(nested, item, row, context, rows);
      if (rows.length === before) append(rows, row);
    }
  };
  return (json, context) => {
    const rows: Value[][] = [];
    addRows(table, json, [], context, rows);
    return rows;
  };
}
