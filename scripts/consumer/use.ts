/** A user's program, which test-package.ts compiles and runs against the installed package. */
import { ConflictError, open, type Session, sql } from 'varve';

const store = await open('bank.db');
await store.execute('CREATE TABLE account (id int PRIMARY KEY, balance int NOT NULL)');
await store.execute(sql`INSERT INTO account VALUES (${1}, ${100})`);

const [first, second] = [10, 20].map((n) => store.begin().with('UPDATE account SET balance = balance - $1', [n]));
await store.commit(first);
const code = await store.commit(second).catch((error) => error instanceof ConflictError && error.code);

const [{ balance }] = store.snapshot().query<{ balance: number }>('SELECT balance FROM account');
console.log(`${code} ${balance.toFixed()}`);
await store.close();

// `await using` rolls a session back, and closes a store: the file opens for writing again.
for (let i = 0; i < 2; i++) {
  await using again = await open('bank.db');
  await using session = again.session();
  await session.execute('BEGIN; DELETE FROM account');
}
const ended = await (async (): Promise<Session> => {
  await using session = (await open()).session();
  return session;
})();
const refusal = await ended.execute('SELECT 1').catch((error) => error.code);
if (refusal !== '08003') throw new Error('The session outlived its block.');

// @ts-expect-error The declarations are there, and refuse a wrong option.
export const misuse = (): unknown => open('bank.db', { durability: 'none' });
