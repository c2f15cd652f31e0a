import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { Store } from '../../src/api/store.ts';
import { Log } from '../../src/level1/log.ts';
import { FileStore } from '../../src/level1/stores/file-store.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { writeRecord } from '../../src/level2/records.ts';
import { host } from '../../src/platform/node.ts';
import { parse } from '../../src/session/statement.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { SimulatedDisk } from '../support/simulated-disk.ts';
import { accounts, balances, bank, codeOf, failure } from './fixtures.ts';

const add = 'update account set balance = balance + 1 where id = $1';
const turn = () => new Promise((resolve) => setImmediate(resolve));

async function storeOn(bytes, overrides = {}) {
  return Store.on(await Ledger.load(bytes, { host, user: 'test', readOnly: false, flushes: true, ...overrides }));
}

async function bankOn(bytes, overrides?) {
  const store = await storeOn(bytes, overrides);
  await store.execute(accounts);
  return store;
}

test('commits of one tick share a flush, and each is answered for itself', async () => {
  const disk = new SimulatedDisk(1);
  const store = await bankOn(await FileStore.open(disk, 'db'));
  const flushes = () => disk.flushes.sync + disk.flushes.async;
  const before = flushes();
  const [first, loser, broken, last] = await Promise.all([
    store.commit(store.begin().with(add, [1])),
    store.commit(store.begin().with(add, [1])).catch((error) => [error.code, balances(store.snapshot())]),
    codeOf(store.execute("insert into account values (3, 'c'), (1, 'again')")),
    store.commit(store.begin().with(add, [2])),
  ]);
  expect([balances(first), loser, broken]).toEqual([[101, 50], ['40001', [101, 51]], '23505']);
  expect([balances(last), flushes() - before]).toEqual([[101, 51], 1]);
});

test('a group grows while each turn brings another commit, but not for long', async () => {
  const disk = new SimulatedDisk(1);
  let micros = 0;
  const store = await bankOn(await FileStore.open(disk, 'db'), { host: { ...host, clock: () => micros } });
  const flushesFor = async (arrivals, microsPerTurn) => {
    const before = disk.flushes.sync + disk.flushes.async;
    const commits = [];
    for (const count of arrivals) {
      for (let i = 0; i < count; i++) commits.push(store.execute(add, [1]));
      await turn();
      micros += microsPerTurn;
    }
    await Promise.all(commits);
    return disk.flushes.sync + disk.flushes.async - before;
  };
  expect(await flushesFor([1, 1, 1], 10)).toBe(3);
  expect(await flushesFor([2, 1, 1, 1], 10)).toBe(1);
  expect(await flushesFor([2, 0, 1], 10)).toBe(2);
  expect(await flushesFor([2, 2, 2, 2, 2, 2], 1000)).toBe(2);
});

test('nothing is shown before the log has taken it, and commits that come meanwhile go out together', async () => {
  const bytes = MemoryStore.create();
  const store = await bankOn(bytes);
  const appends = [];
  const append = bytes.append.bind(bytes);
  bytes.append = (end, frames) => new Promise((resolve) => appends.push(() => resolve(append(end, frames))));
  const commits = [];
  for (let i = 0; i < 3; i++) {
    commits.push(store.execute(add, [1]));
    await turn();
  }
  expect(balances(store.snapshot())).toEqual([100, 50]);
  appends[0]();
  await commits[0];
  await turn();
  expect(balances(store.snapshot())).toEqual([101, 50]);
  appends[1]();
  await Promise.all(commits);
  expect([balances(store.snapshot()), appends.length]).toEqual([[103, 50], 2]);
});

test('a commit that fails while it is framed harms no other', async () => {
  const bytes = MemoryStore.create();
  const store = await bankOn(bytes);
  const backend = store.connect();
  const { txn } = backend.open({ command: parse('SELECT')[0] });
  const [table] = txn.writeSet.state.tables.keys();
  txn.writeSet.apply({ type: 'insert', origin: 'statement', table, row: [null, null, null, 3, 'c', 0] });
  txn.writeSet.apply({ type: 'insert', origin: 'statement', table, row: [null, null, null, 4, new Map(), 0] });
  const unwritable = backend.commitImplicit();
  const commits = [unwritable, store.execute(add, [1]), store.execute(add, [2])];
  expect((await Promise.allSettled(commits)).map(({ status }) => status)).toEqual([
    'rejected',
    'fulfilled',
    'fulfilled',
  ]);
  expect(balances((await storeOn(bytes)).snapshot())).toEqual([101, 51]);
});

test('a writer that loses the append catches up and validates again', async () => {
  const bytes = MemoryStore.create();
  const one = await bankOn(bytes);
  const other = await storeOn(bytes);
  const [loser, bystander] = [other.begin().with(add, [1]), other.begin().with(add, [2])];
  await one.execute(add, [1]);
  const [code] = await Promise.all([codeOf(other.commit(loser)), other.commit(bystander), other.execute(add, [1])]);
  expect([code, balances(other.snapshot())]).toEqual(['40001', [102, 51]]);
  expect(balances((await storeOn(bytes)).snapshot())).toEqual([102, 51]);
});

test.each(['failed-flush', 'disk-full'])('after %s the store takes no more commits, but answers', async (fault) => {
  const disk = new SimulatedDisk(2);
  const store = await bankOn(await FileStore.open(disk, 'db'));
  disk.inject(fault);
  const code = await codeOf(store.execute(add, [1]));
  disk.mend();
  expect(await failure(store.execute(add, [2]))).toMatchObject({ code, message: expect.stringMatching(/reopened/) });
  expect((await store.execute('select sum(balance) from account')).rows).toEqual([{ sum: 150 }]);
});

test('the times of commits never go back', async () => {
  let now = 5_000_000;
  const store = await bankOn(MemoryStore.create(), { host: { ...host, clock: () => now } });
  now = 1_000_000;
  await store.execute(add, [1]);
  expect(store.snapshot().time).toEqual(new Date(5000));
});

test('a record that makes no sense is corruption, at its position', async () => {
  const bytes = MemoryStore.create();
  const log = new Log(bytes);
  const batch = log.startBatch();
  batch.begin(1, 'test', '');
  const { position } = batch;
  writeRecord(batch.body, { type: 'truncate', origin: 'statement', table: 16384 });
  batch.finish();
  log.append(batch);
  const error = await failure(storeOn(bytes));
  expect(error).toMatchObject({ code: 'XX001', message: expect.stringContaining(`corrupt at position ${position}`) });
});

test('commits are kept for validation only while a transaction may need them', async () => {
  setFlagsFromString('--expose-gc');
  const collect = runInNewContext('gc');
  const store = await bank();
  const [snapshot, tx] = [store.snapshot(), store.begin()];
  const cell = new WeakRef(store.ledger.last);
  const isKept = async () => {
    await store.execute(add, [1]);
    await turn();
    collect();
    return cell.deref() !== undefined;
  };
  expect(await isKept()).toBe(true);
  await store.commit(tx);
  expect(await isKept()).toBe(false);
  expect([balances(snapshot), balances(tx)]).toEqual([
    [100, 50],
    [100, 50],
  ]);
});

test.each([
  ['a statement', 'insert into child values (1 / 0)'],
  ['a deferred check', 'insert into child values (99)'],
])('an error of %s that is kept does not keep later commits', async (_, sql) => {
  setFlagsFromString('--expose-gc');
  const store = await bank();
  await store.execute('create table child (id int references account deferrable initially deferred)');
  const link = new WeakRef(store.ledger.last);
  const errors = [store.execute(sql), store.transact((tx) => tx.execute(sql))].map((each) =>
    each.catch((error) => error),
  );
  const kept = await Promise.all(errors);
  await store.execute(add, [1]);
  await turn();
  runInNewContext('gc')();
  expect([link.deref(), kept.map(({ name }) => name)]).toEqual([undefined, ['VarveError', 'VarveError']]);
});
