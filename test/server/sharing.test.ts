import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { message, pgClient, send, startServer, WireClient } from '../support/wire-client.ts';

const endless = 'SELECT count(*) FROM (SELECT generate_series(1, 1e15::int8)) AS s';
const counter = 'CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t VALUES (1, 0)';

async function pair(script = counter, options = {}) {
  const served = await startServer(script, options);
  return { ...served, a: await WireClient.start(served.address), b: await WireClient.start(served.address) };
}

/** Once `other` has had two answers, the server has read what was sent before. */
async function start(client, sql, other) {
  client.write(send.query(sql));
  for (const _ of [1, 2]) expect(await other.query('SELECT 1')).toBe('T D:1 C:SELECT 1 Z:I');
}

describe('a long statement', () => {
  test.each([
    endless,
    'SELECT pg_sleep(1000)',
    "SELECT count(md5(repeat('x', 3000000) || n)) FROM generate_series(1, 1000000) n",
    'INSERT INTO t SELECT generate_series(2, 2000000000)',
    `COPY (${endless}) TO STDOUT`,
    'COPY t FROM STDIN',
  ])('lets others be answered, and obeys cancel and statement_timeout: %s', async (sql) => {
    const { a, b, rows } = await pair();
    await start(a, sql, b);
    await a.cancel();
    expect(await a.hear()).toMatch(/E:57014 Z:I$/);
    expect(await a.query(`SET statement_timeout = 20; ${sql}`)).toMatch(/E:57014 Z:I$/);
    expect(rows('TABLE t')).toEqual([[1, 0]]);
  });

  test('is not cancelled with a wrong key, or by a request that came before it', async () => {
    const { a, b } = await pair();
    await a.cancel();
    await b.query('SELECT pg_advisory_lock(1)');
    await start(a, 'SELECT pg_advisory_lock(1)', b);
    await a.cancel(Buffer.concat([a.key.subarray(0, 4), a.key.subarray(4).map((byte) => ~byte)]));
    await b.query('SELECT pg_advisory_unlock(1)');
    expect(await a.hear()).toBe('T D: C:SELECT 1 Z:I');
  });

  test('can be cancelled or terminated by SQL, but not by any role', async () => {
    const { a, b } = await pair('CREATE ROLE clerk');
    const signal = (deed) => `SELECT pg_${deed}_backend(${a.key.readInt32BE(0)})`;
    await start(a, endless, b);
    expect(await b.query(`SET LOCAL ROLE clerk; ${signal('cancel')}`)).toMatch(/E:42501 Z:I$/);
    expect(await b.query(signal('cancel'))).toBe('T D:t C:SELECT 1 Z:I');
    expect(await a.hear()).toBe('T E:57014 Z:I');
    await b.query(signal('terminate'));
    expect(await a.hear()).toBe('E:57P01 closed');
    expect(await b.query(signal('cancel'))).toMatch(/N:01000 D:f/);
  });

  test('sees the time that it has slept', async () => {
    const { a } = await pair();
    expect(await a.query("SELECT clock_timestamp() - statement_timestamp() >= '20 ms' FROM pg_sleep(0.02)")).toContain(
      'D:t',
    );
  });

  test('makes no more rows than its client has room for', async () => {
    const { a, b } = await pair('CREATE SEQUENCE s');
    a.socket.pause();
    await start(a, "SELECT nextval('s'), repeat('x', 10000) FROM (SELECT generate_series(1, 50000)) AS g", b);
    const made = async () => Number(/D:(\d+)/.exec(await b.query('SELECT last_value FROM s'))[1]);
    const counts = [await made()];
    while (counts[0] !== counts[1]) counts.unshift(await setTimeout(30).then(made));
    expect(counts[0]).toBeLessThan(10_000);
  });
});

describe('conflicts', () => {
  test('an open transaction blocks nobody, and loses if what it saw has changed', async () => {
    const { a, b } = await pair();
    await a.query('BEGIN; UPDATE t SET n = n + 1 RETURNING n');
    expect(await b.query('UPDATE t SET n = n + 10')).toBe('C:UPDATE 1 Z:I');
    expect(await a.query('COMMIT')).toBe('E:40001 Z:I');
  });

  test('a statement of its own is run again until a reply has left', async () => {
    const { a, b } = await pair();
    const increment = [send.parse('UPDATE t SET n = n + 1 RETURNING n'), send.bind(), send.execute()];
    a.write(...increment);
    await b.query('SELECT 1');
    await b.query('UPDATE t SET n = 10');
    expect(await a.ask(send.sync)).toBe('1 2 D:11 C:UPDATE 1 Z:I');
    a.write(...increment, send.flush);
    expect(await a.hear('C')).toBe('1 2 D:12 C:UPDATE 1');
    await b.query('UPDATE t SET n = 20');
    expect(await a.ask(send.sync)).toBe('E:40001 Z:I');
  });

  test('short and slow statements on one row all succeed, each with a result of its own', async () => {
    const { address } = await startServer(counter);
    const work = async (sleep, times) => {
      const client = await pgClient(address);
      const seen = [];
      for (let i = 0; i < times; i++) {
        seen.push((await client.query('UPDATE t SET n = n + 1 RETURNING n, pg_sleep($1)', [sleep])).rows[0].n);
      }
      return seen;
    };
    const seen = (await Promise.all([work(0.001, 30), work(0.001, 30), work(0.02, 3)])).flat();
    expect(seen.sort((x, y) => x - y)).toEqual(Array.from({ length: 63 }, (_, i) => i + 1));
  });
});

describe('advisory locks', () => {
  test("a transaction that begins by waiting sees the holder's commit", async () => {
    const { a, b, address } = await pair();
    await a.query('BEGIN; SELECT pg_advisory_xact_lock(1); UPDATE t SET n = 5');
    await start(b, 'BEGIN; SELECT pg_advisory_xact_lock(1); SELECT n FROM t', await WireClient.start(address));
    await a.query('COMMIT');
    expect(await b.hear()).toBe('C:BEGIN T D: C:SELECT 1 T D:5 C:SELECT 1 Z:T');
  });

  test('a wait ends at lock_timeout, at a deadlock, or when the holder is dropped', async () => {
    const { a, b, address, rows } = await pair();
    await a.query('SELECT pg_advisory_lock(1)');
    await b.query('SELECT pg_advisory_lock(2)');
    expect(await b.query('SET lock_timeout = 10; SELECT pg_advisory_lock(1)')).toBe('C:SET T E:55P03 Z:I');
    await start(b, 'SELECT pg_advisory_lock(1)', await WireClient.start(address));
    expect(await a.query('SELECT pg_advisory_lock(2)')).toBe('T E:40P01 Z:I');
    a.socket.end(send.query(`BEGIN; DELETE FROM t; ${endless}; COMMIT`));
    expect(await b.hear()).toBe('T D: C:SELECT 1 Z:I');
    expect(rows('TABLE t')).toEqual([[1, 0]]);
  });
});

describe('limits and ends', () => {
  test('connections', async () => {
    const { a, address } = await pair('', { maxConnections: 2 });
    await expect(pgClient(address)).rejects.toMatchObject({ code: '53300' });
    await a.ask(message('X'));
    await pgClient(address);
  });

  test.each(['14.9', '19.0', '15.x', '', 15])('%j is no version to pose as', async (serverVersion) => {
    await expect(startServer('', { serverVersion })).rejects.toMatchObject({ code: '22023' });
  });

  test('the time to log in', async () => {
    const { address } = await startServer('', { loginTimeoutMs: 10 });
    expect(await (await WireClient.connect(address)).hear()).toBe('E:57014 closed');
  });

  test.each([
    [[send.query('BEGIN; DELETE FROM t')]],
    [[send.query('COPY t FROM STDIN')]],
    [[send.parse('DELETE FROM t'), send.bind(), send.execute()]],
  ])('a transaction that is left waiting, %#', async (messages) => {
    const { a, b } = await pair(counter, { idleTransactionMs: 20 });
    a.write(...messages);
    expect(await a.hear('')).toMatch(/E:25P03 closed$/);
    expect(await b.query('TABLE t')).toBe('T D:1|0 C:SELECT 1 Z:I');
  });

  test('closing ends what is open or running, and leaves the store open', async () => {
    const { a, b, server, address, rows } = await pair();
    await b.query('BEGIN; DELETE FROM t');
    await start(a, endless, await WireClient.start(address));
    await server.close();
    expect([await a.hear(), await b.hear()]).toEqual(['T E:57P01 closed', 'E:57P01 closed']);
    expect(rows('TABLE t')).toEqual([[1, 0]]);
  });
});
