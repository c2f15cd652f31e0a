/** Streams that lose messages, count ones they never store, skip numbers or shrink their limits. */
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test, vi } from 'vitest';
import { Silence } from '../../src/level1/stores/cluster/stream.ts';
import { accounts, balances, codeOf, failure, scratchFile } from '../api/fixtures.ts';
import { MemoryCluster } from './memory-stream.ts';

const add = 'update account set balance = balance + 1 where id = 1';
const large = "update account set balance = balance + 1, owner = repeat('x', 3000) where id = 1";
const read = async (store) => (await store.execute('select balance from account where id = 1')).rows[0].balance;
const diverged = { code: '55000', message: expect.stringContaining('has diverged') };

async function started() {
  const cluster = new MemoryCluster();
  const store = await cluster.open();
  await store.execute(accounts);
  return { cluster, store };
}

/** The member's last commit is lost, and another member then makes `count` commits of the same length. */
async function rewound(count) {
  const { cluster, store } = await started();
  await store.execute(add);
  store.link.down = true;
  cluster.messages.pop();
  const other = await cluster.open();
  for (let i = 0; i < count; i++) await other.execute('update account set balance = balance + 2 where id = 1');
  await sleep(60);
  store.link.down = false;
  return { cluster, store, other };
}

test.each([
  [1, add],
  [1, 'table account'],
  [2, add],
  [2, 'table account'],
])('a member whose commit was lost and followed by %i others refuses "%s", and changes nothing', async (count, sql) => {
  const { cluster, store, other } = await rewound(count);
  const state = () => [cluster.messages.length, fs.readFileSync(store.path, 'hex')];
  const before = state();
  expect(await failure(store.execute(sql))).toMatchObject(diverged);
  expect(await failure(store.execute(add))).toMatchObject(diverged);
  expect(state()).toEqual(before);
  await other.execute(add);
  expect(await read(await cluster.open())).toBe(101 + 2 * count);
});

test('such a member notices unasked, and stops giving snapshots', async () => {
  const { store, other } = await rewound(1);
  await other.execute(add);
  await vi.waitFor(() => expect(() => store.snapshot()).toThrow(/has diverged/), 10_000);
});

test('while the stream is only short, a member sends nothing, and it goes on if the messages come back', async () => {
  const { cluster, store } = await started();
  const lost = cluster.messages.pop();
  await sleep(60);
  expect([await codeOf(store.execute(add)), cluster.messages.length]).toEqual(['08006', 1]);
  cluster.messages.push(lost);
  await store.execute(add);
  expect(await read(store)).toBe(101);
});

test('a message is not sent again to a stream that changed while it got no answer', async () => {
  const { cluster, store } = await started();
  store.link.onPut = () => {
    cluster.messages.push({ ...cluster.messages.pop(), id: 'another' });
    throw new Silence('it has no leader', false);
  };
  expect(await failure(store.execute(add))).toMatchObject(diverged);
  expect(cluster.messages.length).toBe(2);
});

test('a writer that stays in touch does not check the stream before each commit', async () => {
  const { store } = await started();
  const clock = vi.spyOn(performance, 'now').mockReturnValue(performance.now());
  await store.execute(add);
  const before = store.link.gets;
  for (let i = 0; i < 5; i++) await store.execute(add);
  clock.mockRestore();
  expect(store.link.gets).toBe(before);
});

test('a refusal that counts a message which is never stored leaves no trace', async () => {
  const { cluster, store } = await started();
  store.link.onPut = () => cluster.messages.length + 3;
  await store.execute(add);
  expect(await read(store)).toBe(101);
});

test.each([
  ['was lost', () => undefined],
  ['landed', (deliver) => deliver()],
])('when parts must shrink after one that %s, the commit takes effect once', async (_, fate) => {
  for (const sql of [large, large.replace('3000', '500')]) {
    const { cluster, store } = await started();
    store.link.onPut = (deliver) => {
      fate(deliver);
      store.link.mostBytes = 200;
      throw new Silence('timeout', true);
    };
    await store.execute(sql);
    expect([await read(store), await read(await cluster.open())]).toEqual([101, 101]);
  }
});

test('numbers that hold no message are passed over, wherever a copy left off', async () => {
  const { cluster, store } = await started();
  const lengths = [];
  for (const [gaps, sql] of [1, 4, 0, 2].map((gaps, i) => [gaps, i % 2 ? large : add])) {
    cluster.messages.push(...Array(gaps).fill(undefined));
    await store.execute(sql);
    lengths.push(store.snapshot().position);
  }
  cluster.messages.push(undefined, undefined);
  for (const length of [0, ...lengths]) {
    const copy = scratchFile();
    fs.writeFileSync(copy, fs.readFileSync(store.path).subarray(0, length));
    expect(balances((await cluster.open(copy)).snapshot())).toEqual([104, 50]);
  }
});

test('a gap where a commit was is corruption', async () => {
  const { cluster, store } = await started();
  for (let i = 0; i < 2; i++) await store.execute(add);
  cluster.messages[2] = undefined;
  expect(await codeOf(cluster.open())).toBe('XX001');
});
