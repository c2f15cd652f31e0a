import { expect, test } from 'vitest';
import { open, type Session } from '../../../src/index.ts';

async function twoSessions() {
  const store = await open();
  return { store, a: store.session(), b: store.session() };
}

async function ask(session: Pick<Session, 'execute'>, call: string) {
  return (await session.execute(`SELECT pg_${call} AS answer`)).rows[0].answer;
}

test("a session's lock keeps others out until it is released as often as it was taken", async () => {
  const { a, b } = await twoSessions();
  await a.execute('BEGIN; SELECT pg_advisory_lock(1), pg_advisory_lock(1); ROLLBACK');
  await expect(ask(b, 'advisory_lock(1)')).rejects.toMatchObject({ code: '55P03' });
  expect(await ask(b, 'advisory_unlock(1)')).toBe(false);
  expect(await ask(b, 'try_advisory_lock(0, 1)')).toBe(true);
  await ask(a, 'advisory_unlock(1)');
  expect(await ask(b, 'try_advisory_lock(1)')).toBe(false);
  await ask(a, 'advisory_unlock(1)');
  expect(await ask(b, 'try_advisory_lock(1)')).toBe(true);
});

test.each(['SELECT pg_advisory_unlock_all()', 'DISCARD ALL', 'close'])('%s releases it', async (end) => {
  const { a, b } = await twoSessions();
  await ask(a, 'advisory_lock(1)');
  await (end === 'close' ? a.close() : a.execute(end));
  expect(await ask(b, 'try_advisory_lock(1)')).toBe(true);
});

test.each(['COMMIT', 'ROLLBACK'])("a transaction's lock lasts until %s", async (end) => {
  const { a, b } = await twoSessions();
  await ask(b, 'advisory_xact_lock(1)');
  await a.execute('BEGIN; SELECT pg_advisory_xact_lock(1)');
  await expect(ask(b, 'advisory_xact_lock(1)')).rejects.toMatchObject({ code: '40001' });
  await a.execute(end);
  expect(await ask(b, 'try_advisory_xact_lock(1)')).toBe(true);
});

test('shared locks keep out only an exclusive one', async () => {
  const { a, b } = await twoSessions();
  await ask(a, 'advisory_lock_shared(1)');
  expect([await ask(b, 'try_advisory_lock_shared(1)'), await ask(b, 'try_advisory_lock(1)')]).toEqual([true, false]);
});

test('the library respects locks and keeps none, and another store has its own', async () => {
  const { store, a } = await twoSessions();
  expect(await ask(store, 'try_advisory_xact_lock(1)')).toBe(true);
  await ask(a, 'advisory_lock(1)');
  expect(await ask(store, 'try_advisory_xact_lock(1)')).toBe(false);
  await expect(ask(store, 'advisory_xact_lock(1)')).rejects.toMatchObject({ code: '40001' });
  await expect(ask(store, 'advisory_lock(2)')).rejects.toMatchObject({ code: '0A000' });
  expect(await ask((await open()).session(), 'try_advisory_lock(1)')).toBe(true);
});
