import { expect, test } from 'vitest';
import { pgClient, startServer } from '../support/wire-client.ts';

async function exported() {
  const { address, store } = await startServer(
    'CREATE TABLE t (id int PRIMARY KEY, n int); INSERT INTO t VALUES (1, 0); CREATE ROLE ann',
  );
  const [leader, worker] = [await pgClient(address), await pgClient(address)];
  await leader.query('BEGIN; INSERT INTO t VALUES (2, 0)');
  const { id } = (await leader.query('SELECT pg_export_snapshot() AS id')).rows[0];
  await store.execute('UPDATE t SET n = 1');
  return { store, leader, worker, share: `SET TRANSACTION SNAPSHOT '${id}'` };
}

test('both sides keep an exported snapshot, though they take locks', async () => {
  const { leader, worker, share } = await exported();
  await worker.query(`BEGIN; ${share}`);
  for (const client of [leader, worker]) await client.query('LOCK t IN ACCESS SHARE MODE');
  expect((await leader.query('SELECT sum(n)::int FROM t')).rows).toEqual([{ sum: 0 }]);
  await leader.query('ROLLBACK');
  expect((await worker.query('TABLE t')).rows).toEqual([{ id: 1, n: 0 }]);
});

test('a write is validated against all commits since the imported snapshot', async () => {
  const { store, worker, share } = await exported();
  await worker.query(`BEGIN; ${share}`);
  await expect(worker.query('UPDATE t SET n = n + 10 WHERE id = 1; COMMIT')).rejects.toMatchObject({ code: '40001' });
  expect(store.snapshot().query('SELECT n FROM t')).toEqual([{ n: 1 }]);
});

test('a snapshot is imported first, by its own role, and while its transaction lasts', async () => {
  const { store, leader, worker, share } = await exported();
  const refusal = async (sql) => {
    const { code } = await worker.query(sql).catch((error) => error);
    await worker.query('ROLLBACK');
    return code;
  };
  expect(await refusal(share)).toBe('25001');
  expect(await refusal(`BEGIN; SELECT 1; ${share}`)).toBe('25001');
  expect(await refusal("BEGIN; SET TRANSACTION SNAPSHOT 'x'")).toBe('42704');
  expect(await refusal(`BEGIN; SET SESSION AUTHORIZATION ann; ${share}`)).toBe('42501');
  await worker.query('CREATE TYPE later AS ENUM (); CREATE TEMP TABLE own (x later)');
  expect(await refusal(`BEGIN; ${share}`)).toBe('0A000');
  await leader.query('ROLLBACK');
  expect(await refusal(`BEGIN; ${share}`)).toBe('42704');
  await expect(store.execute('SELECT pg_export_snapshot()')).rejects.toMatchObject({ code: '0A000' });
});
