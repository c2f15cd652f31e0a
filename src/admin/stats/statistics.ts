/** A tally as plain data, which `stats` and `report` both show. */
import type { Id } from '../../level2/definitions.ts';
import { nameOf } from '../../level2/describe.ts';
import { formatTime } from '../../level3/history/point.ts';
import { namesIn } from '../../level3/names.ts';
import type { LogView } from '../log/log-view.ts';
import { largestFirst, liveBytes, type Tally } from './tally.ts';

export interface TableStatistics {
  readonly id: Id;
  readonly name: string;
  readonly dropped: boolean;
  readonly rows: number;
  readonly inserts: number;
  readonly updates: number;
  readonly deletes: number;
  readonly bytes: number;
  readonly liveBytes: number;
}

/** Each list has its largest first. */
export interface Statistics {
  readonly bytes: number;
  readonly generation: number;
  readonly position: number;
  readonly commits: number;
  readonly firstTime: string | null;
  readonly lastTime: string | null;
  readonly headerBytes: number;
  readonly framingBytes: number;
  readonly damagedBytes: number;
  /** What the present rows take. */
  readonly liveBytes: number;
  readonly tables: readonly TableStatistics[];
  readonly types: readonly { readonly type: string; readonly records: number; readonly bytes: number }[];
  readonly users: readonly { readonly user: string; readonly commits: number; readonly bytes: number }[];
}

export function statisticsOf(view: LogView, tally: Tally): Statistics {
  const { state, first, last } = tally;
  const tables = largestFirst(tally.tables).map(([id, { name, bytes, records }]) => {
    const [object, table] = [state.catalog.get(id), state.tables.get(id)];
    return {
      id,
      name: object ? nameOf(object, namesIn(state)) : name,
      dropped: !object,
      rows: table?.rows.size ?? 0,
      inserts: records.insert,
      updates: records.update,
      deletes: records.delete,
      bytes,
      liveBytes: table ? liveBytes(table) : 0,
    };
  });
  return {
    bytes: view.length,
    generation: view.header.generation,
    position: last?.position ?? view.header.length,
    commits: tally.commits,
    firstTime: first ? formatTime(first.time) : null,
    lastTime: last ? formatTime(last.time) : null,
    headerBytes: view.header.length,
    framingBytes: tally.framingBytes,
    damagedBytes: tally.damagedBytes,
    liveBytes: tables.reduce((sum, table) => sum + table.liveBytes, 0),
    tables,
    types: largestFirst(tally.types).map(([type, { count, bytes }]) => ({ type, records: count, bytes })),
    users: largestFirst(tally.users).map(([user, { count, bytes }]) => ({ user, commits: count, bytes })),
  };
}
