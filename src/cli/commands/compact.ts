import type { Command } from 'commander';
import { logOf } from '../../admin/compact/frames.ts';
import { recordsOf } from '../../admin/compact/records.ts';
import { reasonFor } from '../../admin/log/commit-reader.ts';
import { historyUpTo } from '../../admin/log/load.ts';
import { LogView } from '../../admin/log/log-view.ts';
import { OutputFile } from '../../admin/output-file.ts';
import { counted, sized } from '../../admin/text/amounts.ts';
import { printable } from '../../admin/text/printable.ts';
import { VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import { nextLineage } from '../../level1/header.ts';
import type { PhysicalRecord } from '../../level2/records.ts';
import type { State } from '../../level3/state.ts';
import { defaultUser, host } from '../../platform/node.ts';
import type { Io } from '../io.ts';
import { Progress } from '../progress.ts';

function* watched(records: Iterable<PhysicalRecord>, progress: Progress): Generator<PhysicalRecord, void> {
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

/** How many rows each table has, by its id. */
function countsIn({ tables }: State): string {
  return JSON.stringify([...tables].map(([id, { rows }]) => [id, rows.size]).sort(([a], [b]) => a - b));
}

/** Opens the new log as a program would, before it is given its name. */
async function requireOpens(path: string, counts: string, output: OutputFile, io: Io): Promise<void> {
  try {
    const { state } = (await LogView.with(path, io, historyUpTo)).last;
    if (countsIn(state) !== counts) throw new Error('it does not hold the same rows');
  } catch (cause) {
    if (isInterruption(cause)) throw cause;
    throw new VarveError(
      sqlState.data_corrupted,
      `"${output.name}" was not written, because it would not open: ${reasonFor(cause)}`,
      {
        hint: 'Run "varve verify" on the database.',
        cause,
      },
    );
  }
}

/** The result does not keep the database alive once its bytes are taken, so that the new one has room to load. */
async function compacted(
  view: LogView,
  io: Io,
): Promise<{ bytes: Iterable<Uint8Array>; counts: string; what: string; position: number }> {
  const { state, position, time } = (await historyUpTo(view)).last;
  const rows = state.tables.reduce((sum, table) => sum + table.rows.size, 0);
  const records = watched(recordsOf(state), new Progress(io, 'Writing', rows, 'rows'));
  const author = { time: Math.max(host.clock(), time), user: defaultUser() };
  const bytes = logOf(nextLineage(view.header, view.length), records, author);
  const what = `${counted(rows, 'row')} in ${counted(state.tables.size, 'table')}, as of position ${position},`;
  return { bytes, counts: countsIn(state), what, position };
}

async function compact(view: LogView, output: OutputFile, io: Io): Promise<void> {
  const { bytes, counts, what, position } = await compacted(view, io);
  const length = await output.write(bytes, io, (path) => requireOpens(path, counts, output, io));
  await io.print(`Wrote ${what} to "${printable(output.name)}": ${sized(length)}, from ${sized(view.length)}.\n`);
  if (!view.hasGrown) return;
  await view.tell({
    severity: 'WARNING',
    message: `"${view.name}" has a live writer, whose commits after position ${position} are not in the new log`,
    hint: 'Stop the writer and compact again before you put the new log in its place.',
  });
}

export function define(command: Command, io: Io): void {
  command
    .argument('<file>', 'the database, which is only read')
    .argument('<out>', 'a new database, with the present state and no history')
    .option('--force', 'replace OUT if it exists')
    .action((file: string, out: string, { force }: { force?: boolean }) =>
      LogView.with(file, io, (view) => compact(view, new OutputFile(out, file, force), io)),
    );
}
