/** A user's program, which test-package.ts compiles and runs against the installed package. */
import { ConflictError, open, sql } from 'varve';

const store = await open('bank.db');
await store.execute('CREATE TABLE account (id int PRIMARY KEY, balance int NOT NULL)');
await store.execute(sql`INSERT INTO account VALUES (${1}, ${100})`);

const [first, second] = [10, 20].map((n) => store.begin().with('UPDATE account SET balance = balance - $1', [n]));
await store.commit(first);
const code = await store.commit(second).catch((error) => error instanceof ConflictError && error.code);

const [{ balance }] = store.snapshot().query<{ balance: number }>('SELECT balance FROM account');
console.log(`${code} ${balance.toFixed()}`);
await store.close();

// @ts-expect-error The declarations are there, and refuse a wrong option.
export const misuse = (): unknown => open('bank.db', { durability: 'none' });
