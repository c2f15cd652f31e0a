/** What PostgreSQL cannot be asked: races, history, and what errors tell. The rest is in test/scripts/access/. */

import { describe, expect, test } from 'vitest';
import { QueuedSession } from '../../../src/api/session.ts';
import { excerpt } from '../../../src/cli/excerpt.ts';
import { makeVerifier, parseVerifier } from '../../../src/common/scram.ts';
import { open } from '../../../src/index.ts';
import { noId, publicSchemaId } from '../../../src/level2/definitions.ts';
import { CatalogReader } from '../../../src/level3/catalog-reader.ts';
import { Names } from '../../../src/level4/bind/names.ts';
import { Settings } from '../../../src/level4/settings.ts';
import { library } from '../../../src/level4/system/library.ts';
import { printAccess } from '../../../src/level4/system/print/access.ts';
import { codeOf, column, failure } from '../../api/fixtures.ts';

const catalogOf = (store) => new CatalogReader(store.ledger.head.state.catalog);
const roleIn = (store, name) => catalogOf(store).named('role', noId, name)[0];

/** A database, and a session that has logged in as ann. */
async function office(setup = '') {
  const store = await open(undefined, { user: 'postgres' });
  await store.execute(`
    CREATE USER ann; CREATE ROLE staff ROLE ann;
    CREATE TABLE pay (id int PRIMARY KEY, name text NOT NULL, salary int UNIQUE);
    INSERT INTO pay VALUES (1, 'a', 7001), (2, 'b', 7002);
    CREATE TABLE note (id int); GRANT ALL ON note TO ann; ${setup}`);
  const ann = new QueuedSession(
    store.connect({ user: 'ann', settings: Settings.initial.asLogin(roleIn(store, 'ann').id) }),
  );
  const rows = async (sql) => (await ann.execute(sql, [], { rows: 'array' })).rows;
  return { store, ann, rows };
}

test('a connection that has logged in has no way back to the owner', async () => {
  const { ann, rows } = await office();
  for (const sql of [
    'SET ROLE postgres',
    'SET SESSION AUTHORIZATION postgres',
    'SET SESSION AUTHORIZATION staff',
    "SELECT set_config('session_authorization', 'postgres', false)",
  ]) {
    expect(await codeOf(ann.execute(sql)), sql).toBe('42501');
  }
  for (const sql of [
    'RESET ALL',
    'DISCARD ALL',
    'RESET SESSION AUTHORIZATION',
    'SET ROLE staff; SET role TO DEFAULT',
    "SELECT set_config('session_authorization', NULL, false)",
  ]) {
    await ann.execute(sql);
    expect(await rows("SELECT current_user, current_setting('is_superuser')"), sql).toEqual([['ann', 'off']]);
  }
  expect(await rows('SELECT rolname FROM pg_roles WHERE rolsuper')).toEqual([['postgres']]);
});

test('each commit records its user and its role', async () => {
  const { store, ann } = await office('GRANT INSERT ON note TO staff');
  await ann.execute('SET ROLE staff; INSERT INTO note VALUES (1)');
  expect(store.snapshot().query('SELECT user_name, role_name FROM _commits ORDER BY position')).toEqual([
    { user_name: 'postgres', role_name: null },
    { user_name: 'ann', role_name: 'staff' },
  ]);
});

test('a role that is dropped while connected keeps nothing', async () => {
  const { store, ann } = await office('GRANT CREATE ON SCHEMA public TO PUBLIC');
  await store.execute('DROP OWNED BY ann; DROP ROLE ann');
  expect(await codeOf(ann.execute('TABLE note'))).toBe('42501');
  expect(await codeOf(ann.execute('CREATE TABLE mine ()'))).toBe('42704');
});

test('a password is kept as a salted verifier, a verifier as it is, and nothing shows either', async () => {
  const given = makeVerifier('other', Uint8Array.of(1), 1);
  const { store } = await office(`ALTER ROLE ann PASSWORD 'sesame'; ALTER ROLE staff PASSWORD '${given}'`);
  const { verifier } = roleIn(store, 'ann');
  expect(verifier).toBe(makeVerifier('sesame', parseVerifier(verifier)?.salt));
  expect(roleIn(store, 'staff').verifier).toBe(given);
  const shown = ['_log', 'pg_authid', 'pg_user'].map((table) => store.snapshot().query(`TABLE ${table}`));
  const mistakes = ['ALTER ROLE ann PASSWORD sesame', 'ALTER ROLE ann PASSWORD "sesame"'];
  const errors = await Promise.all(mistakes.map((sql) => failure(store.execute(sql))));
  expect(JSON.stringify([shown, errors.map(({ message }) => message)])).not.toMatch(/sesame|SCRAM/);
});

describe.each([
  ['GRANT SELECT ON pay TO ann', 'TABLE pay', 'REVOKE SELECT ON pay FROM ann'],
  ['GRANT UPDATE (name) ON pay TO ann', "UPDATE pay SET name = 'x'", 'REVOKE UPDATE ON pay FROM ann'],
  ['GRANT SELECT ON pay TO staff', 'TABLE pay', 'REVOKE staff FROM ann'],
  ['GRANT SELECT ON pay TO ann', 'TABLE public.pay', 'REVOKE USAGE ON SCHEMA public FROM PUBLIC'],
  ['ALTER ROLE ann SUPERUSER', 'TABLE pay', 'ALTER ROLE ann NOSUPERUSER'],
  ['GRANT TRUNCATE ON pay TO ann', 'TRUNCATE pay', 'REVOKE ALL ON pay FROM ann'],
  ['CREATE SEQUENCE s; GRANT USAGE ON s TO ann', "SELECT nextval('s')", 'REVOKE ALL ON s FROM ann'],
  ['CREATE FUNCTION f() RETURNS int RETURN 1', 'SELECT f()', 'REVOKE ALL ON FUNCTION f FROM PUBLIC'],
  ['CREATE VIEW v AS TABLE pay; GRANT ALL ON v TO ann', 'DELETE FROM v', 'ALTER VIEW v OWNER TO staff'],
])('after %s, %s', (grant, sql, revoke) => {
  test(`is refused by a cached plan after ${revoke}`, async () => {
    const { store, ann } = await office(grant);
    await ann.execute(sql);
    await store.execute(revoke);
    expect(await codeOf(ann.execute(sql))).toBe('42501');
  });

  test(`cannot commit a write after ${revoke}`, async () => {
    const { store, ann } = await office(grant);
    await ann.execute('BEGIN');
    await ann.execute('INSERT INTO note VALUES (1)');
    await store.execute(revoke);
    await ann.execute(sql);
    expect(await codeOf(ann.execute('COMMIT'))).toBe('40001');
    expect(column(store.snapshot(), 'TABLE note')).toEqual([]);
  });
});

test('two transactions cannot together move a row out of a view with a check option', async () => {
  const { store } = await office(`
    CREATE TABLE span (id int PRIMARY KEY, low int, high int); INSERT INTO span VALUES (1, 1, 9);
    CREATE VIEW sound AS SELECT * FROM span WHERE low < high WITH CHECK OPTION`);
  const raise = store.begin().with('UPDATE sound SET low = 8 WHERE id = 1');
  await store.execute('UPDATE sound SET high = 2 WHERE id = 1');
  expect(await codeOf(store.commit(raise))).toBe('40001');
});

describe('an error shows only what the role may read', () => {
  test('of a row or a key', async () => {
    const { ann } = await office(`
      CREATE TABLE bonus (salary int REFERENCES pay (salary)); INSERT INTO bonus VALUES (7001);
      ALTER TABLE pay ADD CHECK (length(name) < 3 OR salary = 0);
      GRANT SELECT (id), INSERT, UPDATE, DELETE ON pay TO ann`);
    const detail = async (sql) => (await failure(ann.execute(sql))).detail;
    expect(await detail("UPDATE pay SET name = 'long' WHERE id = 1")).toBe('Failing row contains (id) = (1).');
    expect(await detail('UPDATE pay SET salary = 7001 WHERE id = 2')).toBeUndefined();
    expect(await detail("INSERT INTO pay VALUES (1, 'c')")).toBe('Key (id)=(1) already exists.');
    expect(await detail('DELETE FROM pay WHERE id = 1')).toBe('Key is still referenced from table "bonus".');
  });

  test.each([
    ['', { table: undefined, key: undefined, columns: [], winner: { user: '' } }, /pay|id = |salary|postgres/],
    ['GRANT SELECT (name) ON pay TO ann', { table: 'pay', key: undefined, columns: [] }, /id = |salary/],
    ['GRANT SELECT ON pay TO ann', { table: 'pay', key: { id: 2 }, columns: ['salary'] }, /700/],
  ])('of a conflict, after %j', async (grant, fields, hidden) => {
    const { store, ann } = await office(
      `CREATE VIEW total AS SELECT sum(salary) FROM pay; GRANT SELECT ON total TO ann; ${grant}`,
    );
    await ann.execute('BEGIN; TABLE total; INSERT INTO note VALUES (1)');
    await store.execute('UPDATE pay SET salary = 7003 WHERE id = 2');
    const error = await failure(ann.execute('COMMIT'));
    expect(error).toMatchObject({ code: '40001', ...fields });
    expect(error.message).not.toMatch(hidden);
  });
});

describe("history goes by today's rights", () => {
  test.each([
    ['REVOKE SELECT ON pay FROM ann', 'SELECT count(*) FROM pay'],
    ['REVOKE SELECT ON pay FROM ann; GRANT SELECT (id) ON pay TO ann', 'SELECT salary FROM pay'],
    ['ALTER TABLE pay DROP salary', 'SELECT * FROM pay'],
    ['DROP TABLE pay; CREATE TABLE pay (); GRANT SELECT ON pay TO ann', 'SELECT count(*) FROM pay'],
    ['ALTER TABLE mine OWNER TO postgres', 'SELECT * FROM mine'],
  ])('after %s', async (change, query) => {
    const { store, ann } = await office(
      'GRANT SELECT ON pay TO ann; CREATE TABLE mine (); ALTER TABLE mine OWNER TO ann',
    );
    const sql = `${query} FOR SYSTEM_TIME AS OF ${store.snapshot().position}`;
    await ann.execute(sql);
    await store.execute(change);
    expect(await codeOf(ann.execute(sql))).toBe('42501');
    await store.execute(sql);
  });

  test('which reach back to before the grant', async () => {
    const { store, ann, rows } = await office();
    const then = store.snapshot().position;
    expect(await codeOf(ann.execute('SELECT id FROM pay FOR SYSTEM_TIME ALL'))).toBe('42501');
    await store.execute('DELETE FROM pay; GRANT SELECT (id) ON pay TO ann');
    expect(await rows(`SELECT id FROM pay FOR SYSTEM_TIME AS OF ${then}`)).toEqual([[1], [2]]);
    expect(await codeOf(ann.execute('SELECT salary FROM pay FOR SYSTEM_TIME ALL'))).toBe('42501');
    expect(await codeOf(ann.execute('SELECT _to FROM pay FOR SYSTEM_TIME ALL'))).toBe('42501');
  });

  test("and a view's earlier query does not get its owner's rights", async () => {
    const { store, ann, rows } = await office('CREATE VIEW v AS SELECT id FROM pay; GRANT SELECT ON v TO ann');
    const sql = `SELECT * FROM v FOR SYSTEM_TIME AS OF ${store.snapshot().position}`;
    await store.execute("COMMENT ON VIEW v IS 'the same query'");
    expect(await rows(sql)).toEqual([[1], [2]]);
    await store.execute('CREATE OR REPLACE VIEW v AS SELECT id FROM pay WHERE id = 1');
    expect(await codeOf(ann.execute(sql))).toBe('42501');
  });

  test('nor does the earlier body of a function in it', async () => {
    const define = (value) => `CREATE OR REPLACE FUNCTION f() RETURNS int SECURITY DEFINER RETURN ${value}`;
    const { store, ann, rows } = await office(`${define(7002)}; CREATE VIEW v AS SELECT f(); GRANT SELECT ON v TO ann`);
    const sql = `SELECT * FROM v FOR SYSTEM_TIME AS OF ${store.snapshot().position}`;
    expect(await rows(sql)).toEqual([[7002]]);
    await store.execute(define(0));
    expect(await codeOf(ann.execute(sql))).toBe('42501');
  });

  test('in _log and _commits too', async () => {
    const { store, rows } = await office();
    expect(await rows('SELECT * FROM _log')).toEqual([]);
    expect(await rows('SELECT * FROM _commits')).toEqual([]);
    await store.execute('UPDATE pay SET salary = salary + 10; GRANT SELECT (id, name) ON pay TO ann');
    expect(await rows('SELECT type, after, description FROM _log')).toEqual([
      ['insert', { id: 1, name: 'a' }, 'insert in pay'],
      ['insert', { id: 2, name: 'b' }, 'insert in pay'],
    ]);
    expect(await rows('SELECT records FROM _commits')).toEqual([[2]]);
    await store.execute('DROP TABLE pay');
    expect(await rows('SELECT * FROM _log')).toEqual([]);
  });
});

test("the command's excerpt of a statement hides its password", () => {
  expect(excerpt("CREATE USER ann PASSWORD 'sesame';", 0)).toBe("  CREATE USER ann PASSWORD '********\n  ^\n");
  expect(excerpt('CREATE USER ann PASSWORD\nsesame;', 25)).toBe('  *******\n  ^\n');
});

test('printed owners and grants make the same rights again', async () => {
  const objects = `CREATE ROLE "b b"; CREATE ROLE cy; CREATE SCHEMA s; CREATE TABLE s.t (id serial, "a b" int);
    CREATE VIEW v AS TABLE pay; CREATE DOMAIN d AS int`;
  const [{ store }, { store: copy }] = [await office(objects), await office(objects)];
  await store.execute(`
    GRANT staff TO cy WITH ADMIN OPTION, SET FALSE; ALTER TABLE s.t OWNER TO ann; ALTER SCHEMA s OWNER TO cy;
    REVOKE DELETE ON s.t FROM ann; GRANT UPDATE ("a b") ON s.t TO PUBLIC; GRANT USAGE ON s.t_id_seq TO cy;
    GRANT SELECT ON v TO "b b" WITH GRANT OPTION; GRANT SELECT ON v TO cy GRANTED BY "b b";
    REVOKE USAGE ON DOMAIN d FROM PUBLIC; GRANT CREATE ON SCHEMA public TO staff`);
  const catalog = catalogOf(store);
  await copy.execute(printAccess(catalog.catalog.all(), { names: new Names(catalog, []), library }).join(';\n'));
  const rights = (of) =>
    catalogOf(of)
      .catalog.all()
      .map(({ name, owner, grants, memberOf }) => ({ name, owner, memberOf, grants: new Set(grants) }));
  expect(rights(copy)).toEqual(rights(store));
  expect(catalogOf(copy).get(publicSchemaId, 'schema').grants).toHaveLength(4);
});
