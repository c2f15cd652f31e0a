import { expect, test } from 'vitest';
import { cacheDroppers } from '../../../src/common/meter.ts';
import { open } from '../../../src/index.ts';
import { library } from '../../../src/level4/system/library.ts';

/** Those that change with the clock or with each statement. */
const restless = /^_|^pg_(stat_activity|timezone_|locks)/;

test('what is kept from one statement never shows in another that should see something else', async () => {
  const store = await open();
  await store.execute(`CREATE SCHEMA s; CREATE ROLE ann; CREATE TYPE s.mood AS ENUM ('sad'); CREATE SEQUENCE q;
    CREATE TABLE s.t (id serial PRIMARY KEY, m s.mood DEFAULT 'sad', at timestamptz DEFAULT '2020-01-01Z' CHECK (at > '2019-01-01Z'));
    CREATE TABLE u (id int REFERENCES s.t); CREATE VIEW v AS TABLE s.t`);
  const session = store.session();
  const queries = [
    ...library
      .tables()
      .flatMap(({ schema, name }) =>
        restless.test(name) || /^pg_(proc|operator|am)/.test(name) ? [] : `TABLE ${schema}.${name}`,
      ),
    'SELECT pg_get_constraintdef(oid), has_table_privilege(conrelid, $$select$$), pg_table_is_visible(conrelid) FROM pg_constraint',
  ];
  const everything = async () =>
    JSON.stringify(
      await Promise.all(
        queries.map((sql) =>
          session.execute(sql).then(
            ({ rows }) => rows,
            ({ code }) => code,
          ),
        ),
      ),
      (_, value) => (typeof value === 'bigint' ? `${value}` : value),
    );
  let before = await everything();
  for (const change of [
    "SET timezone = 'Asia/Tokyo'",
    'SET search_path = s, public',
    "SELECT nextval('q')",
    'PREPARE p AS SELECT 1',
    'SET ROLE ann',
    'CREATE TEMP TABLE u (n int)',
  ]) {
    await session.execute(change);
    const warm = await everything();
    expect(warm === before, change).toBe(false);
    for (const drop of cacheDroppers) drop();
    before = await everything();
    expect(warm === before, change).toBe(true);
  }
});

test.each([
  ['SELECT count(*) FROM pg_class', 'CREATE TABLE more ()'],
  ['SELECT array_agg(attname) FROM pg_attribute', 'ALTER TABLE t ADD n int'],
  ['SELECT array_agg(tableowner) FROM pg_tables', 'ALTER ROLE ann RENAME TO bob'],
  ["SELECT pg_get_indexdef('t_pkey'::regclass)", 'ALTER TABLE t RENAME id TO key'],
])('%s conflicts with %s, though its answer was kept', async (query, change) => {
  const store = await open();
  await store.execute(
    'CREATE ROLE ann; CREATE TABLE t (id int PRIMARY KEY); ALTER TABLE t OWNER TO ann; CREATE TABLE log (n int)',
  );
  await store.execute(query);
  const session = store.session();
  await session.execute(`BEGIN; ${query}; INSERT INTO log VALUES (1)`);
  await store.execute(change);
  await expect(session.execute('COMMIT')).rejects.toMatchObject({ code: '40001' });
});
