/** Binds JSON_EXISTS, JSON_VALUE, JSON_QUERY and JSON_TABLE. */
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { int4Type } from '../../common/types/integer.ts';
import { isJsonType, jsonbType } from '../../common/types/json.ts';
import { jsonpathType } from '../../common/types/jsonpath.ts';
import { anyType } from '../../common/types/pseudo.ts';
import { recordType } from '../../common/types/record.ts';
import { type Field, type Locale, noTypmod } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import { holdsDomain } from '../../common/types/user.ts';
import { parsePath } from '../../common/values/path-syntax.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { setOf } from '../functions/define-set.ts';
import { isStructured } from '../functions/json/encode.ts';
import { answer, itemOf, leavesOf, type QueryContext, tableReader } from '../functions/json/path/query.ts';
import { rememberLast } from '../functions/remember.ts';
import type { Call, JsonQuery } from '../syntax/tree/expression.ts';
import { variablesOf } from './analysis.ts';
import type { Binder } from './binder.ts';
import { coerce, typed } from './coerce.ts';
import { call, type Expr } from './expr.ts';
import { mistake } from './mistake.ts';
import { withCatalog } from './object-types.ts';
import type { Overload } from './overloads.ts';

function fieldFor({ form, name = '', returning }: JsonQuery, binder: Binder): Field {
  const usual = { exists: boolType, value: textType, query: jsonbType, table: recordType, ordinality: int4Type };
  if (!returning) return { name, type: usual[form], typmod: noTypmod };
  const { type, typmod } = binder.names.type(returning);
  // A domain's checks are SQL, and so ON ERROR could not catch their failure.
  if (holdsDomain(type) || type.category === 'P' || type.name === 'bytea')
    throw mistake(
      sqlState.feature_not_supported,
      `${type.label} as the result of a SQL/JSON function is not supported`,
      returning,
    );
  return { name, type: withCatalog(type, binder), typmod };
}

/** A column of JSON_TABLE whose type has parts is read as JSON_QUERY would read it. */
function settled(column: JsonQuery, binder: Binder, names: Set<string>, at: Call): JsonQuery {
  const { name, columns, form } = column;
  if (name !== undefined && names.size === names.add(name).size)
    throw mistake(sqlState.duplicate_alias, `duplicate JSON_TABLE column or path name: ${name}`, at);
  if (columns) return { ...column, columns: columns.map((each) => settled(each, binder, names, at)) };
  const { type } = fieldFor(column, binder);
  return form === 'value' && (isJsonType(type) || isStructured(type)) ? { ...column, form: 'query' } : column;
}

export function bindJsonQuery(node: Call, written: JsonQuery, binder: Binder, given: readonly Expr[]): Overload | Expr {
  const query = written.columns ? settled(written, binder, new Set(), node) : written;
  const { passing = [] } = query;
  const leaves = query.columns ? leavesOf(query) : [query];
  const fields = leaves.map((leaf) => fieldFor(leaf, binder));
  const args = given.map((arg, i) => {
    const at = node.args[i];
    if (i < 2) return coerce(binder, arg, { type: i === 0 ? jsonbType : jsonpathType }, 'explicit', at);
    const field = fields[leaves.findIndex(({ onEmpty, onError }) => onEmpty === i || onError === i)];
    if (!field) return typed(binder, arg);
    if (variablesOf([arg]).size > 0)
      throw mistake(sqlState.datatype_mismatch, 'DEFAULT expression must not contain column references', at);
    const spelt = arg.type === jsonbType && field.type.element && at.start === at.end;
    return coerce(
      binder,
      spelt ? { kind: 'constant', type: field.type, value: new SqlArray([]), args: [] } : arg,
      field,
      'explicit',
      at,
    );
  });
  const contextOf = (values: readonly Value[], locale: Locale): QueryContext => ({
    args: values,
    locale,
    zoned: true,
    variable(name) {
      const at = 2 + passing.indexOf(name);
      return at < 2 ? undefined : itemOf(values[at], args[at].type, locale);
    },
  });
  const { name } = node.name;
  const types = args.map(({ type }) => type);
  if (query.columns) {
    const rowsOf = tableReader(query, fields);
    const produce = (values: Value[], locale: Locale): Value[] =>
      values[0] === null ? [] : rowsOf(String(values[0]), contextOf(values, locale));
    const traits = { columns: fields, acceptsNull: true, volatility: 'stable' } as const;
    const callee = { ...setOf(name, [anyType], recordType, () => produce, traits), variadic: true };
    return { callee, args, types: { args: types, returns: recordType } };
  }
  const [field] = fields;
  const pathOf = rememberLast(parsePath);
  const run = (values: Value[], locale: Locale): Value => {
    const [json, path] = values;
    if (json === null || path === null) return null;
    return answer(query, field, pathOf(String(path), locale), String(json), contextOf(values, locale));
  };
  const path = args[1];
  const readsZone =
    path.kind !== 'constant' ||
    /\.(date|time)\w*\(/.test(String(path.value)) ||
    [field.type, ...types].some((type) => type.category === 'D' || isStructured(type));
  return call(name, field.type, args, run, {
    strict: false,
    rest: 0,
    typmod: field.typmod,
    volatility: readsZone ? 'stable' : 'immutable',
    signature: `${field.type.oid} ${field.typmod} ${JSON.stringify({ ...query, returning: undefined })}`,
  });
}
