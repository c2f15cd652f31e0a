/** Real servers that are full, slow, restored from a backup or laid out in other ways. */
import fs from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, onTestFinished, test, vi } from 'vitest';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';
import { accounts, balances, codeOf, failure, scratchFile } from '../api/fixtures.ts';
import { freePorts, member, servers, until } from './nats.ts';
import { Relay } from './relay.ts';

const add = 'update account set balance = balance + 1 where id = 1';
const owner = "update account set owner = repeat('x', $1) where id = 2";
const read = async (store) => (await store.execute('select balance from account where id = 1')).rows[0].balance;
const account = (size) => `accounts { A { jetstream { max_file: ${size} }, users: [{ user: a }] } }\nno_auth_user: a`;

test('a member refuses a stream that was restored and went on without its commits, and spoils nothing', async () => {
  const server = await servers(1);
  const backup = scratchFile();
  const store = await member(server.url('shop'));
  await store.execute(accounts);
  await server.kill(0);
  fs.cpSync(server.storeOf(0), backup, { recursive: true });
  await server.revive(0);
  await store.execute(add);
  await server.kill(0);
  fs.rmSync(server.storeOf(0), { recursive: true });
  fs.cpSync(backup, server.storeOf(0), { recursive: true });
  await server.revive(0);

  const other = await member(server.url('shop'));
  await other.execute('update account set balance = 102 where id = 1');
  expect(await failure(store.execute(add))).toMatchObject({
    code: '55000',
    message: expect.stringMatching(/diverged/),
  });
  await other.execute(add);
  expect(await read(await member(server.url('shop')))).toBe(103);
});

test('so does one whose stream was made anew while its connection stayed up, and whose last part is large', async () => {
  const server = await servers(1);
  const fill = async () => {
    const store = await member(server.url('shop'));
    await store.execute(accounts);
    await store.execute(owner, [100_000]);
    return store;
  };
  const store = await fill();
  await sleep(100);
  await read(store);
  await server.manage((streams) => streams.delete('shop'));
  const other = await fill();
  expect(await codeOf(store.execute(add))).toBe('55000');
  expect(await read(other)).toBe(100);
});

test('and one whose stream was made anew in no time at all', async () => {
  const server = await servers(1);
  const store = await member(server.url('shop'));
  await store.execute(accounts);
  const now = vi.spyOn(nodeDisk, 'now').mockReturnValue(nodeDisk.now());
  onTestFinished(() => now.mockRestore());
  await read(store);
  await server.manage((streams) => streams.delete('shop'));
  const other = await member(server.url('shop'));
  await other.execute(accounts);
  expect(await codeOf(store.execute(add))).toBe('55000');
  expect(await read(other)).toBe(100);
});

test('a member that may not hear of deleted streams works all the same', async () => {
  const user = '{ user: a, permissions: { subscribe: { deny: "$JS.EVENT.>" } } }';
  const server = await servers(1, {
    config: `accounts { A { jetstream: enabled, users: [${user}] } }\nno_auth_user: a`,
  });
  const store = await member(server.url('shop'));
  await store.execute(accounts);
  await store.execute(add);
  expect(await read(await member(server.url('shop')))).toBe(101);
});

test.each([
  ['a server', 1, 'jetstream { max_file_store: 300KB }'],
  ['an account', 1, account('300KB')],
  ['an account on three servers', 3, account('900KB')],
])('when %s is full, commits are refused and reads go on', async (_, size, config) => {
  const nats = await servers(size, { config });
  const path = scratchFile();
  const store = await member(nats.url('shop'), path);
  await store.execute(accounts);
  const grow = "update account set owner = repeat('x', $1) || balance, balance = balance + 1 where id = 1";
  let balance = 100;
  for (const length of [50_000, 2000, 1]) {
    const fillUp = async () => {
      for (let i = 0; i < 1000; i++, balance++) await store.execute(grow, [length]);
    };
    expect(await codeOf(fillUp)).toBe('53100');
  }
  expect(await read(store)).toBe(balance);
  await store.close();
  for (const file of [path, scratchFile()]) expect(await read(await member(nats.url('shop'), file))).toBe(balance);
});

test('a commit that fits follows one that an account had no room for', async () => {
  const server = await servers(1, { config: account('100KB') });
  const [store, other] = [await member(server.url('shop')), await member(server.url('shop'))];
  await store.execute(accounts);
  for (let i = 0; i < 2; i++) expect(await codeOf(store.execute(owner, [200_000]))).toBe('53100');
  await store.execute(add);
  await other.execute(add);
  expect([await read(store), await read(await member(server.url('shop')))]).toEqual([102, 102]);
});

test.each([1, 3])('a sealed stream on %i servers is read, and takes no commit', async (size) => {
  const nats = await servers(size);
  const store = await member(nats.url('shop'));
  await store.execute(accounts);
  await nats.manage((streams) => streams.update('shop', { sealed: true }));
  expect((await failure(store.execute(add))).message).toMatch(/sealed/);
  const reader = await member(nats.url('shop'), undefined, { readOnly: true });
  expect([await read(store), await read(reader)]).toEqual([100, 100]);
});

test('commits go on in smaller parts when max_payload or max_msg_size is lowered', async () => {
  const server = await servers(1);
  const store = await member(server.url('shop'));
  await store.execute(accounts);
  await store.execute(owner, [400_000]);
  await server.kill(0);
  server.configure('max_payload: 64KB');
  // It is cut into parts before the new limit is known.
  await Promise.all([store.execute(owner, [300_000]), sleep(500).then(() => server.revive(0))]);
  await server.manage((streams) => streams.update('shop', { max_msg_size: 8000 }));
  await store.execute(owner, [200_000]);
  const history = 'select length(owner) from account for system_time all where id = 2 order by _version';
  const { rows } = await (await member(server.url('shop'))).execute(history, [], { rows: 'array' });
  expect(rows.flat()).toEqual([1, 400_000, 300_000, 200_000]);
});

async function slowLink(server, megabits) {
  const relay = await Relay.to(server.servers[0]);
  onTestFinished(() => relay.close());
  relay.bytesPerMs = megabits * 125;
  return relay;
}

test('a member catches up over a slow link, when many small commits are followed by a large one', async () => {
  const server = await servers(1);
  const store = await member(server.url('shop'), undefined, { durability: 'relaxed' });
  await store.execute(accounts);
  for (let i = 0; i < 100; i++) await store.execute(add);
  await store.execute(owner, [20_000_000]);
  const relay = await slowLink(server, 20);
  expect(await read(await member(`nats://${relay.address}/shop`))).toBe(200);
  expect(relay.carried).toBeLessThan(45_000_000);
});

test('a part may take seconds each way, and an idle member does not fetch it again and again', async () => {
  const server = await servers(1);
  const relay = await slowLink(server, 1.8);
  const store = await member(`nats://${relay.address}/shop`);
  await store.execute(accounts);
  await store.execute(owner, [500_000]);
  await sleep(100);
  await store.execute('select');
  await until('the link to fall quiet', async () => {
    const before = relay.carried;
    await sleep(2500);
    return relay.carried - before < 50_000;
  });
  await store.execute(add);
  expect(await read(await member(server.url('shop')))).toBe(101);
});

const replicasIn = async (nats) => (await nats.manage((streams) => streams.info('shop'))).config.num_replicas;

test('a leaf node with a JetStream of its own holds one replica', async () => {
  const [port] = await freePorts(1);
  await servers(1, { config: `jetstream { domain: hub }\nleafnodes { listen: "127.0.0.1:${port}" }` });
  const remote = `leafnodes { remotes: [{ url: "nats://127.0.0.1:${port}" }] }`;
  const leaf = await servers(1, { extra: ['-n', 'leaf'], config: `jetstream { domain: edge }\n${remote}` });
  await (await member(leaf.url('shop'))).execute(accounts);
  expect(await replicasIn(leaf)).toBe(1);
});

test.each([2, 3])('a server without JetStream reaches the %i of its cluster that have it', async (storing) => {
  const nats = await servers(storing + 1, { storing });
  const store = await member(`nats://${nats.servers[storing]}/shop`);
  await store.execute(accounts);
  expect([balances(store.snapshot()), await replicasIn(nats)]).toEqual([[100, 50], storing]);
});

test('a server with no JetStream in reach is refused', async () => {
  const server = await servers(1, { storing: 0 });
  expect(await failure(member(server.url('shop')))).toMatchObject({
    code: '55000',
    message: expect.stringMatching(/not enabled/),
  });
});

test('a cluster of three with a server down makes no stream of two replicas', async () => {
  const nats = await servers(3);
  await nats.kill(2);
  await member(nats.url('shop')).catch((error) => expect(error.code).toBe('08006'));
  await nats.revive(2);
  await until('the stream', () => member(nats.url('shop')));
  expect(await replicasIn(nats)).toBe(3);
});
