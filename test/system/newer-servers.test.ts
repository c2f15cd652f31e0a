/**
 * What nats-server does from version 2.12 on. The servers here are real, with their elections and heartbeats, and may be
 * older: the client library's calls are wrapped to give the answers that a newer server's source prescribes.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import { JetStreamApiError, jetstream } from '@nats-io/jetstream';
import { afterEach, expect, test, vi } from 'vitest';
import { accounts, codeOf, failure } from '../api/fixtures.ts';
import { member, servers, until } from './nats.ts';

const add = 'update account set balance = balance + 1 where id = 1';
const read = async (store) => (await store.execute('select balance from account where id = 1')).rows[0].balance;
const refusal = (code, description) => new JetStreamApiError({ code: 400, err_code: code, description });

afterEach(() => vi.restoreAllMocks());

/** `publish` and `info` get the library's own call first, and then its arguments. */
async function wrap(nats, wrappers) {
  const prototypes = await nats.manage((streams, connection) => ({
    info: Object.getPrototypeOf(streams),
    publish: Object.getPrototypeOf(jetstream(connection)),
  }));
  for (const [name, wrapper] of Object.entries(wrappers)) {
    const original = prototypes[name][name];
    vi.spyOn(prototypes[name], name).mockImplementation(function (...args) {
      return wrapper.call(this, () => original.apply(this, args), ...args);
    });
  }
}

const withConfig = (more) => async (call) => {
  const info = await call();
  return { ...info, config: { ...info.config, ...more } };
};

/** The leader refuses a wrong expected sequence by itself, with no word from the others. */
function posingAsNew(nats) {
  return wrap(nats, {
    info: withConfig({ metadata: { '_nats.level': '2' } }),
    async publish(call, _subject, _bytes, options) {
      const { state } = await (await this.jetstreamManager(false)).streams.info('shop');
      if (options.expect.lastSequence === state.last_seq) return call();
      throw refusal(10071, `wrong last sequence: ${state.last_seq}`);
    },
  });
}

test.each([
  ['as they are', () => undefined],
  ['refusing without a quorum', posingAsNew],
])(
  'a leader that is cut off gives no stale read, with the servers %s',
  async (_, disguise) => {
    const nats = await servers(3, { relayed: true, extra: ['--no_advertise'] });
    await disguise(nats);
    const first = await member(nats.url('shop'));
    await first.execute(accounts);
    await first.close();
    const leader = await nats.leaderOf('shop');
    const near = await member(`nats://${nats.servers[leader]}/shop`);
    const far = await member(`nats://${nats.servers[(leader + 1) % 3]}/shop`);
    expect(await read(near)).toBe(100);

    nats.isolate(leader);
    const set = 'update account set balance = 7 where id = 1';
    await until('the others to take a commit', () => far.execute(set));
    const reading = read(near).catch((error) => error.code);
    await Promise.race([reading, sleep(3000)]);
    // With one server out of reach, the other side still reads.
    expect(await read(far)).toBe(7);
    nats.isolate();
    expect([7, '08006']).toContain(await reading);
    expect(await until('the old leader to follow', () => read(near))).toBe(7);
  },
  300_000,
);

test('reads on newer servers see every commit, and send no message', async () => {
  const nats = await servers(3);
  await posingAsNew(nats);
  const [one, other] = [await member(nats.url('shop')), await member(nats.url('shop'))];
  await one.execute(accounts);
  for (let i = 1; i <= 20; i++) {
    await one.execute(add);
    expect(await read(other)).toBe(100 + i);
  }
  const { publish } = await nats.manage((_, connection) => jetstream(connection));
  publish.mockClear();
  await read(other);
  expect(publish).not.toHaveBeenCalled();
});

test('a stream that acknowledges before it writes is refused', async () => {
  const server = await servers(1);
  await member(server.url('shop'));
  await wrap(server, { info: withConfig({ persist_mode: 'async' }) });
  expect(await failure(member(server.url('shop')))).toMatchObject({
    code: '55000',
    message: expect.stringContaining('persist_mode is async'),
  });
});

test.each([
  [10167, 'too many requests'],
  [10194, 'stream is offline: unsupported'],
])('error %i passes by itself', async (code, description) => {
  const server = await servers(1);
  const twice = () => {
    let left = 2;
    return (call) => (left-- > 0 ? Promise.reject(refusal(code, description)) : call());
  };
  await (await member(server.url('shop'))).execute(accounts);
  await wrap(server, { info: twice(), publish: twice() });
  const store = await member(server.url('shop'));
  await store.execute(add);
  expect(await read(store)).toBe(101);
});

test("a commit that the leader's full disk refused may have been kept, but not one over the stream's limit", async () => {
  const nats = await servers(3);
  const store = await member(nats.url('shop'));
  await store.execute(accounts);
  let reason = 'maximum bytes exceeded';
  await wrap(nats, {
    publish: (call, _subject, bytes) => (bytes.length > 0 ? Promise.reject(refusal(10077, reason)) : call()),
  });
  expect((await failure(store.execute(add))).message).toMatch(/exceeded$/);
  reason = 'no space left on device';
  expect((await failure(store.execute(add))).message).toMatch(/on device; the commit may have been kept/);
  expect(await codeOf(store.execute(add))).toBe('53100');
});
