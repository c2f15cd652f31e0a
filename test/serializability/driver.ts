/** How a history reaches the engine. The judge knows only this interface, so any front door can stand behind it. */
import type { Database, Result, Session, Store } from '../../src/index.ts';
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

function outcomeOf({ operation }: Statement, { columns, rows, count }: Result): Outcome {
  if (operation.kind === 'command') return 0;
  return columns.length > 0 ? rows.slice(0, operation.take).map(Object.values) : count;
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
      return outcomeOf(statement, tx.result);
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

/** Through SQL's own BEGIN, SAVEPOINT and COMMIT. Unlike a value, a session changes its draft in place. */
export const throughSession: Driver = (store) => clientOf(store.session());

/** As in PostgreSQL, the snapshot is that of the first query, so the default `opening` takes it at once. */
export async function clientOf(session: Session, opening = 'select 1'): Promise<Client> {
  let depth = 0;
  await session.execute(`begin; ${opening}; savepoint origin`);
  return {
    async run(statement) {
      await session.execute('savepoint attempt');
      try {
        return outcomeOf(
          statement,
          await session.execute(statement.operation.sql, statement.params, { rows: 'array' }),
        );
      } catch (error) {
        await session.execute('rollback to attempt');
        throw error;
      }
    },
    async savepoint() {
      await session.execute(`savepoint s${++depth}`);
    },
    async rollBack() {
      await session.execute(depth > 0 ? `rollback to s${depth--}` : 'rollback to origin');
    },
    commit: () => session.execute('commit').finally(() => session.close()),
  };
}
