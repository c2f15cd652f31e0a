/** What follows once a transaction's fate is known, before its client hears of it: temporary data, notifications, and `_conflicts`. */
import { ConflictError } from '../level3/conflict.ts';
import { effectsOf } from '../level3/write-set.ts';
import { Contention } from '../level4/conflict-statistics.ts';
import type { SessionHome } from '../level4/session-state.ts';
import type { Outcome, Submission } from './stage.ts';

export function settle({ channels, conflicts }: SessionHome, submission: Submission, outcome: Outcome): void {
  const { conflict } = outcome;
  let contention = submission.candidate && submission.contention;
  if (outcome.version) {
    const { writes, reads } = outcome.candidate;
    outcome.candidate.onCommit?.();
    if (writes.afterCommit) channels.deliver(writes.afterCommit);
    if (conflict) {
      contention ??= new Contention();
      contention.mended.push(conflict);
    }
    if (writes.count > 0 || contention) conflicts.record(reads, effectsOf(writes), { committed: true, contention });
  } else if (submission.candidate) {
    const { writes, reads } = submission.candidate;
    const { error } = outcome;
    const failure = conflict && error instanceof ConflictError ? { conflict, error } : undefined;
    if (failure || contention) conflicts.record(reads, effectsOf(writes), { committed: false, contention, failure });
  }
}
