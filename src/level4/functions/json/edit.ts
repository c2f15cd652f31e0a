/** Functions that give a changed copy of JSON. Only the containers on the way to a change are taken apart. */
import { VarveError } from '../../../common/errors.ts';
import { addNew, mapped } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { jsonbType } from '../../../common/types/json.ts';
import { textType } from '../../../common/types/text.ts';
import {
  isContainer,
  jsonElements,
  jsonMember,
  jsonMembers,
  jsonTokens,
  quoteJson,
  unquote,
} from '../../../common/values/json-text.ts';
import { jsonbArray, jsonbObject } from '../../../common/values/jsonb.ts';
import { concatenated, type SqlArray } from '../../../common/values/sql-array.ts';
import { joinText, TextBuilder } from '../../../common/values/text-builder.ts';
import type { Value } from '../../../common/values/value.ts';
import { readText, settled } from '../../../common/values/weight.ts';
import { subscriptError } from '../array/subscript.ts';
import type { Builtin } from '../builtin.ts';
import { scalar } from '../define.ts';
import { flavors } from './flavor.ts';
import { pathIndex } from './read.ts';

/** What happens at the end of a path. `set` adds a missing item, where `replace` does not. */
type Edit =
  { readonly kind: 'delete' } | { readonly kind: 'set' | 'replace' | 'before' | 'after'; readonly json: string };

function flatList({ elements, dimensions }: SqlArray): readonly Value[] {
  if (dimensions.length > 1) throw subscriptError('wrong number of array subscripts');
  return elements;
}

function refuseScalar(json: string, action: string): void {
  if (!isContainer(json)) throw new VarveError(sqlState.invalid_parameter_value, `cannot ${action} scalar`);
}

function editPath(json: string, pathArray: SqlArray, edit: Edit): string {
  const path = flatList(pathArray);
  refuseScalar(json, edit.kind === 'delete' ? 'delete path in' : 'set path in');
  const hasNothingToChange = (json === '[]' || json === '{}') && (edit.kind === 'delete' || edit.kind === 'replace');
  return path.length === 0 || hasNothingToChange ? json : editFrom(json, path, 0, edit);
}

function editFrom(json: string, path: readonly Value[], level: number, edit: Edit): string {
  const step = path[level];
  if (typeof step !== 'string')
    throw new VarveError(sqlState.null_value_not_allowed, `path element at position ${level + 1} is null`);
  if (!isContainer(json)) return json;
  readText(step);
  const isLast = level === path.length - 1;
  if (json[0] === '{') {
    if (isLast) return editMember(json, step, edit);
    const inner = jsonMember(json, step);
    return inner === null
      ? json
      : editMember(json, step, { kind: 'set', json: editFrom(inner, path, level + 1, edit) });
  }
  const index = pathIndex(step);
  if (index === undefined) {
    throw new VarveError(
      sqlState.invalid_text_representation,
      `path element at position ${level + 1} is not an integer: "${step}"`,
    );
  }
  if (isLast) return editElement(json, index, edit);
  const inner = jsonElements(json).at(index);
  if (inner === undefined) return json;
  return editElement(json, index, { kind: 'set', json: editFrom(inner, path, level + 1, edit) });
}

function editMember(json: string, key: string, edit: Edit): string {
  const members = jsonMembers(json);
  const others = members.filter(([name]) => name !== key);
  const exists = others.length < members.length;
  if (edit.kind === 'delete') return jsonbObject(others);
  if (edit.kind === 'replace' && !exists) return json;
  if (exists && (edit.kind === 'before' || edit.kind === 'after')) {
    const hint = 'Try using the function jsonb_set to replace key value.';
    throw new VarveError(sqlState.invalid_parameter_value, 'cannot replace existing key', { hint });
  }
  return jsonbObject([...others, [key, edit.json]]);
}

function editElement(json: string, index: number, edit: Edit): string {
  const elements = jsonElements(json);
  const at = index < 0 ? elements.length + index : index;
  if (at < 0 || at >= elements.length) {
    if (edit.kind === 'delete' || edit.kind === 'replace') return json;
    return jsonbArray(at < 0 ? [edit.json, ...elements] : [...elements, edit.json]);
  }
  if (edit.kind === 'delete') return jsonbArray(elements.toSpliced(at, 1));
  if (edit.kind === 'set' || edit.kind === 'replace') return jsonbArray(elements.with(at, edit.json));
  return jsonbArray(elements.toSpliced(edit.kind === 'after' ? at + 1 : at, 0, edit.json));
}

function withoutKeys(json: string, keys: readonly Value[]): string {
  refuseScalar(json, 'delete from');
  const unwanted = new Set<Value>();
  for (const key of keys) addNew(unwanted, typeof key === 'string' ? settled(key) : key);
  if (json[0] === '{') return jsonbObject(jsonMembers(json).filter(([key]) => !unwanted.has(key)));
  return jsonbArray(jsonElements(json).filter((item) => item[0] !== '"' || !unwanted.has(unquote(item))));
}

function withoutIndex(json: string, index: number): string {
  refuseScalar(json, 'delete from');
  if (json[0] === '{')
    throw new VarveError(sqlState.invalid_parameter_value, 'cannot delete from object using integer index');
  return editElement(json, index, { kind: 'delete' });
}

function concatenate(a: string, b: string): string {
  if (a[0] === '{' && b[0] === '{') return jsonbObject(concatenated([a, b].map(jsonMembers)));
  return jsonbArray(concatenated([a, b].map((json) => (json[0] === '[' ? jsonElements(json) : [json]))));
}

function stripNulls(json: string, inArrays: boolean): string {
  if (json[0] === '{') {
    const members = jsonMembers(json).filter(([, value]) => value !== 'null');
    return `{${joinText(
      mapped(members, ([key, value]) => `${quoteJson(key)}:${stripNulls(value, inArrays)}`),
      ',',
    )}}`;
  }
  if (json[0] === '[') {
    const elements = jsonElements(json).filter((item) => !inArrays || item !== 'null');
    return `[${joinText(
      mapped(elements, (item) => stripNulls(item, inArrays)),
      ',',
    )}]`;
  }
  return json[0] === '"' ? quoteJson(unquote(json)) : json;
}

function pretty(json: string): string {
  const text = new TextBuilder();
  let depth = 0;
  let previous = '';
  for (const token of jsonTokens(json)) {
    const closes = token === ']' || token === '}';
    if (closes) depth--;
    if (closes || previous === '[' || previous === '{' || previous === ',') text.add(`\n${'    '.repeat(depth)}`);
    if (token === '[' || token === '{') depth++;
    text.add(token === ':' ? ': ' : token);
    previous = token;
  }
  return text.toString();
}

function setLax(
  target: string | null,
  path: SqlArray | null,
  json: string | null,
  create: boolean | null,
  onNull: string | null,
): Value {
  if (target === null || path === null || create === null) return null;
  if (onNull !== null && (json !== null || onNull === 'use_json_null'))
    return editPath(target, path, { kind: create ? 'set' : 'replace', json: json ?? 'null' });
  if (onNull === 'return_target') return target;
  if (onNull === 'delete_key') return editPath(target, path, { kind: 'delete' });
  if (onNull === 'raise_exception')
    throw new VarveError(sqlState.null_value_not_allowed, 'JSON value must not be null');
  const message = 'null_value_treatment must be "delete_key", "return_target", "use_json_null", or "raise_exception"';
  throw new VarveError(sqlState.invalid_parameter_value, message);
}

const texts = arrayOf(textType);

export const editFunctions: Builtin[] = [
  ...['||', 'jsonb_concat'].map((name) => scalar(name, [jsonbType, jsonbType], jsonbType, concatenate)),
  scalar('-', [jsonbType, textType], jsonbType, (json: string, key: string) => withoutKeys(json, [key])),
  scalar('-', [jsonbType, texts], jsonbType, (json: string, keys: SqlArray) => withoutKeys(json, flatList(keys))),
  scalar('-', [jsonbType, int4Type], jsonbType, withoutIndex),
  scalar('#-', [jsonbType, texts], jsonbType, (json: string, path: SqlArray) =>
    editPath(json, path, { kind: 'delete' }),
  ),
  scalar(
    'jsonb_set',
    [jsonbType, texts, jsonbType, boolType],
    jsonbType,
    (target: string, path: SqlArray, json: string, create: boolean) =>
      editPath(target, path, { kind: create ? 'set' : 'replace', json }),
    { defaults: [true], paramNames: ['jsonb_in', 'path', 'replacement', 'create_if_missing'] },
  ),
  scalar('jsonb_set_lax', [jsonbType, texts, jsonbType, boolType, textType], jsonbType, setLax, {
    acceptsNull: true,
    defaults: [true, 'use_json_null'],
    paramNames: ['jsonb_in', 'path', 'replacement', 'create_if_missing', 'null_value_treatment'],
  }),
  scalar(
    'jsonb_insert',
    [jsonbType, texts, jsonbType, boolType],
    jsonbType,
    (target: string, path: SqlArray, json: string, after: boolean) =>
      editPath(target, path, { kind: after ? 'after' : 'before', json }),
    { defaults: [false], paramNames: ['jsonb_in', 'path', 'replacement', 'insert_after'] },
  ),
  ...flavors.map(({ name, type, finish }) =>
    scalar(
      `${name}_strip_nulls`,
      [type, boolType],
      type,
      (json: string, inArrays: boolean) => finish(stripNulls(json.trim(), inArrays)),
      { defaults: [false], paramNames: ['target', 'strip_in_arrays'] },
    ),
  ),
  scalar('jsonb_pretty', [jsonbType], textType, pretty),
];
