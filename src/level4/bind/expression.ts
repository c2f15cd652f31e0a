/** Binds an expression: resolves its names and gives each part a type. */

import { limits } from '../../common/limits.ts';
import { spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { boolType } from '../../common/types/boolean.ts';
import { int4Type, int8Type } from '../../common/types/integer.ts';
import { numericType } from '../../common/types/numeric.ts';
import { unknownType } from '../../common/types/pseudo.ts';
import { toInt64 } from '../../common/values/value.ts';
import type * as Syntax from '../syntax/tree/expression.ts';
import { bindCall } from './call.ts';
import { asCondition, coerce, isUntyped, typed, unify } from './coerce.ts';
import { compare } from './compare.ts';
import {
  bindArray,
  bindField,
  bindRow,
  bindSubscripting,
  expandStar,
  rangeNamed,
  rowOf,
  wholeRow,
} from './containers.ts';
import { withDomainChecks } from './domain-check.ts';
import { anyLocale, constant, type Expr, logical, not, parameter, share, withCollation } from './expr.ts';
import { locatedAt, mistake } from './mistake.ts';
import {
  bindBetween,
  bindDistinctTest,
  bindInList,
  bindIsTest,
  bindOperator,
  bindQuantifiedArray,
} from './predicates.ts';
import { mention, type Scope } from './scope.ts';
import { refuseSets } from './set-call.ts';
import { simplify } from './simplify.ts';
import { standardDomain } from './standard-domains.ts';
import { bindQuantifiedQuery, bindSubquery } from './subquery.ts';
import { systemColumn } from './system-columns.ts';

const bytesPerNode = 256;

export function bindExpression(node: Syntax.Expression, scope: Scope): Expr {
  spend(bytesPerNode);
  const bound = bindAsWritten(node, scope);
  const expr = withCollation(simplify(bound), bound.collation);
  scope.binder.trace?.expressions.set(node, expr);
  scope.binder.trace?.scopes.set(node, scope);
  return expr;
}

function bindAsWritten(node: Syntax.Expression, scope: Scope): Expr {
  switch (node.kind) {
    case 'number':
      return bindNumber(node);
    case 'string':
      return constant(unknownType, node.value);
    case 'boolean':
      return constant(boolType, node.value);
    case 'null':
      return constant(unknownType, null);
    case 'parameter':
      return bindParameter(node, scope);
    case 'default':
      throw mistake(sqlState.syntax_error, 'DEFAULT is not allowed in this context', node);
    case 'column':
      return bindColumn(node, scope);
    case 'star':
      return bindStar(node, scope);
    case 'field':
      return bindField(node, scope);
    case 'subscript':
      return bindSubscripting(node, scope);
    case 'operator':
      return bindOperator(node, scope);
    case 'and':
    case 'or':
      return logical(
        node.kind,
        node.operands.map((operand) => bindCondition(operand, scope, node.kind.toUpperCase())),
      );
    case 'not':
      return not(bindCondition(node.operand, scope, 'NOT'));
    case 'is':
      return bindIsTest(node, scope);
    case 'distinct':
      return bindDistinctTest(node, scope);
    case 'between':
      return bindBetween(node, scope);
    case 'in':
      return bindInList(node, scope);
    case 'quantifiedArray':
      return bindQuantifiedArray(node, scope);
    case 'quantifiedQuery':
      return bindQuantifiedQuery(node, scope);
    case 'subquery':
      return bindSubquery(node, scope);
    case 'case':
      return bindCase(node, scope);
    case 'cast':
      return bindCast(node, scope);
    case 'collate':
      return bindCollate(node, scope);
    case 'array':
      return bindArray(node, scope);
    case 'row':
      return bindRow(node, scope);
    case 'call':
      return bindCall(node, scope);
  }
}

export function bindCondition(node: Syntax.Expression, scope: Scope, user: string = scope.clause.name): Expr {
  return asCondition(scope.binder, bindExpression(node, scope), user, node);
}

function bindNumber(node: Syntax.NumberLiteral): Expr {
  if (/^-?\d{1,19}$/.test(node.text)) {
    const small = Number(node.text);
    if (small === (small | 0)) return constant(int4Type, small | 0);
    const large = BigInt(node.text);
    if (BigInt.asIntN(64, large) === large) return constant(int8Type, toInt64(large));
  }
  return locatedAt(node, () => constant(numericType, numericType.parse(node.text, anyLocale)));
}

function bindParameter(node: Syntax.Parameter, scope: Scope): Expr {
  const { parameters } = scope.binder.findings;
  const { external } = scope.binder;
  const passed = external?.value({ ...node, kind: 'column', qualifiers: [], name: `$${node.number}` });
  if (passed) return passed;
  if (external || node.number < 1 || node.number > limits.parameters)
    throw mistake(sqlState.undefined_parameter, `there is no parameter $${node.number}`, node);
  while (parameters.length < node.number) parameters.push(undefined);
  const given = parameter(node.number - 1, parameters[node.number - 1] ?? unknownType);
  // The engine's own statements have no user, and are passed values that are stored already.
  return scope.binder.names.user ? withDomainChecks(scope.binder, given) : given;
}

function bindColumn(node: Syntax.ColumnReference, scope: Scope): Expr {
  const column = scope.column(node);
  const external = scope.binder.external?.value(node, column !== undefined);
  if (external) return external;
  if (column) return mention(column);
  const qualifier = node.qualifiers.at(-1);
  const range = qualifier === undefined ? scope.range(node.name, node) : undefined;
  const found = range ? wholeRow(range) : systemColumn(node, scope);
  if (found) return found;
  if (qualifier === undefined) throw mistake(sqlState.undefined_column, `column "${node.name}" does not exist`, node);
  rangeNamed(qualifier, scope, node);
  throw mistake(sqlState.undefined_column, `column ${qualifier}.${node.name} does not exist`, node);
}

function bindStar(node: Syntax.Star, scope: Scope): Expr {
  const qualifier = node.qualifiers.at(-1);
  const range = qualifier === undefined ? undefined : scope.range(qualifier, node);
  if (range) return wholeRow(range);
  const variable =
    qualifier === undefined
      ? undefined
      : scope.binder.external?.value({ ...node, kind: 'column', qualifiers: [], name: qualifier });
  if (variable?.type.fields) return variable;
  if (qualifier === undefined && !node.operand)
    throw mistake(sqlState.syntax_error, 'syntax error at or near "*"', node);
  return rowOf(expandStar(node, scope));
}

function bindCase(node: Syntax.Case, scope: Scope): Expr {
  const { binder } = scope;
  const build = (condition: (written: Syntax.Expression) => Expr): Expr => {
    const branches = node.branches.map((branch) => [condition(branch.condition), bindExpression(branch.result, scope)]);
    const otherwise = node.otherwise ? bindExpression(node.otherwise, scope) : constant(unknownType, null);
    refuseSets([otherwise, ...branches.flat()], scope, 'CASE', node);
    // PostgreSQL lets ELSE speak first when it chooses the type.
    const { exprs, ...result } = unify(binder, [otherwise, ...branches.map(([, result]) => result)], 'CASE', node);
    return { kind: 'case', ...result, args: [...branches.flatMap(([test], i) => [test, exprs[i + 1]]), exprs[0]] };
  };
  if (!node.operand) return build((written) => bindCondition(written, scope, 'CASE/WHEN'));
  return share(typed(binder, bindExpression(node.operand, scope)), (value) =>
    build((written) => compare(binder, value, '=', bindExpression(written, scope), written)),
  );
}

function bindCast(node: Syntax.Cast, scope: Scope): Expr {
  const standard = node.type.array ? undefined : standardDomain(node.type);
  if (standard)
    return standard.checked(coerce(scope.binder, bindExpression(node.operand, scope), standard, 'explicit', node));
  const target = scope.binder.names.type(node.type);
  const typedArray =
    node.operand.kind === 'array' && target.type.element ? bindArray(node.operand, scope, target) : undefined;
  return coerce(scope.binder, typedArray ?? bindExpression(node.operand, scope), target, 'explicit', node);
}

function bindCollate(node: Syntax.Collate, scope: Scope): Expr {
  const operand = bindExpression(node.operand, scope);
  const collation = scope.binder.names.collation(node.collation, isUntyped(operand) ? undefined : operand.type);
  return withCollation(operand, { ...collation, explicit: true });
}
