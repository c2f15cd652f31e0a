/** `pg_sleep`. The engine cannot wait, so it leaves the wait to a client that can, and otherwise stops the thread. */
import { float8Type } from '../../../common/types/float.ts';
import { voidType } from '../../../common/types/pseudo.ts';
import type { Execution } from '../../execution.ts';
import type { Builtin } from '../../functions/builtin.ts';
import { scalar } from '../../functions/define.ts';

function block(delayMs: number, execution: Execution): void {
  // A page that is not isolated has no shared memory to wait on.
  const cell = typeof SharedArrayBuffer === 'undefined' ? undefined : new Int32Array(new SharedArrayBuffer(4));
  for (const endMs = performance.now() + delayMs; performance.now() < endMs; execution.checkInterrupts()) {
    if (cell) Atomics.wait(cell, 0, 0, 0.5);
  }
}

function sleep(seconds: number, execution: Execution): string {
  const { session } = execution.txn;
  const delayMs = seconds > 0 ? 1000 * seconds : 0;
  // The statement's time is read on first use, and must be that from before the sleep.
  void execution.statementTime;
  // A re-execution does not sleep again.
  return session.take('sleep', () => {
    if (session.options.defersSleep) session.owedSleepMs += delayMs;
    else block(delayMs, execution);
    return '';
  });
}

export const sleepFunction: Builtin = scalar('pg_sleep', [float8Type], voidType, sleep, { volatility: 'volatile' });
