/** A filtered scan passes over stored entries by their strips, and must answer as one in memory does. */
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { open, Store } from '../../src/index.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { Cache } from '../../src/level3/storage/cache.ts';
import { runSizes } from '../../src/level3/storage/run-writer.ts';
import { host } from '../../src/platform/node.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { seededRandom } from '../support/list-workload.ts';
import { MemoryFile, MemoryFolder } from '../support/side-files.ts';

const usualSizes = { ...runSizes };
beforeAll(() => void Object.assign(runSizes, { blockBytes: 200, pageBlocks: 16 }));
afterAll(() => void Object.assign(runSizes, usualSizes));

/** No table fits, and checkpoints are written only when they are asked for. */
async function openStored() {
  const folder = new MemoryFolder();
  const options = { host, user: 'ann', readOnly: false, flushes: false };
  const cache = Object.assign(new Cache(2 ** 24), { residentBytes: 2 ** 23 });
  const ledger = await Ledger.load(MemoryStore.create(), options, { folder, cache, writes: true });
  return { store: Store.on(ledger), folder };
}

const outcomeOf = (database, sql: string) => {
  try {
    return database.query(sql);
  } catch ({ code }) {
    return code;
  }
};

test.each([0, 1, 2])('history %i', async (seed) => {
  const random = seededRandom(seed);
  const [{ store }, model] = [await openStored(), await open()];
  const some = () => `id % ${2 + random(9)} = ${random(2)} and id between ${random(400)} and ${200 + random(400)}`;
  const changes = [
    () => `insert into t (id, a, d, s) select id, nullif(id * ${random(99)} % 23, 5), id % 17 / 2.0,
      repeat('s', id % 7 * id % 21) from generate_series(0, 600) id where ${some()} on conflict do nothing`,
    () => `update t set a = (a + ${random(9)}) % 23, s = s || 'x' where ${some()}`,
    () => `delete from t where ${some()}`,
    () => 'delete from t where a = 0',
  ];
  const queries = () => [
    `select * from t where a = ${random(23)}`,
    `select id from t where d > 7 and a < 9 and id between ${random(200)} and ${300 + random(300)}`,
    `select id, s from t where length(s) in (3, 18) limit ${1 + random(30)}`,
    'select count(*) from t where a is null',
    'select id from t where 22 / a = 11',
    'select id from t where id % 50 = a',
    'select id from t where a = 3 order by id desc',
    `select id, late from t where late = ${[0, 7][random(2)]} and a < 5`,
  ];
  const kept = [];
  for (let step = 0; step < 50; step++) {
    const fixed = {
      0: 'create table t (id int primary key, a int, d numeric, s text)',
      25: 'alter table t add late int default 7',
      30: 'update t set late = 0 where id % 9 = 0',
    };
    const sql = fixed[step] ?? changes[Math.max(0, random(5) - 1)]();
    await Promise.all([store.execute(sql), model.execute(sql)]);
    if (random(4) > 0) await store.execute('checkpoint');
    kept.push([store.snapshot(), model.snapshot()]);
    const [then, modelThen] = kept[random(kept.length)];
    for (const [found, expected] of [kept.at(-1), [await store.at(then.position), modelThen]]) {
      for (const query of queries()) expect(outcomeOf(found, query), query).toEqual(outcomeOf(expected, query));
    }
  }
  await store.close();
});

const filled = `create table t (id int primary key, a int, s text);
  insert into t select i, i % 250, repeat('s', 60) from generate_series(1001, 2000) i; checkpoint`;

test('a scan for few rows reads a small part of the table, also once it has a new column', async () => {
  const { store } = await openStored();
  await store.execute(filled);
  const read = vi.spyOn(MemoryFile.prototype, 'read');
  const bytesFor = (sql: string, count: number) => {
    read.mockClear();
    expect(store.snapshot().query(sql)).toHaveLength(count);
    return read.mock.calls.reduce((sum, [, target]) => sum + target.length, 0);
  };
  const whole = bytesFor('select s from t', 1000);
  expect(bytesFor('select s from t where a = 7', 4)).toBeLessThan(whole / 2);
  await store.execute('alter table t add b int default 1');
  expect(bytesFor('select s from t where a = 7 and b = 1 limit 9', 4)).toBeLessThan(whole / 2);
  read.mockRestore();
  await store.close();
});

test('a damaged strip is noticed', async () => {
  const { store, folder } = await openStored();
  await store.execute(filled);
  const strip = Buffer.from([101, 102, 103, 104]);
  const file = [...folder.files.values()].find(({ bytes }) => Buffer.from(bytes).includes(strip));
  file.bytes[Buffer.from(file.bytes).indexOf(strip)] ^= 1;
  expect(store.snapshot().query('select id from t where a = 101')).toEqual(
    [1101, 1351, 1601, 1851].map((id) => ({ id })),
  );
  expect(folder.warnings).toHaveLength(1);
  await store.close();
});
