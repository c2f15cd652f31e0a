import { execFileSync } from 'node:child_process';
import { rmSync, statSync } from 'node:fs';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { limits } from '../../src/common/limits.ts';
import { ConflictError, open } from '../../src/index.ts';
import { Priority } from '../../src/txn/priority.ts';
import { scratchFile } from './fixtures.ts';

async function bank() {
  const store = await open();
  await store.execute(`
    CREATE TABLE account (id int PRIMARY KEY, balance numeric NOT NULL CHECK (balance >= 0));
    CREATE TABLE entry (id serial PRIMARY KEY, token uuid, at timestamptz, began timestamptz);
    INSERT INTO account VALUES (1, 100), (2, 100)`);
  return store;
}

const deposit = 'UPDATE account SET balance = balance + 1 WHERE id = 1';
const balance = (store) => store.snapshot().query('SELECT balance FROM account WHERE id = 1')[0].balance;

/** Runs statements in a session, lets another commit in between, and gives COMMIT's SQLSTATE or 'committed'. */
async function race(store, statements, rival = deposit) {
  const session = store.session();
  const results = [];
  for (const sql of ['BEGIN', ...statements]) results.push(await session.execute(sql).catch((error) => error.code));
  await store.execute(rival);
  const outcome = await session.execute('COMMIT').then(
    () => 'committed',
    (error) => error.code,
  );
  return { outcome, results: results.slice(1), session };
}

describe('re-execution', () => {
  test('commits a transaction that was shown nothing that changed', async () => {
    const store = await bank();
    expect((await race(store, [deposit, 'SELECT balance FROM account WHERE id = 2'])).outcome).toBe('committed');
    expect(balance(store)).toBe('102');
  });

  test.for([
    ['a row', [`${deposit} RETURNING balance`], deposit],
    ['a count', ['UPDATE account SET balance = 0 WHERE balance = 100'], deposit],
    [
      'the scale of a number',
      ['SELECT balance FROM account WHERE id = 2', deposit],
      'UPDATE account SET balance = 100.0 WHERE id = 2',
    ],
    [
      'an error',
      ['SAVEPOINT s', 'UPDATE account SET balance = balance - 101 WHERE id = 1', 'ROLLBACK TO s', deposit],
      deposit,
    ],
    [
      'the lack of an error',
      ['UPDATE account SET balance = balance - 100 WHERE id = 1'],
      'UPDATE account SET balance = 5 WHERE id = 1',
    ],
    [
      'a setting taken from a row',
      ["SELECT FROM account WHERE id = 1 AND set_config('a.b', balance::text, false) <> ''", deposit],
      deposit,
    ],
  ])('reports the conflict when %s would differ', async ([, statements, rival]) => {
    expect((await race(await bank(), statements, rival)).outcome).toBe('40001');
  });

  test('undoes what the first run undid, and repeats its errors', async () => {
    const store = await bank();
    const statements = [deposit, 'SAVEPOINT s', deposit, 'INSERT INTO account VALUES (2, 0)', 'ROLLBACK TO s', deposit];
    const { outcome, results } = await race(store, statements);
    expect([results[3], outcome, balance(store)]).toEqual(['23505', 'committed', '103']);
  });

  test('reuses times, random numbers and counters', async () => {
    const store = await bank();
    const insert = 'INSERT INTO entry VALUES (DEFAULT, gen_random_uuid(), clock_timestamp(), now()) RETURNING *';
    const rival = `INSERT INTO entry DEFAULT VALUES; SELECT count(*) FROM generate_series(1, 200000); ${deposit}`;
    const { outcome, results } = await race(store, [insert, "SELECT currval('entry_id_seq')", deposit], rival);
    expect(outcome).toBe('committed');
    expect(store.snapshot().query('SELECT * FROM entry WHERE id = 1')).toEqual(results[0].rows);
    expect((await store.execute("SELECT nextval('entry_id_seq') AS id")).rows).toEqual([{ id: 3 }]);
  });

  test.for([
    ['its own schema change', [deposit, 'CREATE TABLE other (a int)'], deposit],
    ["another's schema change", [deposit], `${deposit}; CREATE TABLE other (a int)`],
    ['too many statements', Array(limits.journalStatements + 1).fill(deposit), deposit],
    ['too many rows shown', [deposit, `SELECT generate_series(0, ${limits.journalValues})`], deposit],
    ['too much work', [deposit, 'SELECT count(*) FROM generate_series(1, 2000000)'], deposit],
  ])('is not tried or finished after %s', async ([, statements, rival]) => {
    const store = await bank();
    expect([(await race(store, statements, rival)).outcome, balance(store)]).toEqual(['40001', '101']);
  });

  test('reuses seeded random numbers', async () => {
    const store = await bank();
    const insert = 'INSERT INTO account VALUES (3, random())';
    const session = store.session();
    await session.execute('SELECT setseed(0.5)');
    await session.execute(`BEGIN; ${insert}; ${deposit}`);
    await store.execute(deposit);
    await session.execute('COMMIT');
    const { rows } = await store.execute('SELECT setseed(0.5); SELECT random()::numeric AS balance');
    expect(store.snapshot().query('SELECT balance FROM account WHERE id = 3')).toEqual(rows);
  });

  const ifRaised = (action) =>
    `DO $$ BEGIN IF (SELECT balance FROM account WHERE id = 1) > 100 THEN ${action}; END IF; ${deposit}; END $$`;

  test('leaves currval as the run that committed left it', async () => {
    const statements = ["SELECT nextval('entry_id_seq')", ifRaised('INSERT INTO entry DEFAULT VALUES')];
    const { outcome, session } = await race(await bank(), statements);
    const { rows } = await session.execute("SELECT id, currval('entry_id_seq') FROM entry");
    expect([outcome, rows]).toEqual(['committed', [{ id: 2, currval: 2 }]]);
  });

  const copyAsOf = (point) =>
    `INSERT INTO account SELECT 3, balance FROM account FOR SYSTEM_TIME AS OF ${point} WHERE id = 1`;

  test.for([
    ['AS OF the present', [copyAsOf("'2999-01-01'")]],
    ['AS OF a point that comes from a row', [copyAsOf('(SELECT max(_version) FROM account)')]],
    ['a prepared AS OF', [`PREPARE p AS ${copyAsOf("'2999-01-01'")}`, 'EXECUTE p']],
    ['an advisory lock', [`DO $$ BEGIN IF pg_try_advisory_xact_lock(1) THEN ${deposit}; END IF; END $$`]],
    ['an advisory lock that only the re-execution wants', [ifRaised('PERFORM pg_advisory_xact_lock(1)')]],
    ['DISCARD SEQUENCES', [deposit, 'DISCARD SEQUENCES']],
  ])('cannot be sure of %s', async ([, statements]) => {
    expect((await race(await bank(), statements)).outcome).toBe('40001');
  });

  test.for([
    ['fail', "RAISE 'too much'", 'P0001'],
    ['take too long', 'PERFORM count(*) FROM generate_series(1, 2000000)', '40001'],
  ])('commits nothing if its deferred checks %s', async ([, action, code]) => {
    const store = await bank();
    await store.execute(`
      CREATE FUNCTION audit() RETURNS trigger LANGUAGE plpgsql AS
        $$ BEGIN IF NEW.balance > 101 THEN ${action}; END IF; RETURN NULL; END $$;
      CREATE CONSTRAINT TRIGGER audit AFTER UPDATE ON account INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION audit()`);
    expect([(await race(store, [deposit])).outcome, balance(store)]).toEqual([code, '101']);
  });

  test('spares transact a second call of its function, and is not for store.commit', async () => {
    const store = await bank();
    const tx = store.begin().with(deposit);
    let calls = 0;
    await store.transact(async (scope) => {
      calls++;
      scope.execute(deposit);
      await store.execute(deposit);
    });
    expect([calls, balance(store)]).toEqual([1, '102']);
    await expect(store.commit(tx)).rejects.toThrow(ConflictError);
  });
});

test('a statement that runs again inside its commit finds the session as it was', async () => {
  const store = await open(scratchFile());
  await store.execute('CREATE SEQUENCE s; CREATE TABLE t (n int, seen int); INSERT INTO t VALUES (0)');
  const session = store.session();
  await session.execute("SELECT nextval('s')");
  await Promise.all([
    store.execute('UPDATE t SET n = n + 1'),
    session.execute(`DO $$ BEGIN
      UPDATE t SET n = n + 1, seen = currval('s'); PERFORM nextval('s'), pg_advisory_lock(1); END $$`),
  ]);
  expect(store.snapshot().query('TABLE t')).toEqual([{ n: 2, seen: 1 }]);
  await session.execute('SELECT pg_advisory_unlock(1)');
  expect((await store.session().execute('SELECT pg_try_advisory_lock(1) AS free')).rows).toEqual([{ free: true }]);
  await store.close();
});

describe('priority', () => {
  const slowly = (wait) => async (tx) => {
    const [row] = tx.query('SELECT balance FROM account WHERE id = 1');
    await wait();
    tx.execute('UPDATE account SET balance = $1::numeric + 1 WHERE id = 1', [row.balance]);
  };

  test('lets a slow transaction through a stream of quick ones', async () => {
    const store = await bank();
    let [done, deposits] = [false, 0];
    const stream = (async () => {
      for (; !done; deposits++) await store.execute(deposit).then(() => turn());
    })();
    await store
      .transact(
        slowly(() => sleep(5)),
        { retries: 20 },
      )
      .finally(() => {
        done = true;
      });
    await stream;
    expect(balance(store)).toBe(String(101 + deposits));
  });

  test('lets each of a crowd through within a few retries', async () => {
    const store = await bank();
    await Promise.all(Array.from({ length: 100 }, () => store.transact(slowly(turn), { retries: 12 })));
    expect(balance(store)).toBe('200');
  });

  test('ends by itself if its holder waits for a commit that it holds back', async () => {
    const store = await bank();
    await expect(
      store.transact(
        slowly(() => store.execute(deposit)),
        { retries: 4 },
      ),
    ).rejects.toThrow(ConflictError);
    expect(balance(store)).toBe('105');
  });

  test('passes over one that has come first but never returns to take its turn', async () => {
    const priority = new Priority({ sleep: () => turn() }, () => undefined);
    const [holder, absent, last] = [{}, {}, {}];
    expect([await priority.wait(holder, 0), await priority.wait(absent, 0)]).toEqual([true, false]);
    const waiting = priority.wait(last, Infinity);
    priority.leave(holder);
    expect(await waiting).toBe(true);
  });
});

/** What a program, which has `open`, prints as JSON. */
function runWith(flags, body) {
  const program = `import { open } from ${JSON.stringify(new URL('../../src/index.ts', import.meta.url).href)};${body}`;
  const args = [...flags, '--import=tsx', '--input-type=module', '--eval', program];
  return JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
}

test('a log that is too large for the heap opens without side files, even if it is one commit', async () => {
  const path = scratchFile();
  const store = await open(path);
  // Nulls take much more room in the heap than in the log.
  await store.execute(`CREATE TABLE t (${Array.from({ length: 400 }, (_, i) => `c${i} int`)})`);
  await store.execute('INSERT INTO t (c0) SELECT generate_series(1, 25000)');
  const { position } = store.snapshot();
  await store.close();
  rmSync(`${path}.cache`, { recursive: true });
  const program = `
    process.removeAllListeners('warning');
    const store = await open(${JSON.stringify(path)});
    console.log(store.snapshot().query('SELECT sum(c0) FROM t')[0].sum);
    await store.close();`;
  expect(runWith(['--max-old-space-size=64', '--max-semi-space-size=32'], program)).toBe((25000 * 25001) / 2);
  expect(statSync(path).size).toBe(position);
});

test('near the limit of the heap, statements fail with 53200 and the store goes on', () => {
  const program = `
    const store = await open();
    await store.execute('CREATE TABLE t (id serial PRIMARY KEY, note text)');
    const fill = 'INSERT INTO t (note) SELECT repeat($2, 200) || n FROM generate_series(1, $1::int) n';
    const refusal = async (work) => { try { for (;;) await work(); } catch (error) { return error; } };
    const errors = [
      await refusal(() => store.execute(fill, [1e8, 'a'])),
      await refusal(() => store.execute('SELECT n FROM generate_series(1, 100000000) n ORDER BY n DESC')),
      await refusal(() => store.execute(fill, [500, 'b'])),
    ];
    const [{ any }] = store.snapshot().query('SELECT count(*) > 10000 AS any FROM t');
    console.log(JSON.stringify([errors.map((error) => error.code), errors[0].hint, any]));`;
  const [codes, hint, any] = runWith(['--max-old-space-size=128'], program);
  expect([codes, any]).toEqual([['53200', '53200', '53200'], true]);
  expect(hint).toContain('--max-old-space-size=256');
});
