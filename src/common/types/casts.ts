/**
 * Finds the way from one type to another, in PostgreSQL's order: a listed rule, then element by element or field
 * by field, then through text. A domain counts as its base.
 */

import { SqlArray } from '../values/sql-array.ts';
import type { Datum, Value } from '../values/value.ts';
import { mapValues, readText, reserveFor } from '../values/weight.ts';
import { bitCasts } from './bit.ts';
import type { CastContext, CastRule } from './cast-rule.ts';
import { datetimeCasts } from './datetime-casts.ts';
import { jsonCasts } from './json-casts.ts';
import { networkCasts } from './network.ts';
import { objectCasts, regclassType } from './object.ts';
import { unknownType } from './pseudo.ts';
import { fitField, recordType } from './record.ts';
import { scalarCasts } from './scalar-casts.ts';
import { type Field, type Locale, noTypmod, type SqlType } from './sql-type.ts';
import { baseOf } from './user.ts';

export const listedCasts: readonly CastRule[] = [
  ...scalarCasts,
  ...objectCasts,
  ...datetimeCasts,
  ...jsonCasts,
  ...bitCasts,
  ...networkCasts,
];

const listed = new Map<number, Map<number, CastRule>>();
for (const rule of listedCasts) {
  listed.set(rule.from.oid, (listed.get(rule.from.oid) ?? new Map()).set(rule.to.oid, rule));
}

/** Like comparing oids, but tells apart anonymous records of different shapes, which share one oid. */
export function sameType(a: SqlType, b: SqlType): boolean {
  if (a === b || a.oid !== b.oid) return a === b;
  if (a.element && b.element) return sameType(a.element, b.element);
  const [left, right] = [a.fields ?? [], b.fields ?? []];
  if (a.oid !== recordType.oid) return true;
  return left.length === right.length && left.every((field, i) => sameType(field.type, right[i].type));
}

export function findCast(from: SqlType, to: SqlType, typmod: number = noTypmod): CastRule | undefined {
  if (from.base || to.base) {
    const rule = findCast(baseOf(from), baseOf(to), typmod);
    return rule && { ...rule, from, to };
  }
  if (sameType(from, to) || (from.fields && to === recordType)) return { from, to, context: 'implicit' };
  const rule = listed.get(from.oid)?.get(to.oid);
  if (rule) return rule.withModifier && typmod !== noTypmod ? { ...rule, apply: rule.withModifier(typmod) } : rule;
  if (from.element && to.element) return arrayCast(from, to, findCast(from.element, to.element, typmod));
  if (from.fields && to.fields) return recordCast(from, to, from.fields, to.fields);
  if (from.oid === unknownType.oid) return castThroughText(from, to, 'implicit');
  if (to.category === 'S') return castThroughText(from, to, 'assignment');
  if (from.category === 'S' && to.oid === regclassType.oid) return castThroughText(from, to, 'implicit');
  return from.category === 'S' ? castThroughText(from, to, 'explicit') : undefined;
}

export function castsImplicitly(from: SqlType, to: SqlType): boolean {
  return findCast(from, to)?.context === 'implicit';
}

/** The text of a time depends on the time zone, and that of an enum on labels that can be renamed. */
function textCanVary(type: SqlType): boolean {
  if (type.element) return textCanVary(type.element);
  return type.fields ? type.fields.some((field) => textCanVary(field.type)) : ['D', 'E'].includes(type.category);
}

function castThroughText(from: SqlType, to: SqlType, context: CastContext): CastRule {
  const stable = textCanVary(from) || textCanVary(to);
  return {
    from,
    to,
    context,
    stable,
    apply: (value: Datum, locale) => to.parse(readText(from.print(value, locale)), locale),
  };
}

function applyRule(rule: CastRule, value: Value, locale: Locale): Value {
  return value !== null && rule.apply ? rule.apply(value, locale) : value;
}

function arrayCast(from: SqlType, to: SqlType, element: CastRule | undefined): CastRule | undefined {
  if (!element?.apply) return element && { ...element, from, to };
  const apply = ({ elements, dimensions }: SqlArray, locale: Locale): SqlArray =>
    new SqlArray(
      mapValues(elements, (item) => applyRule(element, item, locale)),
      dimensions,
    );
  return { ...element, from, to, apply };
}

/** An anonymous record becomes any row type unasked, if each field could be assigned. */
function recordCast(
  from: SqlType,
  to: SqlType,
  given: readonly Field[],
  wanted: readonly Field[],
): CastRule | undefined {
  if (given.length !== wanted.length) return undefined;
  const rules = given.flatMap((field, i) => findCast(field.type, wanted[i].type, wanted[i].typmod) ?? []);
  if (rules.length < wanted.length) return undefined;
  const isAnonymous = from.oid === recordType.oid || to.oid === recordType.oid;
  const context = isAnonymous && rules.every((rule) => rule.context !== 'explicit') ? 'implicit' : 'explicit';
  const apply = (tuple: readonly Value[], locale: Locale): Value[] =>
    rules.map((rule, i) => {
      reserveFor([tuple[i] ?? null]);
      const value = applyRule(rule, tuple[i] ?? null, locale);
      return value === null ? null : fitField(wanted[i], value);
    });
  return { from, to, context, apply, stable: rules.some((rule) => rule.stable) };
}
