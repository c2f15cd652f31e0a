import { execFileSync } from 'node:child_process';
import { setTimeout as sleep, setImmediate as turn } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { limits } from '../../src/common/limits.ts';
import { ConflictError, open } from '../../src/index.ts';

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

describe('replay', () => {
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
    ['too many statements', Array(limits.replayStatements + 1).fill(deposit), deposit],
    ['too many rows shown', [deposit, `SELECT generate_series(0, ${limits.replayValues})`], deposit],
    ['too much work', [deposit, 'SELECT count(*) FROM generate_series(1, 2000000)'], deposit],
  ])('is not tried or finished after %s', async ([, statements, rival]) => {
    const store = await bank();
    expect([(await race(store, statements, rival)).outcome, balance(store)]).toEqual(['40001', '101']);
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
});

test('near the limit of the heap, statements fail with 53200 and the store goes on', () => {
  const program = `
    import { open } from ${JSON.stringify(new URL('../../src/index.ts', import.meta.url).href)};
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
  const args = ['--max-old-space-size=128', '--import=tsx', '--input-type=module', '--eval', program];
  const [codes, hint, any] = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  expect([codes, any]).toEqual([['53200', '53200', '53200'], true]);
  expect(hint).toContain('--max-old-space-size=256');
});
