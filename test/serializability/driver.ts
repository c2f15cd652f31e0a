/** How a history reaches the engine. The judge knows only this interface, so any front door can stand behind it. */
import type { Database, Store } from '../../src/index.ts';
import type { Statement } from './history.ts';
import type { Outcome } from './operations/operation.ts';

/** One transaction. A statement that fails throws, changes nothing, and lets the transaction go on. */
export interface Client {
  run(statement: Statement): Outcome | Promise<Outcome>;
  savepoint(): void | Promise<void>;
  /** To the newest savepoint, which is then forgotten, or else to the start. */
  rollBack(): void | Promise<void>;
  commit(): Promise<unknown>;
}

export type Driver = (store: Store) => Client | Promise<Client>;

export function query(database: Database, { operation: { sql, take }, params }: Statement): Outcome {
  if (take === undefined) return database.query<unknown[]>(sql, params, { rows: 'array' });
  const iterator = database.iterate<unknown[]>(sql, params, { rows: 'array' });
  return Array.from({ length: take }, () => iterator.next().value).filter(Boolean);
}

/** Through `begin`, `with` and `commit`. */
export const throughValues: Driver = (store) => {
  const start = store.begin();
  const savepoints = [];
  let tx = start;
  return {
    run(statement) {
      if (statement.operation.kind === 'read') return query(tx, statement);
      tx = tx.with(statement.operation.sql, statement.params);
      const { columns, rows, count } = tx.result;
      if (statement.operation.kind === 'command') return 0;
      return columns.length > 0 ? rows.map(Object.values) : count;
    },
    savepoint() {
      savepoints.push(tx);
    },
    rollBack() {
      tx = savepoints.pop() ?? start;
    },
    commit: () => store.commit(tx),
  };
};
