/** Runs a journal's statements again, and tells whether they showed the same. */
import { limits } from '../common/limits.ts';
import { watch } from '../common/meter.ts';
import type { Locale } from '../common/types/sql-type.ts';
import type { Row } from '../level2/row.ts';
import type { Mark } from '../level3/write-set.ts';
import type { Txn } from '../level4/execution.ts';
import { type Entry, Step } from '../level4/journal.ts';
import { type ResultColumn, start } from '../level4/prepared.ts';
import type { Runner } from '../session/runner.ts';

/** Values that are equal but print differently, as 1.0 and 1.00 do, are not the same to a caller. */
function sameRow(a: Row, b: Row, columns: readonly ResultColumn[], locale: Locale): boolean {
  return columns.every(({ position, type }) => {
    const [x, y] = [a[position], b[position]];
    return Object.is(x, y) || (x !== null && y !== null && type.print(x, locale) === type.print(y, locale));
  });
}

function showsTheSame(first: Step, { session, txn }: Runner, afresh: boolean): boolean {
  const { prepared } = first;
  session.settings = first.settings;
  txn.readOnly = first.readOnly;
  const execution = start(prepared, txn, first.values.slice());
  const again = new Step(prepared, execution);
  again.tape = afresh ? undefined : first.tape;
  again.tape?.rewind();
  session.step = again;
  let count = 0;
  // The meter's looks are no polls, or large values would use up the replay's allowance.
  const outer = watch({ check: () => execution.checkDeadline() });
  try {
    for (const batch of prepared.run(execution)) {
      for (const row of batch) {
        const shown = first.rows[count++];
        if (!shown || !sameRow(shown, row, prepared.columns ?? [], execution)) return false;
      }
    }
    again.ending = execution.count;
  } catch (error) {
    again.failed(error);
  } finally {
    watch(outer);
  }
  session.step = undefined;
  const same = count === first.rows.length && again.ending === first.ending && again.notices === first.notices;
  return same && session.settings === first.settings;
}

/** A replay may take another path than the first run did, and meet there what it cannot be sure of or afford. */
function isSure({ session, txn }: Runner): boolean {
  return txn.reexecutable && session.allowance >= 0;
}

/**
 * The runner must be on the catalog that the statements were prepared for, with a caller of its own. With `afresh`,
 * the statements draw new values in place of those on their tapes.
 */
export function replay(entries: readonly Entry[], runner: Runner, afresh: boolean): boolean {
  const { session, txn } = runner;
  const points: { mark: Mark; deferrals: Txn['deferrals'] }[] = [];
  const targets = new Set(entries.filter((entry) => typeof entry === 'number'));
  // It runs inside the commit, where every other writer waits for it.
  session.allowance = limits.reexecutionPolls;
  for (const entry of entries) {
    points.push({
      mark: targets.has(points.length) ? txn.writeSet.savepoint() : txn.writeSet.mark(),
      deferrals: txn.deferrals,
    });
    if (typeof entry === 'number') {
      txn.writeSet.rollBack(points[entry].mark);
      txn.deferrals = points[entry].deferrals;
    } else if (!showsTheSame(entry, runner, afresh) || !isSure(runner)) {
      return false;
    }
  }
  return true;
}

/** Runs a replay's deferred checks. Their failure is the commit's own, unless it comes of being a replay. */
export function finish<T>(runner: Runner, check: () => T): T | undefined {
  try {
    const checked = check();
    return isSure(runner) ? checked : undefined;
  } catch (error) {
    if (isSure(runner)) throw error;
    return undefined;
  }
}
