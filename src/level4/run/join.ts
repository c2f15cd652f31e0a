/**
 * Joins. Every method is the same loop over the left side, and they differ in where a row's candidates come from: the
 * right side run again for that row, a hash table of it, or all of it. A joined row holds only the needed columns.
 */

import { addNew, append, pauseIsDue, reserveEntry, spend } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { SortedSpools } from '../../level3/storage/sorter.ts';
import { outerVariablesOf } from '../bind/analysis.ts';
import type { Variable } from '../bind/expr.ts';
import type { Join } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { compileTest } from './expression.ts';
import { type Hasher, hasher } from './hash.ts';
import {
  batchSize,
  bytesPerValue,
  type Compiler,
  correlate,
  type Evaluator,
  inBatches,
  type Layout,
  layoutOf,
  noBatch,
  type Operator,
  type Outer,
  positionsIn,
} from './operator.ts';
import { conditionsDetail } from './show.ts';
import { mapping, needing } from './simple.ts';
import { Allowance, bySequence, deepestSplit, Partitions, withoutSequence } from './spill.ts';

const titles = { inner: '', left: ' Left', full: ' Full', semi: ' Semi', anti: ' Anti' };

/** A row's entry in a hash table, and the list that it is in. */
const bytesPerBucket = 128;

/** What the methods share. */
interface Pairing {
  readonly type: Join['type'];
  readonly left: Operator;
  readonly right: Operator;
  readonly test: Evaluator | undefined;
  /** Whether the result is the left row, kept or dropped. */
  readonly filters: boolean;
  /** A side that is absent is all NULL. */
  combine(left: Row | undefined, right: Row | undefined): Row;
}

function combiner(left: readonly number[], right: readonly number[]): Pairing['combine'] {
  const width = left.length + right.length;
  return (a, b) => {
    spend(bytesPerValue * width);
    const row = new Array<Value>(width);
    for (let i = 0; i < left.length; i++) row[i] = a ? a[left[i]] : null;
    for (let i = 0; i < right.length; i++) row[left.length + i] = b ? b[right[i]] : null;
    return row;
  };
}

/** Adds the joined rows to `out`, and tells whether there were any. */
function pair(
  { combine, test, filters }: Pairing,
  row: Row,
  candidates: Batch,
  out: Row[],
  x: Execution,
  matched?: Set<Row>,
): boolean {
  let found = false;
  for (let i = 0; i < candidates.length; i++) {
    const joined = combine(row, candidates[i]);
    if (test && test(joined, x) !== true) continue;
    if (filters) return true;
    found = true;
    out.push(joined);
    if (matched) addNew(matched, candidates[i]);
  }
  return found;
}

/** What a left row gives besides its pairs. */
function lastly({ type, filters, combine }: Pairing, row: Row, found: boolean): Row | undefined {
  if (filters) return found === (type === 'semi') ? row : undefined;
  return found || type === 'inner' ? undefined : combine(row, undefined);
}

function loop(pairing: Pairing, load: (row: Row, x: Execution) => void): Operator['open'] {
  const { left, right, filters } = pairing;
  return function* open(x, demand): Generator<Batch> {
    const size = Math.min(demand, batchSize);
    let effort = 0;
    for (const batch of left.open(x, demand)) {
      let out: Row[] = [];
      for (const row of batch) {
        load(row, x);
        let found = false;
        for (const candidates of right.open(x, filters ? 1 : demand)) {
          found = pair(pairing, row, candidates, out, x) || found;
          if (found && filters) break;
          effort += candidates.length;
          if (out.length < size && candidates.length > 0 && effort < batchSize) continue;
          effort = 0;
          yield out;
          out = [];
        }
        const last = lastly(pairing, row, found);
        if (last) out.push(last);
        if (pauseIsDue()) yield noBatch;
      }
      yield out;
    }
  };
}

/** The right side has at most one row for each on the left, as through a primary key. */
function lookup(
  pairing: Pairing,
  load: (row: Row, x: Execution) => void,
  find: (x: Execution) => Row | undefined,
): (row: Row, x: Execution) => Row | undefined {
  const { combine, test, filters } = pairing;
  return (row: Row, x: Execution): Row | undefined => {
    load(row, x);
    const other = find(x);
    const joined = other && combine(row, other);
    const found = joined !== undefined && (!test || test(joined, x) === true);
    return found && !filters ? joined : lastly(pairing, row, found);
  };
}

function* hashTable(rows: readonly Row[], hash: Hasher, x: Execution, table: Map<unknown, Row[]>): Generator<Batch> {
  for (const row of rows) {
    const key = hash(row, x);
    const bucket = key === null ? undefined : table.get(key);
    if (bucket) append(bucket, row);
    else if (key !== null) reserveEntry(table.set(key, [row]));
    if (pauseIsDue()) yield noBatch;
  }
}

/** As `pair`, for more candidates than may be tried without a pause. The rows in `out` go first. */
function* pairInSteps(
  pairing: Pairing,
  row: Row,
  candidates: Batch,
  out: Row[],
  x: Execution,
  matched?: Set<Row>,
): Generator<Batch, boolean> {
  let found = false;
  for (const some of inBatches(candidates, x)) {
    found = pair(pairing, row, some, out, x, matched) || found;
    if (found && pairing.filters) break;
    yield out.splice(0);
  }
  return found;
}

/** Joins each left row to the right side's rows in memory. */
function* probe(
  pairing: Pairing,
  hashers: readonly Hasher[],
  left: () => Iterable<Batch>,
  all: readonly Row[],
  x: Execution,
): Generator<Batch> {
  const { type, combine } = pairing;
  const [hashLeft, hashRight] = hashers;
  if (all.length === 0 && (type === 'inner' || type === 'semi')) return;
  const table = new Map<unknown, Row[]>();
  for (const batch of hashers.length > 0 ? inBatches(all, x) : []) {
    yield* hashTable(batch, hashRight, x, table);
    yield noBatch;
  }
  const matched = type === 'full' ? new Set<Row>() : undefined;
  for (const batch of left()) {
    let out: Row[] = [];
    let effort = 0;
    for (const row of batch) {
      const candidates = hashLeft ? (table.get(hashLeft(row, x)) ?? noBatch) : all;
      const found =
        candidates.length > batchSize
          ? yield* pairInSteps(pairing, row, candidates, out, x, matched)
          : pair(pairing, row, candidates, out, x, matched);
      const last = lastly(pairing, row, found);
      if (last) out.push(last);
      if (pauseIsDue()) yield noBatch;
      effort += candidates.length;
      if (effort < batchSize) continue;
      x.checkInterrupts();
      yield out;
      out = [];
      effort = 0;
    }
    yield out;
  }
  if (!matched) return;
  for (const batch of inBatches(all, x))
    yield batch.filter((row) => !matched.has(row)).map((row) => combine(undefined, row));
}

/** The same, for left rows that end in so many numbers, which the joined rows then end in too. */
function sequenced(pairing: Pairing, count: number): Pairing {
  const last = new Array<Value>(count).fill(Number.MAX_SAFE_INTEGER);
  return { ...pairing, combine: (left, right) => [...pairing.combine(left, right), ...(left?.slice(-count) ?? last)] };
}

/**
 * If the right side outgrows its allowance, both sides are split by key and joined a part at a time. The results are
 * merged back into the order of the left side, on which the planner may have relied.
 */
function* stored(
  pairing: Pairing,
  hashers: readonly Hasher[],
  left: () => Iterable<Batch>,
  right: Iterable<Batch>,
  x: Execution,
  depth = 0,
): Generator<Batch> {
  const [hashLeft, hashRight] = hashers;
  const allowance = hashers.length > 0 && depth < deepestSplit ? new Allowance(x, bytesPerBucket) : undefined;
  const all: Row[] = [];
  let split: { left: Partitions; right: Partitions; results: SortedSpools } | undefined;
  try {
    for (const batch of right) {
      for (const row of batch) {
        append(all, row);
        const workspace = split ? undefined : allowance?.take(row);
        if (!workspace) continue;
        const [left, right] = [0, 1].map(() => new Partitions(workspace, depth));
        split = { left, right, results: new SortedSpools(workspace.files, bySequence) };
      }
      if (split) for (const row of all.splice(0)) split.right.add(hashRight(row, x), row);
      yield noBatch;
    }
    if (!split) return yield* probe(depth > 0 ? sequenced(pairing, depth) : pairing, hashers, left, all, x);
    let sequence = 0;
    for (const batch of left()) {
      for (const row of batch) split.left.add(hashLeft(row, x), [...row, sequence++]);
      yield noBatch;
    }
    for (const [i, part] of split.left.spools.entries()) {
      const spool = split.results.next();
      const others = split.right.spools[i].batches();
      for (const batch of stored(pairing, hashers, () => part.batches(), others, x, depth + 1)) {
        for (const row of batch) spool.add(row);
        x.checkInterrupts();
        yield noBatch;
      }
    }
    for (const batch of split.results.batches()) yield withoutSequence(batch);
  } finally {
    for (const file of Object.values(split ?? {})) file.close();
  }
}

export function compileJoin(node: Join, needs: ReadonlySet<Variable>, around: Outer, compiler: Compiler): Operator {
  const { type, conditions, keys = [] } = node;
  const kept = needing(needs, conditions);
  const wanted = needing(kept, keys);
  const left = compiler.operator(node.left, new Set([...wanted, ...outerVariablesOf(node.right)]), around);
  const { outer, correlated, load } = correlate(node.right, left.layout, around, compiler);
  const right = compiler.operator(node.right, wanted, outer);
  const [fromLeft, fromRight] = [left, right].map((side) =>
    [...side.layout.keys()].filter((variable) => kept.has(variable)),
  );
  const joined = layoutOf([...fromLeft, ...fromRight]);
  const filters = type === 'semi' || type === 'anti';
  const combine = combiner(positionsIn(left.layout, fromLeft), positionsIn(right.layout, fromRight));
  const pairing = { type, left, right, filters, combine, test: compileTest(conditions, joined, around, compiler) };
  const layout = filters ? left.layout : joined;
  const describe = (): string[] => [
    `${keys.length > 0 ? 'Hash' : 'Nested Loop'}${titles[type]} Join`,
    ...conditionsDetail('Hash Cond', keys),
    ...conditionsDetail('Join Filter', conditions),
  ];
  if (correlated && right.single) return mapping(left, layout, lookup(pairing, load, right.single), describe);
  if (correlated || node.fixed) return { layout, open: loop(pairing, load), describe };
  const sideHasher = (side: Layout, n: number): Hasher =>
    hasher(
      keys.map(({ args, ordering }) => ({ ordering, value: compiler.expression(args[n], side, around) })),
      true,
    );
  const hashers = keys.length > 0 ? [left.layout, right.layout].map(sideHasher) : [];
  const open: Operator['open'] = (x, demand) =>
    stored(pairing, hashers, () => left.open(x, demand), right.open(x, Infinity), x);
  return { layout, open, describe };
}
