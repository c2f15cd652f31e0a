/** What test/scripts/temporary.sql cannot show with one session: the log, other sessions, and running again. */
import { readFileSync } from 'node:fs';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { commandsOf } from '../../src/level4/engine.ts';
import { SessionState } from '../../src/level4/session-state.ts';
import { scratchPath } from '../support/command.ts';
import { watchContention } from '../support/contention.ts';
import { startServer } from '../support/wire-client.ts';

const accounts = 'CREATE TABLE account (id int PRIMARY KEY, balance int); INSERT INTO account VALUES (1, 10), (2, 20)';

async function opened(sql = accounts, path = undefined) {
  const store = await open(path);
  onTestFinished(() => store.close());
  await store.execute(sql);
  return store;
}

async function rowsOf(session, sql) {
  return (await session.execute(sql, [], { rows: 'array' })).rows;
}

async function connected(address) {
  const client = new pg.Client(address);
  client.on('error', () => undefined);
  await client.connect();
  onTestFinished(() => client.end());
  return client;
}

const everyKind = `
  CREATE TYPE pg_temp.secret_mood AS ENUM ('secret');
  CREATE TEMP TABLE secret (id serial PRIMARY KEY, m secret_mood DEFAULT 'secret' CHECK (m IS NOT NULL), note text UNIQUE);
  CREATE VIEW secret_view AS SELECT * FROM secret;
  CREATE FUNCTION pg_temp.secret_trigger() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
  CREATE TRIGGER secret BEFORE INSERT ON secret FOR EACH ROW EXECUTE FUNCTION pg_temp.secret_trigger();
  INSERT INTO secret (note) VALUES ('secret 1'), ('secret 2');
  ALTER SEQUENCE secret_id_seq RESTART 50;
  UPDATE secret SET id = DEFAULT;`;

describe('the log', () => {
  test('has the records, positions and ids that it would have without them', async () => {
    const play = async (temporary: (sql: string) => string) => {
      const path = scratchPath();
      const store = await opened(accounts, path);
      const session = store.session();
      await session.execute(`BEGIN; CREATE TABLE early (n serial); ${temporary(everyKind)} INSERT INTO early DEFAULT VALUES;
        ${temporary("INSERT INTO secret (note) VALUES ('secret 3');")} INSERT INTO early DEFAULT VALUES;
        UPDATE early SET n = n + 5; ${temporary('DELETE FROM secret WHERE id = 50;')} DELETE FROM early WHERE n = 6; COMMIT`);
      await session.execute(
        `${temporary('TRUNCATE secret;')} CREATE TABLE late (n int); INSERT INTO late SELECT n FROM early`,
      );
      await store.close();
      const again = await open(path);
      onTestFinished(() => again.close());
      const query = (sql) => again.snapshot().query(sql);
      expect(readFileSync(path, 'latin1')).not.toContain('secret');
      const oids = query('SELECT oid, relname FROM pg_class WHERE oid >= 16384 ORDER BY 1');
      const log = query('SELECT * FROM _log').map((row) =>
        JSON.stringify(row, (key, value) =>
          value instanceof Date || key === 'time' ? 0 : typeof value === 'bigint' ? `${value}` : value,
        ),
      );
      return { oids, log, late: query('SELECT * FROM late'), length: again.snapshot().position };
    };
    const [withThem, without] = [await play((sql) => sql), await play(() => '')];
    expect(withThem).toEqual(without);
    expect(withThem.late).toEqual([{ n: 7 }]);
  });

  test('gets no commit for them, and no snapshot holds them', async () => {
    const store = await opened();
    const before = store.snapshot();
    const session = store.session();
    await session.execute(everyKind);
    await session.execute("SELECT nextval('secret_id_seq')");
    expect(store.snapshot().position).toBe(before.position);
    await session.execute('INSERT INTO account SELECT id, 0 FROM secret');
    expect([...before.diff(store.snapshot())]).toHaveLength(2);
    expect(store.snapshot().query("SELECT FROM pg_class WHERE relname ~ 'secret'")).toEqual([]);
    expect(JSON.stringify(store.snapshot().query('SELECT reads, writes FROM _conflicts'))).not.toMatch(/secret|\d{6}/);
  });

  test('gets keys that no temporary type has had a say in', async () => {
    const store = await opened(`CREATE TABLE t (a int);
      CREATE FUNCTION f(a int) RETURNS text IMMUTABLE LANGUAGE plpgsql AS 'BEGIN RETURN a::shadow; END'`);
    const session = store.session();
    await session.execute('CREATE DOMAIN pg_temp.shadow AS text');
    expect(await rowsOf(session, 'SELECT f(1)')).toEqual([['1']]);
    await expect(session.execute('INSERT INTO t VALUES (1); CREATE INDEX ON t (f(a))')).rejects.toThrow(
      'its body names the type shadow',
    );
    expect(store.snapshot().query('SELECT * FROM t')).toEqual([]);
  });
});

describe('other sessions', () => {
  test('have their own, under the same names, and wait for no lock on them', async () => {
    const { address } = await startServer(accounts);
    const clients = [await connected(address), await connected(address)];
    for (const [i, client] of clients.entries()) {
      await client.query(
        "SET lock_timeout = '2s'; CREATE TEMP TABLE t (id int PRIMARY KEY, n int); INSERT INTO t VALUES (1, 0)",
      );
      await client.query(`BEGIN; LOCK t NOWAIT; SELECT * FROM t FOR UPDATE NOWAIT; UPDATE t SET n = ${i}; INSERT INTO t VALUES (2, ${i});
        CREATE INDEX ON t (n)`);
      expect((await client.query("SELECT FROM pg_locks WHERE locktype <> 'virtualxid'")).rows).toEqual([]);
    }
    for (const [i, client] of clients.entries()) {
      await client.query('COMMIT');
      expect((await client.query('SELECT n FROM t')).rows).toEqual([{ n: i }, { n: i }]);
    }
    const third = await connected(address);
    await expect(third.query('SELECT * FROM t')).rejects.toMatchObject({ code: '42P01' });
    expect((await third.query("SELECT FROM pg_namespace WHERE nspname ~ 'temp'")).rows).toEqual([]);
  });

  test('can all make a function in pg_temp beside their writes, as Sequelize does', async () => {
    const { address } = await startServer('CREATE TABLE person (id serial PRIMARY KEY, name text UNIQUE)');
    const clients = await Promise.all(Array.from({ length: 10 }, () => connected(address)));
    const inStep = (sql: (i: number) => string) => Promise.all(clients.map((client, i) => client.query(sql(i))));
    await inStep((i) => `BEGIN; SELECT * FROM person WHERE name = 'p${i}'`);
    const results = await inStep(
      (
        i,
      ) => `CREATE OR REPLACE FUNCTION pg_temp.testfunc(OUT response person, OUT sequelize_caught_exception text) RETURNS RECORD AS $f$
        BEGIN INSERT INTO person (id, name) VALUES (DEFAULT, 'p${i}') RETURNING * INTO response;
        EXCEPTION WHEN unique_violation THEN GET STACKED DIAGNOSTICS sequelize_caught_exception = PG_EXCEPTION_DETAIL; END $f$ LANGUAGE plpgsql;
        SELECT (testfunc.response).id, (testfunc.response).name, testfunc.sequelize_caught_exception FROM pg_temp.testfunc();
        DROP FUNCTION IF EXISTS pg_temp.testfunc();`,
    );
    await inStep(() => 'COMMIT');
    expect(results.map((each) => each[1].rows[0].name)).toEqual(clients.map((_, i) => `p${i}`));
    expect((await clients[0].query('SELECT count(*)::int FROM person')).rows).toEqual([{ count: 10 }]);
  });

  test('cannot refuse a transaction that writes only temporary data', async () => {
    const store = await opened();
    const session = store.session();
    await session.execute('BEGIN; CREATE TEMP TABLE t AS SELECT * FROM account; SELECT * FROM account');
    await store.execute('DROP TABLE account');
    await session.execute('INSERT INTO t SELECT * FROM account; COMMIT');
    expect(await rowsOf(session, 'SELECT sum(balance)::int FROM t')).toEqual([[60]]);
  });

  test.each([
    ['DROP TABLE account', ['v', 'vv']],
    ['ALTER TABLE account DROP balance', ['v', 'vv']],
    ['ALTER TABLE account ALTER balance TYPE text', ['v', 'vv']],
    ['ALTER TABLE account ALTER balance TYPE bigint', ['v', 'vv']],
    ['ALTER TABLE account RENAME balance TO b; ALTER TABLE account ADD c int; ALTER TABLE account RENAME TO a', []],
    ['DROP TYPE mood CASCADE', ['part', 'part.id', 't.m', 't.p', 't_m_idx', 't_m_idx.m']],
    ["ALTER TYPE mood ADD VALUE 'new' BEFORE 'ok'", []],
    ["ALTER TYPE mood RENAME VALUE 'ok' TO 'fine'", ['part', 'part.id']],
    ['ALTER TYPE pair DROP ATTRIBUTE a', ['t.p']],
    ['DROP FUNCTION twice', ['t_twice_idx', 't_twice_idx.twice']],
    ['CREATE OR REPLACE FUNCTION twice(n int) RETURNS int IMMUTABLE RETURN 0', ['t_twice_idx', 't_twice_idx.twice']],
    ['DROP SEQUENCE s', []],
    ['DROP ROLE ann', []],
  ])('may %s, and what cannot stay goes', async (change, lost) => {
    const store = await opened(`${accounts}; CREATE TYPE mood AS ENUM ('ok'); CREATE TYPE pair AS (a int, m mood);
      CREATE SEQUENCE s; CREATE FUNCTION twice(n int) RETURNS int IMMUTABLE RETURN 2 * n; CREATE ROLE ann`);
    const session = store.session();
    await session.execute(`CREATE TEMP TABLE t (id int PRIMARY KEY, n int DEFAULT nextval('s'), m mood, p pair[]);
      CREATE INDEX ON t (m); CREATE INDEX ON t (twice(id)); GRANT SELECT ON t TO ann;
      CREATE INDEX part ON t (id) WHERE m = 'ok';
      INSERT INTO t VALUES (1, 1, 'ok', ARRAY[(1, 'ok')::pair]);
      CREATE TEMP VIEW v AS SELECT balance FROM account; CREATE VIEW vv AS SELECT * FROM v`);
    const listing = `SELECT relname::text, relacl::text FROM pg_class WHERE relpersistence = 't' UNION ALL
      SELECT relname || '.' || attname, NULL FROM pg_class c JOIN pg_attribute ON attrelid = c.oid
      WHERE relpersistence = 't' AND relkind <> 'v' AND attnum > 0 ORDER BY 1`;
    const names = async () => (await rowsOf(session, listing)).map(([name]) => name);
    const before = await names();
    await store.execute(change);
    const after = await names();
    expect(before.filter((name) => !after.includes(name))).toEqual(lost);
    await session.execute('INSERT INTO t (id) VALUES (2)');
    expect(await rowsOf(session, 'SELECT id, t::text IS NOT NULL FROM t')).toEqual([
      [1, true],
      [2, true],
    ]);
    if (!lost.includes('v')) expect(await rowsOf(session, 'SELECT * FROM vv')).toEqual([[10], [20]]);
  });

  test('cause a warning when they take one away', async () => {
    const { address } = await startServer(accounts);
    const [one, other] = [await connected(address), await connected(address)];
    const notices = [];
    one.on('notice', ({ message }) => notices.push(message));
    await one.query('CREATE TEMP VIEW v AS SELECT * FROM account');
    await other.query('DROP TABLE account');
    for (let i = 0; i < 3; i++) await one.query('SELECT 1');
    expect(notices).toEqual([expect.stringContaining('temporary view v has been dropped')]);
  });
});

describe('a transaction that runs again', () => {
  const transfer =
    'BEGIN; UPDATE account SET balance = balance + 1 WHERE id = 1; INSERT INTO seen (n) SELECT balance FROM account';

  test('keeps the rows of its re-execution', async () => {
    const contention = watchContention();
    const store = await opened();
    const session = store.session();
    await session.execute('CREATE TEMP TABLE seen (id serial, n int); INSERT INTO seen (n) VALUES (0)');
    await session.execute(transfer);
    await store.execute('UPDATE account SET balance = balance + 100');
    await session.execute('COMMIT');
    expect(contention.reexecutionsAccepted).toBe(1);
    expect(await rowsOf(session, 'SELECT * FROM seen')).toEqual([
      [1, 0],
      [2, 111],
      [3, 120],
    ]);
  });

  test('keeps none if it loses', async () => {
    const store = await opened();
    const session = store.session();
    await session.execute('CREATE TEMP TABLE seen (n int)');
    await session.execute(`${transfer}; SELECT * FROM seen; CREATE TEMP TABLE more (n int)`);
    await store.execute('UPDATE account SET balance = balance + 100');
    await expect(session.execute('COMMIT')).rejects.toMatchObject({ code: '40001' });
    expect(await rowsOf(session, "SELECT count(*)::int, to_regclass('more') FROM seen")).toEqual([[0, null]]);
  });

  test('keeps those of a retry, with no gap in a sequence', async () => {
    const store = await opened(accounts, scratchPath());
    const session = store.session();
    await session.execute('CREATE TEMP TABLE seen (id serial, n int)');
    const rewinds = vi.spyOn(SessionState.prototype, 'rewind');
    onTestFinished(() => rewinds.mockRestore());
    // The first is still waiting for its flush when the second takes its snapshot.
    await Promise.all([
      store.execute('UPDATE account SET balance = balance + 100'),
      session.execute(`DO 'BEGIN INSERT INTO seen (n) SELECT balance FROM account; DELETE FROM account WHERE id = 2; END';
        CREATE TEMP TABLE more AS SELECT * FROM account`),
    ]);
    expect(rewinds.mock.contexts.filter(({ processId }) => processId > 0)).toHaveLength(2);
    expect(await rowsOf(session, 'SELECT * FROM seen')).toEqual([
      [1, 110],
      [2, 120],
    ]);
    expect(await rowsOf(session, 'SELECT * FROM more')).toEqual([[1, 110]]);
  });

  test.each([
    ['installing its records again', 'CREATE TABLE other (a int); UPDATE account SET balance = 21 WHERE id = 2', 11],
    ['re-executing it', 'UPDATE account SET balance = balance + 1', 12],
  ])('is refreshed by %s, with its savepoints', async (_, change, expected) => {
    const { address } = await startServer(accounts);
    const [one, other] = [await connected(address), await connected(address)];
    await one.query('CREATE TEMP TABLE seen (n int); INSERT INTO seen VALUES (0)');
    await one.query(`BEGIN; INSERT INTO seen SELECT balance FROM account WHERE id = 1; INSERT INTO account VALUES (3, 0);
      UPDATE seen SET n = n + 1; SAVEPOINT p; DELETE FROM seen`);
    await other.query(change);
    expect((await one.query('SELECT balance FROM account WHERE id = 2 FOR UPDATE')).rows).toEqual([{ balance: 21 }]);
    await one.query('ROLLBACK TO p; COMMIT');
    expect((await one.query('SELECT n FROM seen')).rows).toEqual([{ n: 1 }, { n: expected }]);
  });

  test('is not refreshed past the loss of an object that it may have changed', async () => {
    const { address } = await startServer(`${accounts}; CREATE TABLE doomed (a int)`);
    const [one, other] = [await connected(address), await connected(address)];
    await one.query('CREATE TEMP VIEW v AS SELECT * FROM doomed');
    await one.query('BEGIN; DISCARD TEMP');
    await other.query('DROP TABLE doomed');
    await one.query('UPDATE account SET balance = 0 WHERE id = (SELECT id FROM account WHERE id = 1 FOR UPDATE)');
    expect((await one.query('COMMIT')).command).toBe('COMMIT');
  });
});

describe('the library', () => {
  const scratch = 'CREATE TEMP TABLE t (id serial, n int); INSERT INTO t (n) SELECT balance FROM account';

  test('keeps them until transact or execute ends', async () => {
    const store = await opened();
    for (const id of [3, 4]) {
      await store.transact((tx) => {
        tx.execute(scratch);
        expect(() => tx.execute('INSERT INTO t (n) VALUES (1); SELECT 1 / 0')).toThrow('division by zero');
        tx.execute('INSERT INTO account SELECT $1, sum(n) FROM t', [id]);
      });
    }
    expect(await rowsOf(store, `${scratch}; SELECT * FROM t`)).toEqual([
      [1, 10],
      [2, 20],
      [3, 30],
      [4, 60],
    ]);
    await expect(store.execute('SELECT * FROM t')).rejects.toMatchObject({ code: '42P01' });
  });

  test('refuses them in a value', async () => {
    const store = await opened();
    for (const value of [store.snapshot(), store.begin()]) {
      expect(() => value.with(scratch)).toThrow('a temporary object in a database value is not supported');
      expect(() => value.query(scratch)).toThrow(expect.objectContaining({ code: '25006' }));
    }
  });

  test('allows them on a read-only store, and nothing else', async () => {
    const path = scratchPath();
    const writer = await opened(accounts, path);
    const store = await open(path, { readOnly: true });
    onTestFinished(() => store.close());
    const session = store.session();
    await session.execute(`DROP TABLE IF EXISTS t; ${scratch}`);
    await session.execute(
      `${everyKind} CREATE TEMP TABLE u AS SELECT * FROM t; TRUNCATE secret; DROP VIEW secret_view`,
    );
    expect(await rowsOf(session, 'SELECT * FROM u')).toEqual([
      [1, 10],
      [2, 20],
    ]);
    expect(await store.transact((tx) => tx.execute(scratch).count)).toBe(2);
    expect((await store.execute(scratch)).count).toBe(2);
    for (const sql of [
      'CREATE TABLE account (a int)',
      'CREATE TABLE p AS SELECT * FROM t',
      'CREATE TEMP TABLE w AS WITH d AS (DELETE FROM account RETURNING *) SELECT * FROM d',
      'CREATE INDEX ON account (balance)',
      'ALTER TABLE account ADD n serial',
      'TRUNCATE t, account',
      'DROP TABLE account',
      'DELETE FROM account',
    ]) {
      await expect(session.execute(sql), sql).rejects.toMatchObject({ code: '25006' });
    }
    expect(store.snapshot().position).toBe(writer.snapshot().position);
  });

  test('takes the right TEMPORARY', async () => {
    const session = (await opened('CREATE ROLE ann')).session();
    await session.execute('SET ROLE ann; CREATE TEMP TABLE t (id serial); INSERT INTO t DEFAULT VALUES; DISCARD TEMP');
    await session.execute('RESET ROLE; REVOKE TEMPORARY ON DATABASE varve FROM PUBLIC; SET ROLE ann');
    await expect(session.execute('CREATE TEMP TABLE t (a int)')).rejects.toMatchObject({ code: '42501' });
  });
});

test("a SECURITY DEFINER routine takes its caller's temporary objects last, and its own first", async () => {
  const definer = 'SECURITY DEFINER SET search_path = public LANGUAGE plpgsql';
  const store = await opened(`${accounts}; CREATE ROLE ann;
    CREATE FUNCTION look() RETURNS text ${definer} AS 'BEGIN RETURN concat_ws(''/'', (SELECT count(*) FROM account),
      (SELECT count(*) > 0 FROM pg_roles), ''(1,2)''::account, (SELECT n FROM argument)); END';
    CREATE FUNCTION own() RETURNS bigint ${definer} AS
      'BEGIN CREATE TEMP TABLE account (a int) ON COMMIT DROP; RETURN (SELECT count(*) FROM account); END'`);
  const session = store.session();
  await session.execute(
    'SET ROLE ann; CREATE TEMP TABLE pg_roles (a int); CREATE TEMP TABLE argument AS SELECT 7 AS n',
  );
  for (const planted of ['TABLE pg_temp.account (a int)', 'DOMAIN pg_temp.account AS int']) {
    await session.execute(`BEGIN; CREATE ${planted}`);
    expect(await rowsOf(session, 'SELECT look(), count(*)::int FROM pg_roles')).toEqual([['2/t/(1,2)/7', 0]]);
    await session.execute('ROLLBACK');
  }
  expect(await rowsOf(session, 'SELECT own()::int')).toEqual([[0]]);
});

test('plans stay warm, and are shared again once the last temporary object has gone', async () => {
  const store = await opened();
  const session = store.session();
  const { plans } = commandsOf('SELECT balance FROM account WHERE id = 2')[0];
  const made = vi.spyOn(plans, 'set');
  const planCount = async () => {
    await session.execute('SELECT balance FROM account WHERE id = 2');
    return made.mock.calls.length;
  };
  expect(await planCount()).toBe(1);
  await session.execute('CREATE TEMP TABLE t (a int) ON COMMIT DELETE ROWS');
  for (let i = 0; i < 3; i++) {
    expect(await planCount()).toBe(2);
    await session.execute('INSERT INTO t VALUES (1); UPDATE account SET balance = balance + 1');
    await store.execute('UPDATE account SET balance = balance + 1');
  }
  await session.execute('DROP TABLE t');
  expect(await planCount()).toBe(2);
});
