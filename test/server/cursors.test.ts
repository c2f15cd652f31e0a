import { expect, test } from 'vitest';
import { send, startServer, valuesIn, WireClient } from '../support/wire-client.ts';

async function inTransaction() {
  const { address } = await startServer('create table t as select generate_series(1, 6) n');
  const client = await WireClient.start(address);
  await client.query('begin');
  const run = (sql, values = [], rows = 0) =>
    client.ask(send.parse(sql), send.bind(values), send.describe('P'), send.execute(rows), send.sync);
  return { client, run };
}

test('DECLARE takes parameters, and FETCH is described by its cursor', async () => {
  const { client, run } = await inTransaction();
  expect(await client.ask(send.parse('fetch 2 c', 'early'), send.describe('S', 'early'), send.sync)).toBe('1 t: n Z:T');
  expect(await run('declare c cursor for select n from t where n > $1', ['1'])).toBe('1 2 n C:DECLARE CURSOR Z:T');
  expect(await client.ask(send.parse('fetch c'), send.describe('S'), send.sync)).toBe('1 t: T Z:T');
  expect(await run('move c')).toBe('1 2 n C:MOVE 1 Z:T');
  const early = [send.bind([], { statement: 'early' }), send.describe('P'), send.execute(), send.sync];
  expect(await client.ask(...early)).toBe('2 T D:3 D:4 C:FETCH 2 Z:T');
  await client.query("close c; declare c cursor for select 'a', 'b'");
  expect(await client.ask(...early)).toBe('2 T D:a|b C:FETCH 1 Z:T');
  expect(await run('close c')).toBe('1 2 n C:CLOSE CURSOR Z:T');
  expect(await run('fetch c')).toBe('1 2 n E:34000 Z:E');
});

test('a FETCH that is read in parts has moved its cursor all the way', async () => {
  const { client } = await inTransaction();
  await client.query('declare c cursor for table t');
  const start = [send.parse('fetch 3 c'), send.bind([], { portal: 'p' }), send.execute(1, 'p'), send.sync];
  expect(await client.ask(...start)).toBe('1 2 D:1 s Z:T');
  expect(await client.query('fetch c; close c')).toBe('T D:4 C:FETCH 1 C:CLOSE CURSOR Z:T');
  expect(await client.ask(send.execute(0, 'p'), send.sync)).toMatch(/^D:2 D:3 C:FETCH/);
});

test('a BINARY cursor gives binary rows, unless Bind says otherwise', async () => {
  const { client, run } = await inTransaction();
  await client.query('declare c binary cursor for table t');
  client.write(send.query('fetch c'));
  const [description, row] = await client.read();
  expect([description.body.at(-1), [...valuesIn(row.body)[0]]]).toEqual([1, [0, 0, 0, 1]]);
  expect(await run('fetch c')).toBe('1 2 T D:2 C:FETCH 1 Z:T');
});

test('a cursor is a portal to Describe, Execute and Close', async () => {
  const { client } = await inTransaction();
  await client.query('declare c cursor with hold for table t; commit');
  expect(await client.ask(send.describe('P', 'c'), send.execute(2, 'c'), send.sync)).toBe('T D:1 D:2 s Z:I');
  expect(await client.query('move 3 c')).toBe('C:MOVE 3 Z:I');
  expect(await client.ask(send.execute(2, 'c'), send.sync)).toBe('D:6 C:SELECT 1 Z:I');
  expect(await client.ask(send.parse('table t'), send.bind([], { portal: 'c' }), send.sync)).toBe('1 E:42P03 Z:I');
  expect(await client.ask(send.close('P', 'c'), send.describe('P', 'c'), send.sync)).toBe('3 E:34000 Z:I');
});

test('a portal has a name that CLOSE can use, and DECLARE cannot', async () => {
  const { client } = await inTransaction();
  const bind = (portal) => client.ask(send.parse('table t'), send.bind([], { portal }), send.sync);
  await bind('p');
  await client.query('savepoint s');
  expect(await client.query('fetch p')).toBe('E:0A000 Z:E');
  expect(await client.query('rollback to s; declare p cursor for select')).toBe('C:ROLLBACK E:42P03 Z:E');
  expect(await client.query('rollback to s; close p')).toBe('C:ROLLBACK C:CLOSE CURSOR Z:T');
  expect([await bind('p'), await client.query('close all')]).toEqual(['1 2 Z:T', 'C:CLOSE CURSOR ALL Z:T']);
  expect(await client.ask(send.execute(1, 'p'), send.sync)).toBe('E:34000 Z:E');
});
