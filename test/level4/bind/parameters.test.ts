import { beforeAll, expect, test } from 'vitest';
import { open, type Store } from '../../../src/index.ts';

let store: Store;
beforeAll(async () => {
  store = await open();
  await store.execute(`
    CREATE TYPE mood AS ENUM ('sad', 'glad');
    CREATE TABLE t (id int PRIMARY KEY, name varchar(9), at timestamptz, mood mood, data jsonb, tags text[]);
    CREATE INDEX ON t (name);
    INSERT INTO t VALUES (1, 'Ada', '2024-01-01Z', 'sad', '{"k": 1}', '{a}'), (2, 'Bo', '2025-01-01Z', 'glad', '{}', '{}')`);
});

test.each<[string, unknown[], string]>([
  ['SELECT id FROM t WHERE id = $1', ['2'], '2'],
  ['SELECT id FROM t WHERE id = ANY ($1) AND name <> ALL ($2)', [[1, 2], ['Bo']], '1'],
  ['SELECT id FROM t WHERE id IN ($1, $2) AND mood IN ($3)', [1, 2, 'glad'], '2'],
  ['SELECT id FROM t WHERE (at, id) > ($1, $2) ORDER BY at, id LIMIT $3 OFFSET $4', [new Date(0), 0, 1, 1], '2'],
  ['SELECT id FROM t WHERE (id, name) IN (($1, $2), ($3, $4))', [1, 'Bo', 2, 'Bo'], '2'],
  ['SELECT id FROM t WHERE ($1::text IS NULL OR name = $1) AND id > $2', [null, 1], '2'],
  ['SELECT id FROM t WHERE name = $1 OR $1 IS NULL', ['Bo'], '2'],
  [`SELECT id FROM t WHERE name ILIKE '%' || $1 || '%'`, ['DA'], '1'],
  ['SELECT id FROM t WHERE name LIKE $1', ['A%'], '1'],
  ['SELECT id FROM t WHERE name LIKE $1', ['%o'], '2'],
  ['SELECT id FROM t WHERE name LIKE $1', [null], ''],
  ['SELECT id FROM t WHERE at BETWEEN $1 AND $2', ['2024-06-01', '2026-01-01'], '2'],
  ['SELECT id FROM t WHERE data @> $1 AND tags && $2 AND data ->> $3 = $4', [{ k: 1 }, ['a'], 'k', '1'], '1'],
  ['SELECT id FROM t WHERE $1 = ANY (tags) AND $2', ['a', true], '1'],
  ['SELECT id FROM t WHERE $1 IN (SELECT id) AND id IS DISTINCT FROM $2', [2, null], '2'],
  ['SELECT CASE WHEN id = $1 THEN $2 ELSE id END + coalesce($3, 0) FROM t ORDER BY id', [1, 7, 1], '8;3'],
  ['SELECT id % $1, count(*) FROM t GROUP BY id % $1 HAVING count(*) > $2', [1, 1], '0,2'],
  ['SELECT sum(id) OVER (ORDER BY id ROWS $1 PRECEDING), lag(id, $2, $3) OVER () FROM t LIMIT 1', [1, 1, 9], '1,9'],
  ['SELECT pg_typeof(x) FROM (SELECT $1 UNION SELECT 1) s(x)', [1], 'integer'],
  ['SELECT $1, $2::int + $3', ['a', 1, 2], 'a,3'],
  ['SELECT * FROM unnest($1::int[], $2::text[])', [[1], ['a']], '1,a'],
  ['INSERT INTO t (id, mood, data) SELECT $1, $2, $3 RETURNING mood, data', [3, 'sad', { a: 1 }], 'sad,{"a": 1}'],
  ['INSERT INTO t (id) VALUES ($1), ($2) ON CONFLICT (id) DO UPDATE SET name = $3 RETURNING name', [1, 3, 'x'], 'x;'],
  ['INSERT INTO t (id, name) VALUES (unnest($1::int[]), $2) RETURNING id', [[3, 4], 'x'], '3;4'],
  ['UPDATE t SET (id, tags[$3]) = (id + $1, $2) WHERE id = 1 RETURNING id, tags', [5, 'b', 2], '6,{a,b}'],
  ['UPDATE t SET name = v.n FROM (VALUES ($1::int, $2)) v(i, n) WHERE id = i RETURNING name', [1, 'x'], 'x'],
])('%s', async (sql, params, expected) => {
  const { rows } = await store.snapshot().fork().execute(sql, params, { rows: 'text' });
  expect(rows.join(';')).toBe(expected);
});

test.each<[string, unknown[], string]>([
  ['SELECT id FROM t WHERE id = $1', ['x'], '22P02'],
  ['SELECT id FROM t WHERE id = $1 AND name = $1', [1], '42883'],
  ['SELECT $1 + $2', [1, 2], '42725'],
  ['SELECT $0', [], '42P02'],
  ['INSERT INTO t (id, name) VALUES (9, $1)', ['much too long'], '22001'],
])('%s is refused', (sql, params, code) => expect(store.execute(sql, params)).rejects.toMatchObject({ code }));
