/** Counts how the stores of one test meet contention, so that a property can show that it has covered each way. */
import { onTestFinished, vi } from 'vitest';
import { Journal } from '../../src/level4/journal.ts';
import { CommitQueue } from '../../src/txn/commit-queue.ts';
import { Priority } from '../../src/txn/priority.ts';

export function watchContention() {
  const counts = { reexecutionsAccepted: 0, reexecutionsRefused: 0, holds: 0, heldBack: 0 };
  const { submit } = CommitQueue.prototype;
  const { hold } = Priority.prototype;
  const journals = vi.spyOn(Journal.prototype, 'entriesFor');
  const counting = (runInCommit) => (newest) => {
    journals.mockClear();
    const candidate = runInCommit(newest);
    if (journals.mock.results[0]?.value) counts[candidate ? 'reexecutionsAccepted' : 'reexecutionsRefused']++;
    return candidate;
  };
  vi.spyOn(CommitQueue.prototype, 'submit').mockImplementation(function (submission, ticket) {
    if (![undefined, ticket].includes(this.priority.holder)) counts.heldBack++;
    return submit.call(
      this,
      { ...submission, runInCommit: submission.runInCommit && counting(submission.runInCommit) },
      ticket,
    );
  });
  vi.spyOn(Priority.prototype, 'hold').mockImplementation(function (...args) {
    counts.holds++;
    return hold.apply(this, args);
  });
  onTestFinished(() => void vi.restoreAllMocks());
  return counts;
}
