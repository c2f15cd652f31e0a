/** Functions that look into JSON. A step that finds nothing gives NULL, not an error. */

import { mapped, spend } from '../../../common/meter.ts';
import { arrayOf } from '../../../common/types/array.ts';
import { boolType } from '../../../common/types/boolean.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { jsonbType } from '../../../common/types/json.ts';
import { recordOf } from '../../../common/types/record.ts';
import { type Field, noTypmod, type SqlType } from '../../../common/types/sql-type.ts';
import { textType } from '../../../common/types/text.ts';
import {
  jsonElements,
  jsonKind,
  jsonMember,
  jsonMembers,
  jsonToText,
  quoteJson,
} from '../../../common/values/json-text.ts';
import { containing } from '../../../common/values/jsonb-order.ts';
import type { SqlArray } from '../../../common/values/sql-array.ts';
import { findText } from '../../../common/values/text-builder.ts';
import type { Value } from '../../../common/values/value.ts';
import { readText } from '../../../common/values/weight.ts';
import type { Builtin, CallContext } from '../builtin.ts';
import { generic, scalar } from '../define.ts';
import { setOf } from '../define-set.ts';
import { rememberLast } from '../remember.ts';
import { expectKind, type Flavor, flavors } from './flavor.ts';

const texts = arrayOf(textType);

/** A step of a path as an index into an array, if it spells one. */
export function pathIndex(step: string): number | undefined {
  const index = Number(step);
  return /^[ \t\n\r\v\f]*[+-]?\d+$/.test(step) && (index | 0) === index ? index : undefined;
}

function field(json: string, key: string): string | null {
  return jsonKind(json) === 'object' ? jsonMember(json, key) : null;
}

function element(json: string, index: number): string | null {
  return jsonKind(json) === 'array' ? (jsonElements(json).at(index) ?? null) : null;
}

/** To `->` alone, a `jsonb` scalar is an array of one element. */
function jsonbElement(json: string, index: number): string | null {
  return element(json[0] === '[' || json[0] === '{' ? json : `[${json}]`, index);
}

export function atPath(json: string, path: readonly Value[]): string | null {
  let found: string | null = json.trim();
  for (const step of path) {
    if (found === null || typeof step !== 'string') return null;
    readText(step);
    const index: number | undefined = found[0] === '[' ? pathIndex(step) : undefined;
    found = index === undefined ? field(found, step) : element(found, index);
  }
  return found;
}

function column(name: string, type: SqlType): Field {
  return { name, type, typmod: noTypmod };
}

/** The functions that give parts of a value: as JSON, or with `asText` as `->>` and the `_text` functions do. */
function extractors({ name, type }: Flavor, asText: boolean): Builtin[] {
  const returns = asText ? textType : type;
  const result = asText ? jsonToText : (json: string | null): string | null => json;
  const [arrow, pathArrow, suffix] = asText ? ['->>', '#>>', '_text'] : ['->', '#>', ''];
  const at = name === 'jsonb' ? jsonbElement : element;
  const each = `${name}_each${suffix}`;
  const elements = `${name}_array_elements${suffix}`;
  const pair = [column('key', textType), column('value', returns)];
  const memberRows = (json: string): Value[] =>
    mapped(jsonMembers(expectKind(json, 'object', each)), ([key, value]) => [key, result(value)]);
  const elementRows = (json: string): Value[] =>
    mapped(jsonElements(expectKind(json, 'array', elements)), (value) => [result(value)]);
  const extract = (json: string, path: readonly Value[]): Value => result(atPath(json, path));
  return [
    scalar(arrow, [type, textType], returns, (json: string, key: string) => result(field(json, key))),
    scalar(arrow, [type, int4Type], returns, (json: string, index: number) => result(at(json, index))),
    scalar(pathArrow, [type, texts], returns, (json: string, path: SqlArray) => extract(json, path.elements)),
    scalar(`${name}_extract_path${suffix}`, [type, textType], returns, extract, { variadic: true }),
    setOf(each, [type], recordOf(pair), () => memberRows, { columns: pair }),
    setOf(elements, [type], returns, () => elementRows, { columns: pair.slice(1) }),
  ];
}

function inspectors({ name, type }: Flavor): Builtin[] {
  const length = `${name}_array_length`;
  const keys = `${name}_object_keys`;
  const keysOf = (json: string): Value[] => jsonMembers(expectKind(json, 'object', keys)).map(([key]) => key);
  return [
    scalar(`${name}_typeof`, [type], textType, jsonKind),
    scalar(length, [type], int4Type, (json: string) => jsonElements(expectKind(json, 'array', length)).length),
    setOf(keys, [type], textType, () => keysOf),
  ];
}

/** Whether a string is a key of the object, an element of the array, or the value itself. */
function hasKey(json: string, key: Value): boolean {
  const quoted = readText(quoteJson(String(key)));
  spend(64 + json.length);
  if (findText(json, quoted) < 0) return false;
  if (json[0] === '{') return jsonMember(json, String(key)) !== null;
  return json[0] === '[' ? jsonElements(json).includes(quoted) : json === quoted;
}

function containment(): (whole: string, part: string, context: CallContext) => boolean {
  const testFor = rememberLast(containing);
  return (whole, part, context) => testFor(part, context)(whole);
}

function hasAnyKey(json: string, keys: SqlArray): boolean {
  return keys.elements.some((key) => key !== null && hasKey(json, key));
}

function hasAllKeys(json: string, keys: SqlArray): boolean {
  return keys.elements.every((key) => key === null || hasKey(json, key));
}

export const readFunctions: Builtin[] = [
  ...flavors.flatMap((flavor) => [...extractors(flavor, false), ...extractors(flavor, true), ...inspectors(flavor)]),
  generic('@>', [jsonbType, jsonbType], boolType, containment),
  generic('<@', [jsonbType, jsonbType], boolType, () => {
    const contains = containment();
    return (part: string, whole: string, context: CallContext) => contains(whole, part, context);
  }),
  ...['?', 'jsonb_exists'].map((name) => scalar(name, [jsonbType, textType], boolType, hasKey)),
  ...['?|', 'jsonb_exists_any'].map((name) => scalar(name, [jsonbType, texts], boolType, hasAnyKey)),
  ...['?&', 'jsonb_exists_all'].map((name) => scalar(name, [jsonbType, texts], boolType, hasAllKeys)),
];
