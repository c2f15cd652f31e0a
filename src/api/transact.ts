/** Runs a program's function as a transaction, and again after a conflict. */
import { VarveError } from '../common/errors.ts';
import { checkOptionNames } from '../common/options.ts';
import { sqlState } from '../common/sql-state.ts';
import { ConflictError } from '../level3/conflict.ts';
import { SessionState } from '../level4/session-state.ts';
import type { Params, QueryOptions, Result, Row } from '../session/result.ts';
import type { CommitQueue } from '../txn/commit-queue.ts';
import { longestHoldMs } from '../txn/priority.ts';
import { requestOf } from './arguments.ts';
import { Attempt } from './attempt.ts';
import type { Scope } from './scope.ts';
import type { Sql } from './sql.ts';

const optionNames = ['retries'];
const defaultRetries = 100;
const firstBackoffMs = 0.5;
const maxBackoffMs = 250;
const lossesForPriority = 3;
const leastHoldMs = 20;

type Work<T> = (tx: Scope) => T | Promise<T>;

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function';
}

function checkWork(work: unknown): void {
  if (typeof work !== 'function') throw new VarveError(sqlState.invalid_parameter_value, 'transact takes a function');
}

class OpenScope implements Scope {
  #attempt: Attempt | undefined;

  constructor(attempt: Attempt) {
    this.#attempt = attempt;
  }

  static finish(scope: OpenScope): void {
    scope.#attempt = undefined;
  }

  query<R = Row>(sql: string | Sql, params?: Params, options?: QueryOptions): R[] {
    return this.execute(sql, params, options).rows as R[];
  }

  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Result {
    return this.#open().execute(requestOf(sql, params, options));
  }

  transact<T>(work: (tx: Scope) => T): T {
    const attempt = this.#open();
    checkWork(work);
    const savepoint = attempt.savepoint();
    const inner = new OpenScope(attempt);
    try {
      const result = work(inner);
      if (!isPromise(result)) return result;
      // The rest of the function will fail on its finished scope. The error below is the one to hear.
      result.then(undefined, () => undefined);
      throw new VarveError(
        sqlState.invalid_transaction_state,
        'a nested transact takes a synchronous function, and this one returned a promise',
      );
    } catch (error) {
      attempt.rollBack(savepoint);
      throw error;
    } finally {
      OpenScope.finish(inner);
    }
  }

  #open(): Attempt {
    if (!this.#attempt) {
      throw new VarveError(sqlState.no_active_sql_transaction, 'this scope has finished: its function has returned', {
        hint: 'Await everything that uses the scope before the function given to transact returns.',
      });
    }
    this.#attempt.runner.session.ledger.checkOpen();
    return this.#attempt;
  }
}

/**
 * A run that does not commit has still seen its counters' values, so they are leased all the same; and if it lost them,
 * the next run gets leased ones. The run's own error is the one to hear.
 */
function keepDraws(attempt: Attempt, { leases }: CommitQueue): Promise<void> | undefined {
  return leases && attempt.secure(leases).catch(() => undefined);
}

/** Runs the function once, and commits. Only the commit's own conflict is given back: one that `work` throws is its error. */
async function once<T>(
  queue: CommitQueue,
  work: Work<T>,
  ticket: object | undefined,
): Promise<{ result: T } | ConflictError> {
  const { ledger } = queue;
  const syncing = ledger.sync();
  if (syncing) await syncing;
  const attempt = Attempt.journaled(new SessionState(ledger), ledger.options.host.clock());
  const scope = new OpenScope(attempt);
  let result: T;
  try {
    // Not waiting for a synchronous function leaves others no moment in which to conflict with it.
    const returned = work(scope);
    result = isPromise(returned) ? await returned : returned;
  } catch (error) {
    OpenScope.finish(scope);
    await keepDraws(attempt, queue);
    throw error;
  } finally {
    OpenScope.finish(scope);
  }
  try {
    const committed = attempt.commit(queue, { ticket });
    // It is ahead of those that it held back, and they can share its flush.
    if (ticket) queue.priority.release(ticket);
    await committed;
    return { result };
  } catch (error) {
    if (!(error instanceof ConflictError)) throw error;
    await keepDraws(attempt, queue);
    return error;
  }
}

async function retry<T>(queue: CommitQueue, work: Work<T>, retries: number): Promise<{ result: T } | ConflictError> {
  const { priority } = queue;
  const { host } = queue.ledger.options;
  const ticket = {};
  let longestMs = 0;
  try {
    for (let losses = 1; ; losses++) {
      const delayMs = host.random() * Math.min(firstBackoffMs * 2 ** (losses - 1), maxBackoffMs);
      if (losses < lossesForPriority) {
        await host.sleep(delayMs);
      } else if (await priority.wait(ticket, losses === retries ? Infinity : delayMs)) {
        void priority.hold(ticket, Math.min(leastHoldMs + 4 * longestMs, longestHoldMs));
        await queue.idle();
      }
      const began = host.clock();
      const outcome = await once(queue, work, ticket);
      if (!(outcome instanceof ConflictError) || losses >= retries) return outcome;
      longestMs = Math.max(longestMs, (host.clock() - began) / 1000);
    }
  } finally {
    priority.leave(ticket);
  }
}

export async function transact<T>(queue: CommitQueue, work: Work<T>, options: { retries?: number } = {}): Promise<T> {
  checkWork(work);
  checkOptionNames('transact', options, optionNames);
  const { retries = defaultRetries } = options;
  if (!(retries >= 0 && (Number.isInteger(retries) || retries === Infinity))) {
    throw new VarveError(
      sqlState.invalid_parameter_value,
      `retries must be a whole number from 0, not ${String(retries)}`,
    );
  }
  let outcome = await once(queue, work, undefined);
  if (outcome instanceof ConflictError && retries > 0) outcome = await retry(queue, work, retries);
  if (outcome instanceof ConflictError) throw outcome;
  return outcome.result;
}
