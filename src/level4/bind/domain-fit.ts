/**
 * A domain over `numeric(4, 1)` or `varchar(2)` has a modifier that its type does not show. A cast to the domain
 * applies it. This does so for the values that no cast has made: those read into arrays and composite values.
 */
import { noTypmod, type SqlType } from '../../common/types/sql-type.ts';
import { holdsDomain } from '../../common/types/user.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Datum, Value } from '../../common/values/value.ts';
import { call, type Expr } from './expr.ts';
import type { Names } from './names.ts';

type Fit = (value: Datum) => Datum;

function fitted(apply: Fit | undefined, value: Value): Value {
  return value === null || !apply ? value : apply(value);
}

/** Undefined if no domain in the type has a modifier. */
function fitOf(names: Names, type: SqlType, explicit: boolean): Fit | undefined {
  if (!holdsDomain(type)) return undefined;
  if (type.base) {
    const { type: beneath, typmod } = names.typeOf(names.catalog.get(type.oid, 'domain').base);
    const { modifier } = beneath;
    if (!modifier || typmod === noTypmod) return fitOf(names, beneath, explicit);
    return (value) => modifier.apply(value, typmod, explicit);
  }
  const fits = (type.fields ?? [{ type: type.element ?? type }]).map((part) => fitOf(names, part.type, explicit));
  if (fits.every((fit) => !fit)) return undefined;
  if (type.fields) return (tuple) => (tuple as readonly Value[]).map((field, i) => fitted(fits[i], field));
  return (array) => {
    const { elements, dimensions } = array as SqlArray;
    return new SqlArray(
      elements.map((element) => fitted(fits[0], element)),
      dimensions,
    );
  };
}

/** An `explicit` cast may cut text short. */
export function withDomainModifiers(names: Names, expr: Expr, explicit: boolean): Expr {
  const fit = fitOf(names, expr.type, explicit);
  return fit ? call(explicit ? 'cut' : 'fit', expr.type, [expr], fit) : expr;
}
