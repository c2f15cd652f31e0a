/**
 * Sorts, stably. Under a LIMIT it keeps only the best rows so far, and a long sort pauses as it merges.
 * Rows that outgrow their allowance go to disk in sorted stretches.
 */

import { append, pauseIsDue, reserve, spend } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { comparePart } from '../../level3/key.ts';
import { SortedSpools } from '../../level3/storage/sorter.ts';
import type { Workspace } from '../../level3/storage/workspace.ts';
import { variablesOf } from '../bind/analysis.ts';
import type { Variable } from '../bind/expr.ts';
import type { Sort, SortKey } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { type Compiler, evaluated, inBatches, noBatch, type Operator, type Outer } from './operator.ts';
import { detail, showSortKey } from './show.ts';
import { Allowance } from './spill.ts';

/** How many rows are sorted or merged between two pauses. */
const runLength = 2048;
const mostKept = 8192;
/** Two arrays, and their places in the lists of a merge. */
const bytesPerEntry = 80;

/** Compares arrays that begin with the values of the keys. */
export function keyComparator(keys: readonly SortKey[]): (a: readonly Value[], b: readonly Value[]) => number {
  return (a, b) => {
    spend(8 * keys.length);
    for (let i = 0; i < keys.length; i++) {
      const order = comparePart(keys[i], a[i], b[i]);
      if (order !== 0) return order;
    }
    return 0;
  };
}

function* merged<T>(
  left: T[],
  right: T[],
  compare: (a: T, b: T) => number,
  execution: Execution,
): Generator<Batch, T[]> {
  reserve(8 * (left.length + right.length));
  const result = new Array<T>(left.length + right.length);
  for (let i = 0, j = 0, n = 0; n < result.length; n++) {
    result[n] = j === right.length || (i < left.length && compare(left[i], right[j]) <= 0) ? left[i++] : right[j++];
    if (n % runLength > 0 && !pauseIsDue()) continue;
    execution.checkInterrupts();
    yield noBatch;
  }
  return result;
}

export function* sortedInSteps<T>(
  items: T[],
  compare: (a: T, b: T) => number,
  execution: Execution,
): Generator<Batch, T[]> {
  if (items.length <= runLength) return items.sort(compare);
  reserve(8 * items.length);
  const middle = items.length >> 1;
  const left = yield* sortedInSteps(items.slice(0, middle), compare, execution);
  yield noBatch;
  const right = yield* sortedInSteps(items.slice(middle), compare, execution);
  return yield* merged(left, right, compare, execution);
}

/** Sorts stably, and holds next to nothing in memory once it gives the first row. */
export function* sortedOnDisk(
  batches: Iterable<Batch>,
  compare: (a: Row, b: Row) => number,
  { files }: Workspace,
  execution: Execution,
): Generator<Batch> {
  const allowance = new Allowance(execution, bytesPerEntry);
  const spools = new SortedSpools(files, compare);
  const held: Row[] = [];
  function* spill(): Generator<Batch> {
    const spool = spools.next();
    for (const batch of inBatches(yield* sortedInSteps(held.splice(0), compare, execution), execution)) {
      for (const row of batch) spool.add(row);
      yield noBatch;
    }
  }
  try {
    for (const batch of batches) {
      for (const row of batch) {
        append(held, row);
        if (allowance.take(row)) yield* spill();
      }
      yield noBatch;
    }
    yield* spill();
    for (const batch of spools.batches()) {
      execution.checkInterrupts();
      yield batch;
    }
  } finally {
    spools.close();
  }
}

/** With `topN`, the demand is a promise that no more rows will be taken. */
export function compileSort(
  node: Sort,
  needs: ReadonlySet<Variable>,
  outer: Outer,
  compiler: Compiler,
  topN = false,
): Operator {
  const exprs = node.keys.map(({ expr }) => expr);
  const input = compiler.operator(node.input, variablesOf(exprs, new Set(needs)), outer);
  // An entry is the values of the keys, and then the row.
  const parts = [...exprs.map((expr) => compiler.expression(expr, input.layout, outer)), (row: Row): Value => row];
  const compare = keyComparator(node.keys);

  /** On disk an entry is flat: the values of the keys, and then those of the row. */
  function* spill(entries: Value[][], spools: SortedSpools, execution: Execution): Generator<Batch> {
    const spool = spools.next();
    for (const batch of inBatches(yield* sortedInSteps(entries, compare, execution), execution)) {
      for (const entry of batch) spool.add([...entry.slice(0, -1), ...(entry[exprs.length] as Row)]);
      yield noBatch;
    }
  }

  function* open(execution: Execution, demand: number): Generator<Batch> {
    const keep = topN && demand < mostKept ? demand : Infinity;
    const allowance = keep === Infinity ? new Allowance(execution, bytesPerEntry) : undefined;
    let entries: Value[][] = [];
    let worst: Value[] | undefined;
    let spools: SortedSpools | undefined;
    try {
      for (const batch of input.open(execution, Infinity)) {
        for (const row of batch) {
          const entry = evaluated(parts, row, execution);
          if (!worst || compare(entry, worst) < 0) append(entries, entry);
          const workspace = allowance?.take(entry);
          if (workspace) {
            spools ??= new SortedSpools(workspace.files, compare);
            yield* spill(entries, spools, execution);
            entries = [];
          }
          if (pauseIsDue()) yield noBatch;
        }
        if (entries.length >= 2 * keep) {
          entries = (yield* sortedInSteps(entries, compare, execution)).slice(0, keep);
          worst = entries[keep - 1];
        }
        yield noBatch;
      }
      if (!spools) {
        const sorted = yield* sortedInSteps(entries, compare, execution);
        for (const batch of inBatches(sorted, execution)) yield batch.map((entry) => entry[exprs.length] as Row);
        return;
      }
      yield* spill(entries.splice(0), spools, execution);
      for (const batch of spools.batches()) {
        execution.checkInterrupts();
        yield batch.map((entry) => entry.slice(exprs.length));
      }
    } finally {
      spools?.close();
    }
  }
  return { layout: input.layout, open, describe: () => ['Sort', ...detail('Sort Key', node.keys.map(showSortKey))] };
}
