import type { Params, QueryOptions, Result } from '../session/result.ts';
import type { Sql } from './sql.ts';

/** A SQL connection, which behaves as one to PostgreSQL does. Calls run in the order in which they are made. */
export interface Session {
  /** Runs a statement or a script. A script gives its last result. */
  execute(sql: string | Sql, params?: Params, options?: QueryOptions): Promise<Result>;
  /** Rolls back what is open. */
  close(): Promise<void>;
  [Symbol.asyncDispose](): Promise<void>;
}
