export type { Change, Commit } from './api/change.ts';
export { type OpenOptions, open } from './api/open.ts';
export type { Scope } from './api/scope.ts';
export type { Session } from './api/session.ts';
export { type Sql, sql } from './api/sql.ts';
export { Database, Store, Transaction } from './api/store.ts';
export { VarveError } from './common/errors.ts';
export { ConflictError } from './level3/conflict.ts';
export type { QueryOptions, Result, Row } from './session/result.ts';
