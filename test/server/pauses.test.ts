import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { parse } from '../../src/session/statement.ts';

const size = 6000;
const store = await open();
await store.execute(`CREATE TABLE big (id int PRIMARY KEY); INSERT INTO big SELECT generate_series(1, ${size});
  CREATE TABLE one (id int PRIMARY KEY, n int); INSERT INTO one VALUES (1, 0); CREATE TABLE nothing (id int)`);

/** Work is counted, not timed: each call of `heard` leaves a notice. */
await store.execute(`CREATE FUNCTION heard(n bigint) RETURNS bigint STABLE LANGUAGE plpgsql
  AS 'BEGIN RAISE NOTICE ''row''; RETURN n; END'`);

function run(sql) {
  const backend = store.connect({ notices: true });
  const portal = backend.open({ command: parse(sql)[0] });
  const [rows, efforts] = [[], []];
  for (let batch = []; batch; ) {
    batch = portal.next();
    efforts.push(backend.session.takeNotices().length);
    rows.push(...(batch ?? []));
  }
  backend.close();
  return { first: rows[0]?.[portal.prepared.columns[0].position], longest: Math.max(...efforts) };
}

const most = '(SELECT max(heard(id)) FROM big)';

test.each([
  [`SELECT ${most}`, size],
  [`SELECT (SELECT ${most} + 1)`, size + 1],
  [`SELECT id FROM big WHERE id = ${most}`, size],
  [`SELECT id FROM big WHERE id >= ${most}`, size],
  [`SELECT count(*) FROM big WHERE id + 1 = ${most}`, 1],
  ['SELECT id FROM big WHERE id + 1 NOT IN (SELECT heard(id) FROM big)', size],
  ['SELECT EXISTS (SELECT FROM big WHERE heard(id) < 0)', false],
  [`UPDATE one SET n = ${most} WHERE id = 1 RETURNING n`, size],
  [`INSERT INTO one VALUES (2, ${most}) RETURNING n`, size],
  ['SELECT max(heard(id)) OVER () FROM big', size],
  [
    'SELECT max(heard(id)) OVER (ORDER BY id ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING) FROM big WHERE id < 99',
    98,
  ],
  ['SELECT count(*) FROM one JOIN big ON heard(big.id + n) < 3', 2],
  ['SELECT count(*) FROM one LEFT JOIN big ON heard(big.id + n) < 3', 2],
])('%s pauses as it goes', (sql, first) => {
  const { first: found, longest } = run(sql);
  expect(found).toBe(first);
  expect(longest).toBeGreaterThan(0);
  expect(longest).toBeLessThan(1000);
});

const costly = "heard(id) + length(repeat('x', 200000 + id))";

test.each([
  `SELECT ${costly} FROM big WHERE id < 200`,
  `SELECT id FROM big WHERE id < 200 AND ${costly} > 0`,
  `SELECT id FROM big WHERE ${costly} > 200200 LIMIT 1`,
  `SELECT sum(${costly}) FROM big WHERE id < 200`,
  `SELECT sum(${costly}) OVER () FROM big WHERE id < 200`,
  `SELECT id FROM big WHERE id < 200 ORDER BY ${costly}`,
  `SELECT count(*) FROM (SELECT id FROM big WHERE id < 200) a JOIN generate_series(1, 2) n ON ${costly} = n`,
  `INSERT INTO nothing SELECT ${costly} FROM big WHERE id < 200`,
])('%s pauses after each costly row', (sql) => {
  expect(run(sql).longest).toBe(1);
});

test.each([
  `SELECT ${most} FROM nothing`,
  `SELECT CASE WHEN n > 0 THEN ${most} END FROM one`,
  `SELECT coalesce(n, ${most}) FROM one`,
  `SELECT id FROM one WHERE n = 0 OR n = ${most}`,
  `SELECT id FROM one WHERE n = (SELECT 1) AND n = ${most}`,
  `INSERT INTO one VALUES (2, 0) ON CONFLICT (id) DO UPDATE SET n = ${most}`,
])('%s does not run the subquery that no row asks for', (sql) => {
  expect(run(sql).longest).toBe(0);
});

test('DISTINCT and ORDER BY in an aggregate hold over many pauses', () => {
  expect(run('SELECT count(DISTINCT id % 5000) FROM big').first).toBe(5000);
  expect(run('SELECT (array_agg(id ORDER BY -id))[3000] FROM big').first).toBe(size - 2999);
});
