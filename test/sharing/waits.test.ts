import { expect, onTestFinished, test } from 'vitest';
import { serve } from '../../src/server/index.ts';
import { codeOf } from '../api/fixtures.ts';
import { send, WireClient } from '../support/wire-client.ts';
import { MemoryCluster } from './memory-stream.ts';

/** A member that would wait for its cluster for longer than a test may take. */
async function patientMember() {
  const store = await new MemoryCluster().open(undefined, { waitMs: 600_000 });
  await store.execute('create table t (n int); create sequence s');
  onTestFinished(() => void Object.assign(store.link, { down: false }));
  return store;
}

test('a statement that waits for the cluster obeys its timeout and a cancel request, and the client goes on', async () => {
  const store = await patientMember();
  const server = await serve(store, { port: 0 });
  onTestFinished(() => server.close());
  const [timed, cancelled] = [
    await WireClient.start(server, { statement_timeout: '50' }),
    await WireClient.start(server),
  ];
  const requests = () => store.link.asks + store.link.gets;
  const before = requests();
  store.link.down = true;
  const answer = cancelled.query('insert into t values (1)');
  await expect.poll(requests).toBeGreaterThan(before);
  await cancelled.cancel();
  expect(await answer).toBe('E:57014 Z:I');
  expect(await timed.query('table t')).toBe('E:57014 Z:I');
  expect(await timed.ask(send.parse('table t'), send.sync)).toBe('E:57014 Z:I');
  store.link.down = false;
  expect(await cancelled.query('select count(*) from t')).toBe('T D:0 C:SELECT 1 Z:I');
});

test("so does a session's, and one that waits for values of a sequence", async () => {
  const store = await patientMember();
  const [reader, drawer] = [store.session(), store.session()];
  await drawer.execute('begin; table t; set statement_timeout = 50');
  await reader.execute('set statement_timeout = 50');
  store.link.down = true;
  expect(await codeOf(reader.execute('table t'))).toBe('57014');
  expect(await codeOf(drawer.execute("select nextval('s')"))).toBe('57014');
  expect(await codeOf(drawer.execute('table t'))).toBe('25P02');
});
