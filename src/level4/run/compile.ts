/** Ties the compiler's modules together. */

import { invariant } from '../../common/errors.ts';
import { CatalogReader } from '../../level3/catalog-reader.ts';
import type { State } from '../../level3/state.ts';
import type { Expr, Variable } from '../bind/expr.ts';
import type { Relation } from '../bind/relation.ts';
import { createPlanner } from '../plan/plan.ts';
import { everything, Tables } from '../plan/planner.ts';
import { compileAggregate } from './aggregate.ts';
import { subqueriesAhead, withSubqueriesAhead } from './ahead.ts';
import { compileBarrier } from './barrier.ts';
import { compileExpression } from './expression.ts';
import { compileInstead } from './instead.ts';
import { compileJoin } from './join.ts';
import { compileLockRows } from './lock-rows.ts';
import type { Compiler, Evaluator, Layout, Operator, Outer, PrepareInternal } from './operator.ts';
import { compilePartitionScan } from './partition-scan.ts';
import { compilePartitionWrite } from './partition-write.ts';
import { compileScan } from './scan.ts';
import { compileSetOperation } from './set-operation.ts';
import { compileRecursion, compileSharedScan, compileWith } from './shared.ts';
import {
  compileDistinct,
  compileFilter,
  compileGenerated,
  compileLimit,
  compileProject,
  compileValues,
} from './simple.ts';
import { compileSort } from './sort.ts';
import { compileWindow } from './window.ts';
import { compileChange, compileInsert } from './write.ts';

export const outermost: Outer = { registers: new Map(), shared: new Map() };

function compileOperator(node: Relation, needs: ReadonlySet<Variable>, outer: Outer, compiler: Compiler): Operator {
  switch (node.kind) {
    case 'scan':
      return node.partitioned
        ? compilePartitionScan(node, node.partitioned, needs, outer, compiler)
        : compileScan(node, needs, outer, compiler);
    case 'generated':
      return compileGenerated(node.only?.(needs) ?? node, outer, compiler);
    case 'values':
      return compileValues(node, outer, compiler);
    case 'filter':
      return compileFilter(node, needs, outer, compiler);
    case 'barrier':
      return compileBarrier(node, needs, outer, compiler);
    case 'project':
      return compileProject(node, needs, outer, compiler);
    case 'join':
      return compileJoin(node, needs, outer, compiler);
    case 'aggregate':
      return compileAggregate(node, needs, outer, compiler);
    case 'window':
      return compileWindow(node, needs, outer, compiler);
    case 'sort':
      return compileSort(node, needs, outer, compiler);
    case 'distinct':
      return compileDistinct(node, needs, outer, compiler);
    case 'limit':
      return compileLimit(node, needs, outer, compiler);
    case 'lockRows':
      return compileLockRows(node, needs, outer, compiler);
    case 'setOperation':
      return compileSetOperation(node, needs, outer, compiler);
    case 'with':
      return compileWith(node, needs, outer, compiler);
    case 'sharedScan':
      return compileSharedScan(node, outer);
    case 'recursion':
      return compileRecursion(node, outer, compiler);
    case 'insert':
    case 'update':
    case 'delete':
      if (node.rules.instead) return compileInstead(node, needs, outer, compiler);
      if (node.rules.partitions) return compilePartitionWrite(node, node.rules.partitions, needs, outer, compiler);
      return node.kind === 'insert'
        ? compileInsert(node, needs, outer, compiler)
        : compileChange(node, needs, outer, compiler);
  }
}

export interface CompilerOptions {
  readonly catalog: CatalogReader;
  /** How many values an execution starts with. */
  readonly parameters: number;
  /** Without it, the binder's tree runs as it is. */
  readonly optimize: boolean;
  readonly prepareInternal: PrepareInternal;
  /** Lets EXPLAIN see each operator being made, and those made for it within. */
  readonly observe?: (make: () => Operator) => Operator;
}

/** Release its `tables` when all is compiled. */
export function createCompiler(state: State, options: CompilerOptions): Compiler {
  const { catalog, optimize, prepareInternal, observe } = options;
  const tables = new Tables(state);
  const planner = createPlanner(tables);
  let registers = options.parameters;
  let memos = 0;
  // This recurs for each step of a plan, so it keeps to few calls: `limits.planDepth` of them must fit the stack.
  const operator: Compiler['operator'] = (node, needs, around) => {
    const sure = subqueriesAhead(node);
    if (sure.length === 0) return compileOperator(node, needs, around, compiler);
    return withSubqueriesAhead(node, sure, around, compiler, (outer, own) => compileOperator(node, needs, outer, own));
  };
  const compiler: Compiler = {
    tables,
    catalog,
    prepareInternal,
    operator: observe ? (node, needs, around) => observe(() => operator(node, needs, around)) : operator,
    expression: (expr, layout, outer) => compileExpression(expr, layout, outer, compiler),
    planned: (relation, wanted = Infinity) =>
      optimize ? planner.plan(relation, { ...everything, wanted }).relation : relation,
    newRegister: () => registers++,
    newMemo: () => memos++,
  };
  return compiler;
}

function writesNothing(): never {
  invariant(false, 'an expression on one row is writing to a table');
}

/** Compiles an expression that has no parameters. Give it an execution of its own, or one that runs no other plan. */
export function compileRowFunction(expr: Expr, slots: Layout, state: State): Evaluator {
  const catalog = new CatalogReader(state.catalog);
  const compiler = createCompiler(state, { catalog, parameters: 0, optimize: true, prepareInternal: writesNothing });
  const evaluate = compiler.expression(expr, slots, outermost);
  compiler.tables.release();
  return evaluate;
}
