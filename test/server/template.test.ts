import { expect, test } from 'vitest';
import { templateOf } from '../../src/server/template.ts';
import { pgClient, startServer } from '../support/wire-client.ts';

const schema = `CREATE TABLE t (id bigint PRIMARY KEY, n smallint, price numeric, "7" text);
  INSERT INTO t VALUES (1, 10, 1.5, 'a 1'), (2, -20, 2, 'b 2')`;

/** Each text, and what is run in its place if that differs. */
const cases = [
  ['SELECT n, 1 FROM t WHERE id = 2 ORDER BY 1 LIMIT 1', 'SELECT n, 1 FROM t WHERE id = $1 ORDER BY 1 LIMIT 1'],
  [`SELECT id FROM t WHERE "7" = 'a 1' OR -20=n`, `SELECT id FROM t WHERE "7" = 'a 1' OR -$1=n`],
  ['SELECT id FROM t WHERE price BETWEEN 2 AND 1e+1', 'SELECT id FROM t WHERE price BETWEEN $1 AND 1e+1'],
  ['SELECT id FROM t WHERE id < 2147483648 AND price > 1.5'],
  ['SELECT id FROM t WHERE false AND n = 1 / 0'],
  ['SELECT id FROM t WHERE id = 1 -- 2'],
  ['SELECT n + 1 FROM t GROUP BY n + 1'],
  ['UPDATE t SET n = 100000 WHERE false', 'UPDATE t SET n = $1 WHERE false'],
  ['UPDATE t SET n = -100000 WHERE id = 9', 'UPDATE t SET n = -$1 WHERE id = $2'],
  ['UPDATE t SET "7" = 5, price = 6 RETURNING *', 'UPDATE t SET "7" = $1, price = $2 RETURNING *'],
  ['UPDATE t SET n = n + -5 WHERE id = 001 RETURNING n', 'UPDATE t SET n = n + -$1 WHERE id = $2 RETURNING n'],
  ['INSERT INTO t VALUES (3, 100000)', 'INSERT INTO t VALUES ($1, $2)'],
  ['INSERT INTO t VALUES (3, 4, 5, 6) RETURNING *', 'INSERT INTO t VALUES ($1, $2, $3, $4) RETURNING *'],
  ['DELETE FROM t WHERE id = 12345 OR n = 1 OR nope = 2', 'DELETE FROM t WHERE id = $1 OR n = $2 OR nope = $3'],
  ['DELETE FROM t WHERE id = 12345 OR "7" = 2', 'DELETE FROM t WHERE id = $1 OR "7" = $2'],
  [`SELECT id FROM t WHERE id = '2'`],
  [
    `SELECT relname, '1' FROM pg_catalog.pg_class WHERE oid = '1259' AND reloftype = 0 AND relname ~ '1|s'`,
    `SELECT relname, '1' FROM pg_catalog.pg_class WHERE oid = $1 AND reloftype = 0 AND relname ~ '1|s'`,
  ],
  [
    `SELECT 1 FROM pg_catalog.pg_class WHERE oid IN (SELECT pg_catalog.pg_partition_root('1259') UNION VALUES ('1249'::regclass))`,
    'SELECT 1 FROM pg_catalog.pg_class WHERE oid IN (SELECT pg_catalog.pg_partition_root($1) UNION VALUES ($2::regclass))',
  ],
  [
    `SELECT 1 FROM pg_catalog.pg_attribute WHERE attrelid = '1259' AND attnum = '2'`,
    'SELECT 1 FROM pg_catalog.pg_attribute WHERE attrelid = $1 AND attnum = $2',
  ],
  [`SELECT 1 FROM pg_catalog.pg_class WHERE relname = E'12' OR relname = 'a''1' OR pg_catalog.concat('1') = ''`],
  [`SELECT 1 FROM pg_catalog.pg_class, t WHERE oid = '1259'`],
];

test('a text whose integers become parameters gives the same rows and errors as it did the first time', async () => {
  const { address, store } = await startServer(schema);
  const client = await pgClient(address);
  const outcome = async (text) => {
    await client.query('BEGIN');
    const { rows, fields, code, message, position } = await client.query(text).catch((error) => error);
    await client.query('ROLLBACK');
    return { rows, fields, code, message, position };
  };
  for (const [text, shared] of cases) {
    const first = await outcome(text);
    expect(await outcome(text), text).toEqual(first);
    expect(templateOf(text, store.connect().catalog)?.command.text).toBe(shared);
  }
  await client.query('CREATE INDEX ON t (n) WHERE id = 2');
  expect(templateOf(cases[0][0], store.connect().catalog)).toBeUndefined();
});

test('a mistake in a known shape has its position in the text that was sent', async () => {
  const client = await pgClient((await startServer(schema)).address);
  const text = (bits) => `SELECT id FROM t WHERE id = 12345 AND price::float(${bits}) > 0`;
  await client.query(text(10));
  await expect(client.query(text(99))).rejects.toMatchObject({ code: '22023', position: '51' });
  const quoted = (number) => `SELECT 1 FROM pg_catalog.pg_attribute WHERE attrelid = '1259' AND attnum = '${number}'`;
  await client.query(quoted(1));
  await expect(client.query(quoted(99999))).rejects.toMatchObject({ code: '22003', position: '76' });
});
