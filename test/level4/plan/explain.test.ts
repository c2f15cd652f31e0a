import { beforeAll, expect, test } from 'vitest';
import { open, type Store } from '../../../src/index.ts';

let store: Store;
beforeAll(async () => {
  store = await open();
  await store.execute(`
    CREATE TABLE region (id int PRIMARY KEY, name text);
    CREATE TABLE customer (id int PRIMARY KEY, region int, email text, gone boolean);
    CREATE TABLE sale (id int PRIMARY KEY, customer int, day int, amount int);
    INSERT INTO region SELECT n, 'r' || n FROM generate_series(0, 9) n;
    INSERT INTO customer SELECT n, n % 10, 'c' || n, n % 50 > 0 FROM generate_series(0, 499) n;
    INSERT INTO sale SELECT n, n % 500, n / 100, n * 7 % 1000 FROM generate_series(0, 4999) n;
    CREATE INDEX by_email ON customer (email);
    CREATE INDEX by_upper ON customer (upper(email));
    CREATE INDEX by_region ON customer (region) WHERE NOT gone;
    CREATE INDEX by_customer ON sale (customer, day DESC);
    CREATE VIEW spent AS SELECT customer, sum(amount) FROM sale GROUP BY customer`);
});

async function explain(sql: string, params: unknown[] = []): Promise<string[]> {
  const { rows } = await store.snapshot().fork().execute(`EXPLAIN ${sql}`, params, { rows: 'text' });
  return rows.map((row) => String(row).replace(/^[\s>-]+/, ''));
}

/** The steps without their details, each with the number of rows that it gave. */
async function steps(sql: string, params?: unknown[]): Promise<string> {
  const lines = await explain(`ANALYZE ${sql}`, params);
  const titles = lines.filter((line) => /\((actual|never)/.test(line) && !line.startsWith('Filter'));
  return titles
    .map((line) => line.replace(/Index Scan | ?using| on \w+( \w+)?|actual rows=| loops=\d+/g, '').trim())
    .join(', ');
}

test.each([
  ['SELECT * FROM sale WHERE id = 7', 'sale_pkey (1)'],
  ['SELECT * FROM sale WHERE id > 10 AND id <= 20', 'sale_pkey (10)'],
  ['SELECT * FROM sale WHERE id IN (3, 1, 3)', 'sale_pkey (2)'],
  ['SELECT * FROM sale WHERE customer = 1 OR customer = 2', 'by_customer (20)'],
  ['SELECT * FROM sale WHERE (customer, day) IN ((1, 0), (2, 5))', 'by_customer (2)'],
  ['SELECT * FROM sale WHERE customer = 1 AND day < 10', 'by_customer (2)'],
  ['SELECT * FROM sale WHERE amount = 7', 'Seq Scan (5)'],
  [`SELECT * FROM customer WHERE email LIKE 'c49%'`, 'by_email (11)'],
  [`SELECT * FROM customer WHERE email LIKE '%49'`, 'Seq Scan (5)'],
  [`SELECT * FROM customer WHERE upper(email) = 'C1'`, 'by_upper (1)'],
  ['SELECT * FROM customer WHERE region = 0 AND NOT gone', 'by_region (10)'],
  ['SELECT * FROM customer WHERE region = 0', 'Seq Scan (50)'],
  ['SELECT * FROM spent WHERE customer = 3', 'Hash Aggregate (1), by_customer (10)'],
  [
    'SELECT * FROM (SELECT customer, rank() OVER (PARTITION BY customer ORDER BY day DESC) FROM sale) s WHERE customer = 3',
    'Window (10), by_customer (10)',
  ],
  ['UPDATE sale SET amount = 0 WHERE customer = 3', 'Update (10), by_customer (10)'],
])('index ranges: %s', async (sql, expected) => expect(await steps(sql)).toBe(expected));

test.each(['timestamp', 'date'])('an instant bounds an index on a %s, across changes of the clocks', async (type) => {
  const session = store.snapshot().fork().session();
  const column = async (sql: string) => (await session.execute(sql, [], { rows: 'text' })).rows.join();
  await session.execute(`
    CREATE TABLE event AS SELECT at::${type} FROM generate_series(timestamp '2024-03-08', '2024-03-13', '20 min') at
      UNION SELECT at::${type} FROM generate_series(timestamp '2024-11-01', '2024-11-05', '20 min') at;
    CREATE INDEX by_time ON event (at)`);
  expect(await column('EXPLAIN SELECT * FROM event WHERE at > now()')).toContain('Index Cond');
  for (const zone of ['America/New_York', 'America/Havana']) {
    await session.execute(`SET timezone = '${zone}'`);
    for (const operator of ['=', '<', '>=']) {
      const sql = `SELECT (SELECT count(*) FROM event WHERE at ${operator} instant)
        FROM unnest('{2024-03-10 04:00Z, 2024-11-03 03:00Z, infinity}'::timestamptz[]) start, generate_series(0, 12) n,
          LATERAL (SELECT start + n * interval '20 min') s(instant) ORDER BY instant`;
      const planned = await column(`SET varve.optimizer = on; ${sql}`);
      expect(planned).toBe(await column(`SET varve.optimizer = off; ${sql}`));
    }
  }
});

test('a pattern in a parameter bounds an index too', async () => {
  expect(await steps('SELECT * FROM customer WHERE email LIKE $1', ['c49%'])).toBe('by_email (11)');
});

test.each([
  ['SELECT * FROM sale ORDER BY id DESC LIMIT 3', 'Limit (3), Backward sale_pkey (3)'],
  ['SELECT * FROM sale WHERE customer = 1 ORDER BY day', 'Backward by_customer (10)'],
  ['SELECT * FROM sale WHERE id > 4000 ORDER BY id LIMIT 5', 'Limit (5), sale_pkey (5)'],
  ['SELECT max(id) FROM sale', 'Aggregate (1), Limit (1), Backward sale_pkey (1)'],
  ['SELECT * FROM sale ORDER BY amount LIMIT 3', 'Limit with Top-N Sort (3), Seq Scan (5000)'],
  ['SELECT * FROM sale ORDER BY customer, day', 'Sort (5000), Seq Scan (5000)'],
])('order: %s', async (sql, expected) => expect(await steps(sql)).toBe(expected));

test.each([
  ['SELECT * FROM sale JOIN customer c ON c.region = amount', 'Hash Join (2500), Seq Scan (5000), Seq Scan (500)'],
  [
    'SELECT * FROM region r, customer c, sale s WHERE r.id = c.region AND c.id = s.customer AND s.id = 5',
    'Nested Loop Join (1), Nested Loop Join (1), sale_pkey (1), customer_pkey (1), region_pkey (1)',
  ],
  [
    `SELECT * FROM sale s LEFT JOIN customer c ON c.id = s.customer WHERE email = 'c1'`,
    'Nested Loop Join (10), by_email (1), by_customer (10)',
  ],
  [
    'SELECT * FROM region r WHERE EXISTS (SELECT FROM sale WHERE customer = r.id)',
    'Nested Loop Semi Join (10), Seq Scan (10), by_customer (10)',
  ],
  [
    'SELECT * FROM sale WHERE NOT EXISTS (SELECT FROM customer WHERE region = day)',
    'Hash Anti Join (4000), Seq Scan (5000), Seq Scan (500)',
  ],
  [
    `SELECT * FROM sale WHERE customer IN (SELECT id FROM region WHERE name = 'r1')`,
    'Nested Loop Join (10), Unique (1), Seq Scan (1), by_customer (10)',
  ],
])('joins: %s', async (sql, expected) => expect(await steps(sql)).toBe(expected));

test.each([
  ['SELECT amount FROM sale WHERE id = 7', 'amount of rows where id = 7'],
  ['SELECT count(*) FROM sale WHERE amount > 5', 'the existence of rows where amount > 5'],
  ['SELECT sum(day) FROM sale', 'day of all rows'],
])('read constraints: %s', async (sql, expected) =>
  expect(await explain(sql)).toContain(`Read Constraint: ${expected}`),
);

test('only EXPLAIN ANALYZE runs the statement', async () => {
  const fork = store.snapshot().fork();
  const left = async (sql: string) => fork.execute(sql).then(() => fork.snapshot().query('TABLE region').length);
  expect([await left('EXPLAIN DELETE FROM region'), await left('EXPLAIN ANALYZE DELETE FROM region')]).toEqual([10, 0]);
});
