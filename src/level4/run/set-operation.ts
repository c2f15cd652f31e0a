/** UNION ALL, INTERSECT and EXCEPT. */

import { pauseIsDue, reserveEntry } from '../../common/meter.ts';
import type { HashKey } from '../../common/types/sql-type.ts';
import { SortedSpools } from '../../level3/storage/sorter.ts';
import type { Spool } from '../../level3/storage/spool.ts';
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
import { Allowance, bySequence, deepestSplit, Partitions, withoutSequence } from './spill.ts';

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

interface Rule {
  readonly hash: Hasher;
  readonly all: boolean;
  readonly isExcept: boolean;
}

const bytesPerKey = 64;

/**
 * The rows of the left that INTERSECT or EXCEPT keeps, in their order. Once the keys fill their allowance, the rows of
 * both sides that have further keys go to disk, and are compared afterwards a part at a time.
 */
function* compared(
  left: () => Iterable<Batch>,
  right: () => Iterable<Batch>,
  rule: Rule,
  x: Execution,
  depth = 0,
): Generator<Batch> {
  const { hash, all, isExcept } = rule;
  const counts = new Map<unknown, number>();
  const allowance = new Allowance(x, bytesPerKey);
  let overflow: { lefts: Partitions; rights: Partitions; kept: SortedSpools; decided: Spool } | undefined;
  let sequence = 0;
  const admit = (key: HashKey | null): void => {
    reserveEntry(counts.set(key, 1));
    const workspace = depth < deepestSplit ? allowance.take([key]) : undefined;
    if (!workspace) return;
    const kept = new SortedSpools(workspace.files, bySequence);
    const [lefts, rights] = [new Partitions(workspace, depth), new Partitions(workspace, depth)];
    overflow = { lefts, rights, kept, decided: kept.next() };
  };
  const keeps = (key: HashKey | null, count: number | undefined): boolean => {
    // Without ALL, the count is left so that an equal row is dropped.
    if (count !== undefined) counts.set(key, all ? Math.max(0, count - 1) : Number(isExcept));
    else if (isExcept && !all) admit(key);
    return !count === isExcept;
  };
  try {
    for (const batch of right()) {
      for (const row of batch) {
        const key = hash(row, x);
        const count = counts.get(key);
        if (count !== undefined) counts.set(key, count + 1);
        else if (overflow) overflow.rights.add(key, row);
        else admit(key);
        if (pauseIsDue()) yield noBatch;
      }
      yield noBatch;
    }
    for (const batch of left()) {
      yield yield* filtered(batch, (row) => {
        const key = hash(row, x);
        const count = counts.get(key);
        if (!overflow) return keeps(key, count);
        if (count === undefined) overflow.lefts.add(key, [...row, sequence++]);
        else if (keeps(key, count)) overflow.decided.add([...row, sequence++]);
        return false;
      });
    }
    if (!overflow) return;
    counts.clear();
    const { lefts, rights, kept } = overflow;
    for (const [i, part] of lefts.spools.entries()) {
      const spool = kept.next();
      for (const batch of compared(
        () => part.batches(),
        () => rights.spools[i].batches(),
        rule,
        x,
        depth + 1,
      )) {
        for (const row of batch) spool.add(row);
        x.checkInterrupts();
        yield noBatch;
      }
    }
    for (const batch of kept.batches()) yield withoutSequence(batch);
  } finally {
    overflow?.lefts.close();
    overflow?.rights.close();
    overflow?.kept.close();
  }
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
  const rule = { hash, all, isExcept: operator === 'except' };
  const open = (x: Execution, demand: number): Iterable<Batch> =>
    compared(
      () => left.open(x, demand),
      () => right.open(x, Infinity),
      rule,
      x,
    );
  return {
    layout: layoutOf(columns),
    open,
    describe: () => [`${operator === 'except' ? 'Except' : 'Intersect'}${all ? ' All' : ''}`],
  };
}
