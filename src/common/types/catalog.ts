/** The built-in types, by name and by oid. */

import { aclitemType } from './aclitem.ts';
import { arrayOf } from './array.ts';
import { bitType, varbitType } from './bit.ts';
import { boolType } from './boolean.ts';
import { byteaType } from './bytea.ts';
import { dateType } from './date.ts';
import { float4Type, float8Type } from './float.ts';
import { int2Type, int4Type, int8Type, oidType, xidType } from './integer.ts';
import { intervalType } from './interval.ts';
import { jsonbType, jsonType } from './json.ts';
import { jsonpathType } from './jsonpath.ts';
import { cidrType, inetType } from './network.ts';
import { numericType } from './numeric.ts';
import { objectTypes, vectorTypes } from './object.ts';
import { pseudoTypes } from './pseudo.ts';
import { recordType } from './record.ts';
import { refcursorType } from './refcursor.ts';
import { noTypmod, type SqlType } from './sql-type.ts';
import { bpcharType, charType, nameType, textType, varcharType } from './text.ts';
import { tidType } from './tid.ts';
import { timeType } from './time.ts';
import { timestampType, timestamptzType } from './timestamp.ts';
import { uuidType } from './uuid.ts';

/** Every built-in type but the arrays, which `arrayOf` derives. */
export const builtinTypes: readonly SqlType[] = [
  ...[boolType, int2Type, int4Type, int8Type, oidType, xidType, float4Type, float8Type, numericType],
  ...[textType, varcharType, bpcharType, nameType, charType, byteaType, uuidType, tidType, jsonType, jsonbType],
  ...[dateType, timeType, timestampType, timestamptzType, intervalType, recordType],
  ...[bitType, varbitType, inetType, cidrType],
  aclitemType,
  refcursorType,
  jsonpathType,
  ...objectTypes,
  ...vectorTypes,
  ...pseudoTypes,
];

const withArrays = builtinTypes.flatMap((type) => (type.arrayOid === 0 ? [type] : [type, arrayOf(type)]));
const byName = new Map(withArrays.map((type) => [type.name, type]));
const byOid = new Map(withArrays.map((type) => [type.oid, type]));

/** Takes the name in `pg_type`: `int4` or `_int4`, not `integer`. */
export function typeByName(name: string): SqlType | undefined {
  return byName.get(name);
}

export function typeByOid(oid: number): SqlType | undefined {
  return byOid.get(oid);
}

/** The type's name as SQL spells it, with its modifier: `character varying(20)[]`. */
export function formatType(type: SqlType, typmod: number = noTypmod): string {
  return typmod !== noTypmod && type.modifier ? type.modifier.label(typmod) : type.label;
}
