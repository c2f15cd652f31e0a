/**
 * The types whose values are the oids of schema objects. These know no catalog, and so read and print numbers; the
 * binder puts in their place types with the same oids that read and print names.
 */
import type { Int64 } from '../values/value.ts';
import { type CastRule, castRule } from './cast-rule.ts';
import { int2Type, int4Type, int8Type, oidType } from './integer.ts';
import type { SqlType } from './sql-type.ts';

function objectType(oid: number, arrayOid: number, name: string): SqlType<number> {
  return { ...oidType, oid, arrayOid, name, label: name, preferred: false };
}

export const regclassType = objectType(2205, 2210, 'regclass');
export const regtypeType = objectType(2206, 2211, 'regtype');
export const regnamespaceType = objectType(4089, 4090, 'regnamespace');

export const objectTypes: readonly SqlType<number>[] = [regclassType, regtypeType, regnamespaceType];

const integers: readonly SqlType<Int64>[] = [int2Type, int4Type, int8Type];

export const objectCasts: readonly CastRule[] = objectTypes.flatMap((type) => [
  castRule(oidType, type, 'implicit'),
  castRule(type, oidType, 'implicit'),
  ...integers.map((integer) => castRule(integer, type, 'implicit', (value) => Number(value) >>> 0)),
  castRule(type, int4Type, 'assignment', (value) => value | 0),
  castRule(type, int8Type, 'assignment'),
]);
