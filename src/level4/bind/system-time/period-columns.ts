/** `_from`, `_to` and `_to_version`: when a version of a row began, and when and by which commit it ended. */
import { int8Type } from '../../../common/types/integer.ts';
import { timestamptzType } from '../../../common/types/timestamp.ts';
import type { Stamp } from '../../../level1/frame.ts';
import type { Id } from '../../../level2/definitions.ts';
import { rowId, versionSlot } from '../../../level2/row.ts';
import { topics } from '../../../level3/catalog.ts';
import { recordRows } from '../../../level3/history/reads.ts';
import { versionsOfTable } from '../../../level3/history/row-versions.ts';
import type { Execution } from '../../execution.ts';
import type { Past } from '../binder.ts';
import { call, constant, type Expr } from '../expr.ts';
import type { Range, ScopeColumn } from '../scope.ts';
import { hindsightOf } from './point.ts';

export interface Ends {
  readonly time: Expr;
  readonly position: Expr;
  /** Is no longer empty once the statement names either. */
  readonly named?: Set<number>;
}

/** Of the rows that are current. */
export const noEnds: Ends = { time: constant(timestamptzType, null), position: constant(int8Type, null) };

function timeOfCommit(position: number, execution: Execution): number {
  return hindsightOf(execution, undefined).history.commitAt('position', position).time;
}

/** `began` is the time of a version's commit if that is at hand, and otherwise NULL. */
export function withPeriod(range: Range, { time, position, named }: Ends, began?: Expr): Range {
  const version = range.columns.filter((column) => column.hidden && column.name === '_version').map(({ expr }) => expr);
  const lookedUp = call('_from', timestamptzType, version, timeOfCommit, { volatility: 'reading' });
  const from: Expr = began ? { kind: 'coalesce', type: timestamptzType, args: [began, lookedUp] } : lookedUp;
  const period: ScopeColumn[] = [
    { name: '_from', expr: from, hidden: true },
    { name: '_to', expr: time, hidden: true, slot: versionSlot, named },
    { name: '_to_version', expr: position, hidden: true, slot: versionSlot, named },
  ];
  return { ...range, columns: [...range.columns, ...period] };
}

/** Of rows that are read AS OF a point, by their `id`. The log since then is read once, and only if they are asked for. */
export function endsAfter({ version }: Past, table: Id, id: Expr): Ends {
  let ends: Map<number, Stamp> | undefined;
  const endOf = (row: number, execution: Execution): Stamp | undefined => {
    if (ends) return ends.get(row);
    const { history, reads } = hindsightOf(execution, undefined);
    const shape = history.last.state.tables.get(table)?.shape;
    if (reads && shape) {
      reads.topics.add(new Set([topics.object(table)]));
      recordRows(reads, shape, []);
    }
    const period = { from: version.position, to: version.position, ends: true };
    const found = new Map<number, Stamp>();
    for (const each of versionsOfTable(history, table, period, () => execution.checkInterrupts())) {
      if (each.end) found.set(rowId(each.row), each.end);
    }
    ends = found;
    return found.get(row);
  };
  const traits = { volatility: 'reading' } as const;
  return {
    time: call('_to', timestamptzType, [id], (row: number, at: Execution) => endOf(row, at)?.time ?? null, traits),
    position: call(
      '_to_version',
      int8Type,
      [id],
      (row: number, at: Execution) => endOf(row, at)?.position ?? null,
      traits,
    ),
  };
}
