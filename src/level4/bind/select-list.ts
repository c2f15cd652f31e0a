/** The select list, and what refers to it by name or number: ORDER BY, GROUP BY and DISTINCT ON. */
import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import { int8Type } from '../../common/types/integer.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { QueryClauses, Target } from '../syntax/tree/query.ts';
import { outputsOf, usesAny } from './analysis.ts';
import type { BoundQuery } from './binder.ts';
import { expectType, isUntyped, typed } from './coerce.ts';
import { columnName } from './column-name.ts';
import { expandStar, type NamedExpr } from './containers.ts';
import { type Expr, newVariable, sameExpr, type Variable } from './expr.ts';
import { mistake } from './mistake.ts';
import { type Computed, projected, type Relation, type SortKey } from './relation.ts';
import type { Scope } from './scope.ts';
import { originOf } from './system-columns.ts';

export function bindTargets(targets: readonly Target[], scope: Scope): NamedExpr[] {
  const bound = targets.flatMap(({ expression, alias }) =>
    expression.kind === 'star'
      ? expandStar(expression, scope)
      : [
          {
            name: alias ?? columnName(expression),
            expr: scope.binder.expression(expression, scope),
            origin: originOf(expression, scope),
          },
        ],
  );
  if (bound.length > limits.resultColumns) {
    throw mistake(
      sqlState.too_many_columns,
      `target lists can have at most ${limits.resultColumns} entries`,
      targets[0],
    );
  }
  return bound;
}

/** The output column that an item of `clause` stands for, if it is a bare name or number. */
export function outputFor(node: Expression, outputs: readonly NamedExpr[], clause: string): Expr | undefined {
  if (node.kind === 'column' && node.qualifiers.length === 0) {
    const [first, ...others] = outputs.filter((output) => output.name === node.name);
    if (others.some(({ expr }) => !sameExpr(expr, first.expr)))
      throw mistake(sqlState.ambiguous_column, `${clause} "${node.name}" is ambiguous`, node);
    return first?.expr;
  }
  if (node.kind === 'number' && /^-?\d+$/.test(node.text)) {
    const output = outputs[Number(node.text) - 1];
    if (!output)
      throw mistake(sqlState.invalid_column_reference, `${clause} position ${node.text} is not in select list`, node);
    return output.expr;
  }
  if (['number', 'string', 'null', 'boolean'].includes(node.kind))
    throw mistake(sqlState.syntax_error, `non-integer constant in ${clause}`, node);
  return undefined;
}

/** Gives each output a variable of its own. A plain column keeps the one that it has, and so costs nothing. */
export function withOutputs(input: Relation, outputs: readonly NamedExpr[], scope: Scope, untyped = false): BoundQuery {
  const computed: Computed[] = [];
  const taken = new Set<Variable>();
  const columns = outputs.map(({ name, origin, expr: given }) => {
    const expr = untyped ? given : typed(scope.binder, given);
    const plain =
      expr.kind === 'variable' &&
      expr.type === expr.variable.type &&
      expr.typmod === expr.variable.typmod &&
      expr.collation === expr.variable.collation;
    const variable =
      plain && !taken.has(expr.variable) && outputsOf(input).has(expr.variable)
        ? expr.variable
        : newVariable(name, expr);
    if (!plain || variable !== expr.variable) computed.push({ variable, expr });
    taken.add(variable);
    return { name, origin, variable, untyped: isUntyped(expr) ? expr : undefined };
  });
  return { relation: projected(input, computed), columns };
}

/** `scope` is the query's own, whose columns a limit can see but may not use. */
export function withLimit(input: Relation, node: QueryClauses, order: readonly SortKey[], scope: Scope): Relation {
  if (!node.limit && !node.offset) return input;
  const bind = (written: Expression | undefined, name: string): Expr | undefined => {
    if (!written) return undefined;
    const expr = scope.binder.expression(written, scope.in({ name }));
    if (usesAny(expr, scope.variables()))
      throw mistake(sqlState.invalid_column_reference, `argument of ${name} must not contain variables`, written);
    return expectType(scope.binder, expr, int8Type, name, written);
  };
  return {
    kind: 'limit',
    input,
    count: bind(node.limit, 'LIMIT'),
    offset: bind(node.offset, 'OFFSET'),
    ties: node.withTies ? order : undefined,
  };
}
