import { Store } from '../../src/api/store.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { host } from '../../src/platform/node.ts';
import { Ledger } from '../../src/txn/ledger.ts';

export async function storeOn(bytes, clock = host.clock) {
  return Store.on(
    await Ledger.load(bytes, { host: { ...host, clock }, user: 'test', readOnly: false, flushes: false }),
  );
}

/** A store whose first commit is at 12:01 UTC on 1 March 2026, and each other one a step later, in whole minutes. */
export async function clocked(stepMicros = 60_000_000) {
  const noon = Date.UTC(2026, 2, 1, 12) * 1000;
  const commits = () => [...store.ledger.log.frames()].length;
  let store: Store;
  const minutes = () => (store ? Math.floor((commits() * stepMicros) / 60_000_000) : 0);
  store = await storeOn(MemoryStore.create(), () => noon + (1 + minutes()) * 60_000_000);
  return store;
}

/** Gives the commit's position. */
export async function commit(store, sql, params?) {
  await store.execute(sql, params);
  return store.snapshot().position;
}

export const rows = (database, sql, params = []) => database.query(sql, params, { rows: 'array' });

export async function collect(feed) {
  const commits = [];
  for await (const each of feed) commits.push(each);
  return commits;
}
