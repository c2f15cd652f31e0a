import pg from 'pg';
import { expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.ts';
import { serve } from '../../src/server/index.ts';
import { scratchFile } from '../api/fixtures.ts';

async function clientOfOwnServer(path) {
  const store = await open(path, { shared: true, durability: 'relaxed' });
  const server = await serve(store, { port: 0 });
  const client = new pg.Client({ host: '127.0.0.1', port: server.port, user: 'ann', database: 'shop', ssl: false });
  onTestFinished(async () => {
    await client.end();
    await server.close();
    await store.close();
  });
  await client.connect();
  return client;
}

test("clients of two servers on one file see each other's commits, and never the same value of a sequence", async () => {
  const path = scratchFile();
  const clients = [await clientOfOwnServer(path), await clientOfOwnServer(path)];
  const [one, other] = clients;
  await one.query('create table t (id serial, n int); create sequence s');
  const inserted = await Promise.all(
    clients.map((each) => each.query('insert into t (n) values ($1) returning id', [1])),
  );
  const ids = inserted.map(({ rows }) => rows[0].id).sort((a, b) => a - b);
  expect((await other.query('select distinct id from t order by id')).rows).toEqual(ids.map((id) => ({ id })));

  for (const client of clients) await client.query('begin; select');
  const draws = await Promise.allSettled(clients.map((client) => client.query("select nextval('s') n")));
  const outcomes = draws.map((draw) => draw.value?.rows[0].n ?? draw.reason.code).sort();
  expect([
    ['1', '2'],
    ['1', '40001'],
  ]).toContainEqual(outcomes);
});
