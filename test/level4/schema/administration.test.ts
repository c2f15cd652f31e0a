import { describe, expect, test } from 'vitest';
import { open } from '../../../src/index.ts';
import { scratchPath, varve } from '../../support/command.ts';

async function storeWith(script, path) {
  const store = await open(path, { durability: 'relaxed' });
  await store.execute(script);
  return { store, rows: (sql) => store.snapshot().query(sql, [], { rows: 'text' }) };
}

describe('a replica', () => {
  const schema = `CREATE TABLE shelf (id int PRIMARY KEY); INSERT INTO shelf VALUES (1);
    CREATE TABLE book (shelf int REFERENCES shelf ON DELETE CASCADE)`;
  const validity = "SELECT convalidated FROM pg_constraint WHERE contype = 'f'";
  const asReplica = 'SET LOCAL session_replication_role = replica';

  test('that breaks a key leaves a file that verifies, and a dump that loads', async () => {
    const file = scratchPath();
    await (await storeWith(schema, file)).store.close();
    const { err } = await varve([
      'sql',
      file,
      '-c',
      'SET session_replication_role = replica; INSERT INTO book VALUES (9)',
    ]);
    expect(err).toContain('"book_shelf_fkey" is now NOT VALID');
    expect(await varve(['verify', file])).toMatchObject({ status: 0 });
    const { rows } = await storeWith((await varve(['dump', file])).out);
    expect([rows('TABLE book'), rows(validity)]).toEqual([[['9']], [['f']]]);
  });

  test.each([
    [`${asReplica}; DELETE FROM shelf`, 'INSERT INTO book VALUES (1)'],
    [`${asReplica}; INSERT INTO book VALUES (1)`, `${asReplica}; DELETE FROM shelf`],
    [
      `${asReplica}; INSERT INTO book VALUES (2); INSERT INTO shelf VALUES (2); DELETE FROM shelf WHERE id = 1`,
      'INSERT INTO book VALUES (1)',
    ],
  ])('cannot break a valid key by a race: %s', async (...scripts) => {
    for (const order of [scripts, scripts.toReversed()]) {
      const { store, rows } = await storeWith(schema);
      const both = order.map((script) => store.begin().with(script));
      await store.commit(both[0]);
      await store.commit(both[1]).catch((error) => expect(['40001', '23503']).toContain(error.code));
      const orphans = rows('SELECT FROM book WHERE shelf NOT IN (TABLE shelf)');
      expect(rows(validity)).toEqual([[orphans.length === 0 ? 't' : 'f']]);
    }
  });
});

test('a table that is created beside a change of default privileges conflicts with it', async () => {
  const { store } = await storeWith('CREATE ROLE ann');
  const creating = store.begin().with('CREATE TABLE t ()');
  await store.execute('ALTER DEFAULT PRIVILEGES GRANT SELECT ON TABLES TO ann');
  await expect(store.commit(creating)).rejects.toMatchObject({ code: '40001' });
});

test.each([
  'ALTER ROLE ann SET work_mem = 1',
  'ALTER DEFAULT PRIVILEGES FOR ROLE ann GRANT SELECT ON TABLES TO PUBLIC',
])('it conflicts with itself, and with dropping the role: %s', async (sql) => {
  for (const [first, second] of [
    [sql, sql],
    [sql, 'DROP ROLE ann'],
    ['DROP ROLE ann', sql],
  ]) {
    const { store } = await storeWith('CREATE ROLE ann');
    const late = store.begin().with(second);
    await store.execute(first);
    await expect(store.commit(late)).rejects.toMatchObject({ code: '40001' });
  }
});

test('a dump keeps defaults, rights on the database and memberships of predefined roles', async () => {
  const file = scratchPath();
  const { store, rows } = await storeWith(
    `CREATE ROLE "it's"; CREATE SCHEMA app; CREATE TABLE app.early (); GRANT pg_monitor TO "it's";
    GRANT pg_read_all_data TO pg_monitor; REVOKE CONNECT ON DATABASE d FROM PUBLIC; GRANT CREATE ON DATABASE d TO "it's";
    COMMENT ON DATABASE d IS '$$ 100% \\'; ALTER ROLE "it's" IN DATABASE d SET a."user" = '''\\';
    ALTER ROLE ALL SET search_path = ''; ALTER ROLE CURRENT_USER SET search_path = "$user", "A b";
    ALTER DEFAULT PRIVILEGES IN SCHEMA app GRANT SELECT ON TABLES TO "it's" WITH GRANT OPTION;
    ALTER DEFAULT PRIVILEGES FOR ROLE "it's" REVOKE EXECUTE ON FUNCTIONS FROM PUBLIC`,
    file,
  );
  const restored = await storeWith((await varve(['dump', file])).out);
  for (const query of [
    'SELECT setdatabase, setrole::regrole, setconfig FROM pg_db_role_setting',
    'SELECT defaclrole::regrole, defaclnamespace::regnamespace, defaclobjtype, defaclacl FROM pg_default_acl',
    "SELECT datacl, shobj_description(oid, 'pg_database') FROM pg_database",
    'SELECT member::regrole, roleid::regrole FROM pg_auth_members',
    "SELECT relacl FROM pg_class WHERE relname = 'early'",
  ])
    expect(restored.rows(query), query).toEqual(rows(query));
  await store.close();
  const { out } = await varve(['log', file]);
  for (const words of [
    'alter the database: change the privileges',
    'create default privileges on tables of the owner in schema app',
  ])
    expect(out).toContain(words);
});

test('values of the past keep their meaning when attributes come and go', async () => {
  const file = scratchPath();
  const { store, rows } = await storeWith(
    "CREATE TYPE pair AS (a int, b text); CREATE TABLE t (id int PRIMARY KEY, p pair); INSERT INTO t VALUES (1, '(7,x)')",
    file,
  );
  const first = store.snapshot();
  await store.execute('ALTER TYPE pair ADD ATTRIBUTE c date');
  const versions =
    'SELECT p, (p).c, to_json(p), p IS NOT NULL FROM t FOR SYSTEM_TIME ALL WHERE p IS DISTINCT FROM NULL';
  expect(new Set(rows(versions).map(String))).toEqual(new Set(['(7,x,),,{"a":7,"b":"x","c":null},f']));
  await store.execute('ALTER TYPE pair DROP ATTRIBUTE a');
  expect(new Set(rows(versions).map(String))).toEqual(new Set(['(x,),,{"b":"x","c":null},f']));
  expect(rows(`SELECT p FROM t FOR SYSTEM_TIME AS OF ${first.position}`)).toEqual([['(7,x)']]);
  expect([...first.diff(store.snapshot())].at(-1)).toMatchObject({ after: { p: { b: 'x', c: null } } });
  await store.close();
  expect(await varve(['verify', file])).toMatchObject({ status: 0 });
});
