import { expect, test } from 'vitest';
import { open } from '../../../src/index.ts';

async function jobs(more = '') {
  const store = await open();
  await store.execute(`CREATE TABLE queue (name text PRIMARY KEY); INSERT INTO queue VALUES ('a'), ('b'), ('c');
    CREATE TABLE job (name text REFERENCES queue, id int, PRIMARY KEY (name, id)) PARTITION BY LIST (name);
    CREATE TABLE job_a PARTITION OF job FOR VALUES IN ('a'); CREATE TABLE rest PARTITION OF job DEFAULT;
    INSERT INTO job VALUES ('a', 1), ('a', 2), ('b', 1); ${more}`);
  return { store, rows: (sql, params = []) => store.snapshot().query(sql, params, { rows: 'text' }).map(String) };
}

test('a plan leaves out partitions by constants, and passes over them by parameters', async () => {
  const { rows } = await jobs();
  expect(rows("EXPLAIN SELECT * FROM job WHERE name = 'a'").join()).not.toContain('rest');
  const scans = rows('EXPLAIN ANALYZE SELECT * FROM job WHERE name = $1', ['b']).filter((line) => /Scan/.test(line));
  expect(scans.map((line) => line.includes('never executed'))).toEqual([true, false]);
});

const newPartition = "CREATE TABLE job_c PARTITION OF job FOR VALUES IN ('c')";

test.each([
  [newPartition, "INSERT INTO job VALUES ('c', 1)"],
  [newPartition, "INSERT INTO rest VALUES ('c', 1)"],
  [newPartition, "CREATE TABLE twin PARTITION OF job FOR VALUES IN ('c')"],
  [newPartition, 'CREATE INDEX ON job (id)'],
  [newPartition, 'ALTER TABLE job ADD note text'],
  ["ALTER TABLE job ATTACH PARTITION loose FOR VALUES IN ('c')", "INSERT INTO loose VALUES ('a', 9)"],
])('%s conflicts with %s', async (...scripts) => {
  for (const order of [scripts, scripts.toReversed()]) {
    const { store } = await jobs('CREATE TABLE loose (LIKE job)');
    const [first, second] = order.map((sql) => store.begin().with(sql));
    await store.commit(first);
    await expect(store.commit(second)).rejects.toMatchObject({ code: '40001' });
  }
});

test.each([
  'DELETE FROM job_a',
  "UPDATE job SET name = 'c' WHERE name = 'a'",
  'ALTER TABLE job DETACH PARTITION job_a',
])('a new reference to a partitioned table conflicts with %s', async (change) => {
  const scripts = ["INSERT INTO step VALUES ('a', 1)", change];
  for (const order of [scripts, scripts.toReversed()]) {
    const { store } = await jobs('CREATE TABLE step (name text, id int, FOREIGN KEY (name, id) REFERENCES job)');
    const [first, second] = order.map((sql) => store.begin().with(sql));
    await store.commit(first);
    await expect(store.commit(second)).rejects.toMatchObject({ code: '40001' });
  }
});

test('a row that is locked through the table is locked in its partition', async () => {
  const { store } = await jobs();
  const [one, other] = [store.session(), store.session()];
  const take = async (session, table) =>
    (await session.execute(`SELECT name, id FROM ${table} ORDER BY 1, 2 LIMIT 1 FOR UPDATE SKIP LOCKED`)).rows;
  await Promise.all([one.execute('BEGIN'), other.execute('BEGIN')]);
  expect(await take(one, 'job')).toEqual([{ name: 'a', id: 1 }]);
  expect(await take(other, 'job_a')).toEqual([{ name: 'a', id: 2 }]);
  expect(await take(store.session(), 'job')).toEqual([{ name: 'b', id: 1 }]);
});

test('AS OF reads the partitions of its time, and no values that were converted since', async () => {
  const { store, rows } = await jobs(
    "ALTER TABLE job ADD secret text DEFAULT 'x'; CREATE ROLE ann; GRANT SELECT ON job TO ann",
  );
  const past = `job FOR SYSTEM_TIME AS OF ${store.snapshot().position}`;
  await store.execute("DROP TABLE job_a; ALTER TABLE job ALTER secret TYPE text USING 'masked'");
  expect(rows(`SELECT id, secret FROM ${past} WHERE name = 'a'`)).toEqual(['1,x', '2,x']);
  await expect(store.execute(`SET LOCAL ROLE ann; SELECT secret FROM ${past}`)).rejects.toMatchObject({
    code: '42501',
  });
  await expect(store.execute('SELECT FROM job FOR SYSTEM_TIME ALL')).rejects.toMatchObject({ code: '0A000' });
});

test.each([
  "SET LOCAL session_replication_role = replica; DELETE FROM queue WHERE name = 'a'",
  "SET LOCAL session_replication_role = replica; INSERT INTO job VALUES ('z', 1)",
  "ALTER TABLE job DISABLE TRIGGER ALL; INSERT INTO job VALUES ('z', 1); ALTER TABLE job ENABLE TRIGGER ALL",
  "ALTER TABLE queue DISABLE TRIGGER ALL; DELETE FROM queue WHERE name = 'a'; ALTER TABLE queue ENABLE TRIGGER ALL",
])('a key that is broken in one partition is valid in none: %s', async (script) => {
  const { store, rows } = await jobs();
  const validity = "SELECT DISTINCT convalidated FROM pg_constraint WHERE contype = 'f'";
  await store.execute(script);
  expect(rows(validity)).toEqual(['f']);
  await store.execute(
    'DELETE FROM job WHERE name NOT IN (TABLE queue); ALTER TABLE job VALIDATE CONSTRAINT job_name_fkey',
  );
  expect(rows(validity)).toEqual(['t']);
});

test('a trigger cannot add a partition for the row that is being written', async () => {
  const { store } =
    await jobs(`CREATE FUNCTION grow() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN ${newPartition}; RETURN NEW; END $$;
    CREATE TRIGGER grow BEFORE INSERT ON rest FOR EACH ROW EXECUTE FUNCTION grow()`);
  await expect(store.execute("INSERT INTO job VALUES ('c', 1)")).rejects.toMatchObject({ code: '55006' });
});

test('a view of ONLY a partitioned table is empty, and is printed so', async () => {
  const { rows } = await jobs('CREATE VIEW v AS SELECT id FROM ONLY job');
  expect(rows('TABLE v')).toEqual([]);
  expect(rows("SELECT pg_get_viewdef('v')")[0]).toContain('FROM ONLY job');
});
