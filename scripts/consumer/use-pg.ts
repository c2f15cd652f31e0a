/** A user's program with the other entries, and with the types that `varve types` wrote. */
import pg from 'pg';
import { open } from 'varve';
import { Client, Pool } from 'varve/pg';
import { serve } from 'varve/server';
import type { AccountRow } from './schema.js';

async function balanceIn(pool: pg.Pool): Promise<number> {
  const { rows } = await pool.query<AccountRow>('SELECT * FROM account');
  await pool.end();
  return rows[0].balance;
}

await using store = await open('bank.db');
await using server = await serve(store, { port: 0 });
const networked = new pg.Pool({ host: server.host, port: server.port, user: 'teller', ssl: false });
console.log(`${await balanceIn(new Pool(store, { max: 2 }))} ${await balanceIn(networked)}`);

// @ts-expect-error The store comes first.
export const misuse = (): pg.Client => new Client({ user: 'teller' });
