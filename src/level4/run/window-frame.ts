/** Finds the rows of a window's frame within a sorted partition. Rows count from 0, and ends are exclusive. */
import { firstWhere } from '../../common/binary-search.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Row } from '../../level2/row.ts';
import { comparePart } from '../../level3/key.ts';
import { anyLocale, type Expr } from '../bind/expr.ts';
import type { Frame, FrameEdge, SortKey } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { HeldRows } from './held-rows.ts';
import type { Evaluator } from './operator.ts';

export interface Partition {
  readonly rows: HeldRows;
  /** The first row of each group of peers, and last the number of rows. */
  readonly peers: readonly number[];
}

export type Span = readonly [start: number, end: number];

type Edge = (partition: Partition, index: number, group: number, execution: Execution) => number;

function clamp(value: number, most: number): number {
  return Math.max(0, Math.min(value, most));
}

function compileEdge(
  edge: FrameEdge,
  isEnd: boolean,
  { unit }: Frame,
  order: readonly SortKey[],
  compile: (expr: Expr) => Evaluator,
): Edge {
  const past = isEnd ? 1 : 0;
  if (edge.kind === 'unboundedPreceding') return () => 0;
  if (edge.kind === 'unboundedFollowing') return ({ rows }) => rows.length;
  if (!('offset' in edge))
    return unit === 'rows' ? (_, index) => index + past : ({ peers }, _, group) => peers[group + past];
  const evaluate = compile(edge.offset);
  const { type } = edge.offset;
  const offsetFor = (row: Row, execution: Execution): number => {
    const value = evaluate(row, execution);
    if (value === null)
      throw new VarveError(
        sqlState.null_value_not_allowed,
        `frame ${isEnd ? 'ending' : 'starting'} offset must not be null`,
      );
    const rank = type.ordering?.rank(value) ?? 0;
    if (rank < 0 || type.print(value, anyLocale) === 'NaN')
      throw new VarveError(sqlState.invalid_preceding_or_following_size, 'a frame offset must not be negative');
    return edge.kind === 'preceding' ? -rank : rank;
  };
  if (!edge.edge) {
    return ({ rows, peers }, index, group, execution) => {
      const offset = offsetFor(rows.at(index), execution) + past;
      return unit === 'rows' ? clamp(index + offset, rows.length) : peers[clamp(group + offset, peers.length - 1)];
    };
  }
  const [keyOf, edgeOf] = edge.edge.args.map(compile);
  const part = { ...order[0], ordering: edge.edge.ordering };
  return ({ rows }, index, _, execution) => {
    offsetFor(rows.at(index), execution);
    const value = edgeOf(rows.at(index), execution);
    return firstWhere(
      rows.length,
      (i) => comparePart(part, keyOf(rows.at(i), execution), value) > (isEnd ? 0 : -Number.MIN_VALUE),
    );
  };
}

/** A frame is one span, or with EXCLUDE up to three. */
export function compileFrame(
  frame: Frame,
  order: readonly SortKey[],
  compile: (expr: Expr) => Evaluator,
): (partition: Partition, index: number, group: number, execution: Execution) => Span[] {
  const from = compileEdge(frame.from, false, frame, order, compile);
  const to = compileEdge(frame.to, true, frame, order, compile);
  return (partition, index, group, execution) => {
    const start = from(partition, index, group, execution);
    const end = Math.max(start, to(partition, index, group, execution));
    if (!frame.exclude) return [[start, end]];
    const [gapStart, gapEnd] =
      frame.exclude === 'currentRow' ? [index, index + 1] : partition.peers.slice(group, group + 2);
    const spans: Span[] = [[0, gapStart], frame.exclude === 'ties' ? [index, index + 1] : [0, 0], [gapEnd, end]];
    return spans.map(([a, b]): Span => [Math.max(a, start), Math.min(b, end)]).filter(([a, b]) => a < b);
  };
}
