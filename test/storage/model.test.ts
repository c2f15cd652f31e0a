/** A store with a tiny cache must answer as one in memory does, through checkpoints, merges, reopenings and damage. */
import { setImmediate } from 'node:timers/promises';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { open, Store } from '../../src/index.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { Cache } from '../../src/level3/storage/cache.ts';
import { runSizes } from '../../src/level3/storage/run-writer.ts';
import { host } from '../../src/platform/node.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { seededRandom } from '../support/list-workload.ts';
import { MemoryFile, MemoryFolder } from '../support/side-files.ts';
import { isOnDisk } from './fixtures.ts';

const usualSizes = { ...runSizes };
beforeAll(() => void Object.assign(runSizes, { blockBytes: 200, pageBlocks: 4 }));
afterAll(() => void Object.assign(runSizes, usualSizes));

const options = { host, user: 'ann', readOnly: false, flushes: false };

async function openOn(log: Uint8Array | undefined, files: Map<string, MemoryFile>, cacheBytes: number) {
  const folder = new MemoryFolder(files);
  const bytes = log ? MemoryStore.from(log) : MemoryStore.create();
  const store = Store.on(await Ledger.load(bytes, options, { folder, cache: new Cache(cacheBytes), writes: true }));
  return { store, folder };
}

const logOf = ({ ledger }: Store) => ledger.log.read(0, ledger.log.position);

/** The keys tie in rank, run both ways, and can be equal without being alike. */
const schema = `
  create table t (k text, d numeric, a int, b text, constraint t_key primary key (k, d));
  create index t_a on t (a desc nulls last, b);
  create index t_parts on t using gin ((array[a, a % 2]), (array[b]));
  create table heap (n int, s text);
  create index heap_parts on heap using gin ((array[n % 3, n % 5])) where n > 3;
  create unique index heap_s on heap (lower(s)) where n % 2 = 0`;

function statementFor(random: (below: number) => number): string {
  const key = () => `'a long prefix ${random(40)}'`;
  const range = () => `generate_series(${random(60)}, ${random(90)}) i`;
  const changes = [
    () =>
      `insert into t (k, d, a, b) select 'a long prefix ' || i % 40, i / 40, nullif(i % 7, 0), 'b' || i % 3 from ${range()} on conflict do nothing`,
    () => `insert into heap select i, 'S' || i + ${random(500)} from ${range()} on conflict do nothing`,
    () => `update t set a = ${random(9)} where k > ${key()}`,
    () => `update t set b = b || 'x', d = d * 1.0 where a = ${random(7)}`,
    () => `update t set d = d + ${random(5)} where k = ${key()}`,
    () => `delete from t where k between ${key()} and ${key()} and a < 4`,
    () => `update heap set n = n + 1 where n % 5 = ${random(5)}`,
    () => `delete from heap where n % 4 = ${random(4)}`,
  ];
  const rare = [
    () => 'truncate heap',
    () => `alter table t add c${random(3)} int default ${random(9)}`,
    () => `alter table t drop c${random(3)}`,
    () => 'alter table t drop constraint t_key',
    () => 'alter table t add constraint t_key primary key (k, d)',
    () => `delete from heap where n > 30; create index heap_n on heap (n); insert into heap values (1, 'late')`,
    () => 'drop index heap_n',
    () => 'drop index t_parts; delete from t where a = 3; create index t_parts on t using gin ((array[a, a % 2]))',
  ];
  const list = random(6) === 0 ? rare : changes;
  return list[random(list.length)]();
}

const queries = [
  'select *, d::text as shown from t',
  'select k, d from t order by k desc, d desc limit 7',
  `select a, b from t where k >= 'a long prefix 2' and k < 'a long prefix 31' and b <> 'b1' order by k, d`,
  'select k, a from t where a between 2 and 5 order by a nulls first, b desc, k, d',
  'select count(*) from t where a is null',
  `select * from t where k = 'a long prefix 3' and d = 0.00`,
  'select * from heap',
  `select k, d from t where a + 0 = 3 and b like 'b1%'`,
  'select k, a from t where d + 0 > 1 and a + 0 < 3 limit 4',
  'select s from heap where n % 10 = 7',
  `select n from heap where lower(s) > 's2' and n % 2 = 0 order by lower(s)`,
  'select s from heap where n = 8 order by s',
  `select * from t where array[a, a % 2] @> '{1}' and array[b] && '{b0,b1x}'`,
  `select * from heap where array[n % 3, n % 5] && '{0,4}' and n > 3`,
];
const past = `select a, b from t for system_time all where k = 'a long prefix 3' and d = 0 order by a, b`;
const answersOf = (database) => queries.map((sql) => database.query(sql));
const outcomeOf = (work: Promise<{ count: number }>) =>
  work.then(
    ({ count }) => count,
    ({ code }) => code,
  );

test.each(Array.from({ length: Number(process.env.VARVE_SEEDS ?? 4) }, (_, seed) => seed))(
  'history %i',
  async (seed) => {
    const random = seededRandom(seed);
    const files = new Map<string, MemoryFile>();
    const cacheBytes = () => [1, 2 ** 13, 2 ** 16, 2 ** 24][random(4)];
    const model = await open(undefined, { user: 'ann' });
    let { store } = await openOn(undefined, files, cacheBytes());
    const kept = [];
    let timesOnDisk = 0;
    for (let step = 0; step < 90; step++) {
      const sql = step === 0 ? schema : statementFor(random);
      expect(await outcomeOf(store.execute(sql)), sql).toBe(await outcomeOf(model.execute(sql)));
      const now = { stored: store.snapshot(), model: model.snapshot() };
      expect(answersOf(now.stored), sql).toEqual(answersOf(now.model));
      timesOnDisk += Number(isOnDisk(now.stored));
      kept.push(now);
      const then = kept[random(kept.length)];
      switch (random(12)) {
        case 0:
        case 1:
          await store.execute('checkpoint');
          break;
        case 2:
          await store.close();
          ({ store } = await openOn(logOf(store), files, cacheBytes()));
          break;
        case 3:
          expect(answersOf(await store.at(then.stored.position))).toEqual(answersOf(then.model));
          expect(now.stored.query(past)).toEqual(now.model.query(past));
          break;
        case 4:
          expect(answersOf(then.stored)).toEqual(answersOf(then.model));
          expect([...then.stored.diff(now.stored)]).toEqual([...then.model.diff(now.model)]);
          expect([...now.stored.diff(await store.at(then.stored.position))]).toEqual([...now.model.diff(then.model)]);
          break;
        case 5: {
          const file = [...files.values()][random(files.size)];
          if (file?.length && seed % 2 === 1) file.bytes[random(file.length)] ^= 1 << random(8);
          break;
        }
        default:
          await setImmediate();
      }
    }
    await store.close();
    expect(timesOnDisk).toBeGreaterThan(10);
  },
);

test('a bit flipped in any byte of the side files changes no answer', async () => {
  const files = new Map<string, MemoryFile>();
  const { store } = await openOn(undefined, files, 2 ** 20);
  await store.execute(`create table t (k int primary key, a text); create index on t (a)`);
  await store.execute(`insert into t select i, 'v' || i % 4 from generate_series(1, 9) i; checkpoint`);
  const { position } = store.snapshot();
  await store.execute(`delete from t where k = 3; update t set a = 'w' where k = 5; checkpoint`);
  const ask = async (of: Store) =>
    JSON.stringify([
      of.snapshot().query(`select * from t; select * from t where a > '' order by a`),
      of.snapshot().query('select * from t'),
      of.snapshot().query('select a from t for system_time all where k = 3'),
      (await of.at(position)).query('select * from t where k = 5'),
    ]);
  const [log, expected] = [logOf(store), await ask(store)];
  let [flips, noticed] = [0, 0];
  for (const [damaged, { length }] of files) {
    for (let offset = 0; offset < length; offset++, flips++) {
      const copies = new Map([...files.keys()].map((name) => [name, new MemoryFile()]));
      for (const [name, file] of files) copies.get(name).append(file.bytes.subarray(0, file.length));
      copies.get(damaged).bytes[offset] ^= 1 << (offset % 8);
      const { store: reopened, folder } = await openOn(log, copies, 2 ** 20);
      expect(await ask(reopened)).toBe(expected);
      noticed += Number(folder.warnings.length > 0);
    }
  }
  // The rest are in entries that these questions do not need.
  expect(noticed).toBeGreaterThan(0.6 * flips);
});
