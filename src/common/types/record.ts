/**
 * Records and composite types. A value is the array of its fields' values. One that was stored before its type
 * gained a field is shorter than the type, and the fields that it lacks are NULL.
 */

import { int32s, joined, sized } from '../bytes.ts';
import { unsupported, VarveError } from '../errors.ts';
import { mapped, spendStep } from '../meter.ts';
import { sqlState } from '../sql-state.ts';
import { joinText, replaceCharacters } from '../values/text-builder.ts';
import type { Datum, Value } from '../values/value.ts';
import { readText } from '../values/weight.ts';
import { checkTypeOid, fromBinary, toBinary } from './binary.ts';
import { collatorOf, orderingIn } from './collation.ts';
import { type BinaryForm, type Field, type Locale, noTypmod, type Ordering, type SqlType } from './sql-type.ts';
import { checkText, utf8Form } from './text.ts';
import { comparePart, partKey, rankPart } from './tuple-order.ts';

type Tuple = readonly Value[];

export interface CompositeDefinition {
  readonly oid: number;
  readonly arrayOid: number;
  readonly name: string;
  readonly fields: readonly Field[];
}

const anonymous = { oid: 2249, arrayOid: 2287, name: 'record' };
const needsQuotes = /^$|[()",\\ \t\n\r\v\f]/;

function refuse(action: string): never {
  throw unsupported(`${action} of anonymous composite types`);
}

/** Any record, as a function's parameter. It has no fields, so its values can be neither read nor printed. */
export const recordType: SqlType = {
  ...anonymous,
  label: 'record',
  category: 'P',
  length: -1,
  parse: () => refuse('input'),
  print: () => refuse('output'),
  binary: utf8Form(
    () => refuse('input'),
    () => refuse('output'),
  ),
  fromJs: () => refuse('input'),
};

/** The type of `ROW(…)` or of a subquery's row. */
export function recordOf(fields: readonly Field[]): SqlType {
  return { ...compositeType({ ...anonymous, fields }), category: 'P' };
}

export function compositeType({ oid, arrayOid, name, fields }: CompositeDefinition): SqlType {
  const type: SqlType<Tuple> = {
    oid,
    arrayOid,
    name,
    label: name,
    category: 'C',
    length: -1,
    fields,
    ordering: recordOrdering(fields),
    parse: (text, locale) => parseRecord(fields, text, locale),
    print: (tuple, locale) =>
      `(${joinText(
        mapped(fields, ({ type }, i) => printField(type, tuple[i] ?? null, locale)),
        ',',
      )})`,
    binary: recordBinary(fields),
    toJs: (tuple, locale) =>
      Object.fromEntries(
        mapped(fields, ({ name, type }, i) => {
          const value = tuple[i] ?? null;
          return [name, value !== null && type.toJs ? type.toJs(value, locale) : value];
        }),
      ),
    fromJs: (input, locale) =>
      typeof input === 'string'
        ? parseRecord(fields, checkText(input), locale)
        : fromObject(name, fields, input, locale),
  };
  return type;
}

/** Makes a value fit a field's modifier, as an assignment would. */
export function fitField({ type, typmod }: Field, value: Datum): Datum {
  return typmod !== noTypmod && type.modifier ? type.modifier.apply(value, typmod, false) : value;
}

function recordOrdering(fields: readonly Field[]): Ordering<Tuple> | undefined {
  const orderings = fields.flatMap((field) => orderingIn(field.type, collatorOf(field)) ?? []);
  if (orderings.length < fields.length) return undefined;
  return {
    coarse: orderings.some(({ coarse }) => coarse),
    compare(a, b): number {
      for (let i = 0; i < orderings.length; i++) {
        const order = comparePart(orderings[i], a[i] ?? null, b[i] ?? null);
        if (order !== 0) return order;
      }
      return 0;
    },
    rank: (tuple) => (orderings.length === 0 ? 0 : rankPart(orderings[0], tuple[0] ?? null)),
    hashKey: (tuple) =>
      joinText(
        orderings.map((ordering, i) => partKey(ordering, tuple[i] ?? null)),
        '',
      ),
  };
}

function printField(type: SqlType, value: Value, locale: Locale): string {
  if (value === null) return '';
  const text = type.print(value, locale);
  return needsQuotes.test(readText(text)) ? `"${replaceCharacters(text, /["\\]/g, '$&$&')}"` : text;
}

function parseRecord(fields: readonly Field[], text: string, locale: Locale): Tuple {
  const fail = (detail: string): never => {
    throw new VarveError(sqlState.invalid_text_representation, `malformed record literal: "${text}"`, { detail });
  };
  let at = (/^[ \t\n\r\v\f]*\(/.exec(text) ?? fail('Missing left parenthesis.'))[0].length;
  const next = (): string => text[at++] ?? fail('Unexpected end of input.');
  const atFieldEnd = (): boolean => text[at] === ',' || text[at] === ')';

  const tuple = fields.map((field, i) => {
    if (i > 0 && next() !== ',') fail('Too few columns.');
    if (atFieldEnd()) return null;
    let item = '';
    let quoted = false;
    while (quoted || !atFieldEnd()) {
      spendStep();
      const char = next();
      if (char === '\\' || (char === '"' && quoted && text[at] === '"')) item += next();
      else if (char === '"') quoted = !quoted;
      else item += char;
    }
    return fitField(field, field.type.parse(item, locale));
  });
  if (next() !== ')') fail('Too many columns.');
  if (/[^ \t\n\r\v\f]/.test(text.slice(at))) fail('Junk after right parenthesis.');
  return tuple;
}

/** The number of fields, then for each field its type's oid and its value with a length prefix. */
function recordBinary(fields: readonly Field[]): BinaryForm<Tuple> {
  return {
    encode: (tuple, locale) =>
      joined([
        int32s(fields.length),
        ...fields.flatMap(({ type }, i) => [int32s(type.oid), ...sized(toBinary(type, tuple[i] ?? null, locale))]),
      ]),
    decode(input, locale): Tuple {
      const count = input.int32();
      if (count !== fields.length) {
        throw new VarveError(
          sqlState.datatype_mismatch,
          `wrong number of columns: ${count}, expected ${fields.length}`,
        );
      }
      return fields.map((field) => {
        checkTypeOid(input.int32() >>> 0, field.type);
        const value = fromBinary(field.type, input.sized(), locale);
        return value === null ? null : fitField(field, value);
      });
    },
  };
}

function fromObject(typeName: string, fields: readonly Field[], input: unknown, locale: Locale): Tuple {
  if (Object.prototype.toString.call(input) !== '[object Object]') {
    throw new VarveError(
      sqlState.invalid_text_representation,
      `a value of type ${typeName} must be an object with a property for each field`,
    );
  }
  const properties = new Map<string, unknown>(Object.entries(input as object));
  for (const name of properties.keys()) {
    if (!fields.some((field) => field.name === name)) {
      throw new VarveError(sqlState.undefined_column, `column "${name}" not found in data type ${typeName}`);
    }
  }
  return fields.map((field) => {
    const property = properties.get(field.name) ?? null;
    const value = property === null ? null : field.type.fromJs(property, locale);
    return value === null ? null : fitField(field, value);
  });
}
