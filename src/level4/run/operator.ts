/**
 * What a plan compiles to. An expression becomes a closure over positions in a row, and a relation becomes an operator
 * that hands on batches of rows. Neither holds anything of one run: that is all in the `Execution`.
 */
import { invariant } from '../../common/errors.ts';
import { append, pauseIsDue, spend } from '../../common/meter.ts';
import type { SqlType } from '../../common/types/sql-type.ts';
import type { Value } from '../../common/values/value.ts';
import type { Use } from '../../level2/definitions.ts';
import type { Row } from '../../level2/row.ts';
import type { CatalogReader } from '../../level3/catalog-reader.ts';
import { outerVariablesOf } from '../bind/analysis.ts';
import type { Expr, Variable } from '../bind/expr.ts';
import type { Relation, Shared } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Tables } from '../plan/planner.ts';
import type { Batch, Prepared } from '../prepared.ts';
import type { Txn } from '../txn.ts';

export type Evaluator = (row: Row, execution: Execution) => Value;

/** Where each variable is: in a row, or among an execution's values. */
export type Layout = ReadonlyMap<Variable, number>;

export interface Operator {
  readonly layout: Layout;
  /** `demand` is how many rows will probably be taken. Reading no further keeps a transaction's read constraints narrow. */
  open(execution: Execution, demand: number): Iterable<Batch>;
  /** Present if there is at most one row: the same as `open`, with none of its set-up. */
  readonly single?: (execution: Execution) => Row | undefined;
  /** Of a write. See `Prepared.blind`. */
  readonly blind?: boolean;
  /** For EXPLAIN: a title, then any details. */
  describe(): string[];
}

/** Work that may pause, and gives no rows. */
export type Preparation = (execution: Execution) => Iterable<Batch>;

/** What an operator can see besides its inputs. */
export interface Outer {
  readonly registers: Layout;
  /** Compiles a member of WITH on first use, and gives the memo that holds its rows. */
  readonly shared: ReadonlyMap<Shared, () => number>;
  /** The subqueries that the operator runs ahead of its rows, each with the list to add its work to. */
  readonly ahead?: ReadonlyMap<Expr, Preparation[]>;
  /** For the ids of tables under SKIP LOCKED. Their scans leave no read constraint, and add their columns here instead. */
  readonly skipping?: ReadonlyMap<Variable, Set<number>>;
}

/** Prepares SQL that the engine writes for itself, whose names are those of `uses`. */
export type PrepareInternal = (text: string, uses: readonly Use[], parameters: SqlType[], txn: Txn) => Prepared;

/** Expressions hold relations and relations hold expressions, so their modules call one another through this. */
export interface Compiler {
  readonly tables: Tables;
  /** What is read through it counts as read by each run of the plan. */
  readonly catalog: CatalogReader;
  readonly prepareInternal: PrepareInternal;
  /** For a relation that is planned already. Its rows hold at least the variables in `needs` that it makes. */
  operator(relation: Relation, needs: ReadonlySet<Variable>, outer: Outer): Operator;
  expression(expr: Expr, layout: Layout, outer: Outer): Evaluator;
  planned(relation: Relation, wanted?: number): Relation;
  newRegister(): number;
  newMemo(): number;
}

export const noRow: Row = [];
export const noLayout: Layout = new Map();
export const noBatch: Batch = [];
export const batchSize = 256;
/** What the meter is told for each value of a new row. */
export const bytesPerValue = 16;

export function layoutOf(variables: Iterable<Variable>): Map<Variable, number> {
  return new Map([...variables].map((variable, i) => [variable, i]));
}

export function positionsIn(layout: Layout, variables: readonly Variable[]): number[] {
  return variables.map((variable) => {
    const position = layout.get(variable);
    invariant(position !== undefined, `column ${variable.name} was not computed`);
    return position;
  });
}

export function picked(row: Row, positions: readonly number[]): Value[] {
  spend(bytesPerValue * positions.length);
  const values = new Array<Value>(positions.length);
  for (let i = 0; i < positions.length; i++) values[i] = row[positions[i]];
  return values;
}

export function evaluated(evaluators: readonly Evaluator[], row: Row, execution: Execution): Value[] {
  spend(bytesPerValue * evaluators.length);
  const values = new Array<Value>(evaluators.length);
  for (let i = 0; i < evaluators.length; i++) values[i] = evaluators[i](row, execution);
  return values;
}

export function singleOperator(
  layout: Layout,
  single: (execution: Execution) => Row | undefined,
  describe: () => string[],
): Operator {
  const open = (execution: Execution): Batch[] => {
    const row = single(execution);
    return row ? [[row]] : [];
  };
  return { layout, single, open, describe };
}

/** Reads an input to its end, passing on a pause after each batch. */
export function* gather(batches: Iterable<Batch>): Generator<Batch, Row[]> {
  const rows: Row[] = [];
  for (const batch of batches) {
    for (const row of batch) append(rows, row);
    yield noBatch;
  }
  return rows;
}

/** `batch.filter(test)`, with a pause wherever the rows have been costly. */
export function* filtered(batch: Batch, test: (row: Row) => boolean): Generator<Batch, Batch> {
  const rows: Row[] = [];
  for (const row of batch) {
    if (test(row)) rows.push(row);
    if (pauseIsDue()) yield noBatch;
  }
  return rows;
}

/** For where there can be no pause. */
export function withoutPause<T>(work: Generator<Batch, T>): T {
  for (;;) {
    const step = work.next();
    if (step.done) return step.value;
  }
}

export function* inBatches(rows: readonly Row[], execution: Execution): Generator<Batch> {
  for (let i = 0; i < rows.length; i += batchSize) {
    execution.checkInterrupts();
    yield rows.slice(i, i + batchSize);
  }
}

export function memosOf(execution: Execution): unknown[] {
  execution.memos ??= [];
  return execution.memos;
}

/**
 * Lets an inner relation see the columns of an outer row. Each place has registers of its own, since a join that is
 * paused half way must find its outer row as it left it.
 */
export function correlate(
  inner: Relation,
  layout: Layout,
  outer: Outer,
  compiler: Compiler,
): { outer: Outer; correlated: boolean; load(row: Row, execution: Execution): void } {
  const variables = [...outerVariablesOf(inner)].filter((variable) => layout.has(variable));
  const positions = positionsIn(layout, variables);
  const registers = variables.map(() => compiler.newRegister());
  return {
    outer: {
      ...outer,
      registers: new Map([...outer.registers, ...variables.map((variable, i) => [variable, registers[i]] as const)]),
    },
    correlated: variables.length > 0,
    load(row, { values }): void {
      for (let i = 0; i < positions.length; i++) values[registers[i]] = row[positions[i]];
    },
  };
}
