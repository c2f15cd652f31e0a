import { describe, expect, it } from 'vitest';
import { open } from '../../src/index.ts';
import { bank, codeOf, column, failure } from '../api/fixtures.ts';
import { clocked, collect, commit, rows } from './fixtures.ts';

const asOf = (point) => `for system_time as of ${point}`;

describe('AS OF', () => {
  it('takes a position or a time, written or passed', async () => {
    const store = await clocked();
    const first = await commit(store, 'create table t (a int); insert into t values (1)');
    await commit(store, 'update t set a = 2');
    const db = store.snapshot();
    const time = (await store.at(first)).time;
    const written = [
      first,
      `${first} + 1`,
      `'${first}'`,
      `'${time.toISOString()}'`,
      "timestamp '2026-03-01 12:01:30'",
      "timestamptz '2026-03-01 14:02+02' - interval '1 second'",
      '(select min(position) from _commits)',
    ];
    for (const point of written) expect(column(db, `select a from t ${asOf(point)}`)).toEqual([1]);
    for (const point of [first, BigInt(first), String(first), time, time.toISOString()]) {
      expect(rows(db, `select a from t ${asOf('$1')}`, [point])).toEqual([[1]]);
    }
    expect(rows(db, `select a from t ${asOf('$1')}`, [db.position])).toEqual([[2]]);
    expect(rows(db, `select a from t ${asOf('$2::bigint - $1')}`, [1, db.position])).toEqual([[1]]);
    expect(rows(db, `select a from t ${asOf('$1')} where _version = $1`, [first])).toEqual([[1]]);
    expect(column(db, `select a from t ${asOf("'infinity'")}`)).toEqual([2]);
  });

  it('shows the schema of its time', async () => {
    const store = await bank();
    const then = await commit(
      store,
      `create type mood as enum ('sad'); create table gone (m mood); insert into gone values ('sad');
       create view rich as select owner from account where balance > 60`,
    );
    await store.execute(`drop view rich; drop table gone; drop type mood; update account set balance = 70;
      alter table account drop owner; alter table account rename balance to funds; alter table account rename to ledger`);
    const db = store.snapshot();
    expect(db.query(`select * from account ${asOf(then)} where id = 2`)).toEqual([{ id: 2, owner: 'b', balance: 50 }]);
    expect(db.query(`select * from gone ${asOf(then)} where m = 'sad'`)).toEqual([{ m: 'sad' }]);
    expect(db.query(`select * from rich ${asOf(then)} r`)).toEqual([{ owner: 'a' }]);
    expect(await codeOf(() => db.query(`select * from ledger ${asOf(then)}`))).toBe('42P01');
    const joined = `select funds - balance from ledger join account ${asOf(then)} old using (id) order by id`;
    expect(column(db, joined)).toEqual([-30, 20]);
  });

  it('undoes a mistake', async () => {
    const store = await bank();
    const { position } = store.snapshot();
    await store.execute('delete from account');
    await store.execute(`insert into account select * from account ${asOf('$1')}`, [position]);
    expect(column(store.snapshot(), 'select balance from account order by id')).toEqual([100, 50]);
    await store.execute('drop table account');
    await store.execute(`create table account as select * from account ${asOf(position)}`);
    expect(column(store.snapshot(), 'select balance from account order by id')).toEqual([100, 50]);
  });

  it('tells when each row began and ended', async () => {
    const store = await bank();
    const start = store.snapshot();
    const changed = await commit(store, 'update account set balance = 1 where id = 1');
    const { time } = store.snapshot();
    const sql = `select _version, _from, _to, _to_version from account ${asOf(start.position)} order by id`;
    expect(rows(store.snapshot(), sql)).toEqual([
      [start.position, start.time, time, changed],
      [start.position, start.time, null, null],
    ]);
    expect(rows(store.snapshot(), 'select _from, _to from account where id = 1')).toEqual([[time, null]]);
    const dropped = await commit(store, 'drop table account');
    expect(rows(store.snapshot(), sql).map((row) => row[3])).toEqual([changed, dropped]);
  });

  it('binds a prepared statement again for each point', async () => {
    const store = await bank();
    const { position } = store.snapshot();
    const session = store.session();
    await session.execute('alter table account add note text; update account set balance = 0');
    await session.execute(`prepare p as select balance from account ${asOf('$1')} where id = $2`);
    expect((await session.execute(`execute p(${position}, 1)`)).rows).toEqual([{ balance: 100 }]);
    expect((await session.execute("execute p('infinity', 1)")).rows).toEqual([{ balance: 0 }]);
    await session.execute(`prepare q as select * from account ${asOf('$1')}`);
    expect(await codeOf(session.execute(`execute q(${position})`))).toBe('0A000');
  });

  it('refuses what is no point of this database, with the range', async () => {
    const store = await bank();
    const db = store.snapshot();
    await store.execute('delete from account');
    for (const point of [1, -5, db.position + 1, "'soon'", "'1999-01-01'", 'null']) {
      const error = await failure(() => db.query(`select * from account ${asOf(point)}`));
      expect([error.code, error.message]).toEqual(['22023', expect.stringContaining(`from 48 to ${db.position},`)]);
    }
    for (const point of [1.5, new Date(Number.NaN), {}, null]) {
      expect(await codeOf(() => db.query(`select * from account ${asOf('$1')}`, [point]))).toBe('22023');
    }
  });

  it.each([
    [`select * from account ${asOf('true')}`, '42804'],
    [`select * from account a, account ${asOf('a.id')} b`, '42P01'],
    [`select * from _tables ${asOf('now()')}`, '0A000'],
    [`create view v as select * from account ${asOf('now()')}`, '0A000'],
    [`with w as (select 1) select * from w ${asOf('now()')}`, '42809'],
    ['select * from _log for system_time all', '42809'],
    ['create view v as select 1; select * from v for system_time all', '42809'],
    ['select balance from account for system_time all group by id', '42803'],
  ])('refuses %s', async (sql, code) => {
    expect(await codeOf((await bank()).execute(sql))).toBe(code);
  });
});

describe('BETWEEN and ALL', () => {
  it('finds every row that has had a key, by a walk', async () => {
    const store = await clocked();
    await store.execute('create table t (k text, n int, v int, primary key (k, n))');
    const at = [];
    for (const sql of [
      "insert into t values ('a', 1, 0), ('b', 1, 9); update t set v = 1 where k = 'a'",
      "update t set k = 'c' where k = 'a'",
      "update t set k = 'a' where k = 'b'",
      'truncate t',
      "insert into t values ('a', 1, 3)",
      'delete from t',
      "insert into t values ('a', 1, 4); delete from t",
    ]) {
      at.push(await commit(store, sql));
    }
    const sql = "select v, _version, _to_version from t for system_time all where k in ('a', 'a', null) and n = 1";
    expect(rows(store.snapshot(), sql)).toEqual([
      [1, at[0], at[1]],
      [9, at[2], at[3]],
      [3, at[4], at[5]],
    ]);
    const began = await Promise.all([0, 2, 4].map(async (i) => (await store.at(at[i])).time));
    expect(column(store.snapshot(), sql.replace('v,', '_from,'))).toEqual(began);
    expect(column(store.snapshot(), `explain ${sql}`).join()).toContain('using its primary key');
  });

  it("shows today's columns", async () => {
    const store = await open();
    await store.execute("create table t (id int primary key, a int, b text); insert into t values (1, 5, 'x')");
    await store.execute('alter table t drop b, add c int default 7, alter a type text; alter table t rename a to z');
    for (const where of ['id = 1', 'id + 0 = 1']) {
      expect(store.snapshot().query(`select * from t for system_time all where ${where} order by _version`)).toEqual([
        { id: 1, z: null, c: 7 },
        { id: 1, z: '5', c: 7 },
      ]);
    }
  });

  it('takes times, lets a period stick out of the log, and can be a view', async () => {
    const store = await clocked();
    await store.execute('create table t (a int); insert into t values (1)');
    for (const a of [2, 3, 4]) await store.execute('update t set a = $1', [a]);
    await store.execute('create view audit as select a, _from from t for system_time all');
    const between = (...ends) =>
      rows(store.snapshot(), 'select a from t for system_time between $1 and $2', ends).flat();
    expect(between('2026-03-01 12:02', '2026-03-01 12:03')).toEqual([2, 3]);
    expect(between('2026-03-01 12:01:59', new Date('2026-03-01T12:02:59Z'))).toEqual([1, 2]);
    expect(between(0, 1e9)).toEqual([1, 2, 3, 4]);
    expect(between('2026-03-01 12:02:02', '2026-03-01 12:02:01')).toEqual([]);
    expect(column(store.snapshot(), 'select extract(minute from _from)::int from audit order by a')).toEqual([
      1, 2, 3, 4,
    ]);
    const { position } = store.snapshot();
    await store.execute('update t set a = 5');
    expect(column(store.snapshot(), 'select max(a) from audit')).toEqual([5]);
    expect(column(store.snapshot(), `select max(a) from audit ${asOf(position)}`)).toEqual([4]);
  });
});

describe('_commits and _log', () => {
  it('tell who changed what, when, and from what', async () => {
    const store = await bank(undefined, { user: 'ann' });
    const before = store.snapshot().position;
    const position = await commit(store, 'update account set balance = 7 where id = 2; truncate account');
    const db = store.snapshot();
    expect(db.query('select * from _commits where position > $1', [before])).toEqual([
      { position, time: db.time, user_name: 'ann', role_name: null, previous: before, records: 2 },
    ]);
    expect(db.query('select * from _log where commit_position = $1', [position])).toMatchObject([
      {
        type: 'update',
        table_name: 'account',
        origin: 'statement',
        before: { id: 2, owner: 'b', balance: 50 },
        after: { id: 2, owner: 'b', balance: 7 },
        description: 'update account where id = 2: balance 50 → 7',
      },
      { type: 'truncate', before: null, user_name: 'ann' },
    ]);
    const who = 'select user_name from account for system_time all a join _commits on position = a._to_version';
    expect(column(db, who)).toEqual(['ann', 'ann']);
  });

  it('give the same rows whether or not a filter is pushed down', async () => {
    const store = await clocked(30_000_000);
    await store.execute('create table t (a int)');
    for (let i = 0; i < 3; i++) await store.execute('insert into t values (1), (2)');
    const db = store.snapshot();
    for (const [table, name, step] of [
      ['_commits', 'position', '1'],
      ['_commits', 'time', "interval '1 microsecond'"],
      ['_log', 'position', '1'],
      ['_log', 'commit_position', '1'],
      ['_log', 'time', "interval '1 microsecond'"],
    ]) {
      const values = `select ${name} + n * ${step} as v from ${table}, generate_series(-1, 1) n union select null`;
      for (const operator of ['=', '<', '<=', '>', '>=']) {
        const sql = (left) =>
          `select v, array(select position from ${table} where ${left} ${operator} v) from (${values}) x order by v`;
        expect(rows(db, sql(name))).toEqual(rows(db, sql(`${name} + 0 * ${step}`)));
      }
    }
    const last = 'select count(*) from _commits where position = (select max(_version) from t)';
    expect(column(db, last)).toEqual([1]);
    expect(column(db, `explain ${last}`).join()).toContain('Arguments');
  });
});

it("shows a role's verifier nowhere", async () => {
  const store = await open();
  const before = store.snapshot();
  await store.execute("create role ann login password 'secret'; alter role ann password 'other'");
  const db = store.snapshot();
  for (const shown of [db.query('table _log'), [...before.diff(db)], await collect(store.changes())]) {
    expect(JSON.stringify(shown)).toContain('role ann');
    expect(JSON.stringify(shown)).not.toMatch(/SCRAM|secret/);
  }
});

describe('validation', () => {
  it.each([
    [`select * from account ${asOf('$1')}`, false],
    [`select _to from account ${asOf('$1')}`, true],
    [`select balance from account ${asOf("'infinity'")} where id = 1`, true],
    [`select balance from account ${asOf("'infinity'")} where id = 2`, false],
    ['select * from account for system_time all', true],
    ['select * from account for system_time all where id = 1', true],
    ['select * from account for system_time all where id = 2', false],
    ['select * from account for system_time between 0 and $1', false],
    ['select _to from account for system_time between 0 and $1', true],
    ['select _to from account for system_time between 0 and $1 where id = 2', false],
    ["select * from account for system_time between $1 and 'infinity'", true],
    ['select * from _commits', true],
    ['select * from _commits where position <= $1', false],
    ['select * from _log where position < $1', false],
    ["select * from _log where time < 'infinity'", true],
    ["select * from _log where time < '2020-01-01'", false],
  ])('%s conflicts with a later update of row 1: %s', async (sql, conflicts) => {
    const store = await bank();
    await store.execute('create table other (a int)');
    const tx = store.begin().with('insert into other values (1)');
    tx.query(sql, sql.includes('$1') ? [tx.position] : []);
    await store.execute('update account set balance = 1 where id = 1');
    expect(
      await store.commit(tx).then(
        () => undefined,
        (error) => error.code,
      ),
    ).toBe(conflicts ? '40001' : undefined);
  });

  it('counts the refusal of a position that a later commit makes good', async () => {
    const store = await bank();
    const tx = store.begin().with('update account set balance = 0 where id = 2');
    await failure(() => tx.query(`select * from account ${asOf(tx.position + 1)}`));
    await store.execute('update account set balance = 1 where id = 1');
    expect(await codeOf(store.commit(tx))).toBe('40001');
  });

  it('lets _version guard an edit', async () => {
    const store = await bank();
    const [version] = column(store.snapshot(), 'select _version from account where id = 1');
    const edit = () => store.execute("update account set owner = 'z' where id = 1 and _version = $1", [version]);
    expect([(await edit()).count, (await edit()).count]).toEqual([1, 0]);
  });
});
