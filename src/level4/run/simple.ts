/** The operators that look at one row at a time: VALUES, generated rows, filters, projections, DISTINCT and LIMIT. */
import { VarveError } from '../../common/errors.ts';
import { pauseIsDue, spend } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { reserveFor } from '../../common/values/weight.ts';
import type { Row } from '../../level2/row.ts';
import { isVolatile, variablesOf } from '../bind/analysis.ts';
import { type Expr, read, type Variable } from '../bind/expr.ts';
import type * as Tree from '../bind/relation.ts';
import { pause } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { distinct } from './distinct.ts';
import { compileTest } from './expression.ts';
import { type Hasher, hasher } from './hash.ts';
import {
  batchSize,
  bytesPerValue,
  type Compiler,
  evaluated,
  type Layout,
  layoutOf,
  noBatch,
  noLayout,
  noRow,
  type Operator,
  type Outer,
  singleOperator,
} from './operator.ts';
import { conditionsDetail, detail, show } from './show.ts';
import { compileSort } from './sort.ts';

type Needs = ReadonlySet<Variable>;

export function needing(needs: Needs, exprs: Iterable<Expr>): Set<Variable> {
  return variablesOf(exprs, new Set(needs));
}

export function keyHasher(keys: readonly Tree.GroupKey[], layout: Layout, outer: Outer, compiler: Compiler): Hasher {
  return hasher(keys.map(({ expr, ordering }) => ({ ordering, value: compiler.expression(expr, layout, outer) })));
}

/** An operator that turns each row of its input into one row, or none. */
export function mapping(
  input: Operator,
  layout: Layout,
  change: (row: Row, execution: Execution) => Row | undefined,
  describe: () => string[],
): Operator {
  const { single } = input;
  if (single) {
    const changed = (execution: Execution): Row | undefined => {
      const row = single(execution);
      return row && change(row, execution);
    };
    return singleOperator(layout, changed, describe);
  }
  function* open(execution: Execution, demand: number): Generator<Batch> {
    for (const batch of input.open(execution, demand)) {
      const rows: Row[] = [];
      for (const row of batch) {
        const result = change(row, execution);
        if (result) rows.push(result);
        if (pauseIsDue()) yield noBatch;
      }
      yield rows;
    }
  }
  return { layout, open, describe };
}

export function compileValues({ columns, rows }: Tree.Values, outer: Outer, compiler: Compiler): Operator {
  const makers = rows.map((row): ((execution: Execution) => Row) => {
    if (row.every((expr) => expr.kind === 'constant')) {
      spend(bytesPerValue * row.length);
      const values = row.map((expr) => expr.value);
      return () => values;
    }
    const evaluators = row.map((expr) => compiler.expression(expr, noLayout, outer));
    return (execution) => evaluated(evaluators, noRow, execution);
  });
  if (makers.length === 1) return singleOperator(layoutOf(columns), makers[0], () => ['Result']);
  function* open(execution: Execution): Generator<Batch> {
    for (let i = 0; i < makers.length; i += batchSize) {
      execution.checkInterrupts();
      const made: Row[] = [];
      for (const make of makers.slice(i, i + batchSize)) {
        made.push(make(execution));
        if (pauseIsDue()) yield noBatch;
      }
      yield made;
    }
  }
  return { layout: layoutOf(columns), open, describe: () => [`Values (${makers.length} rows)`] };
}

export function compileGenerated(node: Tree.Generated, outer: Outer, compiler: Compiler): Operator {
  const args = node.args.map((arg) => compiler.expression(arg, noLayout, outer));
  function* open(execution: Execution, demand: number): Generator<Batch> {
    const size = Math.min(demand, batchSize);
    let batch: Row[] = [];
    const values = evaluated(args, noRow, execution);
    reserveFor(values);
    for (const row of node.produce(values, execution)) {
      spend(bytesPerValue * row.length);
      if (pauseIsDue()) yield noBatch;
      if (row !== pause && batch.push(row) < size) continue;
      execution.checkInterrupts();
      yield batch;
      batch = [];
    }
    yield batch;
  }
  return {
    layout: layoutOf(node.columns),
    open,
    describe: () => [`Function Scan on ${node.label}`, ...detail('Arguments', node.args.map(show))],
  };
}

export function compileFilter(node: Tree.Filter, needs: Needs, outer: Outer, compiler: Compiler): Operator {
  const input = compiler.operator(node.input, needing(needs, node.conditions), outer);
  const test = compileTest(node.conditions, input.layout, outer, compiler);
  const pass = (row: Row, execution: Execution): Row | undefined =>
    !test || test(row, execution) === true ? row : undefined;
  return mapping(input, input.layout, pass, () => conditionsDetail('Filter', node.conditions));
}

export function compileProject(node: Tree.Project, needs: Needs, outer: Outer, compiler: Compiler): Operator {
  const computed = node.computed.filter(({ variable, expr }) => needs.has(variable) || isVolatile(expr));
  const input = compiler.operator(
    node.input,
    needing(
      needs,
      computed.map(({ expr }) => expr),
    ),
    outer,
  );
  const renamed = computed.flatMap(({ variable, expr }) => {
    const position = expr.kind === 'variable' ? input.layout.get(expr.variable) : undefined;
    return position === undefined ? [] : [[variable, position] as const];
  });
  if (renamed.length === computed.length)
    return { ...input, layout: new Map([...input.layout, ...renamed]), describe: () => [] };
  const passed = [...input.layout.keys()].filter((variable) => needs.has(variable));
  const evaluators = [...passed.map(read), ...computed.map(({ expr }) => expr)].map((expr) =>
    compiler.expression(expr, input.layout, outer),
  );
  const layout = layoutOf([...passed, ...computed.map(({ variable }) => variable)]);
  return mapping(
    input,
    layout,
    (row, execution) => evaluated(evaluators, row, execution),
    () => [],
  );
}

export function compileDistinct(node: Tree.Distinct, needs: Needs, outer: Outer, compiler: Compiler): Operator {
  const exprs = node.keys.map(({ expr }) => expr);
  const input = compiler.operator(node.input, needing(needs, exprs), outer);
  const hash = keyHasher(node.keys, input.layout, outer, compiler);
  const open: Operator['open'] = (execution, demand) => distinct(input.open(execution, demand), hash, execution);
  return { layout: input.layout, open, describe: () => ['Unique', ...detail('Key', exprs.map(show))] };
}

export function compileLimit(node: Tree.Limit, needs: Needs, outer: Outer, compiler: Compiler): Operator {
  const wanted = needing(needs, node.ties?.map(({ expr }) => expr) ?? []);
  const topN = node.input.kind === 'sort' && node.count && !node.ties ? node.input : undefined;
  const input = topN ? compileSort(topN, wanted, outer, compiler, true) : compiler.operator(node.input, wanted, outer);
  const tieOf = node.ties && keyHasher(node.ties, input.layout, outer, compiler);
  const amount = (
    expr: Expr | undefined,
    absent: number,
    clause: string,
    code: string,
  ): ((execution: Execution) => number) => {
    const evaluate = expr && compiler.expression(expr, noLayout, outer);
    return (execution) => {
      const value = Number(evaluate?.(noRow, execution) ?? absent);
      if (value < 0) throw new VarveError(code, `${clause} must not be negative`);
      return value;
    };
  };
  const [offsetOf, countOf] = [
    amount(node.offset, 0, 'OFFSET', sqlState.invalid_row_count_in_result_offset_clause),
    amount(node.count, Infinity, 'LIMIT', sqlState.invalid_row_count_in_limit_clause),
  ];

  function* open(execution: Execution): Generator<Batch> {
    const first = offsetOf(execution);
    let end = first + countOf(execution);
    if (tieOf && end === Infinity)
      throw new VarveError(
        sqlState.invalid_row_count_in_limit_clause,
        'row count cannot be null in FETCH FIRST ... WITH TIES',
      );
    if (end === first) return;
    let seen = 0;
    let tie: unknown;
    for (const batch of input.open(execution, end)) {
      if (tieOf) {
        if (end > seen && end <= seen + batch.length) tie = tieOf(batch[end - seen - 1], execution);
        while (end < seen + batch.length && Object.is(tieOf(batch[end - seen], execution), tie)) end++;
      }
      yield first <= seen && seen + batch.length <= end ? batch : batch.slice(Math.max(0, first - seen), end - seen);
      seen += batch.length;
      if (tieOf ? seen > end : seen >= end) return;
    }
  }
  const describe = (): string[] => (topN ? ['Limit with Top-N Sort', ...input.describe().slice(1)] : ['Limit']);
  return { layout: input.layout, open, describe };
}
