/** Waits for one lock. */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { Contention } from '../level4/conflict-statistics.ts';
import { statementTimeout } from '../level4/execution.ts';
import type { Lock } from '../level4/locks/lock.ts';
import type { Patience } from '../level4/locks/table.ts';
import type { Settings } from '../level4/settings.ts';
import type { Backend } from './backend.ts';
import type { Alarm } from './client.ts';

/** How soon a waiter notices that its store has closed. */
const longestPauseMs = 1000;

export class Timer implements Alarm {
  #wake: (() => void) | undefined;

  pause(limitMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(resolve, limitMs);
      this.#wake = (): void => resolve(clearTimeout(timer));
    });
  }

  wake(): void {
    this.#wake?.();
  }
}

export interface WaitLimits {
  readonly patience: Patience;
  /** By `performance.now()`, when its statement times out. */
  readonly deadlineMs: number;
  /** As they were where the lock was met, which may be inside a routine. */
  readonly settings: Settings;
}

/** Resolves once the session has the lock, for the rest of its statement. */
export async function waitFor(
  lock: Lock,
  backend: Backend,
  alarm: Alarm,
  { patience, deadlineMs, settings }: WaitLimits,
): Promise<void> {
  const { session, queue } = backend;
  const { locks } = session;
  const startMs = performance.now();
  const timeoutMs = startMs + (settings.durationMs('lock_timeout') || Infinity);
  let granted = false;
  const waiter = locks.waiterFor(lock, patience, () => {
    granted = true;
    alarm.wake();
  });
  if (!locks.table.enqueue(waiter)) throw new VarveError(sqlState.deadlock_detected, 'deadlock detected');
  if (granted) return;
  session.contention ??= new Contention();
  const { contention } = session;
  contention.waits.push(typeof lock.subject === 'number' ? lock.subject : undefined);
  if (session.activity) session.activity.waitStart = session.clock();
  // The holder cannot commit while this session holds other commits back, or stands before it in the line for that.
  queue.priority.leave(backend);
  // This wait has no bound, so it must not keep those who wait for this session's rows from theirs.
  if (lock.kind === 'advisory') locks.idleSinceMs = performance.now();
  try {
    while (!granted) {
      const pauseMs = locks.table.review(waiter);
      if (granted) break;
      const leftMs = Math.min(timeoutMs, deadlineMs) - performance.now();
      if (leftMs <= 0) {
        if (deadlineMs < timeoutMs) throw statementTimeout();
        throw new VarveError(sqlState.lock_not_available, 'canceling statement due to lock timeout');
      }
      await alarm.pause(Math.ceil(Math.min(pauseMs, leftMs, longestPauseMs)));
      backend.checkOpen();
      session.poll();
    }
  } finally {
    locks.table.cancel(waiter);
    contention.waitedMs += performance.now() - startMs;
  }
}
