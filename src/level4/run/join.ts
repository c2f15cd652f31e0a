/**
 * Joins. Every method is the same loop over the left side, and they differ in where a row's candidates come from: the
 * right side run again for that row, a hash table of it, or all of it. A joined row holds only the needed columns.
 */

import { addNew, append, pauseIsDue, reserveEntry, spend } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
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
  gather,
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

const titles = { inner: '', left: ' Left', full: ' Full', semi: ' Semi', anti: ' Anti' };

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

function stored(pairing: Pairing, hashers: readonly Hasher[]): Operator['open'] {
  const { type, left, right, combine } = pairing;
  const [hashLeft, hashRight] = hashers;
  return function* open(x, demand): Generator<Batch> {
    const all = yield* gather(right.open(x, Infinity));
    if (all.length === 0 && (type === 'inner' || type === 'semi')) return;
    const table = new Map<unknown, Row[]>();
    for (const batch of hashers.length > 0 ? inBatches(all, x) : []) {
      yield* hashTable(batch, hashRight, x, table);
      yield noBatch;
    }
    const matched = type === 'full' ? new Set<Row>() : undefined;
    for (const batch of left.open(x, demand)) {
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
  };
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
  return {
    layout,
    open: stored(pairing, keys.length > 0 ? [left.layout, right.layout].map(sideHasher) : []),
    describe,
  };
}
