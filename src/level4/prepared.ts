import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import type { SqlType } from '../common/types/sql-type.ts';
import type { Value } from '../common/values/value.ts';
import type { Row } from '../level2/row.ts';
import type { Topic } from '../level3/catalog.ts';
import type { State } from '../level3/state.ts';
import { Execution } from './execution.ts';
import type { Txn } from './txn.ts';

/** Some rows. An empty batch says only that work goes on, and lets a caller pause, time out or cancel. */
export type Batch = readonly Row[];

/** The column of a table or view that a result column shows as it is, numbered as in `pg_attribute`. */
export interface Origin {
  readonly relation: number;
  readonly number: number;
}

export interface ResultColumn {
  readonly name: string;
  readonly type: SqlType;
  readonly typmod: number;
  readonly origin?: Origin;
  /** Where its value is in each row. Rows may be the stored ones, with other columns in them. */
  readonly position: number;
}

/** A statement that is bound, planned and compiled for one catalog. It can run any number of times, at once. */
export interface Prepared {
  /** As in PostgreSQL's command tag: `SELECT`, `INSERT`, `CREATE TABLE`. */
  readonly command: string;
  readonly parameters: readonly SqlType[];
  /** Absent if the statement returns no rows. */
  readonly columns: readonly ResultColumn[] | undefined;
  /** Whether it changes the database. Its count is then `Execution.count`, and otherwise that of its rows. */
  readonly writes: boolean;
  /** Whether all that it changes is temporary. A schema statement finds that out only as it runs. */
  readonly temporary?: 'only' | 'perhaps';
  /** Present if it has FOR UPDATE or a relative: `at once` with NOWAIT or SKIP LOCKED. */
  readonly locks?: 'in turn' | 'at once';
  /** Whether it shows only a count that an update of its row by another would not change: an increment, or a plain INSERT. */
  readonly blind?: boolean;
  /** Whether it gives one row at most. */
  readonly single?: boolean;
  /** Whether it may go on reading after something has been written, and so needs a frozen snapshot. */
  readonly isolated: boolean;
  /** What was read of the catalog to prepare it. */
  readonly topics: ReadonlySet<Topic>;
  /** It holds what AS OF meant when it was bound, so no cache may keep it and it cannot be re-executed. */
  readonly transient?: boolean;
  /** Whether tables have grown or shrunk so much that another plan may be better. */
  readonly isStale?: (state: State) => boolean;
  /** A statement that writes has not finished until this is drained. If it throws, the caller rolls back. */
  run(execution: Execution): Iterable<Batch>;
}

export interface StartOptions {
  /** Other statements of the transaction may run before this one is drained. */
  readonly lazy?: boolean;
  readonly caller?: Execution;
  /** What it is to read, if not the newest state. */
  readonly snapshot?: State;
}

export function readOnlyError(command: string): VarveError {
  return new VarveError(sqlState.read_only_sql_transaction, `cannot execute ${command} in a read-only transaction`);
}

/** As in PostgreSQL, READ ONLY allows changes to temporary rows, but to no schema. A read-only store allows both. */
function mayWriteAnyway({ temporary }: Prepared, { alwaysReadOnly, since, session }: Txn): boolean {
  if (temporary !== 'perhaps') return temporary === 'only';
  return alwaysReadOnly && since !== undefined && !session.settings.readOnly;
}

/** Makes the execution to pass to `run`. It takes over `values`, which has one value for each parameter. */
export function start(prepared: Prepared, txn: Txn, values: Value[], options?: StartOptions): Execution {
  const { writeSet } = txn;
  if (prepared.writes && (txn.readOnly || txn.session.settings.readOnly) && !mayWriteAnyway(prepared, txn)) {
    throw readOnlyError(prepared.command);
  }
  writeSet.reads?.topics.add(prepared.topics);
  const snapshot = options?.snapshot ?? (prepared.isolated || options?.lazy ? writeSet.freeze().state : writeSet.state);
  return new Execution(txn, values, snapshot, options?.caller);
}
