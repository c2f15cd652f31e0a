/** The classes about aborts. Unlike serializability, they concern every transaction, committed or not. */
import { type History, readsFrom } from './history.ts';
import { offence, type Verdict } from './verdict.ts';

/** A transaction commits only after all that it read from have committed. */
export function recoverable(history: History): Verdict {
  for (const { read, write } of readsFrom(history)) {
    if (write === undefined) continue;
    const commit = commitPlace(history, read.transaction);
    if (commit < commitPlace(history, write.transaction)) {
      const reason = `t${read.transaction} commits while t${write.transaction}, which it read from, has not`;
      return offence([write, read, history[commit]], reason);
    }
  }
  return { holds: true, kind: 'clean' };
}

/** A transaction reads only its own writes and committed ones. */
export function avoidsCascadingAborts(history: History): Verdict {
  for (const { read, write } of readsFrom(history)) {
    if (write === undefined || write.transaction === read.transaction) continue;
    if (history.indexOf(read) < commitPlace(history, write.transaction)) {
      return offence([write, read], `t${read.transaction} reads from t${write.transaction}, which has not committed`);
    }
  }
  return { holds: true, kind: 'clean' };
}

function commitPlace(history: History, transaction: number): number {
  const place = history.findIndex((step) => step.kind === 'commit' && step.transaction === transaction);
  return place < 0 ? Number.POSITIVE_INFINITY : place;
}
