/** A suite that seeds its database once. Each test gets a fork, so tests can commit, and run at the same time. */
import assert from 'node:assert/strict';
import { describe, type TestContext, test } from 'node:test';
import type pg from 'pg';
import { open } from 'varve';
import { Pool } from 'varve/pg';

/** The application, which knows only node-postgres. */
async function order(pool: pg.Pool, item: number, quantity: number): Promise<number> {
  const text = 'UPDATE stock SET units = units - $2 WHERE item = $1 RETURNING units';
  return (await pool.query(text, [item, quantity])).rows[0].units;
}

const store = await open();
await store.execute(`
  CREATE TABLE stock (item int PRIMARY KEY, units int NOT NULL CHECK (units >= 0));
  INSERT INTO stock SELECT generate_series(1, 10000), 5`);
const seeded = store.snapshot();

function freshPool(t: TestContext): Pool {
  const pool = new Pool(seeded.fork());
  t.after(() => pool.end());
  return pool;
}

describe('orders', { concurrency: true }, () => {
  test('take from the stock', async (t) => {
    assert.equal(await order(freshPool(t), 1, 2), 3);
  });

  test('can take all of it, whatever other tests took', async (t) => {
    assert.equal(await order(freshPool(t), 1, 5), 0);
  });

  test('cannot take more', async (t) => {
    await assert.rejects(order(freshPool(t), 1, 6), { code: '23514', constraint: 'stock_units_check' });
  });
});
