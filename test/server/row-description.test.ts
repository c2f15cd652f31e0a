import { messages, PGlite, protocol } from '@electric-sql/pglite';
import { expect, onTestFinished, test } from 'vitest';
import { pgClient, startServer } from '../support/wire-client.ts';

const schema = `
  CREATE TABLE t (id int PRIMARY KEY, a text, b varchar(3));
  CREATE TABLE u (n int, id bigint, a text);
  CREATE VIEW v AS SELECT a, id + 1 AS next FROM t;`;

const statements = [
  'SELECT *, a AS again, a || b, 1, id::int, id::bigint, (t).a FROM t ORDER BY b LIMIT 1',
  'SELECT DISTINCT x.p, x.* FROM u x (p)',
  'SELECT * FROM v',
  'SELECT a, count(*), (SELECT n FROM u) FROM t GROUP BY a',
  'SELECT * FROM (SELECT b, id + 1, a FROM t) x, generate_series(1, 2)',
  'WITH w (k) AS (SELECT id, a FROM t) SELECT * FROM w',
  'SELECT a FROM t UNION ALL SELECT a FROM t',
  'SELECT * FROM t JOIN u USING (id, a)',
  'SELECT * FROM t LEFT JOIN u USING (id, a)',
  'SELECT * FROM (t RIGHT JOIN u USING (id, a)) j',
  'SELECT * FROM t FULL JOIN u USING (id, a)',
  'SELECT ctid, xmin, t.xmax, tableoid FROM t',
  'SELECT nspname FROM pg_namespace',
  `INSERT INTO t VALUES (1) RETURNING *, old.a, id + 1`,
  `UPDATE v SET a = 'x' RETURNING *`,
  'DELETE FROM t USING u RETURNING n, b',
];

test('a row description names the table and column that PostgreSQL names', { timeout: 120_000 }, async () => {
  const postgres = new PGlite();
  onTestFinished(() => postgres.close());
  await postgres.exec(schema);
  const varve = await pgClient((await startServer(schema)).address);
  const origins = async (engine, fields) => {
    const names = [];
    for (const { tableID, columnID } of fields) {
      const { rows } = await engine.query(`SELECT ${tableID}::regclass::text AS name`);
      names.push(`${rows[0].name} ${columnID}`);
    }
    return names;
  };
  for (const text of statements) {
    const { messages: replies } = await postgres.execProtocol(protocol.serialize.query(text));
    const expected = await origins(
      postgres,
      replies.find((each) => each instanceof messages.RowDescriptionMessage).fields,
    );
    expect(await origins(varve, (await varve.query(text)).fields), text).toEqual(expected);
    await varve.query('TRUNCATE t');
    expect(await origins(varve, (await varve.query({ text, queryMode: 'extended' })).fields), text).toEqual(expected);
  }
});

test("the number is the column's in pg_attribute, also after another is dropped", async () => {
  const varve = await pgClient((await startServer(`${schema} ALTER TABLE u DROP n; ALTER TABLE u ADD z int`)).address);
  const { fields } = await varve.query('SELECT z, a FROM u');
  for (const { name, tableID, columnID } of fields) {
    const lookUp = 'SELECT attname FROM pg_attribute WHERE attrelid = $1 AND attnum = $2';
    expect((await varve.query(lookUp, [tableID, columnID])).rows).toEqual([{ attname: name }]);
  }
});

test('a column of a domain has the type and the modifier that lie beneath it', async () => {
  const domains = 'CREATE DOMAIN code AS varchar(3); CREATE DOMAIN country AS code; CREATE TABLE d (a code, b country)';
  const varve = await pgClient((await startServer(domains)).address);
  const { fields } = await varve.query('SELECT a, b, a::text FROM d');
  expect(fields.map((each) => `${each.dataTypeID} ${each.dataTypeModifier}`)).toEqual(['1043 7', '1043 7', '25 -1']);
});
