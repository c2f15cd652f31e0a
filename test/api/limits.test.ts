/** Statements under the meter, with a guard of the test's own. test/system/limits fills a real heap. */
import { expect, onTestFinished, test } from 'vitest';
import { VarveError } from '../../src/common/errors.ts';
import { guardHeap } from '../../src/common/meter.ts';
import { open } from '../../src/index.ts';
import { parse } from '../../src/session/statement.ts';

function guardWith(isFull) {
  const previous = guardHeap((bytes) => {
    if (isFull(bytes)) throw new VarveError('53200', 'out of memory');
  });
  onTestFinished(() => void guardHeap(previous));
}

const failsWith = (code) => expect.objectContaining({ code });
const endless = "repeat('a', 9000000) LIKE '%' || repeat('a_', 20000) || 'b%'";

test.each([
  `SELECT ${endless}`,
  "SELECT count(md5(repeat('x', 9000000) || n)) FROM generate_series(1, 5000) n",
  "SELECT repeat('a', 3000) || '!' ~ '^(a*)*(a*)*(a*)*\\1\\2\\3$'",
  'SELECT gcd(3::numeric ^ 270000, 5::numeric ^ 180000 + 1)',
  'SELECT array_fill(7::numeric ^ 150000, ARRAY[100000])',
  "SELECT strpos(repeat('a', 9000000), repeat('a', 4000000) || 'b' || repeat('a', 4000000))",
  `DO $$ BEGIN PERFORM ${endless}; EXCEPTION WHEN OTHERS THEN NULL; END $$`,
  `CREATE TABLE t (a int); INSERT INTO t VALUES (0); CREATE INDEX ON t ((a || ${endless}))`,
])('statement_timeout ends %s', async (sql) => {
  const session = (await open()).session();
  await session.execute('SET statement_timeout = 20');
  await expect(session.execute(sql)).rejects.toMatchObject({ code: '57014' });
});

test("a statement's deadline does not reach the statements that run between its rows", async () => {
  const store = await open();
  const backend = store.connect();
  backend.open({ command: parse('SET statement_timeout = 200')[0] });
  backend.open({ command: parse('SELECT generate_series(1, 9)')[0] }).next();
  await new Promise((resolve) => setTimeout(resolve, 210));
  expect(store.snapshot().query("SELECT length(repeat('x', 9000000)) AS n")).toEqual([{ n: 9000000 }]);
});

test.each([
  "SELECT length(repeat('x', 20000000))",
  "SELECT repeat('x', 20000000)",
  'SELECT cardinality(array_fill(0, ARRAY[9000000]))',
  "SELECT ('[' || repeat('{},', 400000) || '1]')::json",
  "SELECT array_fill(repeat('x', 10000), ARRAY[10000])::text IS NULL",
  "CREATE TABLE t (a text); INSERT INTO t VALUES (repeat('x', 20000000))",
])('%s asks for its memory first', async (sql) => {
  const store = await open();
  guardWith((bytes) => bytes > 30e6);
  await expect(store.execute(sql)).rejects.toMatchObject({ code: '53200' });
});

test('a full heap does not keep a statement from being undone, or spoil an index', async () => {
  const store = await open();
  await store.execute("CREATE TABLE t (a int); CREATE UNIQUE INDEX ON t (length(repeat('x', 1000000 + a)))");
  let full = false;
  guardWith(() => full);
  await store.transact((tx) => {
    tx.execute('INSERT INTO t VALUES (1), (2), (3)');
    full = true;
    expect(() => tx.execute('INSERT INTO t VALUES (4)')).toThrow(failsWith('53200'));
    full = false;
  });
  expect(store.snapshot().query('SELECT sum(a)::int FROM t')).toEqual([{ sum: 6 }]);
  await expect(store.execute('INSERT INTO t VALUES (3)')).rejects.toMatchObject({ code: '23505' });
});

test('a large value made from constants is made once for a run, and is not kept with the plan', async () => {
  const database = (await open()).snapshot();
  let made = 0;
  guardWith((bytes) => {
    if (bytes === 8 * 1234567) made++;
    return false;
  });
  const sql = 'SELECT sum((array_fill(2, ARRAY[1234567]))[n])::int FROM generate_series(1, 50) n';
  database.query(sql);
  made = 0;
  expect(database.query(sql)).toEqual([{ sum: 100 }]);
  expect(made).toBe(1);
});
