/** `json` keeps its text as it was written. `jsonb` keeps one spelling for each value, and can be compared. */

import { joined, malformed } from '../bytes.ts';
import { checkJson, stringifyJson } from '../values/json-syntax.ts';
import { jsonValue } from '../values/json-value.ts';
import { parseJsonb } from '../values/jsonb.ts';
import { compareJsonb, jsonbKey, rankJsonb } from '../values/jsonb-order.ts';
import type { BinaryForm, SqlType } from './sql-type.ts';
import { checkText, utf8Form } from './text.ts';

/** A string parameter is JSON text already, as it is with node-postgres. */
function parameterText(input: unknown): string {
  return checkText(typeof input === 'string' ? input : stringifyJson(input));
}

const print = (json: string): string => json;

const version = 1;

/** A version byte, then the text. */
export function versioned(name: string, parse: (text: string) => string): BinaryForm<string> {
  const text = utf8Form(parse, print);
  return {
    encode: (value, locale) => joined([Uint8Array.of(version), text.encode(value, locale)]),
    decode(input, locale) {
      if (input.take(1)[0] !== version) throw malformed(`unsupported ${name} version number`);
      return text.decode(input, locale);
    },
  };
}

export const jsonType: SqlType<string> = {
  oid: 114,
  arrayOid: 199,
  name: 'json',
  label: 'json',
  category: 'U',
  length: -1,
  parse: checkJson,
  print,
  binary: utf8Form(checkJson, print),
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
  binary: versioned('jsonb', parseJsonb),
  fromJs: (input) => parseJsonb(parameterText(input)),
};

/** Whether a type is `json` or `jsonb`, or a domain over one of them. */
export function isJsonType(type: SqlType): boolean {
  const { oid } = type.base ?? type;
  return oid === jsonType.oid || oid === jsonbType.oid;
}
