/** Binds VALUES and the set operations: the queries whose columns take one type from several expressions. */

import { sqlState } from '../../common/sql-state.ts';
import type { SetOperation, Values } from '../syntax/tree/query.ts';
import type { BoundQuery, OutputColumn } from './binder.ts';
import { coerce, type Target, typed, unify } from './coerce.ts';
import { implicit } from './collation.ts';
import { groupKey } from './compare.ts';
import { bindFields } from './containers.ts';
import { type Expr, newVariable, read, withCollation } from './expr.ts';
import { mistake } from './mistake.ts';
import { type Relation, type Rows, sorted } from './relation.ts';
import type { Scope } from './scope.ts';
import { outputFor, withLimit, withOutputs } from './select-list.ts';
import { sortKey } from './sort-key.ts';
import { rowsOf } from './subquery.ts';
import { rangeOver } from './table-source.ts';

export function checkRowLengths(node: Values, lengths: readonly number[]): void {
  const odd = lengths.findIndex((length) => length !== lengths[0]);
  if (odd >= 0) throw mistake(sqlState.syntax_error, 'VALUES lists must all be the same length', node.rows[odd][0]);
}

export function bindValues(node: Values, outer: Scope): BoundQuery {
  const scope = outer.inner({ clause: { name: 'VALUES' } });
  const given = node.rows.map((row) => bindFields(row, scope));
  checkRowLengths(
    node,
    given.map((row) => row.length),
  );
  const unified = given[0].map((_, i) =>
    unify(
      scope.binder,
      given.map((row) => row[i]),
      'VALUES',
      node,
    ),
  );
  const columns = unified.map((column, i) => newVariable(`column${i + 1}`, implicit(column)));
  const rows = given.map((_, row) => unified.map((column) => column.exprs[row]));
  const relation: Relation = { kind: 'values', columns, rows };
  return withOrderAndLimit(
    node,
    { relation, columns: columns.map((variable) => ({ name: variable.name, variable })) },
    outer,
  );
}

export function valueOfColumn(column: OutputColumn): Expr {
  return column.untyped ?? read(column.variable);
}

/** The query's rows with their columns cast to the given types. */
export function conformed(query: BoundQuery, types: readonly Target[], scope: Scope): Rows {
  const outputs = query.columns.map((column, i) => ({
    name: column.name,
    expr: withCollation(
      coerce(scope.binder, valueOfColumn(column), { type: types[i].type }, 'implicit'),
      types[i].collation,
    ),
  }));
  return rowsOf(withOutputs(query.relation, outputs, scope));
}

/** The columns that two sides give together. */
export function commonColumns(node: SetOperation, left: BoundQuery, right: BoundQuery, scope: Scope): OutputColumn[] {
  const construct = node.operator.toUpperCase();
  if (left.columns.length !== right.columns.length) {
    throw mistake(sqlState.syntax_error, `each ${construct} query must have the same number of columns`, node.right);
  }
  return left.columns.map(({ name }, i) => {
    const pair = [left, right].map((side) => valueOfColumn(side.columns[i]));
    const variable = newVariable(name, unify(scope.binder, pair, construct, node.right));
    if (!node.all || node.operator !== 'union') groupKey(read(variable), node);
    return { name, variable };
  });
}

/** A chain of unions is one node. If the whole drops duplicates, its parts need not. */
function unionInputs(side: Rows, all: boolean): readonly Rows[] {
  const { relation, columns } = side;
  const isOfAll =
    relation.kind === 'distinct' &&
    relation.keys.length === columns.length &&
    relation.keys.every(({ expr }, i) => expr.kind === 'variable' && expr.variable === columns[i]);
  const inner = isOfAll && !all ? relation.input : relation;
  const isUnion =
    inner.kind === 'setOperation' && inner.operator === 'union' && inner.columns.length === columns.length;
  return isUnion && inner.columns.every((column, i) => column === columns[i]) ? inner.inputs : [side];
}

export function combine(node: SetOperation, left: BoundQuery, right: BoundQuery, outer: Scope): BoundQuery {
  if (node.locks?.length)
    throw mistake(
      sqlState.feature_not_supported,
      'FOR UPDATE is not allowed with UNION/INTERSECT/EXCEPT',
      node.locks[0],
    );
  const { operator, all } = node;
  const outputs = commonColumns(node, left, right, outer);
  const columns = outputs.map((column) => column.variable);
  const sides = [left, right].map((side) => conformed(side, columns, outer));
  const inputs = operator === 'union' ? sides.flatMap((side) => unionInputs(side, all)) : sides;
  let relation: Relation = { kind: 'setOperation', operator, all, inputs, columns };
  if (operator === 'union' && !all)
    relation = { kind: 'distinct', input: relation, keys: columns.map((each) => groupKey(read(each))) };
  return withOrderAndLimit(node, { relation, columns: outputs }, outer);
}

function withOrderAndLimit(node: Values | SetOperation, query: BoundQuery, outer: Scope): BoundQuery {
  const range = rangeOver(undefined, query.columns);
  const scope = outer.inner({ ranges: [range], clause: { name: 'ORDER BY' } });
  const order = (node.orderBy ?? []).map((key) => {
    const output = outputFor(key.expression, range.columns, 'ORDER BY');
    const expr = output ?? typed(scope.binder, scope.binder.expression(key.expression, scope));
    if (!output && node.kind === 'setOperation') {
      throw mistake(sqlState.feature_not_supported, 'invalid UNION/INTERSECT/EXCEPT ORDER BY clause', key, {
        detail: 'Only result column names can be used.',
      });
    }
    return sortKey(key, expr);
  });
  return { ...query, relation: withLimit(sorted(query.relation, order), node, order, scope) };
}
