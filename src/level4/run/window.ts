/** Computes window functions over sorted input, a partition at a time. A large one is held on disk. */

import { append, pauseIsDue } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { anatomy } from '../bind/analysis.ts';
import type { Variable } from '../bind/expr.ts';
import type { Window, WindowCall } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { compileFolder, type Folder } from './aggregate.ts';
import { HeldRows } from './held-rows.ts';
import {
  batchSize,
  type Compiler,
  type Layout,
  layoutOf,
  noBatch,
  type Operator,
  type Outer,
  picked,
  positionsIn,
} from './operator.ts';
import { detail, show, showSortKey } from './show.ts';
import { keyHasher, needing } from './simple.ts';
import { compileFrame, type Partition, type Span } from './window-frame.ts';

/** An array, and its places in two lists. */
const bytesPerRow = 48;

/** Given in place of a value, to ask for a pause and then the same call again. */
const unfinished = Symbol('unfinished');
type Outcome = Value | typeof unfinished;

/** Starts on a partition, and gives a function to call for each of its rows in turn. */
type Computer = (partition: Partition, execution: Execution) => (index: number, group: number) => Outcome;

/** While the frame only moves on, the aggregate goes on from where it was, if it can. Otherwise it starts again. */
function running(folder: Folder, { rows }: Partition, x: Execution): (spans: readonly Span[]) => Outcome {
  let state = folder.start(x);
  let covered: Span | undefined;
  let result: Value = null;
  /** Set while a frame is half folded: the first row that is still to be added. */
  let next: number | undefined;
  let effort = 0;
  const slides = ([from, to]: Span, [start, end]: Span): boolean => {
    if (start < from || start > to || end < to) return false;
    for (let i = from; i < start; i++) if (!folder.remove(state, rows.at(i), x)) return false;
    return true;
  };
  return (spans) => {
    if (next === undefined) {
      const span = spans.length === 1 ? spans[0] : undefined;
      if (span && covered && span[0] === covered[0] && span[1] === covered[1]) return result;
      const reached = span && covered && slides(covered, span) ? covered[1] : undefined;
      if (reached === undefined) state = folder.start(x);
      covered = span;
      next = reached ?? 0;
    }
    for (const [start, end] of spans) {
      for (next = Math.max(next, start); next < end; next++) {
        if (++effort % batchSize === 0 || pauseIsDue()) return unfinished;
        folder.add(state, rows.at(next), x);
      }
    }
    next = undefined;
    result = folder.result(state, x);
    return result;
  };
}

function nthOf(spans: readonly Span[], n: number): number {
  let rest = n;
  for (const [start, end] of spans) {
    if (rest < end - start) return start + rest;
    rest -= end - start;
  }
  return -1;
}

function compileComputer(call: WindowCall, node: Window, layout: Layout, outer: Outer, compiler: Compiler): Computer {
  const frameOf = compileFrame(call.frame, node.order, (expr) => compiler.expression(expr, layout, outer));
  const callee = call.function;
  if ('start' in callee) {
    const folder = compileFolder({ ...callee, args: call.args }, layout, outer, compiler);
    return (partition, x) => {
      const over = running(folder, partition, x);
      return (index, group) => over(frameOf(partition, index, group, x));
    };
  }
  const args = call.args.map((arg) => compiler.expression(arg, layout, outer));
  return (partition, x) => {
    const { rows, peers } = partition;
    const argument = (n: number, row: number): Value => args[n](rows.at(row), x);
    return (index, peerGroup) => {
      const spans = frameOf(partition, index, peerGroup, x);
      const frameSize = spans.reduce((size, [start, end]) => size + end - start, 0);
      const [peerStart, peerEnd] = [peers[peerGroup], peers[peerGroup + 1]];
      return callee.compute({
        index,
        partitionSize: rows.length,
        peerStart,
        peerEnd,
        peerGroup,
        frameSize,
        frameRow: (n) => nthOf(spans, n),
        argument,
      });
    };
  };
}

export function compileWindow(node: Window, needs: ReadonlySet<Variable>, outer: Outer, compiler: Compiler): Operator {
  const input = compiler.operator(node.input, needing(needs, anatomy(node).exprs), outer);
  const passed = [...input.layout.keys()].filter((variable) => needs.has(variable));
  const positions = positionsIn(input.layout, passed);
  const [partitionOf, peersOf] = [node.partition, node.order].map((keys) =>
    keyHasher(keys, input.layout, outer, compiler),
  );
  const computers = node.calls.map((call) => compileComputer(call, node, input.layout, outer, compiler));

  function* finish(rows: HeldRows, peers: number[], x: Execution): Generator<Batch> {
    append(peers, rows.length);
    const steps = computers.map((computer) => computer({ rows, peers }, x));
    let out: Row[] = [];
    for (let index = 0, group = 0; index < rows.length; index++) {
      if (index === peers[group + 1]) group++;
      const values = picked(rows.at(index), positions);
      while (values.length < positions.length + steps.length) {
        x.checkInterrupts();
        const outcome = steps[values.length - positions.length](index, group);
        if (outcome === unfinished) yield noBatch;
        else values.push(outcome);
      }
      if (pauseIsDue()) yield noBatch;
      if (out.push(values) < batchSize) continue;
      yield out;
      out = [];
    }
    yield out;
  }

  function* open(x: Execution): Generator<Batch> {
    let rows = new HeldRows(x, bytesPerRow);
    // The first row of each group of peers.
    let starts: number[] = [];
    let lastPartition: unknown;
    let lastPeers: unknown;
    try {
      for (const batch of input.open(x, Infinity)) {
        for (const row of batch) {
          const partition = partitionOf(row, x);
          if (rows.length > 0 && !Object.is(partition, lastPartition)) {
            yield* finish(rows, starts, x);
            rows.close();
            rows = new HeldRows(x, bytesPerRow);
            starts = [];
          }
          const peers = peersOf(row, x);
          if (rows.length === 0 || !Object.is(peers, lastPeers)) append(starts, rows.length);
          lastPartition = partition;
          lastPeers = peers;
          rows.add(row);
          if (pauseIsDue()) yield noBatch;
        }
        yield noBatch;
      }
      yield* finish(rows, starts, x);
    } finally {
      rows.close();
    }
  }
  const describe = (): string[] => [
    'Window',
    ...detail(
      'Partition Key',
      node.partition.map(({ expr }) => show(expr)),
    ),
    ...detail('Order', node.order.map(showSortKey)),
  ];
  return { layout: layoutOf([...passed, ...node.calls.map(({ variable }) => variable)]), open, describe };
}
