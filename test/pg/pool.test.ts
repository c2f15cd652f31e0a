import { expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { Pool } from '../../src/pg/index.ts';

async function setUp(config = { max: 1 }) {
  const store = await open();
  await store.execute('create table t (n int); insert into t values (0)');
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  return {
    store,
    pool: new Pool(store, config),
    committed: () =>
      store
        .snapshot()
        .query('select n from t order by n')
        .map(({ n }) => n),
    warnings: () => warn.mock.calls.filter(([, options]) => options?.code === 'VARVE_OPEN_TRANSACTION').length,
  };
}

test('max bounds the clients, and a released one goes to whoever waits, with its settings', async () => {
  const { pool, committed } = await setUp();
  const seen = [];
  for (const event of ['connect', 'acquire', 'release', 'remove']) pool.on(event, () => seen.push(event));
  const first = await pool.connect();
  await first.query("set app.mark = 'kept'");
  const waiting = pool.query("select current_setting('app.mark') mark");
  expect([pool.totalCount, pool.idleCount, pool.waitingCount]).toEqual([1, 0, 1]);
  first.release();
  expect((await waiting).rows).toEqual([{ mark: 'kept' }]);
  expect([pool.totalCount, pool.idleCount, pool.waitingCount]).toEqual([1, 1, 0]);
  await pool.end();
  await vi.waitFor(() => expect(seen).toEqual(['connect', 'acquire', 'release', 'acquire', 'release', 'remove']));
  await expect(pool.connect()).rejects.toThrow('after calling end');
  expect(committed()).toEqual([0]);
});

test.each([
  ['open', (client) => client.query('begin; insert into t values (1)')],
  ['failed', (client) => client.query('begin; insert into t values (1); select 1 / 0').catch(() => undefined)],
  ['not yet begun', (client) => void client.query('begin; insert into t values (1)')],
])('a transaction that is %s at release reaches nobody else', async (_, begin) => {
  const { pool, committed, warnings } = await setUp();
  const client = await pool.connect();
  await begin(client);
  client.release();
  expect(() => client.release()).toThrow('already been released');
  expect((await pool.query('table t')).rows).toEqual([{ n: 0 }]);
  await pool.query('insert into t values (2)');
  expect(committed()).toEqual([0, 2]);
  expect(warnings()).toBe(1);
});

test('nor does one that is released from a callback, or begun through the pool', async () => {
  const { pool, committed, warnings } = await setUp();
  pool.connect((_, client, done) => client.query('begin; insert into t values (1)', () => done()));
  await pool.query('begin; insert into t values (2)');
  await pool.query('commit');
  expect(committed()).toEqual([0]);
  expect(warnings()).toBe(2);
});

test('a COMMIT that is under way at release commits', async () => {
  const { pool, committed, warnings } = await setUp();
  const client = await pool.connect();
  await client.query('begin; insert into t values (1)');
  const commit = client.query('commit');
  client.release();
  expect(await pool.connect()).toBe(client);
  expect([(await commit).command, committed(), warnings()]).toEqual(['COMMIT', [0, 1], 0]);
});

test('a client that was ended, or is released with an error, makes room', async () => {
  const { pool, committed } = await setUp();
  const ended = await pool.connect();
  await ended.end();
  await expect(ended.query('select 1')).rejects.toThrow('closed');
  ended.release();
  const broken = await pool.connect();
  await broken.query('begin; delete from t');
  broken.release(true);
  expect((await pool.query('table t')).rowCount).toBe(1);
  expect(committed()).toEqual([0]);
});

test('statements outside BEGIN never conflict, and transactions are serializable', async () => {
  const { pool, committed, warnings } = await setUp({ max: 5 });
  await Promise.all(Array.from({ length: 40 }, () => pool.query('update t set n = n + $1', [1])));
  const [a, b] = [await pool.connect(), await pool.connect()];
  for (const client of [a, b]) await client.query('begin; update t set n = n + 1 returning n');
  await a.query('commit');
  await expect(b.query('commit')).rejects.toMatchObject({ code: '40001' });
  for (const client of [a, b]) client.release();
  await pool.end();
  expect([committed(), warnings()]).toEqual([[41], 0]);
});

test("one client can cancel another's statement, or end it", async () => {
  const { pool } = await setUp({ max: 2 });
  const client = (await pool.connect()).on('error', () => undefined);
  const sleep = () => client.query('select pg_sleep(60)').catch((error) => error.code);
  for (const [signal, code] of [
    ['cancel', '57014'],
    ['terminate', '57P01'],
  ]) {
    const sleeping = sleep();
    await pool.query(`select pg_${signal}_backend($1)`, [client.processID]);
    expect(await sleeping).toBe(code);
  }
  client.release();
  await pool.end();
});

test('pools on forks see nothing of each other', async () => {
  const { store, committed } = await setUp();
  const [a, b] = [1, 2].map(() => new Pool(store.snapshot().fork()));
  await a.query('drop table t');
  expect((await b.query('update t set n = 9 returning n')).rows).toEqual([{ n: 9 }]);
  expect(committed()).toEqual([0]);
});
