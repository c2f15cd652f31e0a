import fs from 'node:fs';
import { expect, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { parseAddress } from '../../src/level1/stores/cluster/address.ts';
import { Silence } from '../../src/level1/stores/cluster/stream.ts';
import { accounts, balances, bank, codeOf, failure, scratchFile } from '../api/fixtures.ts';
import { MemoryCluster } from './memory-stream.ts';

const add = 'update account set balance = balance + 1 where id = 1';
const large = "update account set owner = repeat('x', 5000) where id = 2";
const timeOut = () => Promise.reject(new Silence('timeout', true));
const balanceIn = async (store) => (await store.execute('select balance from account where id = 1')).rows[0].balance;

async function pair(options?) {
  const cluster = new MemoryCluster();
  const [one, other] = await Promise.all([cluster.open(undefined, options), cluster.open(undefined, options)]);
  await one.execute(accounts);
  await other.execute('select');
  return { cluster, one, other };
}

async function expectSameCopies(...stores) {
  for (const store of stores) await store.execute('select');
  expect(new Set(stores.map(({ path }) => fs.readFileSync(path, 'hex'))).size).toBe(1);
}

test('stores that start together on an empty stream make one database, and snapshots follow', async () => {
  const { one, other } = await pair();
  await Promise.all([one.execute(add), other.execute(add), other.execute(large)]);
  await one.execute(add);
  await vi.waitFor(() => expect(balances(other.snapshot())).toEqual([103, 50]), 10_000);
  await expectSameCopies(one, other);
});

test('with no bulletins, every door still sees what was acknowledged, and waiting reads share a question', async () => {
  const { cluster, one, other } = await pair();
  cluster.tells = false;
  await one.execute(add);
  const before = other.link.asks;
  expect(new Set(await Promise.all(Array.from({ length: 50 }, () => balanceIn(other))))).toEqual(new Set([101]));
  expect(other.link.asks - before).toBeLessThan(5);
  await one.execute("insert into account values (3, 'c', 7)");
  expect((await other.execute('delete from account where id = 3')).count).toBe(1);
});

test('commits that wait together go out in one message', async () => {
  const { cluster, one } = await pair();
  const before = cluster.messages.length;
  await Promise.all([one.execute(add), one.execute(add), one.execute(add)]);
  expect(cluster.messages.length - before).toBe(1);
});

test.each([
  ['landed', (deliver) => deliver() && timeOut()],
  ['was lost', timeOut],
])('a commit that timed out and %s takes effect once', async (_, onPut) => {
  const { one, other } = await pair();
  one.link.onPut = onPut;
  await one.execute(add);
  expect([await balanceIn(one), await balanceIn(other)]).toEqual([101, 101]);
});

test("a commit that timed out does not take another's message for its own", async () => {
  const { one, other } = await pair();
  one.link.onPut = () => other.execute(add).then(timeOut);
  await one.execute(add);
  expect(await balanceIn(other)).toBe(102);
});

test('a refusal by a leader that lacks messages settles nothing, and has the leader checked', async () => {
  const { cluster, one, other } = await pair();
  const known = cluster.messages.length;
  one.link.onPut = (deliver) => deliver() && 1;
  await one.execute(add);
  expect([await balanceIn(other), one.link.leaderChecks]).toEqual([101, [known]]);
});

test('an outcome that cannot be known is 40003, is not retried, and may land late', async () => {
  const { one, other } = await pair();
  let land: () => unknown;
  one.link.onPut = (deliver) => {
    [land, one.link.down] = [deliver, true];
    return timeOut();
  };
  const work = vi.fn((tx) => tx.execute(add));
  expect(await codeOf(one.transact(work))).toBe('40003');
  land();
  one.link.down = false;
  await one.execute(add);
  expect([work.mock.calls.length, await balanceIn(other)]).toEqual([1, 102]);
  await expectSameCopies(one, other);
});

test('cut off, snapshots and the past answer and all else fails, until the cluster is back', async () => {
  const { one } = await pair();
  one.link.down = true;
  const calls = [one.execute(add), balanceIn(one), one.transact(() => 1), one.session().execute('begin; select 1')];
  expect(await Promise.all(calls.map(codeOf))).toEqual(['08006', '08006', '08006', '08006']);
  expect(balances(await one.at(one.snapshot().position))).toEqual([100, 50]);
  one.link.down = false;
  await one.execute(add);
  expect(await balanceIn(one)).toBe(101);
});

test('the parts of a large commit count only together', async () => {
  const { cluster, one, other } = await pair();
  cluster.tells = false;
  const lengthIn = async (store) => (await store.execute('select max(length(owner)) n from account')).rows[0].n;
  one.link.onPut = async (deliver) => {
    deliver();
    expect(await lengthIn(other)).toBe(1);
    await other.execute(add);
    return 'stored';
  };
  await one.execute(large);
  expect([await lengthIn(other), await balanceIn(one)]).toEqual([5000, 101]);
  await expectSameCopies(one, other, await cluster.open());
});

test('a large commit gets through beside a writer that never rests', async () => {
  const { one, other } = await pair({ waitMs: 10_000 });
  let done = false;
  const busy = (async () => {
    let commits = 0;
    for (; !done && commits < 200; commits++) await other.execute(add);
    return commits;
  })();
  await one.execute(large);
  done = true;
  expect(await busy).toBeLessThan(20);
});

test('a file seeds an empty stream, and a copy that was cut anywhere fetches the rest', async () => {
  const path = scratchFile();
  const source = await bank(path);
  await source.execute(large);
  await source.close();
  const cluster = new MemoryCluster();
  const first = await cluster.open(path);
  await Promise.all([first.execute(add), first.execute(add)]);
  const bytes = fs.readFileSync(path);
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  for (const length of [0, 20, 48, 1000, bytes.length - 60, bytes.length - 1, bytes.length]) {
    const copy = scratchFile();
    fs.writeFileSync(copy, bytes.subarray(0, length));
    expect(balances((await cluster.open(copy)).snapshot())).toEqual([102, 50]);
    expect(fs.readFileSync(copy).equals(bytes)).toBe(true);
  }
  warn.mockRestore();
});

test('a copy of another database, or one that has diverged, is refused and left as it is', async () => {
  const { cluster, one, other } = await pair();
  const foreign = scratchFile();
  await (await bank(foreign)).close();
  await other.close();
  const alone = await open(other.path, { user: 'bob' });
  await alone.execute(add);
  await alone.close();
  const refusal = async (path) => {
    const before = fs.readFileSync(path);
    const { code, message } = await failure(cluster.open(path));
    return [code, /another database|diverged/.exec(message)?.[0], fs.readFileSync(path).equals(before)];
  };
  expect(await refusal(foreign)).toEqual(['55000', 'another database', true]);
  // The stream is first shorter than the copy, then as long, then longer.
  for (let i = 0; i < 3; i++) {
    expect(await refusal(other.path)).toEqual(['55000', 'diverged', true]);
    await one.execute(add);
  }
});

test('a read-only member follows, and neither writes nor seeds', async () => {
  expect(await codeOf(new MemoryCluster().open(undefined, { readOnly: true }))).toBe('55000');
  const { cluster, one } = await pair();
  const reader = await cluster.open(undefined, { readOnly: true });
  await one.execute(add);
  expect([await balanceIn(reader), await codeOf(reader.execute(add))]).toEqual([101, '25006']);
});

test('addresses', () => {
  expect(parseAddress('nats://ann:p%2C@ss/w@a:1,nats://[::1]:2,c/shop')).toEqual({
    servers: ['a:1', '[::1]:2', 'c'],
    stream: 'shop',
    tls: false,
    credentials: { user: 'ann', pass: 'p,@ss/w' },
  });
  expect(parseAddress('tls://token@a/shop')).toMatchObject({ tls: true, credentials: { token: 'token' } });
});

test.each([
  'secret',
  'http://ann:secret@a/shop',
  'nats://ann:secret@a',
  'nats://ann:secret/shop',
  'nats://ann:secret@a:70000/shop',
  'nats://ann:secret@a,/shop',
  'nats://ann:secret%@a/shop',
  'nats://a/shop?token=secret',
  'nats://ann:secret@a,nats://ann:secret@b/shop',
])('%s is refused without being quoted', async (address) => {
  const { code, message, hint } = await failure(() => parseAddress(address));
  expect([code, `${message}${hint}`.includes('secret')]).toEqual(['22023', false]);
});
