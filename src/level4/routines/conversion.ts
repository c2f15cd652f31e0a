/** How PL/pgSQL gives a value another type: by an assignment cast, or field by field, or else through its text. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { type Locale, noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { textType } from '../../common/types/text.ts';
import { baseOf } from '../../common/types/user.ts';
import type { Datum, Value } from '../../common/values/value.ts';
import type { Binder } from '../bind/binder.ts';
import { coerce, isUntyped, type Target, tryCoerce } from '../bind/coerce.ts';
import { fieldOf, rowOf } from '../bind/containers.ts';
import { call, constant, type Expr, isNull, share } from '../bind/expr.ts';
import type { Typed } from '../bind/names.ts';
import { withCatalog } from '../bind/object-types.ts';
import type { Frame } from './frame.ts';
import { EmbeddedStatement, type Place, sameShape, valueOfPlan } from './site.ts';
import { prepareValue } from './statement.ts';
import { slots } from './variables.ts';

/** Pairs the fields up by position. Those that the row lacks are NULL. */
export function fitRecord(given: Expr, type: SqlType, fitted: (expr: Expr, target: Target) => Expr): Expr {
  const count = given.type.fields?.length ?? 0;
  return share(given, (row) => {
    const fields = (type.fields ?? []).map((field, i) => ({
      name: field.name,
      expr: fitted(i < count ? fieldOf(row, i) : constant(baseOf(field.type), null), field),
    }));
    return { kind: 'case', type, args: [isNull(row), constant(type, null), rowOf(fields, type)] };
  });
}

export function converted(binder: Binder, expr: Expr, target: Target): Expr {
  const base = withCatalog(baseOf(target.type), binder);
  const finish = (value: Expr): Expr => coerce(binder, value, target, 'assignment');
  if (expr.type.fields && base.fields && !sameShape(expr.type, base)) {
    const row = fitRecord(expr, base, (field, to) => converted(binder, field, to));
    return target.type.base ? finish(row) : row;
  }
  const cast = !isUntyped(expr) && tryCoerce(binder, expr, target, 'assignment');
  if (cast) return cast;
  const print = (value: Datum, locale: Locale): string => expr.type.print(value, locale);
  const text = call('print', textType, [expr], print, { volatility: 'reading' });
  return finish(base === textType ? text : coerce(binder, text, { type: base }, 'explicit'));
}

export function fits(from: Typed, to: Typed): boolean {
  return (to.typmod === noTypmod || to.typmod === from.typmod) && sameShape(from.type, to.type);
}

export const nowhere: Place = { text: '', visible: undefined, preference: 'error' };

export type Converter = (frame: Frame, value: Value, from: Typed, to: Typed) => Value;

/** Each place that converts has one of its own, since it will see the same types again. */
export function newConverter(): Converter {
  const site = new EmbeddedStatement(nowhere, ({ binder, txn, variable }) =>
    prepareValue(converted(binder, variable(slots.given), variable(slots.wanted)), binder, txn),
  );
  return (frame, value, from, to) => {
    if (fits(from, to)) return value;
    frame.declare(slots.given, from, value);
    frame.declare(slots.wanted, to, null);
    return valueOfPlan(site.plan(frame), frame);
  };
}

/** A row that is returned is not converted freely: its fields must have the types that are expected. */
export function requireStructure(given: readonly Typed[], expected: readonly Typed[], message: string): void {
  const fail = (detail: string): never => {
    throw new VarveError(sqlState.datatype_mismatch, message, { detail });
  };
  if (given.length !== expected.length) {
    fail(`Number of returned columns (${given.length}) does not match expected column count (${expected.length}).`);
  }
  given.forEach(({ type }, i) => {
    const wanted = expected[i].type;
    if (type.category === 'X' || baseOf(type).oid === baseOf(wanted).oid) return;
    fail(`Returned type ${type.label} does not match expected type ${wanted.label} in column ${i + 1}.`);
  });
}
