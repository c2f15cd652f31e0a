import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { Txn } from '../level4/txn.ts';
import { executeLocking } from '../session/execute.ts';
import type { Params, QueryOptions, Result, Row } from '../session/result.ts';
import type { Ledger } from '../txn/ledger.ts';
import { isPromise } from '../txn/transact.ts';
import { statementsOf } from './arguments.ts';
import type { Sql } from './sql.ts';

/** The transaction inside `transact`. Its methods are synchronous, and a statement that fails changes nothing. */
export interface Scope {
  query<R = Row>(sql: string | Sql, params?: Params, options?: QueryOptions): R[];
  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Result;
  /** Runs synchronous work inside this transaction. If it throws, only what it did is undone. */
  transact<T>(work: (tx: Scope) => T): T;
}

/** @internal */
export function checkIsFunction(work: unknown): void {
  if (typeof work !== 'function') throw new VarveError(sqlState.invalid_parameter_value, 'transact takes a function');
}

/** @internal A scope that can be used until its function has returned. */
export class OpenScope implements Scope {
  readonly #ledger: Ledger;
  #txn: Txn | undefined;

  private constructor(ledger: Ledger, txn: Txn) {
    this.#ledger = ledger;
    this.#txn = txn;
  }

  /** Calls `work` with a scope on a transaction. It gives a promise only if `work` does. */
  static run<T>(ledger: Ledger, txn: Txn, work: (tx: Scope) => T | Promise<T>): T | Promise<T> {
    const scope = new OpenScope(ledger, txn);
    txn.isBlock = true;
    let returned: T | Promise<T> | undefined;
    try {
      returned = work(scope);
      return isPromise(returned) ? Promise.resolve(returned).finally(() => scope.#finish()) : returned;
    } finally {
      if (!isPromise(returned)) scope.#finish();
    }
  }

  query<R = Row>(sql: string | Sql, params?: Params, options?: QueryOptions): R[] {
    return this.execute(sql, params, options).rows as R[];
  }

  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Result {
    const txn = this.#openTxn();
    const statements = statementsOf(sql, params, options);
    const savepoint = txn.savepoint('seldom');
    try {
      return executeLocking(this.#ledger, txn, statements);
    } catch (error) {
      txn.restore(savepoint);
      throw error;
    }
  }

  transact<T>(work: (tx: Scope) => T): T {
    const txn = this.#openTxn();
    checkIsFunction(work);
    const savepoint = txn.savepoint();
    const inner = new OpenScope(this.#ledger, txn);
    try {
      const result = work(inner);
      if (!isPromise(result)) return result;
      // The rest of the function will fail on its finished scope. Ignore that, so that the caller gets the error below.
      result.then(undefined, () => undefined);
      throw new VarveError(
        sqlState.invalid_transaction_state,
        'a nested transact takes a synchronous function, and this one returned a promise',
      );
    } catch (error) {
      txn.restore(savepoint);
      throw error;
    } finally {
      inner.#finish();
    }
  }

  #finish(): void {
    this.#txn = undefined;
  }

  #openTxn(): Txn {
    if (!this.#txn) {
      throw new VarveError(sqlState.no_active_sql_transaction, 'this scope has finished: its function has returned', {
        hint: 'Await everything that uses the scope before the function given to transact returns.',
      });
    }
    this.#ledger.checkOpen();
    return this.#txn;
  }
}
