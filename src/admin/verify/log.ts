/** Replays a log, and checks what opening it does not: that each record is consistent with those before it. */

import { FrameCursor } from '../../level1/cursor.ts';
import { alignment, maxHeadBytes } from '../../level1/frame.ts';
import type { Damage } from '../../level1/scan.ts';
import type { Id } from '../../level2/definitions.ts';
import { recordSlot } from '../../level2/row.ts';
import type { State } from '../../level3/state.ts';
import { CommitReader, type LoggedCommit } from '../log/commit-reader.ts';
import { describeFault, diagnosticOf } from '../log/faults.ts';
import type { LogView } from '../log/log-view.ts';
import { tableNames } from '../log/record.ts';
import type { Verdict } from './verdict.ts';

export interface CheckedLog {
  readonly position: number;
  readonly commits: number;
  readonly records: number;
  /** Absent if a part of the log is lost, since the database is then no longer the one that was committed. */
  readonly state: State | undefined;
}

/** Whether the file ends inside a frame, which a crash explains. A complete but bad frame may be a lost commit. */
function isCutShort(view: LogView, { start, end }: Damage): boolean {
  if (end < view.length) return false;
  if (end - start < maxHeadBytes) return true;
  const head = new FrameCursor(view, view.header, start + maxHeadBytes + alignment).nextHead(start);
  return head?.start === start && head.end > end;
}

function checkLinks({ records }: LoggedCommit, verdict: Verdict): void {
  for (const { position, record, before } of records) {
    if (!before || !('previous' in record) || record.previous === before[recordSlot]) continue;
    const claim = `the ${record.type} at position ${position} says that its row was last changed at ${record.previous}`;
    verdict.fail({ message: `${claim}, but that was at ${before[recordSlot]}` });
  }
}

/** An update that gives a row another row's key overwrites that row in the tree. Only the count of rows shows it. */
function checkCounts(commit: LoggedCommit, state: State, counts: Map<Id, number>, verdict: Verdict): void {
  for (const { record } of commit.records) {
    if (!('table' in record) || record.type === 'update') continue;
    const count = counts.get(record.table) ?? 0;
    counts.set(record.table, record.type === 'truncate' ? 0 : count + (record.type === 'insert' ? 1 : -1));
  }
  for (const logged of commit.records) {
    const { record } = logged;
    if (record.type !== 'update') continue;
    const size = state.tables.get(record.table)?.rows.size;
    if (size === undefined || size === counts.get(record.table)) continue;
    counts.set(record.table, size);
    verdict.fail({
      message: `the commit at position ${commit.position} gives two rows of table "${tableNames(logged)[0]}" one primary key`,
    });
  }
}

export async function checkLog(view: LogView, verdict: Verdict): Promise<CheckedLog> {
  const reader = new CommitReader(view);
  const counts = new Map<Id, number>();
  let [position, commits, records, whole] = [view.header.length, 0, 0, true];
  for (const entry of reader.entries()) {
    if (entry.kind === 'commit') {
      [position, commits, records] = [entry.position, commits + 1, records + entry.records.length];
      if (whole) checkLinks(entry, verdict);
      if (whole) checkCounts(entry, reader.state, counts, verdict);
    } else if (entry.kind !== 'torn') {
      verdict.fail({ message: describeFault(entry), hint: '"varve salvage" copies the commits before the damage.' });
      whole = false;
    } else if (isCutShort(view, entry)) {
      await view.notify(diagnosticOf(entry));
    } else {
      verdict.fail({
        message: `the ${entry.end - entry.start} bytes from position ${entry.start} are no sound commit`,
        detail: 'A crash can leave such bytes at the end of a log, and so can damage to its last commits.',
        hint: 'The next writer moves all from there on to a side file.',
      });
      whole &&= entry.end === view.length;
    }
    if (view.turnIsDue) await view.yieldTurn();
  }
  return { position, commits, records, state: whole ? reader.state : undefined };
}
