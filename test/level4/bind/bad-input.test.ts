import { beforeAll, describe, expect, test, vi } from 'vitest';
import { open, type Store, VarveError } from '../../../src/index.ts';

vi.setConfig({ testTimeout: 60_000 });

let store: Store;
beforeAll(async () => {
  store = await open();
  await store.execute('CREATE TABLE t (id int PRIMARY KEY, a int); INSERT INTO t VALUES (1, 1)');
});

const list = (count: number, item: (i: number) => string, separator = ', ') =>
  Array.from({ length: count }, (_, i) => item(i)).join(separator);

function nest(depth: number, core: string, wrap: (inner: string, i: number) => string): string {
  return Array.from({ length: depth }).reduce<string>((inner, _, i) => wrap(inner, i), core);
}

/** The first value, or the code of a stated limit. An overflow of the stack has a cause, and is no such limit. */
function outcome(sql: string, params: unknown[] = []) {
  try {
    return store.snapshot().query<unknown[]>(sql, params, { rows: 'text' })[0]?.[0];
  } catch (error) {
    return error instanceof VarveError && !error.cause ? error.code : error;
  }
}

const over = (expression: string) => `SELECT ${expression} FROM t`;

/** Each would take 2^depth steps if some stage did its work twice at every level. */
const nestings: Record<string, [make: (depth: number) => string, answer: string]> = {
  BETWEEN: [(n) => over(nest(n, 'a = 1', (x) => `(${x}) BETWEEN SYMMETRIC a > 0 AND true`)), 't'],
  CASE: [(n) => over(nest(n, 'a', (x) => `CASE ${x} WHEN 0 THEN 0 WHEN 1 THEN a END`)), '1'],
  NULLIF: [(n) => over(nest(n, 'a', (x) => `nullif(${x}, 0)`)), '1'],
  'row IN': [(n) => over(nest(n, 'true', (x) => `(${x}, a) IN ((true, 0), (true, 1))`)), 't'],
  'row order': [(n) => over(nest(n, 'true', (x) => `(${x}, a) > (true, 0)`)), 't'],
  'scalar subqueries': [(n) => nest(n, over('a'), (x) => over(`(${x})`)), '1'],
  'IN subqueries': [(n) => nest(n, over('a'), (x) => `${over('a')} WHERE id IN (${x})`), '1'],
  'EXISTS over subqueries': [
    (n) => nest(n, over('a'), (x) => `${over('a')} WHERE EXISTS (SELECT FROM (${x}) s WHERE s.a = t.id)`),
    '1',
  ],
  'joined subqueries': [(n) => nest(n, over('a'), (x) => `${over('s.a')} JOIN (${x}) s ON s.a = t.id ORDER BY 1`), '1'],
  'repeated columns': [
    (n) => `${nest(n, over('a'), (x) => `SELECT a * a AS a FROM (${x}) s`)} WHERE a = 1 ORDER BY 1`,
    '1',
  ],
  'repeated members': [
    (n) =>
      `WITH w0 AS (${over('a')}), ${list(n, (i) => `w${i + 1} AS (SELECT x.a FROM w${i} x, w${i} y)`)} TABLE w${n}`,
    '1',
  ],
  'chained members': [
    (n) => `WITH w0 AS (${over('a')}), ${list(n, (i) => `w${i + 1} AS (TABLE w${i})`)} TABLE w${n}`,
    '1',
  ],
  'filtered members': [
    (n) =>
      `WITH w0 AS (${over('a')}), ${list(n, (i) => `w${i + 1} AS (SELECT DISTINCT a FROM w${i} WHERE a > 0)`)} TABLE w${n}`,
    '1',
  ],
  sums: [(n) => over(`a${' + 0'.repeat(n)}`), '1'],
  unions: [(n) => list(n, () => over('a'), ' UNION '), '1'],
  joins: [(n) => `${over('a')} ${list(n, (i) => `LEFT JOIN (SELECT 1) j${i}(id) USING (id)`, ' ')}`, '1'],
  'FROM items': [(n) => `${over('a')}, ${list(n, (i) => `(SELECT 1) j${i}`)}`, '1'],
};

describe.each(Object.entries(nestings))('%s', (_, [make, answer]) => {
  test('work 40 deep', () => expect(outcome(make(40))).toBe(answer));
  test('work or meet a limit at any depth', () => {
    for (const depth of [150, 350, 990]) expect([answer, '54001']).toContain(outcome(make(depth)));
    expect(outcome(make(3000))).toBe('54001');
  });
});

test('what cannot be written out in reasonable space is refused', async () => {
  expect(outcome(over(nest(40, 'a, a', (x) => `(coalesce(ROW(${x}))).*`)))).toBe('54001');
  const views = list(40, (i) => `CREATE VIEW v${i + 1} AS SELECT x.a FROM v${i} x, v${i} y`, ';');
  const doubling = store.execute(`CREATE VIEW v0 AS ${over('a')}; ${views}`);
  await expect(doubling).rejects.toMatchObject({ code: '54001', message: 'statement is too complex' });
  const chain = list(200, (i) => `CREATE VIEW v${i + 1} AS TABLE v${i}`, ';');
  await expect(store.execute(`CREATE VIEW v0 AS ${over('a')}; ${chain}`)).rejects.toMatchObject({ code: '54001' });
  expect(outcome(`${over('a')} GROUP BY CUBE (${list(13, () => 'a')})`)).toBe('54001');
  expect(outcome(over(list(1665, () => 'a')))).toBe('54011');
});

describe('long lists', () => {
  const many = (condition: string) => `SELECT count(*) FROM generate_series(1, 100000) n WHERE ${condition}`;
  const evens = Array.from({ length: 100_000 }, (_, i) => 2 * i);

  test('IN with 100,000 literals', () => expect(outcome(many(`n IN (${evens})`))).toBe('50000'));

  test('IN with 100,000 parameters', () => {
    expect(outcome(many(`n IN (${list(evens.length, (i) => `$${i + 1}`)})`), evens)).toBe('50000');
  });

  test('10,000 ORs or ANDs', () => {
    expect(outcome(`${over('a')} WHERE ${list(10_000, (i) => `id = ${i}`, ' OR ')}`)).toBe('1');
    expect(outcome(`${over('a')} WHERE ${list(10_000, (i) => `a <= ${i + 1}`, ' AND ')}`)).toBe('1');
  });

  test('VALUES with 100,000 rows', () => {
    const filled = store.snapshot().with(`INSERT INTO t VALUES ${list(100_000, (i) => `(${i + 2}, 1)`)}`);
    expect(filled.query('SELECT sum(a) FROM t')).toEqual([{ sum: 100_001 }]);
  });

  test('a wide sliding frame', () => {
    const sums = 'SELECT sum(n) OVER (ROWS BETWEEN CURRENT ROW AND 50000 FOLLOWING) FROM generate_series(1, 100000) n';
    expect(outcome(`SELECT min(sum) FROM (${sums}) s`)).toBe('100000');
  });
});

test.each(['__proto__', 'constructor', 'toString'])('%s is a name like any other', (word) => {
  const name = `"${word}"`;
  const database = store.snapshot().with(`
    CREATE SCHEMA ${name};
    CREATE TABLE ${name}.${name} (${name} text PRIMARY KEY, j jsonb);
    INSERT INTO ${name}.${name} AS ${name} VALUES ('${word}') ON CONFLICT (${name}) DO NOTHING;
    UPDATE ${name}.${name} SET j['${word}'] = '1'`);
  const [row] = database.query(`
    WITH ${name} AS (TABLE ${name}.${name})
    SELECT ${name}.${name}, j, count(*) OVER ${name} FROM ${name} GROUP BY 1, 2 WINDOW ${name} AS ()`);
  expect(JSON.stringify(row)).toBe(`{"${word}":"${word}","j":{"${word}":1},"count":1}`);
  expect(
    [`SELECT ${name}()`, `SELECT 1::${name}`, `SELECT ${name}`, `TABLE ${name}`].map((sql) => outcome(sql)),
  ).toEqual(['42883', '42704', '42703', '42P01']);
});

test.each([
  'WITH RECURSIVE r AS (SELECT 1 UNION ALL TABLE r) SELECT count(*) FROM r',
  'SELECT (WITH RECURSIVE r(n) AS (SELECT 1 UNION SELECT n + 1 FROM r) SELECT 1 FROM r WHERE n < 0)',
  'SELECT count(*) FROM generate_series(1, 100000) a, generate_series(1, 100000) b WHERE a + b < 0',
  'SELECT max(n / 2.0::float8) OVER (ROWS 90000 PRECEDING) FROM generate_series(1, 1e9::int) n',
])('statement_timeout ends %s', async (sql) => {
  const session = store.session();
  await session.execute('SET statement_timeout = 20');
  await expect(session.execute(sql)).rejects.toMatchObject({ code: '57014' });
  await session.close();
});
