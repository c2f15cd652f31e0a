/** Runs a transaction again after it has lost a conflict: first after a pause, and then with priority. */
import type { CommitQueue } from './commit-queue.ts';

export interface RetryPolicy {
  readonly retries: number;
  /** After this many losses, it asks to hold the other commits back while it runs. */
  readonly lossesForPriority: number;
  /** How long to pause, or to wait for priority before running without it. */
  delayMs(losses: number): number;
  /** How long it may hold the others back. `longestMs` is the time of its longest retry so far. */
  holdMs(losses: number, longestMs: number): number;
}

/** Calls `run` until that gives true or the retries are used up. `run` is to commit with `ticket`. */
export async function retry(
  queue: CommitQueue,
  policy: RetryPolicy,
  ticket: object,
  run: () => Promise<boolean>,
): Promise<void> {
  const { priority } = queue;
  const { host } = queue.ledger.options;
  let longestMs = 0;
  try {
    for (let losses = 1; losses <= policy.retries; losses++) {
      const delayMs = policy.delayMs(losses);
      if (losses < policy.lossesForPriority) {
        await host.sleep(delayMs);
      } else if (await priority.wait(ticket, losses === policy.retries ? Infinity : delayMs)) {
        void priority.hold(ticket, policy.holdMs(losses, longestMs));
        await queue.idle();
      }
      const began = host.clock();
      if (await run()) return;
      longestMs = Math.max(longestMs, (host.clock() - began) / 1000);
    }
  } finally {
    priority.leave(ticket);
  }
}
