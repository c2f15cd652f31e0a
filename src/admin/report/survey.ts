/** One pass through a log for the report: every commit counts in the charts, and the newest are kept for the list. */

import type { Id } from '../../level2/definitions.ts';
import type { LoggedCommit } from '../log/commit-reader.ts';
import { describeFault } from '../log/faults.ts';
import type { CommitFilter } from '../log/filter.ts';
import type { LogView } from '../log/log-view.ts';
import { RingBuffer } from '../log/ring-buffer.ts';
import { type Statistics, statisticsOf } from '../stats/statistics.ts';
import { Tally } from '../stats/tally.ts';
import { type AbridgedCommit, abridge, type CommitList, listOf } from './list.ts';
import { Periods } from './periods.ts';

/** A table at the end of each period. */
export interface Growth {
  readonly bytes: readonly number[];
  readonly rows: readonly number[];
}

export interface Survey {
  readonly statistics: Statistics;
  readonly periods: Periods;
  /** The number of commits in each period. */
  readonly commits: readonly number[];
  readonly growth: ReadonlyMap<Id, Growth>;
  readonly list: CommitList;
  readonly faults: readonly string[];
  readonly isCorrupt: boolean;
}

/** Gives each period that has no value the value of the period before it. */
function filled(sparse: readonly (number | undefined)[], length: number): number[] {
  let last = 0;
  return Array.from({ length }, (_, i) => {
    last = sparse[i] ?? last;
    return last;
  });
}

export async function surveyOf(view: LogView, filter: CommitFilter, mostListed: number): Promise<Survey> {
  const periods = await view.reading('Checking', () => Periods.of(view));
  const commits = new Array<number>(periods.count).fill(0);
  const growth = new Map<Id, { bytes: number[]; rows: number[] }>();
  const newest = new RingBuffer<AbridgedCommit>(mostListed);
  const tally = new Tally(view);
  await tally.read((commit: LoggedCommit, tables) => {
    const period = periods.indexOf(commit.time);
    commits[period]++;
    for (const id of tables) {
      const series = growth.get(id) ?? { bytes: [], rows: [] };
      series.bytes[period] = tally.tables.get(id)?.bytes ?? 0;
      series.rows[period] = tally.state.tables.get(id)?.rows.size ?? 0;
      growth.set(id, series);
    }
    const wanted = filter.apply(commit);
    if (wanted) newest.add(abridge(wanted, period));
  });
  filter.refuseUnknownTables();
  const complete = ([id, { bytes, rows }]: [Id, Growth]): [Id, Growth] => [
    id,
    { bytes: filled(bytes, periods.count), rows: filled(rows, periods.count) },
  ];
  return {
    statistics: statisticsOf(view, tally),
    periods,
    commits,
    growth: new Map([...growth].map(complete)),
    list: listOf(newest.items(), newest.seen),
    faults: tally.faults.map(describeFault),
    isCorrupt: tally.isCorrupt,
  };
}
