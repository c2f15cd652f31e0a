/** Varve as built, through its public API. */
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { drive, driveAsync } from './statement.mjs';

class Statements {
  constructor(source) {
    this.source = source;
  }
  row(sql, params) {
    return this.source.query(sql, params)[0];
  }
  rows(sql, params) {
    return this.source.query(sql, params);
  }
  change(sql, params) {
    return this.source.execute(sql, params).count;
  }
}

/** `dist` is the path of a build's `index.js`. */
export async function load(dist) {
  const varve = await import(dist ? pathToFileURL(resolve(dist)) : new URL('../../dist/index.js', import.meta.url));
  return { open: (path, durability) => open(varve, path, durability) };
}

async function open(varve, path, durability) {
  const store = await varve.open(path, { durability });
  return {
    store,
    script: (sql) => store.execute(sql),
    row: (sql, params) => store.snapshot().query(sql, params)[0],
    rows: (sql, params) => store.snapshot().query(sql, params),
    change: (sql, params) => store.execute(sql, params).then((result) => result.count),
    transact: (work) => store.transact((scope) => drive(work(), new Statements(scope))),
    read: (work, pace) => store.transact((scope) => driveAsync(work(), pace(new Statements(scope)))),
    analyze() {},
    close: () => store.close(),
  };
}
