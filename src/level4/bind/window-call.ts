/** Binds a call with OVER: its window, named or written out, and its frame. */

import { sqlState } from '../../common/sql-state.ts';
import type { Collated } from '../../common/types/collation.ts';
import { int8Type } from '../../common/types/integer.ts';
import type { WindowFunction } from '../functions/builtin.ts';
import type * as Syntax from '../syntax/tree/expression.ts';
import type { NamedWindow } from '../syntax/tree/query.ts';
import { usesAny, variablesOf } from './analysis.ts';
import { expectType, typed } from './coerce.ts';
import { type Expr, newVariable, read } from './expr.ts';
import { mistake } from './mistake.ts';
import { bindRangeEdge } from './range-edge.ts';
import type { AggregateCall, Frame, FrameEdge, SortKey } from './relation.ts';
import type { Lifted, Scope } from './scope.ts';
import { refuseSets } from './set-call.ts';
import { ascending, bindSortKeys } from './sort-key.ts';

const defaultFrame: Frame = { unit: 'range', from: { kind: 'unboundedPreceding' }, to: { kind: 'currentRow' } };

function withBase(window: Syntax.Window, named: readonly NamedWindow[]): Syntax.Window {
  if (!window.base) return window;
  const { name } = window.base;
  const index = named.findIndex((each) => each.name === name);
  if (index < 0) throw mistake(sqlState.undefined_object, `window "${name}" does not exist`, window.base);
  const base = withBase(named[index].window, named.slice(0, index));
  if (window.bare) return base;
  if (window.partitionBy.length > 0)
    throw mistake(sqlState.windowing_error, `cannot override PARTITION BY clause of window "${name}"`, window);
  if (window.orderBy.length > 0 && base.orderBy.length > 0) {
    throw mistake(sqlState.windowing_error, `cannot override ORDER BY clause of window "${name}"`, window);
  }
  if (base.frame)
    throw mistake(sqlState.windowing_error, `cannot copy window "${name}" because it has a frame clause`, window);
  return { ...window, partitionBy: base.partitionBy, orderBy: [...base.orderBy, ...window.orderBy] };
}

function bindFrame(frame: Syntax.Frame, order: readonly SortKey[], scope: Scope): Frame {
  const { unit, exclude } = frame;
  const name = `window ${unit.toUpperCase()}`;
  if (unit === 'groups' && order.length === 0)
    throw mistake(sqlState.windowing_error, 'GROUPS mode requires an ORDER BY clause', frame);
  const edge = (bound: Syntax.FrameBound): FrameEdge => {
    if (!('offset' in bound)) return { kind: bound.kind };
    const given = scope.binder.expression(bound.offset, scope.in({ name }));
    if (usesAny(given, scope.variables())) {
      throw mistake(
        sqlState.invalid_column_reference,
        `argument of ${unit.toUpperCase()} must not contain variables`,
        bound,
      );
    }
    if (unit === 'range') return bindRangeEdge(scope.binder, bound, given, order, bound === frame.to);
    return { kind: bound.kind, offset: expectType(scope.binder, given, int8Type, unit.toUpperCase(), bound) };
  };
  return { unit, from: edge(frame.from), to: edge(frame.to), exclude };
}

function bindWindow(
  written: Syntax.Window,
  lifted: Lifted,
  scope: Scope,
): { partition: SortKey[]; order: SortKey[]; frame: Frame } {
  const window = withBase(written, lifted.namedWindows);
  const inside = scope.in({ name: 'window definitions', aggregates: true });
  const partition = window.partitionBy.map((each) =>
    ascending(typed(scope.binder, scope.binder.expression(each, inside))),
  );
  const order = bindSortKeys(window.orderBy, inside);
  return { partition, order, frame: window.frame ? bindFrame(window.frame, order, scope) : defaultFrame };
}

/** Finds the mistakes in a WINDOW clause, whether or not a call uses it. */
export function checkNamedWindows(lifted: Lifted, scope: Scope): void {
  const names = new Set<string>();
  for (const named of lifted.namedWindows) {
    if (names.has(named.name))
      throw mistake(sqlState.windowing_error, `window "${named.name}" is already defined`, named);
    names.add(named.name);
    bindWindow(named.window, lifted, scope);
  }
}

export function liftWindowCall(
  node: Syntax.Call,
  scope: Scope,
  args: readonly Expr[],
  result: Collated,
  callee: WindowFunction | AggregateCall,
): Expr {
  const { lifted, clause, binder } = scope;
  if (!node.over)
    throw mistake(sqlState.wrong_object_type, `window function ${callee.name} requires an OVER clause`, node);
  if (!lifted || !clause.windows)
    throw mistake(sqlState.windowing_error, `window functions are not allowed in ${clause.name}`, node);
  if (node.distinct)
    throw mistake(sqlState.feature_not_supported, 'DISTINCT is not implemented for window functions', node);
  if (node.orderBy || node.withinGroup)
    throw mistake(sqlState.feature_not_supported, 'aggregate ORDER BY is not implemented for window functions', node);
  if (node.filter && !('start' in callee))
    throw mistake(sqlState.feature_not_supported, 'FILTER is not implemented for non-aggregate window functions', node);
  const used = variablesOf(args);
  refuseSets(args, scope, 'the arguments of a window function', node);
  if (lifted.windows.some(({ call }) => used.has(call.variable)))
    throw mistake(sqlState.windowing_error, 'window function calls cannot be nested', node);
  const text = binder.text.slice(node.start, node.end);
  const same = lifted.windows.find((use) => use.text === text);
  if (same) return read(same.call.variable);
  const { partition, order, frame } = bindWindow(node.over, lifted, scope);
  const variable = newVariable(callee.name, result);
  lifted.windows.push({ text, partition, order, call: { variable, args, frame, function: callee } });
  return read(variable);
}
