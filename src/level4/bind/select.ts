/** Binds a SELECT, in the order in which it runs: FROM, WHERE, groups, windows, sets, order, DISTINCT, LIMIT. */

import { sqlState } from '../../common/sql-state.ts';
import type { Expression } from '../syntax/tree/expression.ts';
import type { Select } from '../syntax/tree/query.ts';
import { isVolatile, variablesOf } from './analysis.ts';
import type { BoundQuery } from './binder.ts';
import { typed } from './coerce.ts';
import { groupKey } from './compare.ts';
import type { NamedExpr } from './containers.ts';
import { conjunctsOf, type Expr, newVariable, read, sameExpr } from './expr.ts';
import { bindCondition } from './expression.ts';
import { bindFrom } from './from.ts';
import { Grouping } from './grouping.ts';
import { lockedTables, withLocks } from './locking.ts';
import { mistake } from './mistake.ts';
import {
  type Computed,
  filtered,
  type Generated,
  type LockedTable,
  projected,
  type Relation,
  type SortKey,
  sorted,
} from './relation.ts';
import { type Lifted, nothingLifted, type Scope, type WindowUse } from './scope.ts';
import { bindTargets, outputFor, withLimit, withOutputs } from './select-list.ts';
import { setsBehind, withSets } from './set-call.ts';
import { ascending, sameSortKeys, sortKey } from './sort-key.ts';
import { checkNamedWindows } from './window-call.ts';

type Restate = (expr: Expr) => Expr;

/** What is computed from the rows that WHERE leaves, or from their groups. */
interface Results {
  readonly outputs: readonly NamedExpr[];
  readonly order: readonly SortKey[];
  readonly distinctOn: readonly Expr[] | undefined;
  readonly windows: readonly WindowUse[];
  readonly sets: readonly Generated[];
  readonly locked: readonly LockedTable[];
}

export function bindSelect(node: Select, outer: Scope, untyped: boolean): BoundQuery {
  const from = bindFrom(node.from, outer);
  const { relation, ranges } = from;
  const lifted = nothingLifted(node.windows);
  const scope = outer.inner({
    ranges,
    lifted,
    clause: { name: 'SELECT', aggregates: true, windows: true, sets: true },
  });
  const keepsLiterals = untyped && !node.distinct && node.groupBy.length === 0;
  const outputs = bindTargets(node.targets, scope).map(({ name, origin, expr }) => ({
    name,
    origin,
    // Grouping tells two outputs of one column apart by their objects.
    expr: keepsLiterals ? expr : { ...typed(scope.binder, expr) },
  }));
  const input = filtered(relation, conjunctsOf(node.where && bindCondition(node.where, scope.in({ name: 'WHERE' }))));
  const having = node.having && bindCondition(node.having, scope.in({ name: 'HAVING', aggregates: true }));
  const order = (node.orderBy ?? []).map((key) => sortKey(key, bindKey(key.expression, 'ORDER BY', outputs, scope)));
  const distinctOn = node.distinctOn?.map((each) => bindKey(each, 'DISTINCT ON', outputs, scope));
  checkDistinct(node, outputs, order, distinctOn);
  checkNamedWindows(lifted, scope);
  const grouped = node.groupBy.length + lifted.aggregates.length + lifted.groupings.length > 0 || having !== undefined;
  const locked = lockedTables(node, from, grouped || lifted.windows.length > 0, scope.binder);

  const results = { outputs, order, distinctOn, windows: lifted.windows, sets: [...lifted.sets], locked };
  if (!grouped) return finish(node, input, results, scope, untyped);
  const grouping = new Grouping(node, scope, input, outputs, (key) => bindGroupKey(key, outputs, scope, lifted));
  const restated = restate(results, grouping, lifted);
  const conditions = conjunctsOf(having && grouping.above(having));
  return finish(node, filtered(grouping.relation(lifted), conditions), restated, scope, untyped);
}

/** A key that repeats an output is that very expression, so that a volatile one is computed once. */
function bindKey(node: Expression, clause: string, outputs: readonly NamedExpr[], scope: Scope): Expr {
  const named = outputFor(node, outputs, clause);
  const expr = named ?? scope.binder.expression(node, scope);
  const same = named || !isVolatile(expr) ? undefined : outputs.find((output) => sameExpr(output.expr, expr));
  return typed(scope.binder, same?.expr ?? expr);
}

function restate(results: Results, grouping: Grouping, lifted: Lifted): Results {
  const above: Restate = (expr) => grouping.above(expr);
  const outputs = results.outputs.map((output) => ({ ...output, expr: above(output.expr) }));
  const order = results.order.map((key) => ({ ...key, expr: above(key.expr) }));
  const distinctOn = results.distinctOn?.map(above);
  const exprs = [...[...outputs, ...order].map(({ expr }) => expr), ...(distinctOn ?? [])];
  const [stillUsed, inKeys] = [setsBehind(exprs, results.sets), grouping.setsInKeys(lifted)];
  const sets = results.sets.filter((set) => stillUsed.includes(set) || !inKeys.includes(set));
  return {
    outputs,
    order,
    distinctOn,
    windows: results.windows.map((use) => restateWindow(use, above)),
    sets: sets.map((set) => ({ ...set, args: set.args.map(above) })),
    locked: results.locked,
  };
}

/** A name is an input column before it is an output column: the other way round from ORDER BY. */
function bindGroupKey(node: Expression, outputs: readonly NamedExpr[], scope: Scope, lifted: Lifted): Expr {
  const isInput = node.kind === 'column' && node.qualifiers.length === 0 && scope.ownColumn(node.name, node);
  const expr =
    (isInput ? undefined : outputFor(node, outputs, 'GROUP BY')) ??
    scope.binder.expression(node, scope.in({ name: 'GROUP BY', sets: true }));
  const used = variablesOf([expr, ...setsBehind([expr], lifted.sets).flatMap((set) => set.args)]);
  const uses = (calls: readonly { variable: Computed['variable'] }[]): boolean =>
    calls.some(({ variable }) => used.has(variable));
  if (uses(lifted.aggregates) || uses(lifted.groupings))
    throw mistake(sqlState.grouping_error, 'aggregate functions are not allowed in GROUP BY', node);
  if (uses(lifted.windows.map((use) => use.call)))
    throw mistake(sqlState.windowing_error, 'window functions are not allowed in GROUP BY', node);
  return typed(scope.binder, expr);
}

function checkDistinct(
  node: Select,
  outputs: readonly NamedExpr[],
  order: readonly SortKey[],
  on: readonly Expr[] | undefined,
): void {
  const among = (exprs: readonly Expr[], expr: Expr): boolean => exprs.some((each) => sameExpr(each, expr));
  if (on) {
    const leading = order.findIndex((key) => !among(on, key.expr));
    const sortedBy = order.slice(0, leading).map((key) => key.expr);
    if (leading >= 0 && !on.every((expr) => among(sortedBy, expr))) {
      throw mistake(
        sqlState.invalid_column_reference,
        'SELECT DISTINCT ON expressions must match initial ORDER BY expressions',
        node.distinctOn?.[0],
      );
    }
  } else if (node.distinct) {
    const exprs = outputs.map(({ expr }) => expr);
    const stray = order.findIndex((key) => !among(exprs, key.expr));
    if (stray >= 0)
      throw mistake(
        sqlState.invalid_column_reference,
        'for SELECT DISTINCT, ORDER BY expressions must appear in select list',
        node.orderBy?.[stray],
      );
  }
}

function restateWindow({ call, ...use }: WindowUse, above: Restate): WindowUse {
  const keys = (given: readonly SortKey[]): SortKey[] => given.map((key) => ({ ...key, expr: above(key.expr) }));
  const [from, to] = [call.frame.from, call.frame.to].map((end) =>
    'offset' in end && end.edge ? { ...end, edge: { ...end.edge, args: end.edge.args.map(above) } } : end,
  );
  const callee =
    'start' in call.function
      ? { ...call.function, filter: call.function.filter && above(call.function.filter) }
      : call.function;
  const restated = { ...call, args: call.args.map(above), frame: { ...call.frame, from, to }, function: callee };
  return { ...use, partition: keys(use.partition), order: keys(use.order), call: restated };
}

function withWindows(input: Relation, uses: readonly WindowUse[]): Relation {
  if (uses.length === 0) return input;
  const { partition, order } = uses[uses.length - 1];
  const here = uses.filter((use) => sameSortKeys(use.partition, partition) && sameSortKeys(use.order, order));
  const below = withWindows(
    input,
    uses.filter((use) => !here.includes(use)),
  );
  return {
    kind: 'window',
    input: sorted(below, [...partition, ...order]),
    partition,
    order,
    calls: here.map((use) => use.call),
  };
}

/** What is sorted or compared is computed once, first. The other outputs wait until the LIMIT has chosen the rows. */
function finish(
  node: Select,
  input: Relation,
  { outputs, order, distinctOn, windows, sets, locked }: Results,
  scope: Scope,
  untyped: boolean,
): BoundQuery {
  const computed: Computed[] = [];
  const earlier = (expr: Expr): Expr | undefined => {
    const found = computed.find((each) => each.expr === expr || (sameExpr(each.expr, expr) && !isVolatile(expr)));
    return found && { ...read(found.variable), type: expr.type, typmod: expr.typmod, collation: expr.collation };
  };
  const early = (expr: Expr): Expr => {
    if (expr.kind === 'variable') return expr;
    if (!earlier(expr)) computed.push({ variable: newVariable('key', expr), expr });
    return earlier(expr) ?? expr;
  };
  const keys = order.map((key) => ({ ...key, expr: early(key.expr) }));
  const unique = (distinctOn ?? (node.distinct ? outputs.map(({ expr }) => expr) : undefined))?.map((expr) =>
    groupKey(early(expr), node),
  );
  // As in PostgreSQL, an ordered DISTINCT ON chooses its rows before they are multiplied, unless a key needs a set.
  const keyExprs = [...order.map(({ expr }) => expr), ...(distinctOn ?? [])];
  const setsWait = distinctOn && order.length > 0 && setsBehind(keyExprs, sets).length === 0;
  let relation = projected(withSets(withWindows(input, windows), setsWait ? [] : sets), computed);
  if (unique && distinctOn) {
    const unsorted = unique.filter(({ expr }) => !keys.some((key) => sameExpr(key.expr, expr)));
    relation = {
      kind: 'distinct',
      input: sorted(relation, [...keys, ...unsorted.map(({ expr }) => ascending(expr))]),
      keys: unique,
    };
  } else {
    relation = sorted(unique ? { kind: 'distinct', input: relation, keys: unique } : relation, keys);
  }
  if (setsWait) relation = withSets(relation, sets);
  const final = outputs.map((output) => ({ ...output, expr: earlier(output.expr) ?? output.expr }));
  const limited = withLocks(relation, locked, (rows) => withLimit(rows, node, keys, scope));
  return withOutputs(limited, final, scope, untyped);
}
