/** Finds one record by its position. */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { Checkpoints } from './checkpoints.ts';
import { CommitReader, type LoggedCommit, type LoggedRecord } from './commit-reader.ts';
import { describeFault } from './faults.ts';
import type { LogView } from './log-view.ts';

export interface FoundRecord {
  readonly commit: LoggedCommit;
  readonly logged: LoggedRecord;
  /** Absent if they hold a password verifier. */
  readonly bytes: Uint8Array | undefined;
}

export function recordAt(view: LogView, position: number): FoundRecord {
  const checkpoints = new Checkpoints(view);
  const from = checkpoints.databaseAt(checkpoints.before({ kind: 'position', value: position + 1 }).at(-1));
  for (const entry of new CommitReader(view, from).entries()) {
    if (entry.start > position) break;
    if (entry.kind !== 'commit') {
      const end = entry.kind === 'unreadable' ? entry.start + 1 : entry.end;
      if (position < end) throw new VarveError(sqlState.data_corrupted, describeFault(entry));
      continue;
    }
    const logged = entry.records.find((each) => each.position === position);
    if (!logged) continue;
    const { record, length } = logged;
    const secret = record.type === 'define' && 'verifier' in record.definition;
    return { commit: entry, logged, bytes: secret ? undefined : view.slice(position, length) };
  }
  throw new VarveError(sqlState.invalid_parameter_value, `no record begins at position ${position}`, {
    hint: 'Without --record, each record is listed after its position.',
  });
}
