import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { QueuedSession } from '../../../src/api/session.ts';
import { Database } from '../../../src/api/store.ts';
import { open } from '../../../src/index.ts';
import { type Definition, noId, ownerRoleId, publicSchemaId } from '../../../src/level2/definitions.ts';
import { WriteSet } from '../../../src/level3/write-set.ts';
import { library } from '../../../src/level4/system/library.ts';

const verifier = 'SCRAM-SHA-256$4096:c2FsdA==$c3RvcmVk:c2VydmVy';
const [readers, ann, audit, add, trigger] = [20000, 20002, 20004, 20006, 20008];
const int = { oid: 23, typmod: -1 };
const source = (text: string) => ({ text, uses: [], slots: [] });

/** A database whose catalog has every kind of definition. */
async function everyKind() {
  const store = await open(undefined, { user: 'owner' });
  await store.execute(`
    CREATE TYPE mood AS ENUM ('sad');
    CREATE TYPE pair AS (x int);
    CREATE DOMAIN positive AS int CHECK (VALUE > 0);
    CREATE TABLE t (id serial PRIMARY KEY, parent int REFERENCES t);
    CREATE VIEW v AS TABLE t`);
  const { contents } = store.snapshot();
  const writeSet = new WriteSet(contents.writes, store.ledger.counters, undefined);
  const [table] = writeSet.catalog.every('table');
  const { slot } = table.columns[1];
  const role = { kind: 'role', parent: noId, login: true, superuser: false, inherit: true, createRole: false } as const;
  const routine = {
    kind: 'routine',
    parent: publicSchemaId,
    owner: ownerRoleId,
    procedure: false,
    returnsSet: false,
    language: 'sql',
    volatility: 'volatile',
    strict: false,
    securityDefiner: false,
    settings: [],
  } as const;
  const grant = { grantee: readers, grantor: ownerRoleId, grantable: false };
  const definitions: Definition[] = [
    { ...role, id: readers, name: 'readers', login: false, memberOf: [] },
    { ...role, id: ann, name: 'ann', verifier, memberOf: [{ role: readers, admin: false, inherit: true, set: true }] },
    { ...routine, id: audit, name: 'audit', parameters: [], returns: { oid: 2279, typmod: -1 }, body: '' },
    {
      ...routine,
      id: add,
      name: 'plus',
      returns: int,
      body: 'SELECT a + b -- $function$',
      volatility: 'immutable',
      strict: true,
      parameters: [
        { name: 'a', mode: 'in', type: int },
        { name: 'b', mode: 'in', type: int, default: source('1') },
      ],
    },
    {
      kind: 'trigger',
      id: trigger,
      name: 'watch',
      parent: table.id,
      timing: 'after',
      events: ['update', 'insert'],
      updateOf: [slot],
      forEachRow: true,
      when: source('new.id > 0'),
      newTable: 'fresh',
      routine: audit,
      arguments: ['x'],
      enabled: true,
    },
    {
      ...table,
      grants: [
        { ...grant, privilege: 'select', grantable: true },
        { ...grant, privilege: 'update', slot },
      ],
    },
  ];
  for (const definition of definitions) writeSet.define(definition);
  const database = new Database({ ...contents, writes: writeSet.freeze() });
  return (sql: string) => database.query(sql, [], { rows: 'text' });
}

test('every system table can be read and found by its oid, and none shows a verifier', async () => {
  const query = await everyKind();
  for (const { schema, name, oid } of library.tables()) {
    expect(JSON.stringify(query(`SELECT * FROM ${schema}.${name}`))).not.toContain('c3RvcmVk');
    expect(query(`SELECT relname, '${schema}.${name}'::regclass::oid FROM pg_class WHERE oid = ${oid}`)).toEqual([
      [name, `${oid}`],
    ]);
  }
});

test('routines and triggers', async () => {
  const query = await everyKind();
  expect(query("SELECT pg_get_functiondef('plus'::regproc), 'plus(int4, int)'::regprocedure")).toEqual([
    [
      'CREATE OR REPLACE FUNCTION public.plus(a integer, b integer DEFAULT 1)\n RETURNS integer\n LANGUAGE sql\n' +
        ' IMMUTABLE STRICT\nAS $functionx$SELECT a + b -- $function$$functionx$\n',
      'plus(integer,integer)',
    ],
  ]);
  expect(query(`SELECT proargtypes, proargnames, pronargdefaults FROM pg_proc WHERE oid = ${add}`)).toEqual([
    ['23 23', '{a,b}', '1'],
  ]);
  expect(query('SELECT tgtype, tgattr, pg_get_triggerdef(oid, true) FROM pg_trigger')).toEqual([
    [
      '21',
      '2',
      'CREATE TRIGGER watch AFTER INSERT OR UPDATE OF parent ON t REFERENCING NEW TABLE AS fresh FOR EACH ROW ' +
        "WHEN (new.id > 0) EXECUTE FUNCTION audit('x')",
    ],
  ]);
});

test('roles and rights', async () => {
  const query = await everyKind();
  expect(query('SELECT usename FROM pg_user ORDER BY 1')).toEqual([['ann'], ['owner']]);
  expect(query('SELECT member::regrole, roleid::regrole FROM pg_auth_members WHERE member >= 16384')).toEqual([
    ['ann', 'readers'],
  ]);
  expect(
    query("SELECT relacl, attacl FROM pg_class JOIN pg_attribute ON attrelid = oid WHERE relname = 't' AND attnum = 2"),
  ).toEqual([['{readers=r*/owner}', '{readers=w/owner}']]);
  expect(
    query(`SELECT has_table_privilege('ann', 't', 'select'), has_table_privilege('ann', 't', 'update'),
      has_column_privilege('ann', 't', 'parent', 'update'), has_column_privilege('ann', 't', 'id', 'update'),
      pg_has_role('ann', 'readers', 'member'), pg_has_role('readers', 'ann', 'member')`),
  ).toEqual([['t', 'f', 't', 'f', 't', 'f']]);
});

test('a cached plan names the owner after its own connection', async () => {
  const store = await open();
  for (const user of ['ann', 'bob']) {
    const session = new QueuedSession(store.connect({ user }));
    const { rows } = await session.execute('SELECT current_user, 10::regrole::text', [], { rows: 'text' });
    expect(rows).toEqual([[user, user]]);
  }
});

test.each([
  ['SELECT count(*) FROM _tables', 'CREATE TABLE other ()'],
  ["SELECT to_regclass('other')", 'CREATE TABLE other ()'],
  ["SELECT nextval('s')", 'ALTER SEQUENCE s INCREMENT 2'],
])('%s is a read of the catalog, and of nothing else', async (read, change) => {
  const store = await open();
  await store.execute('CREATE TABLE t (n int); CREATE SEQUENCE s');
  const [first, second] = [1, 2].map(() => store.begin().with(read).with('INSERT INTO t VALUES (1)'));
  await store.execute("INSERT INTO t VALUES (nextval('s'))");
  await store.commit(first);
  await store.execute(change);
  await expect(store.commit(second)).rejects.toMatchObject({ code: '40001' });
});

describe('a lookup by key', async () => {
  const store = await open();
  await store.execute(readFileSync(new URL('../../support/rich-schema.sql', import.meta.url), 'utf8'));
  const snapshot = store.snapshot();
  const query = (sql, params = []) => snapshot.query(sql, params, { rows: 'text' }).map((row) => JSON.stringify(row));
  const keys = library
    .tables()
    .filter(({ scan }) => scan)
    .flatMap(({ schema, name, columns }) =>
      columns
        .filter(({ type }) => ['oid', 'name'].includes(type.name))
        .map((column) => [`${schema}.${name}`, column.name, column.type.name]),
    );

  test('finds the rows that a scan finds, for each oid and name in each table', () => {
    let checked = 0;
    for (const [table, column, type] of keys) {
      const counts = snapshot.query(
        `SELECT "${column}"::text, count(*) FROM ${table} WHERE "${column}" IS NOT NULL GROUP BY 1`,
        [],
        { rows: 'text' },
      );
      // What was created comes last in most tables, and first in those of relations.
      for (const [value, count] of counts.length > 120 ? [...counts.slice(0, 60), ...counts.slice(-60)] : counts) {
        const found = query(`SELECT count(*) FROM ${table} WHERE "${column}" = $1::text::${type}`, [value]);
        if (found[0] !== `["${count}"]`)
          expect.fail(`${table} has ${count} rows where ${column} is ${value}, not ${found}`);
        checked++;
      }
    }
    expect(checked).toBeGreaterThan(5000);
  });

  test('gives each row once for a list, and as many as there are for more keys than it looks up one by one', () => {
    expect(query(`SELECT relname FROM pg_class WHERE oid = ANY ('{1259,1259,NULL,7}')`)).toEqual(['["pg_class"]']);
    expect(query('SELECT count(*) FROM pg_attribute WHERE attrelid = ANY (ARRAY(SELECT oid FROM pg_class))')).toEqual(
      query('SELECT sum(relnatts) FROM pg_class'),
    );
  });
});

test.each([
  ["SELECT oid FROM pg_class WHERE relname = 'other'", 'CREATE TABLE other ()'],
  [
    "SELECT 1 FROM information_schema.tables WHERE table_name = 'other'",
    'CREATE SCHEMA new; CREATE TABLE new.other ()',
  ],
  ["SELECT attname FROM pg_attribute WHERE attrelid = 'u'::regclass", 'ALTER TABLE u ADD m int'],
  ["SELECT indexrelid FROM pg_index WHERE indrelid = 'u'::regclass", 'CREATE INDEX ON u (id)'],
  ["SELECT conname FROM pg_constraint WHERE confrelid = 'u'::regclass", 'CREATE TABLE other (u int REFERENCES u)'],
  ["SELECT objid FROM pg_depend WHERE refobjid = 'u'::regclass", 'CREATE VIEW other AS TABLE u'],
  ["SELECT description FROM pg_description WHERE objoid = 'u'::regclass", "COMMENT ON TABLE u IS 'a'"],
])('%s conflicts with a change of its answer, and not with a new table', async (read, change) => {
  const store = await open();
  await store.execute('CREATE TABLE t (n int); CREATE TABLE u (id int PRIMARY KEY)');
  const [first, second] = [1, 2].map(() => store.begin().with(read).with('INSERT INTO t VALUES (1)'));
  await store.execute('CREATE TABLE unrelated (id int PRIMARY KEY)');
  await store.commit(first);
  await store.execute(change);
  await expect(store.commit(second)).rejects.toMatchObject({ code: '40001' });
});

test('the oids of system tables stay as they were released, since a regclass can be stored', async () => {
  const names = ['pg_roles', 'pg_tables', '_tables', 'information_schema.columns', '_commits', '_log'];
  const rows = (await open()).snapshot().query('SELECT unnest($1::text[])::regclass::oid AS oid', [names]);
  expect(rows.map(({ oid }) => oid)).toEqual([12013, 12025, 12045, 12051, 12068, 12069]);
});

test('a view that was stored when * stood for other columns of a system table keeps its own', async () => {
  const store = await open();
  await store.execute(
    `CREATE VIEW am AS SELECT oid, amname, amtype FROM pg_am; CREATE VIEW renamed (a, b, c) AS TABLE am;
     CREATE VIEW reordered AS SELECT amtype, amhandler, amname, oid FROM pg_am`,
  );
  const { contents } = store.snapshot();
  const writeSet = new WriteSet(contents.writes, store.ledger.counters, undefined);
  for (const view of writeSet.catalog.every('view')) writeSet.define({ ...view, query: source('SELECT * FROM pg_am') });
  const database = new Database({ ...contents, writes: writeSet.freeze() });
  expect(database.query('SELECT * FROM am WHERE oid = 403')).toEqual([{ oid: 403, amname: 'btree', amtype: 'i' }]);
  expect(database.query("SELECT pg_get_viewdef('am')")).toHaveLength(1);
  expect(database.query('SELECT amname, amtype FROM reordered WHERE oid = 403')).toEqual([
    { amname: 'btree', amtype: 'i' },
  ]);
  expect(() => database.query('TABLE renamed')).toThrow(/has gained columns/);
});
