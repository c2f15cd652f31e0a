import { describe, expect, test } from 'vitest';
import { open } from '../../../src/index.ts';
import { firstUserId } from '../../../src/level2/definitions.ts';
import { CatalogReader } from '../../../src/level3/catalog-reader.ts';
import { Names } from '../../../src/level4/bind/names.ts';
import { library } from '../../../src/level4/system/library.ts';
import { isIdentitySequence, printDefinition, printFinishing } from '../../../src/level4/system/print/definition.ts';

const setting = `
  CREATE SCHEMA app;
  CREATE TYPE mood AS ENUM ('sad', 'glad');
  CREATE SEQUENCE s;
  CREATE TABLE t (id int PRIMARY KEY, a text, b int);
  CREATE TABLE u (id int, c text);
  INSERT INTO t VALUES (1, 'x', 10), (2, 'y', 20);
  INSERT INTO u VALUES (1, 'z');`;

describe('a view is printed as it must be written today', () => {
  const queries = [
    'SELECT * FROM t',
    'TABLE t',
    'SELECT t.a, public.t.id FROM public.t',
    'SELECT id, a FROM ONLY t x WHERE EXISTS (SELECT FROM"t"WHERE t.id > x.id)',
    'SELECT p, q FROM t AS x (p, q)',
    'SELECT a, c FROM t JOIN u USING (id)',
    'SELECT a, c FROM t NATURAL JOIN u',
    'WITH t AS (SELECT a FROM t), later AS (SELECT 1) SELECT t.a, x.id FROM t, public.t x',
    'SELECT row_to_json(x)::text AS j FROM (SELECT id, a FROM t) x',
    "SELECT 'sad'::mood, ARRAY['glad']::mood[] AS moods, mood 'glad' AS literal, 'mood'::regtype::oid AS type",
    "SELECT pg_sequence_last_value('s') AS last, 't'::regclass::oid AS relation",
  ];
  const changes = [
    'ALTER TABLE t RENAME TO later',
    'ALTER TABLE t SET SCHEMA app; CREATE TABLE t (other int)',
    'ALTER TABLE t RENAME a TO "A a"; ALTER TABLE t ADD a int; ALTER TABLE t ADD c int',
    'ALTER TABLE t RENAME a TO was; ALTER TABLE t RENAME id TO a; ALTER TABLE t RENAME was TO id',
    'ALTER TYPE mood RENAME TO feeling; ALTER TYPE feeling SET SCHEMA app; ALTER SEQUENCE s RENAME TO "it\'s"',
    'ALTER TABLE t RENAME TO was; ALTER TABLE u RENAME TO t; ALTER TABLE was RENAME TO u',
    'ALTER VIEW v0 RENAME a TO renamed',
  ];
  test.each(changes)('%s', async (change) => {
    const store = await open();
    await store.execute(setting);
    for (const [i, query] of queries.entries()) await store.execute(`CREATE VIEW v${i} AS ${query}`);
    await store.execute(change);
    for (const i of queries.keys()) {
      const [{ text }] = store.snapshot().query(`SELECT pg_get_viewdef('v${i}') AS text`);
      const [{ definition }] = store.snapshot().query(`SELECT definition FROM _tables WHERE name = 'v${i}'`);
      for (const sql of [`${text}`, `${definition}`.replace(/^.*\n/, '')]) {
        expect(await store.execute(sql), sql).toEqual(await store.execute(`SELECT * FROM v${i}`));
      }
    }
  });

  test.each([
    [
      'SELECT id, a FROM t GROUP BY id',
      'ALTER TABLE t ADD z int; ALTER TABLE t DROP b',
      'SELECT id, a FROM t GROUP BY id',
    ],
    ['SELECT a FROM t', 'ALTER TABLE t RENAME a TO z', 'SELECT a FROM t AS t (id, a, b)'],
    ['SELECT * FROM u', 'ALTER TABLE u ADD z int', 'SELECT * FROM (SELECT id, c FROM u) AS u'],
    ['SELECT r FROM t x (p, q, r)', 'ALTER TABLE t DROP a', 'SELECT r FROM t AS x (p, r)'],
  ])('with no more change than it needs: %s', async (query, change, printed) => {
    const store = await open();
    const { rows } = await store.execute(
      `${setting} CREATE VIEW v AS ${query}; ${change}; SELECT definition FROM _tables WHERE name = 'v'`,
    );
    expect(rows).toEqual([{ definition: `CREATE VIEW v AS\n${printed}` }]);
  });
});

describe('a view with no normal form is printed as it was written', () => {
  test.each([
    ['a whole row from before a change', 'SELECT to_json(t)::text AS j FROM t', 'ALTER TABLE t ADD z int'],
    ['a history', 'SELECT id FROM t FOR SYSTEM_TIME ALL', ''],
    [
      'a text that doubles at each level',
      `SELECT ${'('.repeat(40)}b > 0${') BETWEEN false AND true'.repeat(40)} AS x FROM t`,
      '',
    ],
    [
      'a very long list of rows',
      `SELECT (id, b) IN (${Array.from({ length: 20_000 }, (_, i) => `(${i}, 10)`)}) AS x FROM t`,
      '',
    ],
  ])('%s', async (_, query, change) => {
    const store = await open();
    await store.execute(`${setting} CREATE VIEW v AS ${query}; ${change}`);
    const [{ text }] = store.snapshot().query(`SELECT pg_get_viewdef('v') AS text`);
    expect(text).not.toContain('\n');
    expect(await store.execute(`${text}`)).toEqual(await store.execute('SELECT * FROM v'));
  });
});

test('a definition is printed for a role that may not use what it names', async () => {
  const store = await open();
  const { rows } = await store.execute(`${setting}
    CREATE FUNCTION app.f(int) RETURNS int LANGUAGE sql AS 'SELECT 1';
    REVOKE ALL ON FUNCTION app.f FROM PUBLIC;
    CREATE VIEW v AS SELECT app.f(b) FROM t;
    CREATE ROLE guest; SET ROLE guest;
    SELECT pg_get_viewdef('v') AS text`);
  expect(rows).toEqual([{ text: ' SELECT app.f(b) AS f\n   FROM t;' }]);
});

test('printed definitions make the same schema again', async () => {
  const dump = async (script: string) => {
    const store = await open();
    await store.execute(script);
    const catalog = new CatalogReader(store.ledger.head.state.catalog);
    const at = { names: new Names(catalog, []), library };
    const all = catalog.catalog.all().filter(({ id }) => id >= firstUserId);
    const sequences = all.filter((each) => each.kind === 'sequence' && !isIdentitySequence(catalog, each));
    const [schemas, rest] = [all.filter(({ kind }) => kind === 'schema'), all.filter(({ kind }) => !/^s/.test(kind))];
    const statements = [...schemas, ...sequences, ...rest].map((each) => printDefinition(each, at));
    return [...statements, ...all.flatMap((each) => printFinishing(each, at)).sort()];
  };
  const first = await dump(`
    CREATE SCHEMA "my app";
    SET search_path = "my app";
    CREATE TYPE mood AS ENUM ('it''s', 'a\\b');
    CREATE TYPE pair AS (x int, m mood[]);
    CREATE DOMAIN code AS varchar(4) DEFAULT 'a' NOT NULL CHECK (VALUE <> '');
    CREATE TABLE "order" (
      id serial PRIMARY KEY, n int GENERATED BY DEFAULT AS IDENTITY (START 7 CYCLE), c bpchar, p pair DEFAULT (1, NULL),
      twice int GENERATED ALWAYS AS ((id) * (2)) STORED, parent int REFERENCES "order" ON DELETE CASCADE DEFERRABLE);
    CREATE UNIQUE INDEX ON "order" ((id + n) DESC NULLS LAST, (c::text)) NULLS NOT DISTINCT WHERE (n > 0) OR (id > 0);
    CREATE VIEW v (key) AS SELECT id FROM "order";
    COMMENT ON COLUMN "order".c IS 'it''s';
    COMMENT ON CONSTRAINT code_check ON DOMAIN code IS 'not empty';`);
  expect(first).toContain('ALTER SEQUENCE "my app".order_id_seq OWNED BY "my app"."order".id');
  expect(first).toContain('CREATE VIEW "my app".v AS\nSELECT * FROM (SELECT id FROM "my app"."order") AS v (key)');
  expect(await dump(first.join(';\n'))).toEqual(first);
});
