/** Stores on one log in memory. None hears of the others until it asks, so each race happens just as it is written. */
import { expect, test } from 'vitest';
import { ConflictError, Store } from '../../src/index.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { host } from '../../src/platform/node.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { codeOf, column, failure } from '../api/fixtures.ts';
import { seededRandom } from '../support/list-workload.ts';

const insert = 'insert into t default values';
const next = "select nextval('t_id_seq') id";
const idOf = async (door, sql = next) => (await door.execute(sql)).rows[0].id;

async function sharers(schema = 'create table t (id serial, note text)') {
  const bytes = MemoryStore.create();
  // A turn of the event loop would let a background lease decide a race.
  const options = { host: { ...host, clock: () => 1 }, user: 'ann', readOnly: false, flushes: false, shared: true };
  const another = async () => Store.on(await Ledger.load(bytes, options));
  await (await another()).execute(schema);
  const ids = async () => column((await another()).snapshot(), 'select id from t order by id');
  return { one: await another(), other: await another(), another, ids, bytes };
}

test('a process alone counts without gaps, and so do processes that draw once', async () => {
  const { one, another, ids } = await sharers();
  for (let i = 0; i < 3; i++) await (await another()).execute(insert);
  await one.execute('select');
  for (let i = 0; i < 97; i++) await one.execute(insert);
  expect(await ids()).toEqual(Array.from({ length: 100 }, (_, i) => i + 1));
});

test.each([insert, next])('of two values that draw without a lease with "%s", the second conflicts', async (sql) => {
  const { one, other } = await sharers();
  const [first, second] = [one.begin().with(sql), other.begin().with(sql)];
  await one.commit(first);
  const error = await failure(other.commit(second));
  expect(error).toBeInstanceOf(ConflictError);
  expect(error.message).toMatch(/took the same values from the sequence t_id_seq/);
});

test('once they have leases, inserts do not conflict', async () => {
  const { one, other, ids } = await sharers();
  for (const store of [one, one, other, other]) await store.execute(insert);
  for (let i = 0; i < 300; i++) {
    const [first, second] = [one.begin().with(insert), other.begin().with(insert)];
    await Promise.all([one.commit(first), other.commit(second)]);
  }
  expect(new Set(await ids()).size).toBe(604);
});

test('a re-execution draws anew, and a function that saw its value runs again', async () => {
  for (const [sql, runs] of [
    [insert, 1],
    [`${insert} returning id`, 2],
  ]) {
    const { one, other, ids } = await sharers();
    let count = 0;
    await one.transact(async (tx) => {
      tx.execute(sql);
      if (++count === 1) await other.execute(insert);
    });
    expect([count, await ids()]).toEqual([runs, [1, expect.toSatisfy((id) => id > 1)]]);
  }
});

test('a session shows only leased values, and a rollback does not free them', async () => {
  const { one, other } = await sharers();
  const sessions = [one.session(), other.session()];
  for (const session of sessions) await session.execute('begin; select 1');
  const shown = await Promise.all(sessions.map((session) => idOf(session, `${insert} returning id`)));
  expect(await idOf(sessions[1], 'select lastval() id')).toBe(shown[1]);
  await Promise.all([sessions[0].execute('rollback'), sessions[1].execute('commit')]);
  await one.transact((tx) => Promise.reject(shown.push(tx.query(next)[0].id))).catch(() => undefined);
  shown.push(await idOf(other), await idOf(one));
  expect(new Set(shown).size).toBe(5);
  expect((await one.execute('select id from t')).rows).toEqual([{ id: shown[1] }]);
});

test.each([500, 3])("setval to %d ends the others' leases", async (value) => {
  const { one, other } = await sharers();
  for (const store of [one, one, other, other]) await store.execute(insert);
  await other.execute(`select setval('t_id_seq', ${value})`);
  const [first, second] = [await idOf(one), await idOf(other)];
  expect([second, first > second]).toEqual([value + 1, true]);
});

test('a restart, other steps, a short sequence and a cycle', async () => {
  const { one, other } = await sharers('create sequence t_id_seq; create sequence s increment -1 minvalue -4 cycle');
  for (const store of [one, one, other, other]) await idOf(store);
  await one.execute('alter sequence t_id_seq restart with 1000 maxvalue 1002');
  expect([await idOf(other), await idOf(one), await idOf(other)]).toEqual([1000, 1001, 1002]);
  expect(await codeOf(idOf(one))).toBe('2200H');
  await one.execute('alter sequence t_id_seq increment 10 no maxvalue');
  expect(await idOf(other)).toBe(1012);
  const cycle = [];
  for (const store of [one, other, one, one, other, one]) cycle.push(await idOf(store, "select nextval('s') id"));
  expect(cycle).toEqual([-1, -2, -3, -4, -1, -2]);
});

test('objects and restarted counters that took the same id are made again', async () => {
  const { one, other } = await sharers('create sequence a; create sequence b');
  const race = (mine, theirs) => {
    let count = 0;
    return one.transact(async (tx) => {
      tx.execute(mine);
      if (++count === 1) await other.execute(theirs);
      return count;
    });
  };
  expect(await race('alter sequence a restart with 10', 'alter sequence b restart with 20')).toBe(2);
  await other.execute('select');
  expect(await race("create sequence c; select nextval('c')", 'create sequence d start 40')).toBe(2);
  const { rows } = await one.execute("select nextval('a') a, nextval('b') b, nextval('c') c, nextval('d') d");
  expect(rows).toEqual([{ a: 10, b: 20, c: 2, d: 40 }]);
});

test.each([1, 2, 3])('no value is shown twice, and no record goes back (seed %d)', async (seed) => {
  const { one, other, another } = await sharers();
  const stores = [one, other, await another()];
  const random = seededRandom(seed);
  const pause = () => (random(2) === 0 ? undefined : new Promise(setImmediate));
  const many = () => `select nextval('t_id_seq') id from generate_series(1, ${1 + random(60)})`;
  const doors = [
    async (store) => (await store.execute(many())).rows,
    async (store) => (await store.execute(`${insert} returning id`)).rows,
    (store) => store.transact((tx) => Promise.all([tx.query(many()), pause()]).then(([rows]) => rows)),
    async (store) => (await store.session().execute(`begin; ${many()}`)).rows,
    async (store) => {
      const tx = store.begin().with(many());
      await pause();
      return store.commit(tx).then(
        () => tx.result.rows,
        (error) => (error instanceof ConflictError ? [] : Promise.reject(error)),
      );
    },
  ];
  const shown = [];
  const client = async (store) => {
    for (let i = 0; i < 25; i++) shown.push(...(await doors[random(doors.length)](store)).map(({ id }) => id));
  };
  await Promise.all([...stores, ...stores].map(client));
  expect(new Set(shown).size).toBe(shown.length);
  await one.execute('select');
  const { ledger } = one;
  const history = ledger.historyOf(ledger.head);
  const marks = [...ledger.log.frames()].flatMap(({ position }) => [...history.at(position).state.counters.values()]);
  expect(marks.filter(({ value }, i) => value < marks[i - 1]?.value)).toEqual([]);
  expect(marks.at(-1).value).toBeGreaterThanOrEqual(Math.max(...shown));
});
