import { expect, test } from 'vitest';
import { open } from '../../../src/index.ts';
import { scratchPath, varve } from '../../support/command.ts';

const schema = `CREATE TABLE p (id int, k int, n int, up int, PRIMARY KEY (id, k), FOREIGN KEY (up, k) REFERENCES p) PARTITION BY LIST (k);
  CREATE TABLE p1 PARTITION OF p FOR VALUES IN (1); CREATE TABLE p2 PARTITION OF p FOR VALUES IN (2);
  CREATE TABLE c (id int, k int, CONSTRAINT to_p FOREIGN KEY (id, k) REFERENCES p); COMMENT ON CONSTRAINT to_p ON c IS 'kept';
  INSERT INTO p VALUES (1, 1, 0, NULL), (2, 2, 0, NULL), (3, 2, 0, 2); INSERT INTO c VALUES (3, 2);
  CREATE UNIQUE INDEX half ON ONLY p (n, k); CREATE UNIQUE INDEX half1 ON p1 (n, k); ALTER INDEX half ATTACH PARTITION half1;
  ALTER TABLE ONLY p ADD CONSTRAINT bare UNIQUE (k)`;

const rules = `SELECT conrelid::regclass::text, conname::text, conparentid <> 0 AS copy, obj_description(oid, 'pg_constraint') FROM pg_constraint
  UNION SELECT indexrelid::regclass::text, indisvalid::text, relispartition, NULL FROM pg_index JOIN pg_class ON oid = indexrelid ORDER BY 1, 2`;

test('keys to a partitioned table, and indexes that some partitions lack, pass verify, compact and a dump with a reload', async () => {
  const [file, compacted, reloaded] = [scratchPath(), scratchPath(), scratchPath()];
  const store = await open(file);
  await store.execute(schema);
  const expected = store.snapshot().query(rules);
  await store.close();
  expect(await varve(['compact', file, compacted])).toMatchObject({ status: 0 });
  const dump = await varve(['dump', file]);
  expect(await varve(['sql', reloaded], { stdin: dump.out })).toMatchObject({ status: 0, err: '' });
  for (const each of [compacted, reloaded]) {
    expect(await varve(['verify', each])).toMatchObject({ status: 0 });
    const copy = await open(each);
    expect(copy.snapshot().query(rules)).toEqual(expected);
    await expect(copy.execute('DELETE FROM p2')).rejects.toMatchObject({ code: '23503' });
    await copy.close();
  }
});
