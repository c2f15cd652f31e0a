import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { open, Store } from '../../src/index.ts';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';
import { shareFile } from '../../src/level1/stores/node-lock.ts';
import { SharedStore } from '../../src/level1/stores/shared-store.ts';
import { host } from '../../src/platform/node.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { accounts, balances, bank, codeOf, failure, scratchFile } from '../api/fixtures.ts';
import { varve } from '../support/command.ts';
import { checkListAppend } from '../support/list-append.ts';
import { listSchema, readLists, runListWorkload } from '../support/list-workload.ts';
import { SimulatedDisk } from '../support/simulated-disk.ts';

const add = 'update account set balance = balance + 1 where id = 1';

async function sharer(path, options = {}) {
  const store = await open(path, { shared: true, durability: 'relaxed', ...options });
  onTestFinished(() => store.close());
  return store;
}

async function storeOn(disk, path, options = {}) {
  const bytes = await SharedStore.open(disk, path, options);
  const store = Store.on(await Ledger.load(bytes, { host, user: 'ann', readOnly: false, flushes: true, shared: true }));
  return Object.assign(store, { bytes });
}

test('execute, transact and sessions see what another writer has acknowledged', async () => {
  const path = scratchFile();
  const [one, other] = await Promise.all([sharer(path), sharer(path)]);
  await one.execute(accounts);
  const [reader, session] = [await sharer(path, { readOnly: true }), other.session()];
  const read = 'select balance from account where id = 1';
  const doors = [
    async () => (await other.execute(read)).rows,
    async () => (await reader.execute(read)).rows,
    () => other.transact((tx) => tx.query(read)),
    async () => (await session.execute(read)).rows,
    async () => (await session.execute(`commit; begin; ${read}`)).rows,
  ];
  for (const [i, door] of doors.entries()) {
    await one.execute(add);
    expect(await door()).toEqual([{ balance: 101 + i }]);
  }
  await one.execute(add);
  expect((await session.execute(read)).rows).toEqual([{ balance: 105 }]);
  await vi.waitFor(() => expect(balances(other.snapshot())).toEqual([106, 50]), 10_000);
});

test('a writer that shares and one that does not refuse each other, and leave no lock behind', async () => {
  const path = scratchFile();
  const alone = await bank(path);
  expect(await failure(sharer(path))).toMatchObject({ code: '55006', hint: expect.stringMatching(/does not share/) });
  await alone.close();
  const sharers = [await sharer(path), await sharer(path)];
  for (const store of sharers) {
    expect(await failure(open(path))).toMatchObject({ code: '55006', hint: expect.stringMatching(/It shares/) });
    await store.close();
  }
  expect(fs.existsSync(`${path}.lock`)).toBe(false);
  await (await open(path)).close();
});

test('the options need a file, and exclude each other', async () => {
  expect(await codeOf(open(undefined, { shared: true }))).toBe('22023');
  expect(await codeOf(open(undefined, { cluster: '' }))).toBe('22023');
  expect(await codeOf(open(scratchFile(), { shared: true, cluster: '' }))).toBe('22023');
  expect(await codeOf(open(scratchFile(), { cluster: '' }))).toBe('22023');
});

test("without the system's locks, claims give the turn, and the two kinds do not mix", async () => {
  const path = scratchFile();
  const [one, other] = [await shareFile(-1, path, () => undefined), await shareFile(-1, path, () => undefined)];
  expect([one.turn.take(0), other.turn.take(0)]).toEqual([true, false]);
  one.turn.release();
  expect([other.turn.take(0), one.turn.take(0)]).toEqual([true, false]);
  expect([await codeOf(sharer(path)), await codeOf(open(path))]).toEqual(['55006', '55006']);
  for (const { release } of [one, other]) release();
  expect(fs.existsSync(`${path}.lock`)).toBe(false);
});

test('one that has waited for the turn goes ahead of the one that just had it', async () => {
  const path = scratchFile();
  const files = [nodeDisk.open(path, 'write'), nodeDisk.open(path, 'write')];
  const [busy, waiting] = await Promise.all(files.map((file) => file.share()));
  expect([busy.take(0), waiting.take(10)]).toEqual([true, false]);
  busy.release();
  expect([busy.take(0), waiting.take(11)]).toEqual([false, true]);
  for (const file of files) file.close();
});

test('the wait for the turn has a limit, holds up no reader, and spoils nothing', async () => {
  const path = scratchFile();
  const store = await storeOn(nodeDisk, path, { waitMs: 30 });
  await store.execute(accounts);
  const holder = nodeDisk.open(path, 'write');
  expect((await holder.share()).take(0)).toBe(true);
  const commit = codeOf(store.execute(add));
  await new Promise(setImmediate);
  expect(await Promise.race([commit, store.execute('select 1').then(() => 'read')])).toBe('read');
  expect(await commit).toBe('55P03');
  holder.close();
  await store.execute(add);
  expect(balances(store.snapshot())).toEqual([101, 50]);
  await store.close();
});

test('a loser keeps the turn for its second try, and lets it go if it makes none', async () => {
  const disk = new SimulatedDisk(1);
  const [one, other] = [await storeOn(disk, 'db'), await storeOn(disk, 'db')];
  const rival = await disk.open('db', 'write').share();
  await one.execute(accounts);
  expect([other.bytes.append(other.snapshot().position, new Uint8Array(8)), rival.take(0)]).toEqual([false, false]);
  disk.advance(1);
  expect(rival.take(0)).toBe(true);
});

test("a killed writer's torn tail stays until another has the turn, and is then set aside", async () => {
  const path = scratchFile();
  const store = await bank(path, { shared: true });
  const { position } = store.snapshot();
  fs.appendFileSync(path, 'half a commit, and not the checksum');
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  const other = await sharer(path);
  await other.execute('select 1');
  expect(warn).not.toHaveBeenCalled();
  await store.commit(store.begin().with(add));
  await other.execute(add);
  expect([warn.mock.calls.length, balances(other.snapshot())]).toEqual([1, [102, 50]]);
  expect(fs.readFileSync(`${path}.torn-${position}`, 'utf8')).toBe('half a commit, and not the checksum');
});

test('what a full store has shown survives a power cut, though its writer never flushed', async () => {
  for (let seed = 0; seed < 10; seed++) {
    const disk = new SimulatedDisk(seed);
    const [careless, careful] = [await storeOn(disk, 'db', { durability: 'relaxed' }), await storeOn(disk, 'db')];
    await careless.execute(accounts);
    await careful.execute('select');
    disk.powerCut();
    disk.restart();
    expect(balances((await storeOn(disk, 'db')).snapshot())).toEqual([100, 50]);
  }
});

test('three writers leave one serializable history', async () => {
  const path = scratchFile();
  const stores = await Promise.all([sharer(path), sharer(path), sharer(path, { durability: 'full' })]);
  await stores[0].execute(listSchema);
  const results = await Promise.all(
    stores.map((store, i) => runListWorkload(store, { seed: i, clients: 2, transactions: 15, firstValue: 1000 * i })),
  );
  expect(results.flatMap(({ errors }) => errors)).toEqual([]);
  const final = readLists((await sharer(path)).snapshot());
  expect(checkListAppend({ transactions: results.flatMap((each) => each.transactions), final }).kind).toBe('order');
});

test('varve sql --shared writes beside an application, and beside itself', async () => {
  const path = scratchFile();
  const store = await sharer(path);
  await store.execute('create table t (id serial primary key)');
  expect(await varve(['sql', path, '-c', 'select'])).toMatchObject({
    status: 1,
    err: expect.stringMatching(/--shared/),
  });
  const args = ['sql', path, '--shared', '--format', 'json', '-c', 'insert into t default values returning id'];
  const runs = await Promise.all([varve(args), varve(args), varve(args)]);
  const printed = runs.flatMap(({ out }) => JSON.parse(out)).sort((a, b) => a.id - b.id);
  expect(printed).toHaveLength(3);
  expect((await store.execute('select id from t order by id')).rows).toEqual(printed);
});
