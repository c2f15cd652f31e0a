/**
 * The types that the system tables need. Those whose values are the oids of schema objects know no catalog here, and so
 * read and print numbers; the binder puts in their place types with the same oids that read and print names.
 */

import { append, mapped } from '../meter.ts';
import { SqlArray } from '../values/sql-array.ts';
import { joinText } from '../values/text-builder.ts';
import type { Int64, Value } from '../values/value.ts';
import { arrayOf } from './array.ts';
import { type CastRule, castRule } from './cast-rule.ts';
import { int2Type, int4Type, int8Type, oidType } from './integer.ts';
import type { Locale, SqlType } from './sql-type.ts';

function objectType(oid: number, arrayOid: number, name: string): SqlType<number> {
  return { ...oidType, oid, arrayOid, name, label: name, preferred: false };
}

export const regclassType = objectType(2205, 2210, 'regclass');
export const regtypeType = objectType(2206, 2211, 'regtype');
export const regnamespaceType = objectType(4089, 4090, 'regnamespace');
export const regprocType = objectType(24, 1008, 'regproc');
export const regprocedureType = objectType(2202, 2207, 'regprocedure');
export const regroleType = objectType(4096, 4097, 'regrole');
export const regoperType = objectType(2203, 2208, 'regoper');
export const regoperatorType = objectType(2204, 2209, 'regoperator');
export const regcollationType = objectType(4191, 4192, 'regcollation');
export const regconfigType = objectType(3734, 3735, 'regconfig');
export const regdictionaryType = objectType(3769, 3770, 'regdictionary');

export const objectTypes: readonly SqlType<number>[] = [
  regclassType,
  regtypeType,
  regnamespaceType,
  regprocType,
  regprocedureType,
  regroleType,
  regoperType,
  regoperatorType,
  regcollationType,
  regconfigType,
  regdictionaryType,
];

const integers: readonly SqlType<Int64>[] = [int2Type, int4Type, int8Type];

export const objectCasts: readonly CastRule[] = [
  ...objectTypes.flatMap((type) => [
    castRule(oidType, type, 'implicit'),
    castRule(type, oidType, 'implicit'),
    ...integers.map((integer) => castRule(integer, type, 'implicit', (value) => Number(value) >>> 0)),
    castRule(type, int4Type, 'assignment', (value) => value | 0),
    castRule(type, int8Type, 'assignment'),
  ]),
  castRule(regprocType, regprocedureType, 'implicit'),
  castRule(regprocedureType, regprocType, 'implicit'),
  castRule(regoperType, regoperatorType, 'implicit'),
  castRule(regoperatorType, regoperType, 'implicit'),
];

/** A vector is an array whose subscripts start at 0, and that is written with spaces between its elements. */
export function vector(elements: readonly Value[]): SqlArray {
  return new SqlArray(elements, [{ lower: 0, length: elements.length }]);
}

function vectorType(oid: number, element: SqlType): SqlType {
  const name = `${element.name}vector`;
  const parse = (text: string, locale: Locale): SqlArray => {
    const elements: Value[] = [];
    for (const [item] of text.matchAll(/\S+/g)) append(elements, element.parse(item, locale));
    return vector(elements);
  };
  const print = ({ elements }: SqlArray): string =>
    joinText(
      mapped(elements, (item) => String(item ?? '')),
      ' ',
    );
  const fromJs = (input: unknown, locale: Locale): SqlArray =>
    parse(Array.isArray(input) ? input.join(' ') : String(input), locale);
  return { ...arrayOf(element), oid, name, label: name, parse, print, fromJs };
}

export const int2vectorType = vectorType(22, int2Type);
export const oidvectorType = vectorType(30, oidType);
export const vectorTypes: readonly SqlType[] = [int2vectorType, oidvectorType];
