/** `json` keeps its text as it was written. `jsonb` keeps one spelling for each value, and can be compared. */

import { checkJson, stringifyJson } from '../values/json-syntax.ts';
import { jsonValue } from '../values/json-value.ts';
import { parseJsonb } from '../values/jsonb.ts';
import { compareJsonb, jsonbKey, rankJsonb } from '../values/jsonb-order.ts';
import type { SqlType } from './sql-type.ts';
import { checkText } from './text.ts';

/** A string parameter is JSON text already, as it is with node-postgres. */
function parameterText(input: unknown): string {
  return checkText(typeof input === 'string' ? input : stringifyJson(input));
}

export const jsonType: SqlType<string> = {
  oid: 114,
  arrayOid: 199,
  name: 'json',
  label: 'json',
  category: 'U',
  length: -1,
  parse: checkJson,
  print: (json) => json,
  toJs: jsonValue,
  fromJs: (input) => checkJson(parameterText(input)),
};

export const jsonbType: SqlType<string> = {
  ...jsonType,
  oid: 3802,
  arrayOid: 3807,
  name: 'jsonb',
  label: 'jsonb',
  ordering: { compare: compareJsonb, rank: rankJsonb, hashKey: jsonbKey },
  parse: parseJsonb,
  fromJs: (input) => parseJsonb(parameterText(input)),
};

/** Whether a type is `json` or `jsonb`, or a domain over one of them. */
export function isJsonType(type: SqlType): boolean {
  const { oid } = type.base ?? type;
  return oid === jsonType.oid || oid === jsonbType.oid;
}
