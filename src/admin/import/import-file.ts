/** Loads a file of CSV or JSON into a table, in one transaction if that fits in memory. */
import type { Store } from '../../api/store.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Spool } from '../input/bytes.ts';
import type { Diagnostic, Monitor, Progress } from '../monitor.ts';
import { AdminSession, printTableName } from '../sql/admin-session.ts';
import { type ImportOptions, importInto, type RecordSource } from './import.ts';
import { Parts } from './parts.ts';
import { type ReadOptions, readRecords } from './read.ts';

export interface ImportResult {
  /** As SQL writes its name. */
  readonly table: string;
  readonly rows: number;
  /** They come only with a commit, so that none describes a table that was never made. */
  readonly notices: readonly Diagnostic[];
}

export async function importFile(
  store: Store,
  name: string,
  input: Spool,
  options: ImportOptions & ReadOptions,
  monitor: Monitor,
): Promise<ImportResult> {
  let progress: Progress | undefined;
  async function* chunks(label: string): AsyncGenerator<Buffer> {
    progress = monitor.progress(label, input.size, 'bytes');
    let done = 0;
    for await (const chunk of input.chunks()) {
      done += chunk.length;
      progress.show(done);
      yield chunk;
    }
  }
  const read: RecordSource = (label, notify, expectation) =>
    readRecords(input.name, chunks(label), { ...options, ...expectation }, notify);
  const load = async (parts?: Parts): Promise<ImportResult> => {
    const notices: Diagnostic[] = [];
    const notify = (message: string): void => void notices.push({ severity: 'NOTICE', message });
    const session = new AdminSession(store);
    try {
      const table = session.tableNamed(name);
      const rows = await importInto(session, table, read, options, notify, parts);
      if (parts?.committed) notify('the rows do not fit in one transaction, and were committed in parts');
      const raised = session.takeNotices().map(({ code: _, ...notice }) => notice);
      return { table: printTableName(table), rows, notices: [...notices, ...raised] };
    } catch (error) {
      throw parts ? parts.failure(error) : error;
    } finally {
      progress?.clear();
      session.close();
    }
  };
  const cache = store.ledger.historyOf(store.ledger.head).workspace?.cache;
  if (!cache) return load();
  // A file that is as long as the heap is large is not worth a try.
  if (input.size > 4 * cache.heapBytes) return load(new Parts(cache.workBytes));
  return load().catch((error) => {
    if (!(error instanceof VarveError && error.code === sqlState.out_of_memory)) throw error;
    return load(new Parts(cache.workBytes));
  });
}
