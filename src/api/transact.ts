/** Runs a program's function as a transaction, and again after a conflict. */
import { VarveError } from '../common/errors.ts';
import { ConflictError } from '../level3/conflict.ts';
import { Attempt } from './attempt.ts';
import type { Committer } from './commit/committer.ts';
import type { Params, QueryOptions, Result, Row } from './result.ts';
import type { Scope } from './scope.ts';
import type { Sql } from './sql.ts';
import { Caller } from './statement/caller.ts';
import { requestOf } from './statement/request.ts';

const defaultRetries = 100;
const firstBackoffMs = 0.5;
const maxBackoffMs = 250;

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof value === 'object' && value !== null && 'then' in value && typeof value.then === 'function';
}

function checkWork(work: unknown): void {
  if (typeof work !== 'function') throw new VarveError('22023', 'transact takes a function');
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
      throw new VarveError('25000', 'a nested transact takes a synchronous function, and this one returned a promise');
    } catch (error) {
      attempt.rollBack(savepoint);
      throw error;
    } finally {
      OpenScope.finish(inner);
    }
  }

  #open(): Attempt {
    if (!this.#attempt) {
      throw new VarveError('25P01', 'this scope has finished: its function has returned', {
        hint: 'Await everything that uses the scope before the function given to transact returns.',
      });
    }
    this.#attempt.runner.caller.ledger.checkOpen();
    return this.#attempt;
  }
}

export async function transact<T>(
  committer: Committer,
  work: (tx: Scope) => T | Promise<T>,
  retries: number = defaultRetries,
): Promise<T> {
  checkWork(work);
  if (!(retries >= 0 && (Number.isInteger(retries) || retries === Infinity))) {
    throw new VarveError('22023', `retries must be a whole number from 0, not ${String(retries)}`);
  }
  const { ledger } = committer;
  const { host } = ledger.options;
  for (let losses = 0; ; losses++) {
    ledger.checkOpen();
    const attempt = new Attempt(new Caller(ledger), host.clock());
    const scope = new OpenScope(attempt);
    let result: T;
    try {
      // Not waiting for a synchronous function leaves others no moment in which to conflict with it.
      const returned = work(scope);
      result = isPromise(returned) ? await returned : returned;
    } finally {
      OpenScope.finish(scope);
    }
    try {
      await attempt.commit(committer);
      return result;
    } catch (error) {
      if (!(error instanceof ConflictError) || losses >= retries) throw error;
    }
    await host.sleep(host.random() * Math.min(firstBackoffMs * 2 ** losses, maxBackoffMs));
  }
}
