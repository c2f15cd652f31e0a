import { diskError } from '../common/disk-error.ts';
import { VarveError } from '../common/errors.ts';
import { isInterruption } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import { nextLineage } from '../level1/header.ts';
import { removeSideFiles } from '../level1/stores/node-side-folder.ts';
import type { PhysicalRecord } from '../level2/records.ts';
import { rowCountIn, type State } from '../level3/state.ts';
import { defaultUser, host } from '../platform/node.ts';
import { checkArguments } from './arguments.ts';
import { logOf } from './compact/frames.ts';
import { recordsOf } from './compact/records.ts';
import { reasonFor } from './log/faults.ts';
import { historyUpTo } from './log/load.ts';
import { LogView } from './log/log-view.ts';
import { type Monitor, type Progress, silentMonitor } from './monitor.ts';
import { OutputFile } from './output-file.ts';

export interface CompactOptions {
  /** Replace `out` if it exists. */
  force?: boolean;
}

export interface CompactResult {
  /** The position, in the old log, of the state that was written. */
  position: number;
  tables: number;
  rows: number;
  bytesBefore: number;
  bytesAfter: number;
  /** Whether a writer added to the old log meanwhile. The new log then lacks those commits. */
  outdated: boolean;
}

/** It holds no reference to the database once `bytes` has been read, which leaves memory to load the new log. */
interface NewLog {
  readonly bytes: Iterable<Uint8Array>;
  readonly rowCounts: string;
  readonly source: Pick<CompactResult, 'position' | 'tables' | 'rows'>;
}

function* withProgress(records: Iterable<PhysicalRecord>, progress: Progress): Generator<PhysicalRecord, void> {
  let rows = 0;
  try {
    for (const record of records) {
      if (record.type === 'insert') progress.show(++rows);
      yield record;
    }
  } finally {
    progress.clear();
  }
}

/** Each table's id and number of rows, as text that can be compared. */
function rowCountsIn({ tables }: State): string {
  return JSON.stringify([...tables].map(([id, { rows }]) => [id, rows.size]).sort(([a], [b]) => a - b));
}

async function newLogFor(view: LogView, monitor: Monitor): Promise<NewLog> {
  const { state, position, time } = (await historyUpTo(view)).last;
  const rows = rowCountIn(state);
  const records = withProgress(recordsOf(state), monitor.progress('Writing', rows, 'rows'));
  const author = { time: Math.max(host.clock(), time), user: defaultUser() };
  const bytes = logOf(nextLineage(view.header, view.length), records, author);
  return { bytes, rowCounts: rowCountsIn(state), source: { position, tables: state.tables.size, rows } };
}

/** Loads the new log from its temporary file, so that one which does not load never becomes `out`. */
async function checkLoads(path: string, rowCounts: string, out: string, monitor: Monitor): Promise<void> {
  try {
    const { state } = (await LogView.with(path, monitor, historyUpTo)).last;
    if (rowCountsIn(state) !== rowCounts) throw new Error('it does not hold the same rows');
  } catch (cause) {
    if (isInterruption(cause)) throw cause;
    const message = `"${out}" was not written, because it would not open: ${reasonFor(cause)}`;
    throw new VarveError(sqlState.data_corrupted, message, { hint: 'Run "varve verify" on the database.', cause });
  }
}

async function eraseSideFiles(log: string, monitor: Monitor): Promise<void> {
  try {
    removeSideFiles(log);
  } catch (cause) {
    const { message } = diskError(cause, 'remove the side files of', log);
    await monitor.notify({ severity: 'WARNING', message, hint: 'They may hold rows that the new log does not.' });
  }
}

/** Writes to `out` a new log with the present schema and rows, and no history. */
export function compact(file: string, out: string, options?: CompactOptions): Promise<CompactResult>;
/** @internal */
export function compact(file: string, out: string, options: CompactOptions, monitor: Monitor): Promise<CompactResult>;
export async function compact(
  file: string,
  out: string,
  options: CompactOptions = {},
  monitor: Monitor = silentMonitor,
): Promise<CompactResult> {
  checkArguments('compact', { file, out }, options, { force: 'boolean' });
  return LogView.with(file, monitor, async (view) => {
    const output = new OutputFile(out, file, monitor, options.force);
    const { bytes, rowCounts, source } = await newLogFor(view, monitor);
    const bytesAfter = await output.write(bytes, (path) => checkLoads(path, rowCounts, out, monitor));
    // They hold old rows, which would outlast the old log if the new one took its name.
    for (const log of [file, out]) await eraseSideFiles(log, monitor);
    return { ...source, bytesBefore: view.length, bytesAfter, outdated: view.hasGrown };
  });
}
