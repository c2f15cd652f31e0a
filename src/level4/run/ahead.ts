/**
 * An expression cannot pause, but an operator can. So an operator runs the uncorrelated subqueries that its first row
 * is sure to ask for just before that row, and its expressions find the results waiting. A subquery that might not be
 * asked for is left to its expression, so nothing is read, and no error is raised, that would not have been.
 */
import { anatomy, isVolatileRelation, outerVariablesOf } from '../bind/analysis.ts';
import type { Expr } from '../bind/expr.ts';
import type { Relation } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { cheapestFirst } from './expression.ts';
import type { Compiler, Operator, Outer, Preparation } from './operator.ts';

/** These may leave all but their first argument unevaluated. */
const guarding = new Set<Expr['kind']>(['and', 'or', 'case', 'coalesce', 'let', 'any']);

function sureSubqueries(expr: Expr): Expr[] {
  const within = (guarding.has(expr.kind) ? expr.args.slice(0, 1) : expr.args).flatMap(sureSubqueries);
  if (expr.kind !== 'subquery') return within;
  const { relation } = expr.rows;
  return outerVariablesOf(relation).size > 0 || isVolatileRelation(relation) ? within : [expr, ...within];
}

function sureExprs(node: Relation): readonly Expr[] {
  switch (node.kind) {
    case 'scan':
      return node.path?.equal.length
        ? [node.path.equal[0].expr]
        : anatomy({ ...node, filters: [], laterFilters: [] }).exprs.slice(0, 1);
    case 'values':
      return node.rows[0] ?? [];
    case 'filter':
      return cheapestFirst(node.conditions).slice(0, 1);
    case 'insert':
      return node.values.map(({ expr }) => expr);
    case 'generated':
    case 'project':
    case 'update':
      return anatomy(node).exprs;
    default:
      return [];
  }
}

/** The subqueries that the node's operator can run ahead. */
export function subqueriesAhead(node: Relation): Expr[] {
  return sureExprs(node).flatMap(sureSubqueries);
}

/** Calls `make`, which compiles the node, so that its operator runs those subqueries ahead. */
export function withSubqueriesAhead(
  node: Relation,
  sure: readonly Expr[],
  around: Outer,
  compiler: Compiler,
  make: (outer: Outer, compiler: Compiler) => Operator,
): Operator {
  const preparations: Preparation[] = [];
  const outer = { ...around, ahead: new Map(sure.map((expr) => [expr, preparations])) };
  function* prepare(x: Execution): Generator<Batch> {
    for (const preparation of preparations) yield* preparation(x);
  }
  if (!('input' in node)) return preparedAtOpen(make(outer, compiler), prepare);
  const operator: Compiler['operator'] = (relation, needs, within) =>
    relation === node.input
      ? preparedAtFirstRow(compiler.operator(relation, needs, around), prepare)
      : compiler.operator(relation, needs, within);
  return make(outer, { ...compiler, operator });
}

function preparedAtOpen(leaf: Operator, prepare: Preparation): Operator {
  function* open(x: Execution, demand: number): Generator<Batch> {
    yield* prepare(x);
    yield* leaf.open(x, demand);
  }
  return { ...leaf, open, single: undefined };
}

function preparedAtFirstRow(input: Operator, prepare: Preparation): Operator {
  function* open(x: Execution, demand: number): Generator<Batch> {
    let prepared = false;
    for (const batch of input.open(x, demand)) {
      if (!prepared && batch.length > 0) {
        yield* prepare(x);
        prepared = true;
      }
      yield batch;
    }
  }
  return { ...input, open, single: undefined };
}
