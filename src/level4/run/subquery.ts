/** Compiles subqueries in expressions. One runs again only when the outer columns that it uses have changed. */
import { invariant, VarveError } from '../../common/errors.ts';
import { append, mapped, spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { SqlArray } from '../../common/values/sql-array.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { isVolatileRelation, outerVariablesOf } from '../bind/analysis.ts';
import { conjunctsOf, type SubqueryExpr } from '../bind/expr.ts';
import type { Execution } from '../execution.ts';
import { stackArrays } from '../functions/array/subscript.ts';
import type { Batch } from '../prepared.ts';
import { Candidates } from './candidates.ts';
import { type Hasher, hasher } from './hash.ts';
import {
  batchSize,
  type Compiler,
  correlate,
  type Evaluator,
  type Layout,
  memosOf,
  noBatch,
  noRow,
  type Operator,
  type Outer,
  picked,
  positionsIn,
  withoutPause,
} from './operator.ts';

const demands = { scalar: 2, exists: 1, array: Infinity, any: Infinity };

function* take<T>(
  operator: Operator,
  count: number,
  summarize: (rows: readonly Row[]) => T,
  x: Execution,
): Generator<Batch, T> {
  const rows: Row[] = [];
  for (const batch of operator.open(x, count)) {
    for (const row of batch) append(rows, row);
    if (rows.length >= count) break;
    yield noBatch;
  }
  return summarize(rows);
}

export function compileSubquery(
  expr: SubqueryExpr,
  args: readonly Evaluator[],
  layout: Layout,
  around: Outer,
  compiler: Compiler,
): Evaluator {
  const { relation, columns } = expr.rows;
  const demand = demands[expr.form];
  const { outer, load } = correlate(relation, layout, around, compiler);
  const operator = compiler.operator(compiler.planned(relation, demand), new Set(columns), outer);
  const [position] = positionsIn(operator.layout, columns);
  const registers = positionsIn(outer.registers, [...outerVariablesOf(relation)]);
  const repeats = registers.length > 0 && isVolatileRelation(relation);
  const memo = compiler.newMemo();

  function memoized<T>(
    run: (x: Execution) => Generator<Batch, T>,
    forget?: (result: T) => void,
  ): (row: Row, x: Execution) => T {
    around.ahead?.get(expr)?.push(function* (x): Generator<Batch> {
      memosOf(x)[memo] ??= { given: [], result: yield* run(x) };
    });
    return (row, x) => {
      load(row, x);
      const last = memosOf(x)[memo] as { given: Value[]; result: T } | undefined;
      if (last && !repeats && registers.every((register, i) => Object.is(x.values[register], last.given[i])))
        return last.result;
      const result = withoutPause(run(x));
      if (last) forget?.(last.result);
      memosOf(x)[memo] = { given: picked(x.values, registers), result };
      return result;
    };
  }

  const remembering = <T>(summarize: (rows: readonly Row[]) => T): ((row: Row, x: Execution) => T) =>
    memoized((x) => take(operator, demand, summarize, x));

  switch (expr.form) {
    case 'exists':
      return remembering((rows) => rows.length > 0);
    case 'scalar':
      return remembering((rows) => {
        if (rows.length > 1)
          throw new VarveError(
            sqlState.cardinality_violation,
            'more than one row returned by a subquery used as an expression',
          );
        return rows.length === 0 ? null : rows[0][position];
      });
    case 'array':
      return remembering((rows) => {
        const values = mapped(rows, (row) => row[position]);
        return columns[0].type.element ? stackArrays(values as (SqlArray | null)[]) : new SqlArray(values);
      });
    case 'any':
      return compileAny(
        expr,
        args,
        operator.layout,
        outer,
        compiler,
        memoized(
          (x) => Candidates.of(operator.open(x, demand), x),
          (candidates) => candidates.close(),
        ),
      );
  }
}

function compileAny(
  expr: SubqueryExpr,
  args: readonly Evaluator[],
  layout: Layout,
  around: Outer,
  compiler: Compiler,
  candidatesFor: (row: Row, x: Execution) => Candidates,
): Evaluator {
  invariant(expr.test, 'ANY has no condition');
  const { operands, condition } = expr.test;
  const registers = operands.map(() => compiler.newRegister());
  const outer = { ...around, registers: new Map(operands.map((operand, i) => [operand, registers[i]])) };
  const holds = compiler.expression(condition, layout, outer);
  const pairs = conjunctsOf(condition).map((pair) =>
    pair.kind === 'compare' && pair.operator === '=' ? pair : undefined,
  );
  const sideHasher = (side: number): Hasher | undefined =>
    pairs.every((pair) => pair !== undefined)
      ? hasher(
          pairs.map((pair) => ({
            ordering: pair.ordering,
            value: compiler.expression(pair.args[side], layout, outer),
          })),
          true,
        )
      : undefined;
  const [hashOperands, hashRow] = [sideHasher(0), sideHasher(1)];
  around.ahead?.get(expr)?.push(function* (x): Generator<Batch> {
    const candidates = candidatesFor(noRow, x);
    if (hashRow && candidates.rows.length > batchSize) candidates.hashed ??= yield* candidates.hash(hashRow, x);
  });

  return (row, x) => {
    const candidates = candidatesFor(row, x);
    for (let i = 0; i < args.length; i++) x.values[registers[i]] = args[i](row, x);
    let { rows } = candidates;
    const key = hashOperands && rows.length > 0 ? hashOperands(noRow, x) : undefined;
    if (key === null && args.length === 1) return null;
    if (hashRow && key !== null && key !== undefined && (candidates.hashed || candidates.visits++ > 0)) {
      candidates.hashed ??= withoutPause(candidates.hash(hashRow, x));
      if (candidates.hashed.keys.has(key)) return true;
      rows = candidates.hashed.withNulls;
      if (args.length === 1) return rows.length > 0 ? null : false;
    }
    x.checkInterrupts();
    let answer: false | null = false;
    for (const batch of rows.batches()) {
      for (const each of batch) {
        spend(16);
        const value = holds(each, x);
        if (value === true) return true;
        if (value === null) answer = null;
      }
    }
    return answer;
  };
}
