/** What waiting for a lock, and notifications, look like on the wire. */
import { expect, test, vi } from 'vitest';
import { send, startServer, WireClient } from '../support/wire-client.ts';

const lock = 'SELECT n FROM t WHERE id = 1 FOR UPDATE';

async function setUp() {
  const served = await startServer('CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t VALUES (1, 0), (2, 0)');
  const [a, b] = [await WireClient.start(served.address), await WireClient.start(served.address)];
  const waiting = (count = 1) =>
    vi.waitUntil(() => served.store.snapshot().query('SELECT FROM pg_locks WHERE NOT granted').length === count, {
      interval: 1,
      timeout: 20_000,
    });
  return { ...served, a, b, waiting };
}

test('clients wait by default, and RESET goes back to that', async () => {
  const { a } = await setUp();
  expect(
    await a.query(
      "SET varve.lock_wait = 0; RESET ALL; SELECT current_setting('varve.write_wait'), current_setting('varve.lock_wait')",
    ),
  ).toContain('D:1s|10s');
  expect(await a.query('SET varve.lock_wait = -2')).toBe('E:22023 Z:I');
});

test('a statement that has waited is described once, and gives its notices once', async () => {
  const { a, b, waiting } = await setUp();
  await a.query("CREATE FUNCTION loud() RETURNS int LANGUAGE plpgsql AS $$ BEGIN RAISE NOTICE 'hi'; RETURN 1; END $$");
  await a.query('BEGIN; UPDATE t SET n = 5');
  b.write(send.query('BEGIN; UPDATE t SET n = n + loud() WHERE id = 1 RETURNING n'));
  await waiting();
  await a.query('COMMIT');
  expect(await b.hear()).toBe('C:BEGIN T N:00000 D:6 C:UPDATE 1 Z:T');
});

test('a query that has waited behind a change of schema gives the new columns', async () => {
  const { a, b, waiting } = await setUp();
  await a.query('BEGIN; ALTER TABLE t ADD extra int DEFAULT 7');
  b.write(send.query('SELECT * FROM t WHERE id = 1 FOR UPDATE'));
  await waiting();
  await a.query('COMMIT');
  expect(await b.hear()).toBe('T D:1|0|7 C:SELECT 1 Z:I');
});

test('a wait obeys a cancel request, and shows none of the rows that it found before', async () => {
  const { a, b, waiting } = await setUp();
  await a.query('BEGIN; SELECT FROM t WHERE id = 2 FOR UPDATE');
  b.write(send.query('SELECT n FROM t ORDER BY id FOR UPDATE'));
  await waiting();
  await b.cancel();
  expect(await b.hear()).toBe('T E:57014 Z:I');
  expect(await a.query(`${lock} NOWAIT`)).toBe('T D:0 C:SELECT 1 Z:T');
});

test('a connection that is dropped frees its locks, and its place in a queue', async () => {
  const { address, a, b, waiting } = await setUp();
  const c = await WireClient.start(address);
  await a.query(`SET varve.lock_wait = -1; BEGIN; ${lock}`);
  for (const [i, client] of [b, c].entries()) {
    client.write(send.query(`SET varve.lock_wait = -1; BEGIN; ${lock}`));
    await waiting(i + 1);
  }
  b.socket.destroy();
  await waiting(1);
  a.socket.destroy();
  expect(await c.hear()).toBe('C:SET C:BEGIN T D:0 C:SELECT 1 Z:T');
});

test('going on without a lock that was asked for gives a warning, and without that of a write none', async () => {
  const { a, b } = await setUp();
  await a.query(`BEGIN; ${lock}; UPDATE t SET n = 1 WHERE id = 2`);
  await b.query('SET varve.lock_wait = 5; SET varve.write_wait = 5');
  expect(await b.query('UPDATE t SET n = 7 WHERE id = 2')).toBe('C:UPDATE 1 Z:I');
  expect(await b.query('UPDATE t SET n = 7 WHERE id = 1')).toBe('N:01000 C:UPDATE 1 Z:I');
  expect(await a.query('COMMIT')).toBe('E:40001 Z:I');
});

test('the snapshot stays while a portal is half read, and moves once that is closed', async () => {
  const { a, b } = await setUp();
  await a.query('CREATE TABLE u AS SELECT generate_series(1, 5) n');
  await a.query('BEGIN');
  a.write(send.parse('TABLE u'), send.bind([], { portal: 'p' }), send.execute(1, 'p'), send.sync);
  expect(await a.hear()).toContain('D:1 s');
  await b.query('UPDATE t SET n = 5');
  expect(await a.query(`SAVEPOINT s; ${lock}`)).toBe('C:SAVEPOINT T E:40001 Z:E');
  await a.query('ROLLBACK TO s');
  a.write(send.close('P', 'p'), send.sync);
  await a.hear();
  expect(await a.query(lock)).toBe('T D:5 C:SELECT 1 Z:T');
});

test('a large result is locked whole before any of it is sent', async () => {
  const { a, b, waiting } = await setUp();
  await a.query('INSERT INTO t SELECT generate_series(3, 3000), 0');
  await a.query('BEGIN; UPDATE t SET n = 5 WHERE id = 3000');
  b.write(send.query("SELECT n, repeat('x', 100) FROM t ORDER BY id FOR UPDATE"));
  await waiting();
  await a.query('COMMIT');
  const heard = await b.hear();
  expect(heard.match(/D:\d/g)).toEqual([...Array(2999).fill('D:0'), 'D:5']);
});

test('a notification waits until its listener is outside a transaction', async () => {
  const { a, b } = await setUp();
  await a.query('LISTEN news');
  await b.query('NOTIFY news');
  expect(await a.hear('A')).toBe('A');
  await a.query('BEGIN');
  await b.query('NOTIFY news');
  expect(await a.query('SELECT 1')).toBe('T D:1 C:SELECT 1 Z:T');
  expect(await a.query("NOTIFY news, 'own'; COMMIT")).toBe('C:NOTIFY C:COMMIT A A Z:I');
});
