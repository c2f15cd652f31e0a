/** UNION ALL, INTERSECT and EXCEPT. */

import { pauseIsDue, reserveEntry } from '../../common/meter.ts';
import { orderingOf } from '../bind/compare.ts';
import type { Variable } from '../bind/expr.ts';
import type { Rows, SetOperation } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { type Hasher, tupleHasher } from './hash.ts';
import {
  type Compiler,
  filtered,
  layoutOf,
  noBatch,
  type Operator,
  type Outer,
  picked,
  positionsIn,
} from './operator.ts';
import { mapping } from './simple.ts';

/** An operator whose rows are exactly these columns, in order. */
export function compileRows({ relation, columns }: Rows, outer: Outer, compiler: Compiler): Operator {
  const input = compiler.operator(relation, new Set(columns), outer);
  const positions = positionsIn(input.layout, columns);
  return mapping(
    input,
    layoutOf(columns),
    (row) => picked(row, positions),
    () => [],
  );
}

export function rowHasher(columns: readonly Variable[]): Hasher {
  return tupleHasher(columns.map((column) => orderingOf(column, 'an equality')));
}

function compileUnion(node: SetOperation, needs: ReadonlySet<Variable>, outer: Outer, compiler: Compiler): Operator {
  const needed = <T>(items: readonly T[]): T[] => items.filter((_, i) => needs.has(node.columns[i]));
  const inputs = node.inputs.map(({ relation, columns }) =>
    compileRows({ relation, columns: needed(columns) }, outer, compiler),
  );
  function* open(execution: Execution, demand: number): Generator<Batch> {
    for (const input of inputs) yield* input.open(execution, demand);
  }
  return { layout: layoutOf(needed(node.columns)), open, describe: () => ['Append'] };
}

export function compileSetOperation(
  node: SetOperation,
  needs: ReadonlySet<Variable>,
  outer: Outer,
  compiler: Compiler,
): Operator {
  const { operator, all, columns } = node;
  if (operator === 'union') return compileUnion(node, needs, outer, compiler);
  const [left, right] = node.inputs.map((input) => compileRows(input, outer, compiler));
  const hash = rowHasher(columns);
  function* open(execution: Execution, demand: number): Generator<Batch> {
    const counts = new Map<unknown, number>();
    for (const batch of right.open(execution, Infinity)) {
      for (const row of batch) {
        const key = hash(row, execution);
        const count = counts.get(key);
        counts.set(key, (count ?? 0) + 1);
        if (count === undefined) reserveEntry(counts);
        if (pauseIsDue()) yield noBatch;
      }
      yield noBatch;
    }
    for (const batch of left.open(execution, demand)) {
      yield yield* filtered(batch, (row) => {
        const key = hash(row, execution);
        const known = counts.get(key);
        const count = known ?? 0;
        // Without ALL, the count is left so that an equal row is dropped.
        counts.set(key, all ? Math.max(0, count - 1) : Number(operator === 'except'));
        if (known === undefined) reserveEntry(counts);
        return count > 0 === (operator === 'intersect');
      });
    }
  }
  return {
    layout: layoutOf(columns),
    open,
    describe: () => [`${operator === 'except' ? 'Except' : 'Intersect'}${all ? ' All' : ''}`],
  };
}
