/** Set-returning functions among expressions. Each is lifted out, and joined to the rows that it is called for. */

import { sqlState } from '../../common/sql-state.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import type { Execution } from '../execution.ts';
import type { Span } from '../syntax/tree/name.ts';
import { isVolatileRelation, overlaps, variablesOf } from './analysis.ts';
import { type Expr, read, type Variable } from './expr.ts';
import { mistake } from './mistake.ts';
import type { Generated, Relation } from './relation.ts';
import type { Lifted, Scope } from './scope.ts';
import { sameExprs } from './sort-key.ts';

/** Equal calls share a variable, so that GROUP BY and ORDER BY can repeat one from the select list. */
export function liftSet(call: Generated, { sets }: Lifted): Expr {
  const same = (other: Generated): boolean =>
    other.label === call.label &&
    other.columns[0].type.oid === call.columns[0].type.oid &&
    sameExprs(other.args, call.args);
  const known = isVolatileRelation(call) ? undefined : sets.find(same);
  if (!known) sets.push(call);
  return read((known ?? call).columns[0]);
}

/** The calls that some expressions need, at first or second hand. */
export function setsBehind(exprs: readonly Expr[], calls: readonly Generated[]): Generated[] {
  if (calls.length === 0) return [];
  const used = variablesOf(exprs);
  for (const call of calls.toReversed()) if (used.has(call.columns[0])) variablesOf(call.args, used);
  return calls.filter((call) => used.has(call.columns[0]));
}

/** For constructs that evaluate only some of their parts, which a lifted call would not respect. */
export function refuseSets(parts: readonly Expr[], scope: Scope, construct: string, at: Span): void {
  if (setsBehind(parts, scope.lifted?.sets ?? []).length > 0) {
    throw mistake(sqlState.feature_not_supported, `set-returning functions are not allowed in ${construct}`, at);
  }
}

/** Lays several side by side, padding the shorter with NULL, and numbers the rows if given a variable for that. */
export function zipped(sources: readonly Generated[], ordinality?: Variable): Generated {
  if (sources.length === 1 && !ordinality) return sources[0];
  function* produce(values: readonly Value[], execution: Execution): Generator<Row> {
    let taken = 0;
    const cursors = sources.map((source) => {
      taken += source.args.length;
      return source.produce(values.slice(taken - source.args.length, taken), execution)[Symbol.iterator]();
    });
    for (let number = 1; ; number++) {
      const steps = cursors.map((cursor) => cursor.next());
      if (steps.every((step) => step.done)) return;
      const row: Value[] = [];
      for (const [i, step] of steps.entries())
        row.push(...(step.done ? sources[i].columns.map(() => null) : step.value));
      yield ordinality ? [...row, number] : row;
    }
  }
  const columns = [...sources.flatMap((source) => source.columns), ...(ordinality ? [ordinality] : [])];
  return { ...sources[0], columns, args: sources.flatMap((source) => source.args), produce };
}

/** Calls advance in step, but one that takes another's values runs once for each of them. */
export function withSets(left: Relation, calls: readonly Generated[]): Relation {
  if (calls.length === 0) return left;
  const pending = new Set(calls.flatMap((call) => call.columns));
  const ready = calls.filter((call) => !overlaps(variablesOf(call.args), pending));
  const waiting = calls.filter((call) => !ready.includes(call));
  return withSets({ kind: 'join', type: 'inner', left, right: zipped(ready), conditions: [], fixed: true }, waiting);
}
