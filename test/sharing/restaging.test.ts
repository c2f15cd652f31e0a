import { expect, test } from 'vitest';
import { Store } from '../../src/index.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { host } from '../../src/platform/node.ts';
import { Ledger } from '../../src/txn/ledger.ts';

async function storeOn(bytes, clock = host.clock) {
  const options = { host: { ...host, clock }, user: 'ann', readOnly: false, flushes: true, shared: true };
  return Store.on(await Ledger.load(bytes, options));
}

/** Has the next append lose, after `first` has run. */
function loseOnce(bytes, first) {
  bytes.append = (end, frames) => {
    if (frames.length === 0) return end === bytes.refresh();
    delete bytes.append;
    return Promise.resolve(first()).then(() => false);
  };
}

/** With their hidden ids and positions. */
const rowsIn = (store) => [...store.ledger.head.state.tables.values()].map(({ rows }) => [...rows]);

test.each([
  ['another commit', 'id int primary key'],
  ['another commit', 'id int'],
  ['nothing but a longer frame head', 'id int primary key'],
])('a transaction that was adopted and lost to %s gets the positions of its second try (%s)', async (rival, id) => {
  const bytes = MemoryStore.create();
  let now = 1;
  const [one, other] = [await storeOn(bytes, () => now), await storeOn(bytes, () => now)];
  await one.execute(`create table t (${id}, n int unique); insert into t values (1, 1), (2, 2)`);
  loseOnce(bytes, () => {
    now = 2 ** 50;
    return rival === 'another commit' && other.execute('insert into t values (9, 9)');
  });
  await one.transact((tx) =>
    tx.execute(`insert into t values (3, 3), (4, 4), (5, 5); update t set n = n + 10 where id in (1, 3);
      update t set id = 6 where id = 4; delete from t where id in (2, 5)`),
  );
  await one.execute('update t set n = n + 100');
  expect(one.snapshot().query('select n from t where id < 9 order by id')).toEqual([
    { n: 111 },
    { n: 113 },
    { n: 104 },
  ]);
  expect(rowsIn(one)).toEqual(rowsIn(await storeOn(bytes)));
});

test('a caller gets the result of the run that committed, though its first run would now pass', async () => {
  const bytes = MemoryStore.create();
  const [one, other] = [await storeOn(bytes), await storeOn(bytes)];
  await one.execute('create table t (n int); insert into t values (0); create table gate (id int primary key)');
  loseOnce(bytes, () => other.execute('insert into gate values (1)'));
  const doomed = one.begin().with('insert into gate values (1); update t set n = 100');
  const [first, second] = await Promise.allSettled([
    one.commit(doomed),
    one.execute('with u as (update t set n = n + 1 returning n) select n from u'),
  ]);
  expect([first.status, second.value.rows]).toEqual(['rejected', [{ n: 1 }]]);
  expect(one.snapshot().query('select n from t')).toEqual([{ n: 1 }]);
});
