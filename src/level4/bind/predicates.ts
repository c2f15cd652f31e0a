/** Binds the expressions that test values: operators, IS, BETWEEN, IN, ANY and ALL. */

import { sqlState } from '../../common/sql-state.ts';
import { arrayOf } from '../../common/types/array.ts';
import { boolType } from '../../common/types/boolean.ts';
import { baseOf } from '../../common/types/user.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import { commonType } from '../functions/resolve.ts';
import type * as Syntax from '../syntax/tree/expression.ts';
import type { Span } from '../syntax/tree/name.ts';
import { variablesOf } from './analysis.ts';
import { asCondition, coerce, isUntyped, typed } from './coerce.ts';
import {
  asCompared,
  compare,
  compareRows,
  comparingOf,
  comparisonType,
  distinctFrom,
  isComparator,
} from './compare.ts';
import { anonymousRow, bindFields, fieldOf } from './containers.ts';
import { type Comparator, call, type Expr, isNull, logical, newVariable, not, read, share, shareAll } from './expr.ts';
import { mistake } from './mistake.ts';
import { applyOperator } from './overloads.ts';
import type { Scope } from './scope.ts';
import { rowSubquery } from './subquery.ts';

function negatedIf(negated: boolean, expr: Expr): Expr {
  return negated ? not(expr) : expr;
}

function compareFields(fields: readonly Expr[], operator: Comparator, right: Syntax.Expression, scope: Scope): Expr {
  const { binder } = scope;
  const versus = (others: readonly Expr[]): Expr => compareRows(binder, fields, operator, others, right);
  if (right.kind === 'row') return versus(bindFields(right.fields, scope));
  if (right.kind === 'subquery' && right.form === 'scalar') {
    return share(rowSubquery(right, scope), (row) => versus(row.type.fields?.map((_, i) => fieldOf(row, i)) ?? []));
  }
  return compare(binder, anonymousRow(fields), operator, binder.expression(right, scope), right);
}

export function bindOperator(node: Syntax.Operator, scope: Scope): Expr {
  const { binder } = scope;
  const { left, operator, right } = node;
  if (left?.kind === 'row' && isComparator(operator)) {
    return compareFields(bindFields(left.fields, scope), operator, right, scope);
  }
  return applyOperator(binder, left && binder.expression(left, scope), operator, binder.expression(right, scope), node);
}

export function bindIsTest(node: Syntax.IsTest, scope: Scope): Expr {
  const { binder } = scope;
  const operand = binder.expression(node.operand, scope);
  if (node.test === 'null' && operand.type.fields) {
    // A row is null if all its fields are, and not null if none is.
    // One of the past lacks the attributes that its type has gained since.
    const width = operand.type.fields.length;
    const test = (row: readonly Value[] | null): boolean =>
      node.negated ? row !== null && row.length >= width && !row.includes(null) : !row?.some((field) => field !== null);
    return call(node.negated ? 'IS NOT NULL' : 'IS NULL', boolType, [operand], test, { strict: false });
  }
  if (node.test === 'null') return negatedIf(node.negated, isNull(operand));
  const name = `IS ${node.test.toUpperCase()}`;
  const sought = node.test === 'unknown' ? null : node.test === 'true';
  const condition = asCondition(binder, operand, name, node.operand);
  const test = (value: Value): boolean => value === sought;
  return negatedIf(node.negated, call(name, boolType, [condition], test, { strict: false }));
}

export function bindDistinctTest(node: Syntax.DistinctTest, scope: Scope): Expr {
  const rows = node.left.kind === 'row' && node.right.kind === 'row';
  const [left, right] = [node.left, node.right].map((side) =>
    rows && side.kind === 'row' ? bindFields(side.fields, scope) : [scope.binder.expression(side, scope)],
  );
  if (left.length !== right.length)
    throw mistake(sqlState.syntax_error, 'unequal number of entries in row expressions', node);
  const differs = (a: Expr, b: Expr): Expr =>
    isUntyped(b) && b.kind === 'constant' && b.value === null ? not(isNull(a)) : distinctFrom(scope.binder, a, b, node);
  const pairs = left.map((field, i) => differs(field, right[i]));
  return negatedIf(node.negated, logical('or', pairs));
}

export function bindBetween(node: Syntax.Between, scope: Scope): Expr {
  const { binder } = scope;
  if (node.operand.kind === 'row' && !node.symmetric) {
    const between = (fields: readonly Expr[]): Expr =>
      logical('and', [compareFields(fields, '>=', node.low, scope), compareFields(fields, '<=', node.high, scope)]);
    return negatedIf(node.negated, shareAll(bindFields(node.operand.fields, scope), between));
  }
  const within = (value: Expr, low: Expr, high: Expr): Expr =>
    logical('and', [compare(binder, value, '>=', low, node), compare(binder, value, '<=', high, node)]);
  const [operand, low, high] = [node.operand, node.low, node.high].map((each) => binder.expression(each, scope));
  const test = share(operand, (value) => {
    if (!node.symmetric) return within(value, low, high);
    return share(low, (a) => share(high, (b) => logical('or', [within(value, a, b), within(value, b, a)])));
  });
  return negatedIf(node.negated, test);
}

/** Undefined if the operand and the elements cannot be compared. */
function membership(scope: Scope, operand: Expr, array: Expr, at: Span): Expr | undefined {
  const element = baseOf(array.type).element;
  const type = element && comparisonType(operand.type, element);
  const comparing = type && comparingOf(type, [operand, array], at);
  if (!type || !comparing || type.fields) return undefined;
  const args = [asCompared(scope.binder, operand, type, at), asCompared(scope.binder, array, arrayOf(type), at)];
  return { kind: 'in', type: boolType, ...comparing, args };
}

/** The items that need no row go into one array, which a hash table or an index can search. */
function amongFixed(scope: Scope, operand: Expr, items: readonly Expr[], at: Span): Expr | undefined {
  const type = commonType([...new Set([operand, ...items].map((item) => baseOf(item.type)))]);
  if (items.length < 2 || !type || type.element || type.fields) return undefined;
  const elements = items.map((item) => coerce(scope.binder, item, { type }, 'implicit', at));
  const collect = (values: Value[]): Value => new SqlArray(values);
  return membership(scope, operand, call('ARRAY', arrayOf(type), elements, collect, { strict: false, rest: 0 }), at);
}

export function bindInList(node: Syntax.InList, scope: Scope): Expr {
  const { binder } = scope;
  if (node.operand.kind === 'row') {
    const among = (fields: readonly Expr[]): Expr =>
      logical(
        'or',
        node.list.map((item) => compareFields(fields, '=', item, scope)),
      );
    return negatedIf(node.negated, shareAll(bindFields(node.operand.fields, scope), among));
  }
  const operand = binder.expression(node.operand, scope);
  const items = node.list.map((item) => binder.expression(item, scope));
  const varying = new Set(items.filter((item) => item.kind !== 'constant' && variablesOf([item]).size > 0));
  const fixed = items.filter((item) => !varying.has(item));
  const test = (value: Expr): Expr => {
    const among = amongFixed(scope, value, fixed, node);
    const equals = (among ? [...varying] : items).map((item) => compare(binder, value, '=', item, node));
    return logical('or', among ? [among, ...equals] : equals);
  };
  const whole = varying.size === 0 ? amongFixed(scope, operand, fixed, node) : undefined;
  return negatedIf(node.negated, whole ?? share(operand, test));
}

export function bindQuantifiedArray(node: Syntax.QuantifiedArray, scope: Scope): Expr {
  const { binder } = scope;
  const all = node.quantifier === 'all';
  let operand = binder.expression(node.operand, scope);
  let array = binder.expression(node.array, scope);
  if (isUntyped(array)) {
    operand = typed(binder, operand);
    if (operand.type.element)
      throw mistake(sqlState.undefined_object, `could not find array type for data type ${operand.type.label}`, node);
    array = coerce(binder, array, { type: arrayOf(baseOf(operand.type)) }, 'implicit', node.array);
  }
  const { element } = baseOf(array.type);
  if (!element) throw mistake(sqlState.wrong_object_type, 'op ANY/ALL (array) requires array on right side', node);
  const among = node.operator === (all ? '<>' : '=') ? membership(scope, operand, array, node) : undefined;
  if (among) return negatedIf(all, among);
  const variable = newVariable('element', { type: element, collation: array.collation });
  return share(operand, (value) => {
    const test = applyOperator(binder, value, node.operator, read(variable), node);
    if (test.type !== boolType)
      throw mistake(sqlState.wrong_object_type, 'op ANY/ALL (array) requires operator to yield boolean', node);
    return negatedIf(all, { kind: 'any', type: boolType, variable, args: [array, negatedIf(all, test)] });
  });
}
