import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { limits } from '../../src/common/limits.ts';
import { bank, codeOf } from './fixtures.ts';

const deposit = 'update account set balance = balance + 1 where id = 1';
const counts = { commits: 0, waits: 0, reexecutions: 0, retries: 0, failures: 0 };

async function setUp() {
  const store = await bank();
  await store.execute('create table entry (note text)');
  await store.execute('select pg_stat_reset()');
  return { store, session: store.session(), shapes: () => store.snapshot().query('table _conflicts') };
}

test('it counts each fate by shape, and puts the most troubled first', async () => {
  const { store, session, shapes } = await setUp();
  for (const note of ['a', 'b', 'c']) await store.execute(`insert into entry values ('${note}')`);
  await session.execute(`begin; ${deposit}; insert into entry values ('secret')`);
  await store.execute(deposit);
  await session.execute('commit');
  await session.execute(`begin; ${deposit} returning balance; insert into entry values ('secret')`);
  await store.execute(deposit);
  expect(await codeOf(session.execute('commit'))).toBe('40001');
  let runs = 0;
  await store.transact(async (tx) => {
    tx.execute(`insert into entry values ('secret'); ${deposit} returning balance`);
    if (runs++ < 2) await store.execute(deposit);
  });
  const none = { contested_table: null, contested_column: null, contested_count: 0 };
  expect(shapes()).toEqual([
    {
      reads: 'account(id, balance)',
      writes: 'account(balance), entry(*)',
      ...{ commits: 2, waits: 0, reexecutions: 1, retries: 2, failures: 1 },
      ...{ contested_table: 'account', contested_column: 'balance', contested_count: 4 },
    },
    { reads: 'account(id, balance)', writes: 'account(balance)', ...counts, commits: 4, ...none },
    { reads: '', writes: 'entry(*)', ...counts, commits: 3, ...none },
  ]);
  await store.execute('select pg_stat_reset()');
  expect(shapes()).toEqual([]);
});

test('it counts waits, also those of a transaction that is rolled back', async () => {
  const { store, session, shapes } = await setUp();
  const holder = store.session();
  await session.execute('set varve.lock_wait = -1');
  for (const end of ['commit', 'rollback']) {
    await holder.execute('begin; select from account for update');
    const waiting = session.execute(`begin; update account set owner = 'z' where id = 1; ${end}`);
    await setImmediate();
    await holder.execute('commit');
    await waiting;
  }
  expect(shapes()).toMatchObject([{ writes: 'account(owner)', commits: 1, waits: 2, contested_column: 'owner' }]);
});

test('a role sees only the shapes of tables that it may read, and cannot reset them', async () => {
  const { store, session } = await setUp();
  await store.execute('create role clerk; grant select on entry to clerk');
  await store.execute(deposit);
  await store.execute("insert into entry values ('a')");
  expect((await session.execute('set role clerk; select writes from _conflicts')).rows).toEqual([
    { writes: 'entry(*)' },
  ]);
  expect(await codeOf(session.execute('select pg_stat_reset()'))).toBe('42501');
});

test('shapes past the limit are counted together', async () => {
  const { store, shapes } = await setUp();
  const columns = Array.from({ length: 11 }, (_, i) => `c${i}`);
  await store.execute(`create table wide (${columns.map((name) => `${name} int`)}); insert into wide default values`);
  await store.execute('select pg_stat_reset()');
  for (let n = 1; n <= limits.conflictShapes + 5; n++) {
    await store.execute(`update wide set ${columns.flatMap((name, i) => ((n >> i) & 1 ? `${name} = 1` : []))}`);
  }
  expect(shapes()).toHaveLength(limits.conflictShapes + 1);
  expect(shapes()[0]).toMatchObject({ reads: '', writes: '', commits: 5 });
});
