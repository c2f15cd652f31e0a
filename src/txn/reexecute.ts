/** Runs a journal's statements again, and tells whether they showed the same. */
import { limits } from '../common/limits.ts';
import { watch } from '../common/meter.ts';
import type { Locale } from '../common/types/sql-type.ts';
import type { Row } from '../level2/row.ts';
import type { ReadSet } from '../level3/read-set.ts';
import { lostDraw } from '../level3/validate.ts';
import type { Mark } from '../level3/write-set.ts';
import { type Journal, type JournalEntry, JournaledStatement } from '../level4/journal.ts';
import { type ResultColumn, start } from '../level4/prepared.ts';
import type { SessionState } from '../level4/session-state.ts';
import type { Savepoint, Txn } from '../level4/txn.ts';

/** Values that are equal but print differently, as 1.0 and 1.00 do, are not the same to a client. */
function sameRow(a: Row, b: Row, columns: readonly ResultColumn[], locale: Locale): boolean {
  return columns.every(({ position, type }) => {
    const [x, y] = [a[position], b[position]];
    return Object.is(x, y) || (x !== null && y !== null && type.print(x, locale) === type.print(y, locale));
  });
}

function showsTheSame(first: JournaledStatement, txn: Txn, drawsAfresh: boolean): boolean {
  const { prepared } = first;
  const { session } = txn;
  session.settings = first.settings;
  txn.readOnly = first.readOnly;
  const execution = start(prepared, txn, first.values.slice());
  const again = new JournaledStatement(prepared, execution);
  again.tape = drawsAfresh ? undefined : first.tape;
  again.tape?.rewind();
  session.recording = again;
  let count = 0;
  // The meter checks only the deadline here. If it polled too, large values would use up the limit on polls.
  const outer = watch({ check: () => execution.checkDeadline() });
  try {
    for (const batch of prepared.run(execution)) {
      for (const row of batch) {
        const shown = first.rows[count++];
        if (!shown || !sameRow(shown, row, prepared.columns ?? [], execution)) return false;
      }
    }
    again.outcome = execution.count;
  } catch (error) {
    again.failed(error);
  } finally {
    watch(outer);
  }
  session.recording = undefined;
  const same = count === first.rows.length && again.outcome === first.outcome && again.notices === first.notices;
  return same && session.settings === first.settings;
}

function allShowTheSame(entries: readonly JournalEntry[], txn: Txn, drawsAfresh: boolean, marks?: Mark[]): boolean {
  const targets = new Set(entries.filter((entry) => typeof entry === 'number'));
  const savepoints: Savepoint[] = [];
  return entries.every((entry, i) => {
    if (targets.has(i)) savepoints[i] = txn.savepoint();
    marks?.push(txn.writeSet.mark());
    if (typeof entry !== 'number') return showsTheSame(entry, txn, drawsAfresh) && isValidReexecution(txn);
    txn.restore(savepoints[entry]);
    return true;
  });
}

/** Its work is limited, because it runs inside the commit, where every other writer waits for it. */
export function sessionForReexecution({ session }: Journal): SessionState {
  return session.copy(limits.reexecutionPolls);
}

/** False if a re-execution has taken a path that does too much work, or that uses something it cannot repeat. */
export function isValidReexecution(txn: Txn): boolean {
  return txn.reexecutable && !txn.session.isExhausted;
}

/**
 * Runs the entries in `txn`, which must be on the catalog that they were prepared for. They get the counters' values
 * that they got the first time, unless another process has leased those. `marks` gets the place before each entry.
 */
export function reexecute(
  entries: readonly JournalEntry[],
  firstReads: ReadSet,
  txn: Txn,
  reads: ReadSet,
  marks?: Mark[],
): boolean {
  const drawsAfresh = lostDraw(firstReads) !== undefined;
  // If the append is lost, the next re-execution takes this one's values from the tapes. So the runs share their draws.
  reads.draws = firstReads.draws;
  const same = allShowTheSame(entries, txn, drawsAfresh, marks);
  firstReads.draws = reads.draws;
  // The first run's values have been given out, so the commit must record their counters even if this run used none.
  for (const counter of firstReads.counters) reads.counters.add(counter);
  return same;
}
