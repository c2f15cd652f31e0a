import { expect, test } from 'vitest';
import { ConflictError, open } from '../../../src/index.ts';

const batches = [
  'DELETE FROM t WHERE ctid IN (SELECT ctid FROM t LIMIT 10)',
  'DELETE FROM t WHERE ctid = ANY (ARRAY(SELECT ctid FROM t LIMIT 10))',
  'WITH b AS (SELECT ctid FROM t LIMIT 10) DELETE FROM t USING b WHERE t.ctid = b.ctid',
];

test.each(['', 'PRIMARY KEY'])('a batch by ctid looks its rows up, in a table (id int %s)', async (key) => {
  const store = await open();
  await store.execute(`CREATE TABLE t (id int ${key}); INSERT INTO t SELECT generate_series(1, 1000)`);
  for (const sql of batches) {
    const { rows } = await store.execute(`EXPLAIN ${sql}`);
    const plan = rows.flatMap(Object.values).join('\n');
    expect(plan.match(/Seq Scan|Index Scan/g).sort(), plan).toEqual(['Index Scan', 'Seq Scan']);
    expect((await store.execute(sql)).count).toBe(10);
  }
});

test.each(['', 'PRIMARY KEY'])('a ctid that is not there yet is a read, in a table (id int %s)', async (key) => {
  const setting = `CREATE TABLE t (id int ${key}); CREATE TABLE other (n int)`;
  const store = await open();
  await store.execute(setting);
  const [early, bystander] = [store.begin(), store.begin()];
  await store.execute('INSERT INTO t VALUES (1)');
  const [{ ctid }] = store.snapshot().query('SELECT ctid FROM t');
  const counting = (tx, sought) => tx.with('INSERT INTO other SELECT count(*) FROM t WHERE ctid = $1', [sought]);
  await expect(store.commit(counting(early, ctid))).rejects.toBeInstanceOf(ConflictError);
  await store.commit(counting(bystander, '(9999,1)'));
  expect(store.snapshot().query('SELECT n FROM other')).toEqual([{ n: 0 }]);
});
