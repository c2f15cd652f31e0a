/** Binds an aggregate, and hands it to the query whose rows it is over. */

import { sqlState } from '../../common/sql-state.ts';
import { int4Type } from '../../common/types/integer.ts';
import type { AggregateFunction } from '../functions/builtin.ts';
import type { Call } from '../syntax/tree/expression.ts';
import { isVolatile, overlaps, variablesOf } from './analysis.ts';
import { asCondition } from './coerce.ts';
import { groupKey } from './compare.ts';
import { contains, type Expr, newVariable, read, sameExpr, type Variable } from './expr.ts';
import { mistake } from './mistake.ts';
import { type Overload, resultOf } from './overloads.ts';
import type { AggregateCall } from './relation.ts';
import type { Lifted, Scope } from './scope.ts';
import { bindSortKeys, sameExprs, sameSortKeys, sortKey } from './sort-key.ts';

export function bindAggregate(
  node: Call,
  scope: Scope,
  { callee, args, types }: Overload<AggregateFunction>,
): AggregateCall {
  const { binder } = scope;
  if (args.length === 0 && !node.star) {
    throw mistake(
      sqlState.wrong_object_type,
      `${callee.name}(*) must be used to call a parameterless aggregate function`,
      node,
    );
  }
  const order = node.withinGroup?.map((key, i) => sortKey(key, args[i])) ?? bindSortKeys(node.orderBy ?? [], scope);
  if (node.distinct && !order.every((key) => args.some((arg) => contains(arg, (part) => sameExpr(part, key.expr))))) {
    throw mistake(
      sqlState.invalid_column_reference,
      'in an aggregate with DISTINCT, ORDER BY expressions must appear in argument list',
      node,
    );
  }
  // DISTINCT gives its values in order, and queries rely on that in string_agg and its like.
  const distinct = node.distinct ? args.map((arg) => groupKey(arg, node)) : undefined;
  const implied =
    distinct && /_agg$/.test(callee.name)
      ? distinct.map((key) => ({ ...key, descending: false, nullsFirst: false }))
      : [];
  const inFilter = scope.in({ name: 'FILTER', aggregates: scope.clause.aggregates });
  return {
    name: callee.name,
    variable: newVariable(callee.name, resultOf({ callee, args, types })),
    args,
    direct: node.withinGroup ? args.slice(node.withinGroup.length) : [],
    acceptsNull: callee.acceptsNull === true || args.length === 0,
    filter: node.filter && asCondition(binder, binder.expression(node.filter, inFilter), 'FILTER', node.filter),
    distinct,
    order: [...order, ...implied],
    start: callee.specialize(types),
  };
}

function operandsOf({ args, filter, order }: AggregateCall): Expr[] {
  return [...args, ...(filter ? [filter] : []), ...order.map((key) => key.expr)];
}

function sameAggregate(a: AggregateCall, b: AggregateCall): boolean {
  return (
    a.name === b.name &&
    a.variable.type.oid === b.variable.type.oid &&
    !a.distinct === !b.distinct &&
    a.args.length === b.args.length &&
    sameSortKeys(a.order, b.order) &&
    sameExprs(operandsOf(a), operandsOf(b)) &&
    !operandsOf(a).some(isVolatile)
  );
}

function refuseNested(used: ReadonlySet<Variable>, { aggregates, groupings, windows, sets }: Lifted, node: Call): void {
  if ([...aggregates, ...groupings].some(({ variable }) => used.has(variable))) {
    throw mistake(sqlState.grouping_error, 'aggregate function calls cannot be nested', node);
  }
  if (windows.some(({ call }) => used.has(call.variable))) {
    throw mistake(sqlState.grouping_error, 'aggregate function calls cannot contain window function calls', node);
  }
  if (sets.some(({ columns }) => used.has(columns[0]))) {
    throw mistake(
      sqlState.feature_not_supported,
      'aggregate function calls cannot contain set-returning function calls',
      node,
    );
  }
}

/** An aggregate belongs to the innermost query that gives it a value, which need not be the one that it stands in. */
function ownerOf(used: ReadonlySet<Variable>, scope: Scope): Scope {
  const gives = (each: Scope): boolean =>
    overlaps(used, each.variables()) ||
    [...(each.lifted?.aggregates ?? []), ...(each.lifted?.groupings ?? [])].some(({ variable }) => used.has(variable));
  return [...scope.outward()].find(gives) ?? scope;
}

export function liftGrouping(args: readonly Expr[], node: Call, scope: Scope): Expr {
  const { lifted, clause } = ownerOf(variablesOf(args), scope);
  if (!lifted || !clause.aggregates)
    throw mistake(sqlState.grouping_error, `grouping operations are not allowed in ${clause.name}`, node);
  const variable = newVariable('grouping', { type: int4Type });
  lifted.groupings.push({ variable, args, at: node });
  return read(variable);
}

export function liftAggregate(node: Call, scope: Scope, aggregate: AggregateCall): Expr {
  const used = variablesOf(operandsOf(aggregate));
  const { lifted, clause } = ownerOf(used, scope);
  if (!lifted || !clause.aggregates)
    throw mistake(sqlState.grouping_error, `aggregate functions are not allowed in ${clause.name}`, node);
  for (const each of new Set([scope.lifted ?? lifted, lifted])) refuseNested(used, each, node);
  const same = lifted.aggregates.find((other) => sameAggregate(other, aggregate));
  if (!same) lifted.aggregates.push(aggregate);
  return read((same ?? aggregate).variable);
}
