/** Binds the queries that stand inside expressions. */

import { sqlState } from '../../common/sql-state.ts';
import { arrayOf } from '../../common/types/array.ts';
import { boolType } from '../../common/types/boolean.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import type { QuantifiedQuery, Subquery } from '../syntax/tree/expression.ts';
import type { BoundQuery } from './binder.ts';
import { coerce, isUntyped } from './coerce.ts';
import { implicit } from './collation.ts';
import { compareRows, isComparator } from './compare.ts';
import { bindFields, rowOf } from './containers.ts';
import { type Expr, newVariable, not, read, type SubqueryExpr } from './expr.ts';
import { mistake } from './mistake.ts';
import { applyOperator } from './overloads.ts';
import { projected, type Rows } from './relation.ts';
import type { Scope } from './scope.ts';
import { opposites } from './simplify.ts';

export function rowsOf({ relation, columns }: BoundQuery): Rows {
  return { relation, columns: columns.map((column) => column.variable) };
}

function bindInner(node: Subquery | QuantifiedQuery, scope: Scope): BoundQuery {
  if (scope.clause.noSubqueries)
    throw mistake(sqlState.feature_not_supported, `cannot use subquery in ${scope.clause.name}`, node);
  scope.binder.findings.subqueries = true;
  return scope.binder.query(node.query, scope);
}

function subquery(
  node: Subquery | QuantifiedQuery,
  scope: Scope,
  form: SubqueryExpr['form'],
  type: SqlType,
  rows: Rows,
): SubqueryExpr {
  // Without its parentheses, since PostgreSQL prints one in ORDER BY with more than it has in the select list.
  const { start, end } = node.kind === 'subquery' ? node.query : node;
  return { kind: 'subquery', form, type, rows, args: [], text: `${form} ${scope.binder.text.slice(start, end)}` };
}

export function bindSubquery(node: Subquery, scope: Scope): Expr {
  const rows = rowsOf(bindInner(node, scope));
  if (node.form === 'exists') return subquery(node, scope, 'exists', boolType, { ...rows, columns: [] });
  if (rows.columns.length !== 1) throw mistake(sqlState.syntax_error, 'subquery must return only one column', node);
  const { type, typmod, collation } = implicit(rows.columns[0]);
  if (node.form === 'scalar') return { ...subquery(node, scope, 'scalar', type, rows), typmod, collation };
  return { ...subquery(node, scope, 'array', type.element ? type : arrayOf(type), rows), collation };
}

/** A subquery that gives at most one row, of any number of columns, as a record. */
export function rowSubquery(node: Subquery, scope: Scope): Expr {
  const query = bindInner(node, scope);
  const expr = rowOf(query.columns.map(({ name, variable }) => ({ name, expr: read(variable) })));
  const variable = newVariable('row', expr);
  const rows = { relation: projected(query.relation, [{ variable, expr }]), columns: [variable] };
  return subquery(node, scope, 'scalar', expr.type, rows);
}

/** `x op ALL (…)` is `NOT (NOT (x op …) for ANY)`. */
export function bindQuantifiedQuery(node: QuantifiedQuery, scope: Scope): Expr {
  const { binder } = scope;
  const { operator } = node;
  const all = node.quantifier === 'all';
  const given = bindFields(node.operand.kind === 'row' ? node.operand.fields : [node.operand], scope);
  const rows = rowsOf(bindInner(node, scope));
  if (given.length !== rows.columns.length) {
    throw mistake(
      sqlState.syntax_error,
      `subquery has too ${given.length < rows.columns.length ? 'many' : 'few'} columns`,
      node,
    );
  }
  const args = given.map((arg, i) =>
    isUntyped(arg) ? coerce(binder, arg, { type: rows.columns[i].type }, 'implicit', node) : arg,
  );
  const operands = args.map((arg) => newVariable('operand', arg));
  const [left, right] = [operands.map(read), rows.columns.map(read).map(implicit)];
  let condition: Expr;
  if (isComparator(operator)) {
    condition = compareRows(binder, left, all ? opposites[operator] : operator, right, node);
  } else {
    const test = applyOperator(binder, left[0], operator, right[0], node);
    if (test.type !== boolType || left.length > 1)
      throw mistake(sqlState.datatype_mismatch, 'row comparison operator must yield type boolean', node);
    condition = all ? not(test) : test;
  }
  const any: Expr = { ...subquery(node, scope, 'any', boolType, rows), args, test: { operands, condition } };
  return all ? not(any) : any;
}
