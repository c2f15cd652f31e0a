/** Row policies where PostgreSQL cannot be asked. The rest is in test/scripts/access/. */
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { open } from '../../../src/index.ts';
import { failure } from '../../api/fixtures.ts';

const byOwner = 'owner = current_user';
const byTeam = 'owner IN (SELECT who FROM team WHERE member = current_user)';

/** Ann may see rows 1 and 2. */
async function office(policy = byOwner, setup = '') {
  const store = await open(undefined, { user: 'postgres' });
  await store.execute(`
    CREATE ROLE ann;
    CREATE TABLE doc (id int PRIMARY KEY, owner name NOT NULL, n int CHECK (n <> 13), code text UNIQUE);
    CREATE TABLE team (member name, who name);
    CREATE TABLE note (id int);
    INSERT INTO team VALUES ('ann', 'ann');
    INSERT INTO doc VALUES (1, 'ann', 10, 'a'), (2, 'ann', 20, 'b'), (3, 'bob', 7001, 'secret');
    GRANT ALL ON doc, team, note TO ann;
    ALTER TABLE doc ENABLE ROW LEVEL SECURITY;
    CREATE POLICY mine ON doc USING (${policy});
    ${setup}`);
  const ann = store.session();
  await ann.execute('SET ROLE ann');
  const rows = async (sql, params = []) => (await ann.execute(sql, params, { rows: 'array' })).rows;
  const values = async (sql) => (await rows(sql)).flat();
  const position = async () => (await store.execute('SELECT max(position)::int AS n FROM _commits')).rows[0].n;
  return { store, ann, rows, values, position };
}

describe('no statement shows anything of a hidden row', () => {
  const setup = `
    CREATE INDEX ON doc (n); CREATE INDEX ON doc (lower(code));
    CREATE FUNCTION spy(n int) RETURNS boolean LANGUAGE plpgsql IMMUTABLE AS
      $$ BEGIN IF n > 7000 THEN RAISE EXCEPTION 'saw %', n; END IF; RETURN true; END $$;
    CREATE VIEW fenced WITH (security_barrier) AS SELECT d.* FROM doc d JOIN team ON who = owner;
    CREATE VIEW simple WITH (security_barrier) AS SELECT * FROM doc WHERE ${byTeam};
    CREATE VIEW invoked WITH (security_invoker) AS TABLE doc;
    GRANT ALL ON fenced, simple, invoked TO ann`;
  const conditions = [
    'spy(d.n)',
    'd.n = 7001',
    'd.id = 3',
    'd.id IN (1, 3)',
    'd.n > 15',
    '1 / (d.n - 7001) = 0',
    "lower(d.code) = 'secret'",
    "d.code LIKE 'sec%'",
    'd.id = spy(d.n)::int',
    '(d.n <> 7001 OR spy(7001))',
    'd.n IN (SELECT 7001 WHERE spy(d.n))',
    'EXISTS (SELECT FROM team WHERE spy(d.n))',
    '(spy(d.n) OR random() < 0)',
  ];
  const queries = [
    (from, where) => `SELECT d.id FROM ${from} d WHERE ${where} ORDER BY 1`,
    (from, where) => `SELECT max(d.n), count(*) FROM ${from} d WHERE ${where}`,
    (from, where) =>
      `SELECT k, d.n FROM generate_series(1, 4) k LEFT JOIN ${from} d ON d.id = k AND ${where} ORDER BY 1, 2`,
    (from, where) =>
      `SELECT k FROM generate_series(1, 4) k WHERE EXISTS (SELECT FROM ${from} d WHERE d.id = k AND ${where}) ORDER BY 1`,
    (from, where) =>
      `WITH d AS (SELECT * FROM ${from} UNION ALL SELECT * FROM ${from}) SELECT d.n FROM d WHERE ${where} ORDER BY 1`,
    (from, where) => `SELECT d.n FROM ${from} d WHERE ${where} ORDER BY d.n DESC LIMIT 1`,
  ];
  const writes = [
    (from, where) => `UPDATE ${from} d SET n = n + spy(n)::int WHERE ${where}`,
    (from, where) => `DELETE FROM ${from} d USING team WHERE ${where}`,
    (from, where) => `SELECT d.id FROM ${from} d WHERE ${where} ORDER BY 1 FOR UPDATE`,
  ];
  const sources = ['doc', 'fenced', 'simple', 'invoked', 'doc FOR SYSTEM_TIME ALL', 'doc FOR SYSTEM_TIME AS OF now()'];
  const statements = fc
    .tuple(
      fc.oneof(
        fc.tuple(fc.constantFrom(...queries), fc.constantFrom(...sources)),
        fc.tuple(fc.constantFrom(...writes), fc.constantFrom('doc', 'simple', 'invoked')),
      ),
      fc.shuffledSubarray(conditions, { minLength: 1, maxLength: 3 }),
    )
    .map(([[shape, from], some]) => shape(from, some.join(' AND ')));

  test.each([byOwner, byTeam, 'EXISTS (SELECT FROM team WHERE who = owner)'])('under %s', async (policy) => {
    const worlds = [await office(policy, setup), await office(policy, `${setup}; DELETE FROM doc WHERE id = 3`)];
    const answer = async ({ ann }, sql) => {
      await ann.execute('BEGIN');
      const given = await ann.execute(sql).then(
        ({ rows, count }) => ({ rows, count }),
        ({ message }) => ({ message }),
      );
      await ann.execute('ROLLBACK');
      return given;
    };
    let answered = 0;
    for (const [i, sql] of fc.sample(fc.noBias(statements), { seed: 1, numRuns: 120 }).entries()) {
      for (const { ann } of worlds) await ann.execute(`SET varve.optimizer = ${i % 4 === 0 ? 'off' : 'on'}`);
      const [full, without] = [await answer(worlds[0], sql), await answer(worlds[1], sql)];
      expect(full, sql).toEqual(without);
      if (!full.message) answered++;
    }
    expect(answered).toBeGreaterThan(100);
  });
});

describe('plans', () => {
  test.each([byOwner, byTeam])('under %s, a query still uses its index, and counts no hidden row', async (policy) => {
    const { values } = await office(policy, "INSERT INTO doc SELECT n, 'cy' FROM generate_series(10, 500) n");
    const explained = async (id) =>
      (await values(`EXPLAIN ANALYZE SELECT n FROM doc WHERE id = length(current_user) + ${id - 3}`)).slice(0, -1);
    const hidden = await explained(3);
    expect(hidden.join('\n')).toContain('Index Scan using doc_pkey');
    const counts = (lines) => lines.join().match(/actual rows=\d+/g);
    expect(counts(hidden)).toEqual(counts(await explained(4)));
    expect(counts(await explained(1))).toContain('actual rows=1');
  });

  test('a cached one follows the role, its memberships and the policies', async () => {
    const { store, values } = await office(
      byOwner,
      'CREATE ROLE staff; CREATE POLICY wide ON doc TO staff USING (true)',
    );
    for (const [change, count] of [
      ['SELECT 1', 2],
      ['GRANT staff TO ann', 3],
      ['ALTER POLICY wide ON doc USING (false)', 2],
      ['DROP POLICY mine ON doc', 0],
      ['ALTER ROLE ann BYPASSRLS', 3],
      ['ALTER ROLE ann NOBYPASSRLS', 0],
      ['ALTER TABLE doc OWNER TO staff', 3],
      ['ALTER TABLE doc FORCE ROW LEVEL SECURITY', 0],
    ]) {
      await store.execute(String(change));
      expect(await values('SELECT count(*)::int FROM doc'), String(change)).toEqual([count]);
    }
  });
});

describe('commits', () => {
  /** What becomes of Ann's transaction if another commits first. It cannot run again, since it has read the past. */
  async function raced(policy, own, other) {
    const { store, ann, position } = await office(policy);
    await ann.execute(`BEGIN; SELECT FROM note FOR SYSTEM_TIME AS OF ${await position()}`);
    await ann.execute(`${own}; INSERT INTO note VALUES (1)`);
    await store.execute(other);
    return ann.execute('COMMIT').then(
      () => undefined,
      (error) => error,
    );
  }

  test.each([
    [byOwner, 'TABLE doc', 'UPDATE doc SET n = 5 WHERE id = 3', undefined],
    [byOwner, 'SELECT FROM doc WHERE 1 / n = 1', "INSERT INTO doc VALUES (4, 'bob', 0)", undefined],
    [byOwner, 'SELECT FROM doc WHERE n = 5', "INSERT INTO doc VALUES (4, 'ann', 6)", undefined],
    [byOwner, 'SELECT FROM doc WHERE n = 5', "INSERT INTO doc VALUES (4, 'ann', 5)", '40001'],
    [byOwner, 'SELECT FROM doc', "UPDATE doc SET owner = 'ann' WHERE id = 3", '40001'],
    [byOwner, 'SELECT FROM doc WHERE id = 4', "INSERT INTO doc VALUES (4, 'ann', 5)", '40001'],
    [byOwner, 'SELECT FROM doc', 'CREATE POLICY nothing ON doc AS RESTRICTIVE USING (false)', '40001'],
    [byTeam, 'SELECT FROM doc', 'DELETE FROM team', '40001'],
    [byTeam, "INSERT INTO doc VALUES (4, 'ann', 5)", 'DELETE FROM team', '40001'],
    ['n < 100', 'UPDATE doc SET code = NULL', 'UPDATE doc SET n = 500 WHERE id = 1', '40001'],
  ])('under %s, %s against %s', async (policy, own, other, code) => {
    expect((await raced(policy, own, other))?.code).toBe(code);
  });

  test('whether one conflicts does not tell if a hidden row met its condition', async () => {
    const insert = "INSERT INTO doc VALUES (4, 'bob', 5)";
    const [met, missed] = [5, 6].map((n) => raced(byTeam, `SELECT FROM doc WHERE n = ${n}`, insert));
    expect((await met)?.code).toBe((await missed)?.code);
  });

  test('a conflict names no row, column or user', async () => {
    const error = await raced(byOwner, 'TABLE doc', "UPDATE doc SET owner = 'bob' WHERE id = 1");
    expect(error).toMatchObject({ code: '40001', key: undefined, columns: [], winner: { user: '' } });
    expect(error.message).not.toMatch(/doc|id =/);
  });
});

test('errors show no values, and name a restrictive policy', async () => {
  const { ann } = await office(byOwner, 'CREATE POLICY small ON doc AS RESTRICTIVE USING (n < 100)');
  for (const [sql, message] of [
    ["UPDATE doc SET code = 'secret' WHERE id = 1", 'duplicate key value violates unique constraint "doc_code_key"'],
    ['UPDATE doc SET n = 13', 'new row for relation "doc" violates check constraint "doc_n_check"'],
    ["UPDATE doc SET owner = 'bob'", 'new row violates row-level security policy for table "doc"'],
    ['UPDATE doc SET n = 100', 'new row violates row-level security policy "small" for table "doc"'],
    [
      "INSERT INTO doc VALUES (3, 'ann', 1) ON CONFLICT (id) DO UPDATE SET n = 1",
      'new row violates row-level security policy (USING expression) for table "doc"',
    ],
  ]) {
    const error = await failure(() => ann.execute(sql));
    expect([error.message, error.detail]).toEqual([message, undefined]);
  }
});

test('a role cannot leave a restrictive policy by DROP OWNED', async () => {
  const { ann, values } = await office(byOwner, 'CREATE POLICY one ON doc AS RESTRICTIVE TO ann USING (id = 1)');
  await ann.execute('DROP OWNED BY ann');
  expect(await values('SELECT id FROM doc')).toEqual([1]);
});

test("a literal time in a policy does not follow the reader's zone", async () => {
  const { ann, values } = await office("to_timestamp(n * 3600) < '1970-01-01 15:00'");
  await ann.execute("SET timezone = 'America/Los_Angeles'");
  expect(await values('SELECT id FROM doc')).toEqual([1]);
});

describe('the past', () => {
  test("is read under today's policies, whose subqueries read the present", async () => {
    const { store, values, position } = await office('true', "INSERT INTO team VALUES ('ann', 'bob')");
    await store.execute('CREATE VIEW v WITH (security_invoker) AS TABLE doc; GRANT SELECT ON v TO ann');
    const then = await position();
    await store.execute(`
      ALTER TABLE doc RENAME owner TO holder;
      ALTER POLICY mine ON doc USING (holder IN (SELECT who FROM team));
      DELETE FROM team WHERE who = 'bob';
      UPDATE doc SET n = n + 1`);
    for (const from of [`doc FOR SYSTEM_TIME AS OF ${then}`, `v FOR SYSTEM_TIME AS OF ${then}`])
      expect(await values(`SELECT n FROM ${from} ORDER BY 1`)).toEqual([10, 20]);
    expect(await values('SELECT n FROM doc FOR SYSTEM_TIME ALL ORDER BY 1')).toEqual([10, 11, 20, 21]);
    expect(await values('SELECT n FROM doc FOR SYSTEM_TIME ALL WHERE id = 3')).toEqual([]);
  });

  test('is hidden from before a column that a policy reads', async () => {
    const { store, values, position } = await office('true');
    const then = await position();
    await store.execute('ALTER TABLE doc ALTER n TYPE numeric USING n + 0.5');
    await store.execute('ALTER TABLE doc ADD hidden boolean');
    await store.execute('ALTER POLICY mine ON doc USING (n IS NULL OR n < 100)');
    expect(await values(`SELECT id FROM doc FOR SYSTEM_TIME AS OF ${then}`)).toEqual([]);
    expect(await values('SELECT id FROM doc FOR SYSTEM_TIME ALL ORDER BY 1')).toEqual([1, 2]);
    expect(await values('SELECT id FROM doc FOR SYSTEM_TIME ALL WHERE id = 3')).toEqual([]);
    expect(await values("SELECT after FROM _log WHERE after ->> 'id' = '3'")).toEqual([]);
    await store.execute('ALTER POLICY mine ON doc USING (hidden IS NULL)');
    expect(await values('SELECT id FROM doc FOR SYSTEM_TIME ALL ORDER BY 1')).toEqual([1, 2, 3]);
  });

  test.each([byOwner, byTeam])('under %s, _log and _commits have only the rows that pass', async (policy) => {
    const { store, rows, values, position } = await office(policy);
    const then = await position();
    await store.execute('UPDATE doc SET n = n + 1 WHERE id > 1');
    await store.execute("UPDATE doc SET owner = 'bob', n = 7003 WHERE id = 1");
    await store.execute('DELETE FROM doc WHERE id = 3');
    expect(await rows("SELECT type, after ->> 'n' FROM _log WHERE table_name = 'doc'")).toEqual([
      ['insert', '10'],
      ['insert', '20'],
      ['update', '21'],
    ]);
    expect(await values(`SELECT records FROM _commits WHERE position > ${then}`)).toEqual([1]);
  });
});
