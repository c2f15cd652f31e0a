/** The driver, with a sink that writes down what a client would see, and in which rivals can be made to commit. */
import { expect, test } from 'vitest';
import { Store } from '../../src/index.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { host } from '../../src/platform/node.ts';
import { Driver } from '../../src/session/driver.ts';
import { parse } from '../../src/session/statement.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { balances, bank, codeOf } from './fixtures.ts';

const add = 'update account set balance = balance + 1 where id = 1';

class Recorder {
  seen = [];
  /** How much of it has left. */
  sent = 0;
  /** It is full when this much has not. */
  room = Infinity;

  get position() {
    return this.seen.length;
  }
  get isFull() {
    return this.seen.length - this.sent >= this.room;
  }
  rewind(position) {
    if (position >= this.sent) this.seen.length = position;
    return position >= this.sent;
  }
  start() {}
  write({ prepared }, [row]) {
    this.seen.push(row[prepared.columns[0].position]);
    return 1;
  }
  complete(command, count) {
    this.seen.push(`${command} ${count}`);
  }
  sendNotices(session) {
    this.seen.push(...session.takeNotices().map(({ message }) => message));
  }
}

function clientOf(store, longestInCommitMs = Infinity) {
  const backend = store.connect({ notices: true });
  const sink = new Recorder();
  const giveWay = async () => {
    sink.sent = sink.seen.length;
    return true;
  };
  const driver = new Driver(backend, sink, { due: false, longestInCommitMs, giveWay });
  const run = async (sql) => {
    for (const command of parse(sql)) await driver.execute({ command });
  };
  return { sink, driver, run };
}

test.each([
  ['inside the commit', Infinity],
  ['with priority', 0],
])('an implicit transaction that loses is retried %s, as if it had never run', async (_, longestInCommitMs) => {
  const store = await bank();
  const { sink, driver, run } = clientOf(store, longestInCommitMs);
  await run(`prepare p as select 1; select pg_try_advisory_lock(1); do $$ begin raise notice 'once'; end $$`);
  await run(`${add} returning balance`);
  await store.execute(add);
  await driver.commit();
  expect(sink.seen).toEqual(['PREPARE 0', true, 'SELECT 1', 'once', 'DO 0', 102, 'UPDATE 1']);
  expect(balances(store.snapshot())).toEqual([102, 50]);
});

test.each(['', 'select pg_advisory_unlock(2);'])('a retry takes a lock once (%s)', async (first) => {
  const store = await bank();
  const { driver, run } = clientOf(store);
  await run('select pg_advisory_lock(2)');
  await driver.commit();
  await run(`${first} select pg_advisory_lock(1); ${add} returning balance`);
  await store.execute(add);
  await driver.commit();
  const isFree = () => store.snapshot().query('select pg_try_advisory_xact_lock(1) as free')[0].free;
  expect(isFree()).toBe(false);
  await run('select pg_advisory_unlock(1)');
  expect(isFree()).toBe(true);
});

test('a retry gets the random numbers that follow from setseed', async () => {
  const store = await bank();
  const numbers = [];
  for (const hasRival of [false, true]) {
    const { sink, driver, run } = clientOf(store);
    await run('select setseed(0.5)');
    await driver.commit();
    await run(`${add} returning balance; select random()`);
    if (hasRival) await store.execute(add);
    await driver.commit();
    numbers.push(sink.seen.at(-2));
  }
  expect([numbers[1], typeof numbers[0], balances(store.snapshot())]).toEqual([numbers[0], 'number', [103, 50]]);
});

test('it is not retried once a result has left, or the sink has had something else', async () => {
  const store = await bank();
  for (const spoil of [(sink) => sink.sent++, (sink) => sink.seen.push('other')]) {
    const { sink, driver, run } = clientOf(store);
    await run(`${add} returning balance`);
    spoil(sink);
    await store.execute(add);
    expect(await codeOf(driver.commit())).toBe('40001');
  }
  expect(balances(store.snapshot())).toEqual([102, 50]);
});

async function twoProcesses() {
  const bytes = MemoryStore.create();
  // The clock stands still, so that no turn of the event loop lets a background lease decide a race.
  const options = { host: { ...host, clock: () => 1 }, user: 'ann', readOnly: false, flushes: false, shared: true };
  const one = Store.on(await Ledger.load(bytes, options));
  await one.execute('create sequence s');
  return [one, Store.on(await Ledger.load(bytes, options))];
}

test.each([Infinity, 2])('no value that another process has leased leaves a sink with room for %d', async (room) => {
  const [one, other] = await twoProcesses();
  const { sink, run } = clientOf(one);
  await run('begin; select 0');
  await other.execute("select nextval('s')");
  Object.assign(sink, { seen: [], room });
  await run("select nextval('s') from generate_series(1, 3)");
  expect(sink.seen).toEqual([2, 3, 4, 'SELECT 3']);
});

test('the hook on commit hears of every commit, its own and those of others, until it is removed', async () => {
  const [one, other] = await twoProcesses();
  const heard = [];
  const stop = one.ledger.onCommit(({ position }) => heard.push(position));
  await other.execute('create table a ()');
  await one.execute('create table b ()');
  const { position } = one.snapshot();
  stop();
  await one.execute('create table c ()');
  expect([heard.length, heard.at(-1)]).toEqual([2, position]);
});

test('rows whose values another process has leased are taken back, even when earlier ones have left', async () => {
  const [one, other] = await twoProcesses();
  const { sink, run } = clientOf(one);
  await run('begin; select 0');
  await other.execute("select nextval('s')");
  Object.assign(sink, { seen: [], room: 600 });
  const late = "select case when i > 1100 then nextval('s') end from generate_series(1, 1150) i";
  expect(await codeOf(run(late))).toBe('40001');
  expect([sink.seen.length, sink.seen.filter((value) => value !== null)]).toEqual([600, []]);
});

test('looking at the catalog leaves a transaction fit for re-execution', async () => {
  const store = await bank();
  const { driver, run } = clientOf(store);
  await run('begin');
  expect(await driver.inspect((txn) => txn.writeSet.state.tables.size)).toBe(1);
  await run(add);
  await store.execute(add);
  await run('commit');
  expect(balances(store.snapshot())).toEqual([102, 50]);
});

test('a mode that was refused is not carried over by AND CHAIN', async () => {
  const session = (await bank()).session();
  expect(await codeOf(session.execute('begin read only; select 1; set transaction read write'))).toBe('25001');
  const { rows } = await session.execute('rollback and chain; show transaction_read_only');
  expect(rows).toEqual([{ transaction_read_only: 'on' }]);
});
