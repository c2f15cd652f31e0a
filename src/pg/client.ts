import pg from 'pg';
import { Store } from '../api/store.ts';
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { attend } from './attend.ts';
import { Pipe } from './pipe.ts';

/** @internal */
export function checkStore(store: Store): void {
  if (store instanceof Store) return;
  throw new VarveError(sqlState.invalid_parameter_value, 'the first argument must be a store', {
    hint: 'Pass the result of await open(), or of snapshot.fork(). The options of node-postgres come second.',
  });
}

function wiredTo(store: Store, config: pg.ClientConfig): pg.ClientConfig & { connection: pg.Connection } {
  checkStore(store);
  const asOwner = !config.user && !config.connectionString;
  return {
    ...config,
    user: config.user || store.ledger.options.user,
    database: config.database || 'varve',
    // There is no network delay to hide, and a pool must be able to tell when a client's queries are over.
    pipeline: false,
    connection: new pg.Connection({ stream: () => new Pipe((farEnd) => attend(farEnd, store, asOwner)) }),
  };
}

/** A `pg.Client` whose database is a store. Options about the network and the password have no effect. */
export class Client extends pg.Client {
  constructor(store: Store, config: pg.ClientConfig = {}) {
    super(wiredTo(store, config));
    // A connection string or PGSSLMODE may have asked for it.
    this.ssl = false;
  }
}
