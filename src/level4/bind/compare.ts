/** Comparisons. They are no entries in the table of functions: the operands are brought to one `Ordering`. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { beyondTimestamps } from '../../common/time/instant.ts';
import { bitType, varbitType } from '../../common/types/bit.ts';
import { boolType } from '../../common/types/boolean.ts';
import { findCast } from '../../common/types/casts.ts';
import { type Collated, orderingIn } from '../../common/types/collation.ts';
import { float4Type, float8Type } from '../../common/types/float.ts';
import { int2Type, int4Type, int8Type, oidType, xidType } from '../../common/types/integer.ts';
import { cidrType, inetType } from '../../common/types/network.ts';
import { objectTypes } from '../../common/types/object.ts';
import { recordType } from '../../common/types/record.ts';
import type { Locale, Ordering, SqlType } from '../../common/types/sql-type.ts';
import { bpcharType, charType, nameType, textType, varcharType } from '../../common/types/text.ts';
import { baseOf } from '../../common/types/user.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Int64, Value } from '../../common/values/value.ts';
import { commonType } from '../functions/resolve.ts';
import type { Span } from '../syntax/tree/name.ts';
import type { Binder } from './binder.ts';
import { coerce, isUntyped, typed } from './coerce.ts';
import { commonCollation, requiredCollator } from './collation.ts';
import { type Comparator, type Comparing, type Comparison, call, type Expr, logical, share } from './expr.ts';
import { mistake } from './mistake.ts';
import type { GroupKey } from './relation.ts';

const comparators: readonly string[] = ['=', '<>', '<', '<=', '>', '>='];

/** What each says with its operands swapped. */
export const mirrored: Record<Comparator, Comparator> = {
  '=': '=',
  '<>': '<>',
  '<': '>',
  '<=': '>=',
  '>': '<',
  '>=': '<=',
};

export function isComparator(operator: string): operator is Comparator {
  return comparators.includes(operator);
}

const narrowIntegers = new Set([int2Type, int4Type, oidType, xidType, ...objectTypes].map(({ oid }) => oid));

/** The type whose ordering serves for this one's values as they are held, and for those of its relatives. */
export function familyOf(type: SqlType): SqlType {
  const base = baseOf(type);
  if (narrowIntegers.has(base.oid)) return int8Type;
  if (base === varcharType || base === nameType) return textType;
  if (base === bitType) return varbitType;
  if (base === cidrType) return inetType;
  return base === float4Type ? float8Type : base;
}

export function noSuchOperator(left: Expr | undefined, operator: string, right: Expr, at: Span | undefined): Error {
  return mistake(
    sqlState.undefined_function,
    `operator does not exist: ${left ? `${left.type.label} ` : ''}${operator} ${right.type.label}`,
    at,
    {
      hint: 'No operator matches the given name and argument types. You might need to add explicit type casts.',
    },
  );
}

/** The type in which two types are compared. */
export function comparisonType(left: SqlType, right: SqlType): SqlType | undefined {
  const types = [baseOf(left), baseOf(right)];
  const [a, b] = types;
  if (a.oid === b.oid) return a === varcharType ? textType : a;
  if (types.includes(bpcharType) && types.includes(varcharType)) return bpcharType;
  if (types.includes(charType) && types.some((type) => type.category === 'S')) return textType;
  if (a.element && b.element) return undefined;
  if (a.fields && b.fields) return a.oid === recordType.oid ? b : a;
  if (familyOf(a) === familyOf(b)) return familyOf(a);
  const common = commonType(types);
  if (common?.category === 'S')
    return types.some((type) => type.category === 'X') && types.includes(bpcharType) ? bpcharType : textType;
  return common === float4Type && !types.some((type) => type.category === 'X') ? float8Type : common;
}

export function comparingOf(type: SqlType, operands: readonly Expr[], at?: Span): Comparing | undefined {
  const family = familyOf(type);
  const ordering = orderingIn(family, commonCollation(operands, at)?.collator);
  return ordering && { ordering, family: family.oid };
}

/**
 * Casts an operand, or an array of them, to the type of its comparison. A date or time that the type cannot hold is no
 * error here: it stands just beyond the values that it can.
 */
export function asCompared(binder: Binder, operand: Expr, type: SqlType, at?: Span): Expr {
  const [from, to] = [operand.type.element ?? operand.type, type.element ?? type];
  if (!type.fields && familyOf(from).oid === familyOf(to).oid) return operand;
  const rule = from.category === 'D' ? findCast(from, to) : undefined;
  const apply = rule?.apply;
  if (!apply) return coerce(binder, operand, { type }, 'implicit', at);
  const one = (value: Int64, locale: Locale): Value => {
    try {
      return apply(value, locale);
    } catch (error) {
      if (error instanceof VarveError && error.code === sqlState.datetime_field_overflow)
        return beyondTimestamps(value > 0);
      throw error;
    }
  };
  const each = ({ elements }: SqlArray, locale: Locale): Value =>
    new SqlArray(elements.map((element) => (element === null ? null : one(element as Int64, locale))));
  return call('cast', type, [operand], type.element ? each : one, { volatility: rule.stable ? 'stable' : 'immutable' });
}

function comparable(
  binder: Binder,
  left: Expr,
  operator: string,
  right: Expr,
  at?: Span,
): Comparing & { args: Expr[] } {
  const sides = isUntyped(left) && isUntyped(right) ? [typed(binder, left), right] : [left, right];
  const type = comparisonType(sides[0].type, sides[1].type);
  const comparing = type && comparingOf(type, sides, at);
  if (!type || !comparing) throw noSuchOperator(left, operator, right, at);
  return { ...comparing, args: sides.map((side) => asCompared(binder, side, type, at)) };
}

export function compare(binder: Binder, left: Expr, operator: Comparator, right: Expr, at?: Span): Comparison {
  return { kind: 'compare', type: boolType, operator, ...comparable(binder, left, operator, right, at) };
}

export function distinctFrom(binder: Binder, left: Expr, right: Expr, at: Span): Expr {
  const { ordering, args } = comparable(binder, left, '=', right, at);
  const differ = (a: Value, b: Value): boolean => (a === null || b === null ? a !== b : ordering.compare(a, b) !== 0);
  return call('IS DISTINCT FROM', boolType, args, differ, { strict: false });
}

/** Compares rows field by field, so that a NULL matters only where it would decide. */
export function compareRows(
  binder: Binder,
  left: readonly Expr[],
  operator: Comparator,
  right: readonly Expr[],
  at: Span,
): Expr {
  if (left.length !== right.length)
    throw mistake(sqlState.syntax_error, 'unequal number of entries in row expressions', at);
  if (left.length === 0) throw mistake(sqlState.feature_not_supported, 'cannot compare rows of zero length', at);
  if (operator === '=' || operator === '<>' || left.length === 1) {
    const pairs = left.map((field, i) => compare(binder, field, operator, right[i], at));
    return logical(operator === '=' ? 'and' : 'or', pairs);
  }
  const [strictly, loosely]: Comparator[] = operator.startsWith('<') ? ['<', '<='] : ['>', '>='];
  const rest = compareRows(binder, left.slice(1), operator, right.slice(1), at);
  // In this form the first comparison bounds an index.
  return share(left[0], (a) =>
    share(right[0], (b) =>
      logical('and', [compare(binder, a, loosely, b, at), logical('or', [compare(binder, a, strictly, b, at), rest])]),
    ),
  );
}

export function orderingOf(value: Collated, purpose: 'an equality' | 'an ordering', at?: Span): Ordering {
  const { type } = value;
  const ordering = orderingIn(type, requiredCollator(value, at));
  if (!ordering)
    throw mistake(sqlState.undefined_function, `could not identify ${purpose} operator for type ${type.label}`, at);
  return ordering;
}

export function groupKey(expr: Expr, at?: Span): GroupKey {
  return { expr, ordering: orderingOf(expr, 'an equality', at) };
}
