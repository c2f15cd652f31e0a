import type { Params, QueryOptions, Result, Row } from '../session/result.ts';
import type { Sql } from './sql.ts';

/** The transaction inside `transact`. Its methods are synchronous, and a statement that fails changes nothing. */
export interface Scope {
  query<R = Row>(sql: string | Sql, params?: Params, options?: QueryOptions): R[];
  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Result;
  /** Runs synchronous work inside this transaction. If it throws, only what it did is undone. */
  transact<T>(work: (tx: Scope) => T): T;
}
