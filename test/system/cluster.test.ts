import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { afterAll, beforeAll, expect, onTestFailed, onTestFinished, test, vi } from 'vitest';
import { parseAddress } from '../../src/level1/stores/cluster/address.ts';
import { NatsStream } from '../../src/level1/stores/cluster/nats-stream.ts';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';
import { accounts, balances, bank, codeOf, failure, scratchFile } from '../api/fixtures.ts';
import { answersOf, catchWarnings, fill, isOnDisk, openSmall, schema } from '../storage/fixtures.ts';
import { varve } from '../support/command.ts';
import { Crowd } from './crowd.ts';
import { member, NatsCluster, servers, until } from './nats.ts';

const add = 'update account set balance = balance + 1 where id = 1';
let nats: NatsCluster;

beforeAll(async () => {
  nats = await NatsCluster.start();
}, 300_000);
afterAll(() => nats?.stop());

const lone = (extra?: string[]) => servers(1, { extra });

test('processes that start together make one database, with three replicas', async () => {
  const stores = await Promise.all([1, 2, 3].map(() => member(nats.url('together'))));
  await stores[0].execute(accounts);
  for (let i = 0; i < 20; i++) await Promise.all(stores.map((store) => store.execute(add)));
  await until('snapshots to follow', () => stores.every((store) => balances(store.snapshot())[0] === 160));
  expect((await nats.manage((streams) => streams.info('together'))).config.num_replicas).toBe(3);
});

test('a file seeds a stream, a large commit arrives whole, and the command joins in', async () => {
  const [url, path, copy] = [nats.url('seeded'), scratchFile(), scratchFile()];
  const source = await bank(path);
  await source.execute("update account set owner = repeat('x', 1500000) where id = 1");
  await source.close();
  const store = await member(url, path);
  await store.execute("update account set owner = repeat('y', 3000000) where id = 2");
  const sql = ['-c', add, '-c', 'select sum(length(owner)) from account'];
  const { out, err } = await varve(['sql', copy, '--cluster', url, '--format', 'csv', ...sql]);
  expect([err, out]).toEqual(['', expect.stringContaining('4500000')]);
  expect((await store.execute('select balance from account where id = 1')).rows).toEqual([{ balance: 101 }]);
  expect(fs.readFileSync(copy).equals(fs.readFileSync(path))).toBe(true);
  await (await member(nats.url('other'))).execute('select');
  expect(await codeOf(member(nats.url('other'), copy))).toBe('55000');
});

test('members keep side files of their own, and rejoin from them', async () => {
  const [url, paths] = [nats.url('stored'), [scratchFile(), scratchFile()]];
  const warnings = catchWarnings();
  const [one, other] = await Promise.all(paths.map((path) => openSmall(path, { cluster: url })));
  await one.execute(schema);
  for (let i = 0; i < 6; i++) await [one, other][i % 2].execute(fill(500 * i + 1, 500 * i + 500));
  await other.execute('checkpoint');
  await other.close();
  await one.execute('delete from sale where n = 3; checkpoint');
  const again = await openSmall(paths[1], { cluster: url });
  expect(answersOf(again.snapshot())).toEqual(answersOf(one.snapshot()));
  expect([one, again].map((store) => isOnDisk(store.snapshot()))).toEqual([true, true]);
  expect(warnings).toEqual([]);
});

test('a leader that stays short of a known message is made to step down, and no other is', async () => {
  const store = await member(nats.url('short'));
  const stream = await NatsStream.open(parseAddress(nats.url('short')), { clock: nodeDisk, waitMs: 60_000 }, false);
  onTestFinished(() => stream.close());
  const [leader, last] = [await nats.leaderOf('short'), await stream.last()];
  for (const known of [last, last, last + 1]) await stream.checkLeader(known);
  expect(await nats.leaderOf('short')).toBe(leader);
  await stream.checkLeader(last + 1);
  await until('another leader', async () => (await nats.leaderOf('short')) !== leader);
  await store.execute(accounts);
});

test('a server that leads for a second time takes commits', async () => {
  const store = await member(nats.url('again'));
  await store.execute(accounts);
  const leaders = new Set();
  for (let leader = await nats.leaderOf('again'); !leaders.has(leader); leader = await nats.leaderOf('again')) {
    leaders.add(leader);
    for (let i = 0; i < 100; i++) await store.execute('select');
    await nats.stepDown('again');
  }
  await store.execute(add);
  expect(balances(store.snapshot())).toEqual([101, 50]);
});

test('a stream that can discard messages is refused, and so is one that holds something else', async () => {
  const server = await lone();
  const faults = { max_age: 3600e9, max_msgs: 9, max_bytes: 1e6, max_msgs_per_subject: 9, allow_rollup_hdrs: true };
  for (const [name, value] of Object.entries({ ...faults, retention: 'interest', storage: 'memory' })) {
    await server.manage((streams) => streams.add({ name, [name]: value }));
    expect(await failure(member(server.url(name)))).toMatchObject({
      code: '55000',
      message: expect.stringContaining(`commits: ${name}`),
    });
  }
  await server.manage(async (streams, connection) => {
    await streams.add({ name: 'orders' });
    await connection.request('orders', 'two pears');
  });
  expect(await codeOf(member(server.url('orders')))).toBe('XX001');
  expect(await codeOf(member(server.url('absent'), undefined, { readOnly: true }))).toBe('58P01');
});

test('a full stream refuses a commit, and keeps the others', async () => {
  const server = await lone();
  await server.manage((streams) => streams.add({ name: 'small', subjects: ['a.>'], max_bytes: 9999, discard: 'new' }));
  const store = await member(server.url('small'));
  await store.execute(accounts);
  expect(await codeOf(store.execute("update account set owner = repeat('x', 9999)"))).toBe('53100');
  await store.execute(add);
  expect(balances((await member(server.url('small'))).snapshot())).toEqual([101, 50]);
});

test('credentials come from the address or the environment, and no error shows them', async () => {
  const server = await lone(['--user', 'ann', '--pass', 'open/sesame']);
  const url = (credentials) => server.url('shop').replace('//', `//${credentials}@`);
  const error = await failure(member(url('ann:wrong-sesame')));
  expect([error.code, JSON.stringify([error, error.stack]).includes('sesame')]).toEqual(['28000', false]);
  await (await member(url('ann:open%2Fsesame'))).execute(accounts);
  vi.stubEnv('NATS_USER', 'ann').stubEnv('NATS_PASSWORD', 'open/sesame');
  onTestFinished(() => vi.unstubAllEnvs());
  expect(balances((await member(server.url('shop'))).snapshot())).toEqual([100, 50]);
});

test("with TLS, the server's certificate is checked", async () => {
  const [cert, key] = [scratchFile(), scratchFile()];
  const names = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost,IP:127.0.0.1'];
  const request = ['req', '-x509', '-newkey', 'rsa:2048', '-nodes', '-out', cert, '-keyout', key, ...names];
  execFileSync('openssl', request, { stdio: 'ignore' });
  const secure = (server) => server.url('shop').replace('nats:', 'tls:');
  const [plain, server] = [await lone(), await lone(['--tls', '--tlscert', cert, '--tlskey', key])];
  expect([await codeOf(member(secure(plain))), await codeOf(member(secure(server)))]).toEqual(['08001', '08001']);
  vi.stubEnv('NATS_CA', cert);
  onTestFinished(() => vi.unstubAllEnvs());
  await (await member(secure(server))).execute(accounts);
});

test('cut off, snapshots answer and commits fail in time; once the server is back, the store goes on', async () => {
  const server = await lone();
  const store = await member(server.url('shop'));
  await store.execute(accounts);
  await server.kill(0);
  expect(await codeOf(store.execute('select 1'))).toBe('08006');
  expect(await codeOf(store.execute(add))).toBe('08006');
  expect(balances(store.snapshot())).toEqual([100, 50]);
  await server.revive(0);
  await store.execute(add);

  // The server must stop between the member's look at the stream and its message.
  const { put } = NatsStream.prototype;
  const spy = vi.spyOn(NatsStream.prototype, 'put').mockImplementationOnce(function (...args) {
    server.signal(0, 'SIGSTOP');
    return put.apply(this, args);
  });
  onTestFinished(() => spy.mockRestore());
  expect(await codeOf(store.execute(add))).toBe('40003');
  server.signal(0, 'SIGCONT');
  await store.execute('update account set balance = 0 where id = 2');
  expect([
    [101, 0],
    [102, 0],
  ]).toContainEqual(balances(store.snapshot()));
}, 300_000);

test("writers and the stream's leader are killed and paused under load", async () => {
  onTestFailed(() => console.error(nats.warnings.slice(-40).join('\n')));
  const crowd = await Crowd.start(3, { cluster: nats.url('load') });
  const killLeader = async () => {
    const leader = await nats.leaderOf('load');
    await nats.kill(leader);
    await crowd.progress();
    await nats.revive(leader);
  };
  await crowd.progress();
  for (const victim of [0, 1]) {
    const others = [0, 1, 2].filter((i) => i !== victim);
    await crowd.kill(victim);
    await crowd.progress(others);
    crowd.revive(victim);
    await crowd.progress();

    crowd.signal(victim, 'SIGSTOP');
    await crowd.progress(others);
    crowd.signal(victim, 'SIGCONT');
    await crowd.progress();

    await killLeader();
  }
  // Once only: nats-server 2.9 may wake from this without some messages, and three replicas can spare just one.
  const paused = await nats.leaderOf('load');
  nats.signal(paused, 'SIGSTOP');
  await crowd.progress().finally(() => nats.signal(paused, 'SIGCONT'));
  await crowd.progress();
  await killLeader();
  await crowd.progress();
  await crowd.judge();
}, 900_000);
