/** Runs a program's function as a transaction, and again after a conflict. */
import { ConflictError } from '../level3/conflict.ts';
import { SessionState } from '../level4/session-state.ts';
import type { Txn } from '../level4/txn.ts';
import { beginJournaled, commit, readsOf } from './commit.ts';
import type { CommitQueue } from './commit-queue.ts';
import { longestHoldMs } from './priority.ts';
import { type RetryPolicy, retry } from './retry.ts';

const firstBackoffMs = 0.5;
const maxBackoffMs = 250;
const lossesForPriority = 3;
const leastHoldMs = 20;

type Body<T> = (txn: Txn) => T | Promise<T>;

export function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function';
}

/**
 * A run that did not commit has still shown its counters' values to the function, so they are leased all the same. If
 * another process has taken them, this leases new ones for the next run. A failure is ignored, so that the caller gets
 * the original error.
 */
function leaseDraws({ leases }: CommitQueue, txn: Txn): Promise<void> | undefined {
  return leases?.ensureLeased(readsOf(txn)).catch(() => undefined);
}

/** Runs the function once, and commits. A conflict at the commit is returned. Any other error is thrown. */
async function runOnce<T>(queue: CommitQueue, body: Body<T>, ticket?: object): Promise<{ result: T } | ConflictError> {
  const { ledger } = queue;
  const syncing = ledger.catchUpIfShared();
  if (syncing) await syncing;
  const session = SessionState.unconnected(ledger.home, 'data');
  const txn = beginJournaled(ledger, session, ledger.options.host.clock());
  let result: T;
  try {
    // A synchronous function is not awaited, so that no other commit of this process can come before its own.
    const returned = body(txn);
    result = isPromise(returned) ? await returned : returned;
  } catch (error) {
    session.locks.releaseAll('transaction');
    await leaseDraws(queue, txn);
    throw error;
  }
  try {
    const committed = commit(queue, txn, { ticket });
    // It is now in the queue ahead of those that it held back, and they can share its flush.
    if (ticket) queue.priority.release(ticket);
    await committed;
    return { result };
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    await leaseDraws(queue, txn);
    return error;
  } finally {
    session.locks.releaseAll('transaction');
  }
}

function policyOf({ ledger }: CommitQueue, retries: number): RetryPolicy {
  return {
    retries,
    lossesForPriority,
    delayMs: (losses) => ledger.options.host.random() * Math.min(firstBackoffMs * 2 ** (losses - 1), maxBackoffMs),
    holdMs: (_, longestMs) => Math.min(leastHoldMs + 4 * longestMs, longestHoldMs),
  };
}

export async function transact<T>(queue: CommitQueue, body: Body<T>, retries: number): Promise<T> {
  let outcome = await runOnce(queue, body);
  if (outcome instanceof ConflictError) {
    const ticket = {};
    await retry(queue, policyOf(queue, retries), ticket, async () => {
      queue.ledger.home.conflicts.retried(outcome);
      outcome = await runOnce(queue, body, ticket);
      return !(outcome instanceof ConflictError);
    });
  }
  if (outcome instanceof ConflictError) throw outcome;
  return outcome.result;
}
