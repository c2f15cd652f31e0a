import { expect, test } from 'vitest';
import { send, startServer, WireClient } from '../support/wire-client.ts';

async function inTransaction(script = 'create table t as select generate_series(1, 6) n') {
  const { address, rows } = await startServer(script);
  const client = await WireClient.start(address);
  await client.query('begin');
  const bind = (portal, sql) => client.ask(send.parse(sql), send.bind([], { portal }), send.sync);
  const fetch = (portal) => client.ask(send.execute(1, portal), send.sync);
  return { client, bind, fetch, rows };
}

test('ROLLBACK TO closes the portals made since its savepoint, and no others', async () => {
  const { client, bind, fetch } = await inTransaction();
  await bind('outer', 'table t');
  expect(await fetch('outer')).toBe('D:1 s Z:T');
  await client.query('savepoint a; savepoint b');
  await bind('released', 'table t');
  await fetch('released');
  await client.query('release b; savepoint c; delete from t');
  await bind('write', 'insert into t values (0)');
  await client.query('rollback to c');
  expect(await fetch('write')).toBe('E:34000 Z:E');
  expect(await fetch('outer')).toBe('E:25P02 Z:E');
  await client.query('rollback to c');
  expect([await fetch('outer'), await fetch('released')]).toEqual(['D:2 s Z:T', 'D:2 s Z:T']);
  expect(await bind('write', 'table t')).toBe('1 2 Z:T');
  await client.query('rollback to a');
  for (const portal of ['released', 'write']) {
    expect(await fetch(portal)).toBe('E:34000 Z:E');
    await client.query('rollback to a');
  }
  expect(await fetch('outer')).toBe('D:3 s Z:T');
});

test('a portal never goes on with rows that were rolled back, or past its own error', async () => {
  const { client, bind, fetch } = await inTransaction();
  await bind('late', 'table t');
  await bind('broken', 'select 1 / (2000 - n) from generate_series(1, 3000) n');
  await fetch('broken');
  await client.query('savepoint a; update t set n = -n');
  expect(await fetch('late')).toBe('D:-1 s Z:T');
  expect(await client.ask(send.execute(0, 'broken'), send.sync)).toMatch(/E:22012 Z:E$/);
  await client.query('rollback to a');
  expect(await fetch('late')).toBe('E:34000 Z:E');
  await client.query('rollback to a');
  expect(await fetch('broken')).toBe('E:55000 Z:E');
});

test.each([
  ['', 'I'],
  ['savepoint a', 'C:SAVEPOINT'],
  ['drop table t', 'C:DROP TABLE'],
  ['set lock_timeout = 5', 'C:SET'],
])('%j takes the parameters that Parse declares, though it uses none', async (sql, answer) => {
  const { client } = await inTransaction();
  const prepare = [send.parse(sql, '', [20, 16]), send.describe('S')];
  expect(await client.ask(...prepare, send.bind(['4', 't']), send.execute(), send.sync)).toBe(
    `1 t:20,16 n 2 ${answer} Z:T`,
  );
  expect(await client.ask(send.bind(['4']), send.sync)).toBe('E:08P01 Z:E');
});

test('CREATE TABLE AS takes parameters, and the variables of a routine', async () => {
  const { client, rows } = await inTransaction();
  const create = [send.parse('create table part as select n, $2 as note from t where n > $1'), send.describe('S')];
  expect(await client.ask(...create, send.bind(['4', 'late']), send.execute(), send.sync)).toBe(
    '1 t:23,25 n 2 C:SELECT 2 Z:T',
  );
  await client.query("do 'declare top int := 2; begin create table few as select n from t where n < top; end'; commit");
  expect([rows('table part'), rows('table few')]).toEqual([
    [
      [5, 'late'],
      [6, 'late'],
    ],
    [[1]],
  ]);
});
