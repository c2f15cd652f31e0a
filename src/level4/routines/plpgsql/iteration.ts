/** What each kind of loop goes over. An iteration sets the loop's variables, and yields once for each turn. */

import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { int4Type } from '../../../common/types/integer.ts';
import { SqlArray } from '../../../common/values/sql-array.ts';
import type { Row } from '../../../level2/row.ts';
import { type Frame, plain } from '../frame.ts';
import { streamPlan } from '../site.ts';
import { overCursor } from './cursors.ts';
import { compileQuery } from './queries.ts';
import type { Iteration, Sql } from './tree.ts';
import { compileRowSetter, compileSetter, compileTest, compileValue, compileValueAs } from './values.ts';

type Turns = (frame: Frame) => Iterable<unknown>;
type Of<K> = Extract<Iteration, { kind: K }>;

function compileBound(sql: Sql, what: string): (frame: Frame) => number {
  const evaluate = compileValueAs(sql, int4Type);
  return (frame) => {
    const value = evaluate(frame);
    if (value === null) throw new VarveError(sqlState.null_value_not_allowed, `${what} of FOR loop cannot be null`);
    return Number(value);
  };
}

function overRange({ local, reverse, from, to, by }: Of<'range'>): Turns {
  const [firstIn, lastIn] = [compileBound(from, 'lower bound'), compileBound(to, 'upper bound')];
  const stepIn = by && compileBound(by, 'BY value');
  const integer = plain(int4Type);
  return function* turns(frame) {
    const [first, last, step] = [firstIn(frame), lastIn(frame), stepIn?.(frame) ?? 1];
    if (step <= 0)
      throw new VarveError(sqlState.invalid_parameter_value, 'BY value of FOR loop must be greater than zero');
    for (let i = first; reverse ? i >= last : i <= last; i += reverse ? -step : step) {
      yield frame.declare(local.slot, integer, i);
    }
  };
}

function overRows({ targets, command }: Of<'rows'>): Turns {
  const [planIn, set] = [compileQuery(command), compileRowSetter(targets)];
  return function* turns(frame) {
    const plan = planIn(frame);
    let any = false;
    for (const row of streamPlan(plan, frame)) {
      any = true;
      yield set(frame, row, plan.row);
    }
    if (!any) set(frame, undefined, plan.row);
  };
}

function overElements({ targets, slice, array }: Of<'elements'>): Turns {
  const [evaluate, set, setFields] = [compileValue(array), compileSetter(targets[0]), compileRowSetter(targets)];
  return function* turns(frame) {
    const given = evaluate(frame);
    const { value, type, typmod } = given;
    if (value === null) throw new VarveError(sqlState.null_value_not_allowed, 'FOREACH expression must not be null');
    if (!(value instanceof SqlArray) || !type.element) {
      throw new VarveError(
        sqlState.datatype_mismatch,
        `FOREACH expression must yield an array, not type ${type.label}`,
      );
    }
    const { elements, dimensions } = value;
    if (slice > dimensions.length) {
      throw new VarveError(
        sqlState.array_subscript_error,
        `slice dimension (${slice}) is out of the valid range 0..${dimensions.length}`,
      );
    }
    const takesArray = frame.declared[targets[0].local.slot].type.element !== undefined;
    if (targets[0].path.length === 0 && takesArray !== slice > 0) {
      throw new VarveError(
        sqlState.datatype_mismatch,
        `FOREACH loop variable must ${takesArray ? 'not ' : ''}be of an array type`,
      );
    }
    const element = { type: type.element, typmod };
    const inner = dimensions.slice(dimensions.length - slice);
    const size = inner.reduce((product, { length }) => product * length, 1);
    for (let i = 0; i < elements.length; i += size) {
      if (slice > 0) yield set(frame, new SqlArray(elements.slice(i, i + size), inner), given);
      else if (targets.length === 1) yield set(frame, elements[i], element);
      else if (element.type.fields) yield setFields(frame, (elements[i] as Row | null) ?? undefined, element);
      else throw new VarveError(sqlState.datatype_mismatch, 'cannot assign non-composite value to a row variable');
    }
  };
}

export function compileIteration(node: Iteration): Turns {
  switch (node.kind) {
    case 'range':
      return overRange(node);
    case 'rows':
      return overRows(node);
    case 'cursor':
      return overCursor(node);
    case 'elements':
      return overElements(node);
    case 'while': {
      const holds = node.condition && compileTest(node.condition);
      return function* turns(frame) {
        while (!holds || holds(frame)) yield;
      };
    }
  }
}
