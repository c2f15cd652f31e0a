/** Plans each kind of relation: which conditions and orders pass through it, and what it costs. */

import { collatorOf, orderingIn } from '../../common/types/collation.ts';
import { int8Type } from '../../common/types/integer.ts';
import { isVolatile, isVolatileRelation, outputsOf, usesAny, variablesOf } from '../bind/analysis.ts';
import {
  constant,
  type Expr,
  hasSubquery,
  isNull,
  not,
  read,
  sizeOf,
  substitute,
  type Variable,
} from '../bind/expr.ts';
import type * as Tree from '../bind/relation.ts';
import { projected } from '../bind/relation.ts';
import { ascending, sameSortKeys } from '../bind/sort-key.ts';
import { planBarrier } from './barrier.ts';
import { isProbeable, storedJoin } from './join-method.ts';
import { planRegion } from './join-order.ts';
import { planPartitioned } from './partitions.ts';
import {
  everything,
  type Planned,
  type Planner,
  partition,
  type Request,
  sortCost,
  type Tables,
  unhinted,
  withFilter,
} from './planner.ts';
import { regionOf } from './region.ts';
import { narrowedBy } from './restriction.ts';
import { planScan } from './scan.ts';

const largestRestated = 500;
const assumedLimit = 20;
const assumedSharedRows = 100;

export function createPlanner(tables: Tables): Planner {
  const planner: Planner = { tables, plan: (relation, request) => plan(relation, request, planner) };
  return planner;
}

function plan(node: Tree.Relation, request: Request, planner: Planner): Planned {
  /** For a node that lets nothing through. */
  const opaque = (relation: Tree.Relation, rows: number, cost: number): Planned =>
    withFilter({ relation, rows, cost, ordered: request.order.length === 0 }, request.conditions);
  const rowsOf = (rows: Tree.Rows): Tree.Rows => ({
    ...rows,
    relation: planner.plan(rows.relation, everything).relation,
  });
  switch (node.kind) {
    case 'scan':
      return node.partitioned
        ? planPartitioned(node, node.partitioned, request, planner)
        : planScan(node, request, planner);
    case 'generated': {
      const narrowed = narrowedBy(request.conditions.map(unhinted), node);
      return opaque(narrowed, narrowed.estimate, narrowed.estimate);
    }
    case 'values':
      return opaque(node, node.rows.length, node.rows.length);
    case 'filter':
      return planRegion(regionOf(node, request.conditions), request, planner);
    case 'join': {
      if (node.type !== 'full' && !node.fixed) return planRegion(regionOf(node, request.conditions), request, planner);
      const [left, right] = [node.left, node.right].map((side) => planner.plan(side, everything));
      const joined = storedJoin(node.type, left, right, node.conditions);
      return opaque(node.fixed ? { ...node, left: left.relation } : joined.relation, joined.rows, joined.cost);
    }
    case 'barrier':
      return planBarrier(node, request, planner);
    case 'project':
      return planProject(node, request, planner);
    case 'aggregate':
      return planAggregate(node, request, planner);
    case 'sort':
      return planSort(node, request, planner);
    case 'distinct':
      return planDistinct(node, request, planner);
    case 'window':
      return planWindow(node, request, planner);
    case 'limit': {
      const count = amountOf(node.count, Infinity);
      const input = planner.plan(node.input, { ...everything, wanted: Math.max(1, count + amountOf(node.offset, 0)) });
      return opaque({ ...node, input: input.relation }, Math.max(1, Math.min(input.rows, count)), input.cost);
    }
    case 'setOperation':
      return planSetOperation(node, request, planner);
    case 'with':
    case 'lockRows': {
      const input = planner.plan(node.input, request);
      return { ...input, relation: { ...node, input: input.relation } };
    }
    case 'sharedScan': {
      const { rows, references, materialized } = node.shared;
      if (!rows || references > 1 || materialized || isVolatileRelation(rows.relation)) {
        const estimate = rows ? assumedSharedRows : assumedSharedRows / 10;
        return opaque(node, estimate, estimate);
      }
      const computed = node.columns.map((variable, i) => ({ variable, expr: read(rows.columns[i]) }));
      return planner.plan(projected(rows.relation, computed), request);
    }
    case 'recursion':
      return opaque(
        { ...node, seed: rowsOf(node.seed), step: rowsOf(node.step) },
        assumedSharedRows,
        assumedSharedRows * 10,
      );
    case 'insert':
    case 'update':
    case 'delete': {
      const input = planner.plan(node.input, everything);
      return opaque({ ...node, input: input.relation }, input.rows, input.cost + input.rows);
    }
  }
}

/** Whether, of a node's variables, a condition needs only these, and so can be tested below the node. */
function needsOnly(condition: Expr, allowed: { has(variable: Variable): boolean }, node: Tree.Relation): boolean {
  return [...variablesOf([condition])].every((variable) => allowed.has(variable) || !outputsOf(node).has(variable));
}

function amountOf(expr: Expr | undefined, absent: number): number {
  if (!expr) return absent;
  return expr.kind === 'constant' ? Number(expr.value ?? absent) : assumedLimit;
}

/** Splits conditions into those that keep or drop whole groups of rows with equal keys, and the rest. */
function onKeys(conditions: readonly Expr[], keys: readonly Tree.GroupKey[], node: Tree.Relation): [Expr[], Expr[]] {
  const variables = new Set(
    keys.flatMap(({ expr, ordering }) => (expr.kind === 'variable' && !ordering.coarse ? expr.variable : [])),
  );
  return partition(conditions, (condition) => needsOnly(condition, variables, node));
}

function planDistinct(node: Tree.Distinct, request: Request, planner: Planner): Planned {
  const [conditions, above] = onKeys(request.conditions, node.keys, node);
  const { relation, rows, cost, ordered } = planner.plan(node.input, { ...request, conditions });
  return withFilter(
    { relation: { ...node, input: relation }, rows: Math.max(1, rows / 2), cost: cost + rows, ordered },
    above,
  );
}

function planWindow(node: Tree.Window, request: Request, planner: Planner): Planned {
  const [conditions, above] = onKeys(request.conditions, node.partition, node);
  const { relation, rows, cost } = planner.plan(node.input, { ...everything, conditions });
  const ordered = sameSortKeys(request.order, [...node.partition, ...node.order].slice(0, request.order.length));
  return withFilter({ relation: { ...node, input: relation }, rows, cost: cost + rows, ordered }, above);
}

/** An expression restated with `values` in place of variables, unless that would repeat work or reach into a subquery. */
function restated(expr: Expr, values: ReadonlyMap<Variable, Expr>): Expr | undefined {
  const replaced = [...variablesOf([expr])].flatMap((variable) => values.get(variable) ?? []);
  if (replaced.some((value) => hasSubquery(value) || isVolatile(value))) return undefined;
  const result = substitute(expr, values);
  if (replaced.length === 0) return result;
  // Stacked subqueries that each name a column twice would double it at every level.
  return hasSubquery(result) || sizeOf(result) > Math.max(sizeOf(expr), largestRestated) ? undefined : result;
}

function pushedThrough(
  conditions: readonly Expr[],
  values: ReadonlyMap<Variable, Expr>,
): { below: Expr[]; above: Expr[] } {
  const pushed = conditions.map((condition) => restated(condition, values));
  return { below: pushed.filter((each) => each !== undefined), above: conditions.filter((_, i) => !pushed[i]) };
}

function planProject(node: Tree.Project, request: Request, planner: Planner): Planned {
  const values = new Map(node.computed.map(({ variable, expr }) => [variable, expr]));
  const { below, above } = pushedThrough(request.conditions, values);
  const keys = request.order.flatMap((key) => {
    const expr = restated(key.expr, values);
    return expr ? { ...key, expr } : [];
  });
  const passes = keys.length === request.order.length;
  const input = planner.plan(
    node.input,
    passes ? { ...request, conditions: below, order: keys } : { ...everything, conditions: below },
  );
  return withFilter(
    { ...input, relation: { ...node, input: input.relation }, ordered: passes && input.ordered },
    above,
  );
}

function planSort(node: Tree.Sort, request: Request, planner: Planner): Planned {
  const ordered = sameSortKeys(request.order, node.keys.slice(0, request.order.length));
  const input = planner.plan(node.input, {
    conditions: request.conditions,
    order: node.keys,
    wanted: ordered ? request.wanted : Infinity,
  });
  if (input.ordered) return { ...input, ordered };
  return {
    relation: { ...node, input: input.relation },
    rows: input.rows,
    cost: input.cost + sortCost(input.rows),
    ordered,
  };
}

/** A lone MIN or MAX needs only the first row of an index. */
function firstRowFor({ keys, sets, calls, input }: Tree.Aggregate, planner: Planner): Planned | undefined {
  const [call, other] = calls;
  if (
    keys.length > 0 ||
    sets ||
    !call ||
    other ||
    call.filter ||
    !['min', 'max'].includes(call.name) ||
    !isProbeable(input)
  )
    return undefined;
  const [value] = call.args;
  if (!usesAny(value, outputsOf(input)) || isVolatile(value) || value.collation?.rival) return undefined;
  // With NULLs left out, it does not matter at which end the index keeps them.
  for (const nullsFirst of [false, true]) {
    const order = [{ ...ascending(value), descending: call.name === 'max', nullsFirst }];
    const first = planner.plan(input, { conditions: [not(isNull(value))], order, wanted: 1 });
    if (first.ordered)
      return {
        ...first,
        relation: { kind: 'limit', input: first.relation, count: constant(int8Type, 1) },
        rows: 1,
        cost: 5,
      };
  }
  return undefined;
}

function planAggregate(node: Tree.Aggregate, request: Request, planner: Planner): Planned {
  // A condition could tell apart strings that a nondeterministic collation puts in one group.
  const keys = new Map(
    node.keys.flatMap(({ variable, expr, ordering }) => (ordering.coarse ? [] : [[variable, expr]])),
  );
  const [onGroups, onResults] = partition(
    request.conditions,
    (condition) => keys.size > 0 && !node.sets && needsOnly(condition, keys, node),
  );
  const { below, above } = pushedThrough(onGroups, keys);
  const input = firstRowFor(node, planner) ?? planner.plan(node.input, { ...everything, conditions: below });
  const rows = keys.size === 0 ? 1 : Math.max(1, input.rows / 10);
  const ordered = request.order.length === 0;
  return withFilter({ relation: { ...node, input: input.relation }, rows, cost: input.cost + input.rows, ordered }, [
    ...above,
    ...onResults,
  ]);
}

function planSetOperation(node: Tree.SetOperation, request: Request, planner: Planner): Planned {
  const isCoarse =
    node.operator !== 'union' && node.columns.some((each) => orderingIn(each.type, collatorOf(each))?.coarse);
  const [above, below] = partition(request.conditions, (condition) => isCoarse || hasSubquery(condition));
  const planned = node.inputs.map(({ relation, columns }) => {
    const values = new Map(node.columns.map((variable, i) => [variable, read(columns[i])]));
    return planner.plan(relation, {
      ...everything,
      conditions: below.map((condition) => substitute(condition, values)),
    });
  });
  const inputs = node.inputs.map((input, i) => ({ ...input, relation: planned[i].relation }));
  const total = (measure: 'rows' | 'cost'): number => planned.reduce((sum, input) => sum + input[measure], 0);
  return withFilter(
    { relation: { ...node, inputs }, rows: total('rows'), cost: total('cost'), ordered: request.order.length === 0 },
    above,
  );
}
