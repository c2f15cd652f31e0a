import pg from 'pg';
import type { Store } from '../api/store.ts';
import { checkStore } from './client.ts';
import { PooledClient } from './pooled-client.ts';

function withClientsOf(store: Store, config: pg.PoolConfig): pg.PoolConfig {
  checkStore(store);
  class Client extends PooledClient {
    constructor() {
      super(store, config);
    }
  }
  // An idle client holds no socket, so its timer should not keep the process alive either.
  return { allowExitOnIdle: true, ...config, Client };
}

/** A `pg.Pool` whose database is a store. Ending it leaves the store open. */
export class Pool extends pg.Pool {
  constructor(store: Store, config: Omit<pg.PoolConfig, 'Client'> = {}) {
    super(withClientsOf(store, config));
  }
}
