import { expect, test } from 'vitest';
import { limits } from '../../src/common/limits.ts';
import { bank, codeOf } from './fixtures.ts';

async function setUp() {
  const store = await bank();
  const [listener, sender] = [store.session(), store.session()];
  await listener.execute('listen news');
  /** All that has come by now. */
  const heard = async () => {
    await listener.execute('listen "end"; notify "end"');
    const payloads = [];
    for await (const { channel, payload } of listener.notifications()) {
      if (channel === 'end') return payloads;
      payloads.push(payload);
    }
  };
  return { store, listener, sender, heard };
}

test('they come at commit, in order, and equal ones once', async () => {
  const { sender, heard } = await setUp();
  await sender.execute("begin; notify news, 'a'; select pg_notify('news', 'b'); notify NEWS, 'a'; notify other, 'c'");
  expect(await heard()).toEqual([]);
  await sender.execute("commit; notify news, 'a'; select pg_notify('news', null)");
  expect(await heard()).toEqual(['a', 'b', 'a', '']);
});

test('whatever undoes a write undoes a notification', async () => {
  const { store, sender, heard } = await setUp();
  await sender.execute("begin; notify news, 'rolled back'; rollback");
  await sender.execute("begin; notify news, 'kept'; savepoint s; notify news, 'undone'; rollback to s; commit");
  await sender.execute("do $$ begin notify news, 'caught'; raise 'no'; exception when others then end $$");
  await codeOf(sender.execute("notify news, 'failed'; select 1 / 0"));
  store.snapshot().with("notify news, 'what if'");
  await store.snapshot().fork().execute("notify news, 'fork'");
  const tx = store.begin().with("notify news, 'value'");
  tx.with("notify news, 'dropped value'");
  await store.commit(tx);
  expect(await heard()).toEqual(['kept', 'value']);
});

test('a transaction that runs again sends what its last run does', async () => {
  const { store, sender, heard } = await setUp();
  const deposit = 'update account set balance = balance + 1 where id = 1';
  await store.execute(`create function tell() returns trigger language plpgsql as $$ begin
      perform pg_notify('news', new.balance::text); return null; end $$;
    create trigger tell after update on account for each row execute function tell()`);
  await sender.execute(`begin; ${deposit}`);
  await store.execute(deposit);
  await sender.execute('commit');
  let runs = 0;
  await store.transact(async (tx) => {
    tx.execute(`${deposit} returning balance`);
    if (runs++ === 0) await store.execute(deposit);
  });
  expect([runs, await heard()]).toEqual([2, ['101', '102', '103', '104']]);
});

test('LISTEN and UNLISTEN take effect at commit', async () => {
  const { listener, sender, heard } = await setUp();
  const channels = async () => (await listener.execute('select pg_listening_channels() c')).rows.map(({ c }) => c);
  await listener.execute('begin; listen a; unlisten news');
  await sender.execute("notify a, 'early'; notify news, 'still'");
  await listener.execute('rollback');
  expect(await channels()).toEqual(['news']);
  await listener.execute("notify a, 'own'; listen a; unlisten news");
  expect(await channels()).toEqual(['a']);
  expect(await heard()).toEqual(['still', 'own']);
  for (const end of ['unlisten *', 'discard all']) {
    await listener.execute('listen b');
    await listener.execute(end);
    expect(await channels()).toEqual([]);
  }
});

test.each(['signal', 'session', 'store'])('the iterator waits, names the sender, and ends with its %s', async (end) => {
  const { store, listener, sender } = await setUp();
  const stop = new AbortController();
  const iterator = listener.notifications({ signal: stop.signal })[Symbol.asyncIterator]();
  const first = iterator.next();
  const [{ pid }] = (await sender.execute("notify news, 'é'; select pg_backend_pid() pid")).rows;
  expect((await first).value).toEqual({ channel: 'news', payload: 'é', processId: pid });
  expect(await codeOf(listener.notifications()[Symbol.asyncIterator]().next())).toBe('55006');
  const last = iterator.next();
  await { signal: () => stop.abort(), session: () => listener.close(), store: () => store.close() }[end]();
  expect((await last).done).toBe(true);
});

test('what cannot be sent or heard is refused', async () => {
  const { store } = await setUp();
  const send = (channel, payload) => codeOf(store.execute('select pg_notify($1, $2)', [channel, payload]));
  expect([
    await send('', ''),
    await send(null, ''),
    await send('c'.repeat(64), ''),
    await send('c', 'é'.repeat(4000)),
  ]).toEqual(Array(4).fill('22023'));
  await store.execute('select pg_notify($1, $2)', ['c'.repeat(63), 'x'.repeat(7999)]);
  expect(await codeOf(store.execute('listen news'))).toBe('0A000');
  expect(await codeOf(() => store.snapshot().query("select pg_notify('news', '')"))).toBe('25006');
});

test('a listener that falls far behind gets what it has, and then an error', async () => {
  const { store, listener } = await setUp();
  const sent = Math.ceil(limits.unreadNotifications / 7000);
  await store.execute("select count(pg_notify('news', rpad(n::text, 7900))) from generate_series(1, $1::int) n", [
    sent,
  ]);
  let count = 0;
  const read = async () => {
    for await (const { payload } of listener.notifications()) expect(Number(payload)).toBe(++count);
  };
  expect(await codeOf(read())).toBe('54000');
  expect(count).toBeGreaterThan(0.8 * sent);
  expect(count).toBeLessThan(sent);
});
