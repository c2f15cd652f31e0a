/** Cursors beside other transactions: what they have read, and what is left of them when a statement runs again. */
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { limits } from '../../src/common/limits.ts';
import { open } from '../../src/index.ts';
import { RowSource } from '../../src/level4/cursors/row-source.ts';
import { watchContention } from '../support/contention.ts';

const waits = "set varve.lock_wait = '10s'; set varve.write_wait = '10s'";

async function setUp(rows = 6) {
  const store = await open();
  await store.execute(`
    create table t (id int primary key, n int not null default 0, other int);
    insert into t select generate_series(1, ${rows});
    create table counter (n int); insert into counter values (0);
    create table seen (id int);
    create sequence s;
    create function take(c refcursor) returns int language plpgsql as $$ declare id int; begin
      fetch c into id; insert into seen values (id); update counter set n = n + 1; return id;
    end $$`);
  const connect = () => {
    const session = store.session();
    onTestFinished(() => session.close());
    void session.execute(waits);
    return async (sql, ...params) =>
      (await session.execute(sql, params, { rows: 'array' })).rows.map(([first]) => first);
  };
  const column = (sql) => store.snapshot().query(sql, [], { rows: 'array' }).flat();
  const waiting = async () => {
    await vi.waitUntil(() => column('select 1 from pg_locks where not granted').length > 0, {
      interval: 1,
      timeout: 5000,
    });
  };
  return { store, a: connect(), b: connect(), column, waiting };
}

const outcome = (promise) =>
  promise.then(
    () => 'ok',
    ({ code }) => code,
  );

describe('read constraints', () => {
  test.each([
    ['a row that was fetched', 'update t set n = 1 where id = 2', '40001'],
    ['a row among those that were fetched', 'insert into t values (0, 9)', '40001'],
    ['a row that was not reached', 'update t set n = 1 where id = 3', 'ok'],
    ['a column that was not fetched', 'update t set other = 1', 'ok'],
  ])('a change to %s', async (_, change, expected) => {
    const { a, b } = await setUp();
    await a('begin; declare c cursor for select n from t order by id; fetch 2 c; insert into seen values (1)');
    await b(change);
    expect(await outcome(a('commit'))).toBe(expected);
  });

  test('a FETCH that was rolled back has still read', async () => {
    const { a, b } = await setUp();
    await a('begin; savepoint s; declare c cursor for select n from t; fetch c; rollback to s');
    await b('update t set n = 1');
    expect(await outcome(a('insert into seen values (1); commit'))).toBe('40001');
  });

  test.each([5, 3 * limits.cursorRows])('a writer has read all %d rows that it holds', async (rows) => {
    const { a, b } = await setUp(rows);
    await a('begin; declare c cursor with hold for select n from t; insert into seen values (1)');
    await b('update t set n = 1 where id = $1', rows);
    expect(await outcome(a('commit'))).toBe('40001');
    expect(await outcome(a('fetch c'))).toBe('34000');
  });
});

describe('the snapshot', () => {
  test('takes along a cursor that has read nothing, so its first FETCH sees what it waited for', async () => {
    const { a, b, waiting } = await setUp(2);
    await b('begin; update t set n = 7');
    await a('begin; declare c cursor for select n from t for update; insert into seen values (1)');
    const fetched = a('fetch all c');
    await waiting();
    await b('commit');
    expect([await fetched, await outcome(a('commit'))]).toEqual([[7, 7], 'ok']);
  });

  test.each([
    ['follows a write', 'insert into seen values (1); declare c cursor for select 1', 'select'],
    ['was planned for another catalog', 'declare c cursor for select 1', 'create table more ()'],
    [
      'rests on what has changed',
      `do $$ declare c refcursor := 'c'; k int := (select n from counter); begin open c for select k; end $$`,
      'update counter set n = 1',
    ],
  ])('stays for an unread cursor that %s', async (_, opening, change) => {
    const { a, b } = await setUp();
    await a(`begin; ${opening}`);
    await b(`${change}; update t set n = 7 where id = 5`);
    await a('select from t where id = 1 for update');
    expect(await a('select n from t where id = 5')).toEqual([0]);
  });

  test('stays where it is once a cursor has read, and moves on after CLOSE', async () => {
    const { a, b } = await setUp();
    await a('begin; declare c cursor for select n from t order by id; fetch c');
    await b('update t set n = 7 where id > 4');
    await a('select from t where id = 1 for update');
    expect(await a('select n from t where id = 5')).toEqual([0]);
    await a('rollback; begin; declare c cursor for select n from t order by id; fetch c');
    await b('update t set n = 8 where id > 4');
    await a('close c; select from t where id = 1 for update');
    expect(await a('select n from t where id = 5')).toEqual([8]);
  });
});

describe('a statement that waits and runs again', () => {
  test('FETCH locks each row as it reaches it, and neither skips nor repeats one', async () => {
    const { a, b, waiting } = await setUp();
    await a('begin; declare c cursor for select id from t order by id for update');
    expect(await a('fetch 2 c')).toEqual([1, 2]);
    expect(await b('begin; select id from t for update skip locked limit 1 offset 1')).toEqual([4]);
    const fetched = a('fetch 3 c');
    await waiting();
    await b('commit');
    expect(await fetched).toEqual([3, 4, 5]);
    expect(await b('select id from t for update skip locked')).toEqual([6]);
    expect(await a('update t set n = 1 where current of c returning id')).toEqual([5]);
  });

  test('so does one whose query cannot be repeated', async () => {
    const { a, b, waiting } = await setUp();
    await b('begin; select from t where id = 4 for update');
    await a('begin; declare c cursor for select id, random() from t order by id for update');
    const fetched = a('fetch 2 c');
    await waiting();
    await b('commit');
    expect([await fetched, await a('fetch all c')]).toEqual([
      [1, 2],
      [3, 4, 5, 6],
    ]);
  });

  test('SKIP LOCKED takes only the rows that are fetched', async () => {
    const { a, b } = await setUp();
    for (const each of [a, b]) await each('begin; declare c cursor for select id from t for update skip locked');
    expect([await a('fetch c'), await b('fetch 2 c'), await a('fetch c')]).toEqual([[1], [2, 3], [4]]);
    for (const each of [a, b]) await each('delete from t where current of c; commit');
    expect(await a('select id from t')).toEqual([1, 2, 5, 6]);
  });

  test.each([
    ['keeps its rows', 'update t set other = 1', 'ok'],
    ['keeps its reads', 'delete from t where id = 1', '40001'],
  ])('a routine that fetches and then waits %s', async (_, change, expected) => {
    const { a, b, waiting } = await setUp();
    await b('begin; select from counter for update');
    await a('begin; declare c cursor for select id from t order by id');
    const taken = a("select take('c')");
    await waiting();
    await b('rollback');
    expect([await taken, await a("select take('c')"), await a('select id from seen')]).toEqual([[1], [2], [1, 2]]);
    await b(change);
    expect(await outcome(a('commit'))).toBe(expected);
  });

  test('a wait that times out leaves the cursor where it was, with nothing read that is not recorded', async () => {
    const { a, b } = await setUp();
    await b('begin; select from counter for update');
    await a("begin; set local lock_timeout = '5ms'; declare c cursor for select id from t order by id; savepoint s");
    expect(await outcome(a("select take('c')"))).toBe('55P03');
    expect(await a('rollback to s; fetch 2 c')).toEqual([1, 2]);
    await b('delete from t where id = 2; commit');
    expect(await outcome(a('insert into seen values (1); commit'))).toBe('40001');
  });

  test('a volatile query that is half read is not run again', async () => {
    const { a, b } = await setUp();
    await b('begin; select from counter for update');
    await a("begin; declare c cursor for select nextval('s')::int from t; fetch c");
    expect([await a("select take('c')"), await a('fetch c')]).toEqual([[2], [3]]);
  });

  test('a cursor that the statement opened or closed is opened or closed again', async () => {
    const { a, b, waiting } = await setUp();
    await b('begin; select from counter for update');
    await a('begin; declare old cursor for select 1');
    const done = a(`do $$ declare c refcursor := 'new'; o refcursor := 'old'; begin
      close o; open c for select id from t; perform take(c); end $$`);
    await waiting();
    await b('rollback');
    await done;
    expect([await a('select name from pg_cursors'), await a('fetch new')]).toEqual([['new'], [2]]);
  });

  test('routines that loop over FOR UPDATE take turns, and lose no update', async () => {
    const { store, column } = await setUp();
    const bump = `do $$ declare c cursor for select n from t for update; begin
      for r in c loop update t set n = r.n + 1 where current of c; end loop; end $$`;
    const client = async () => {
      const session = store.session();
      await session.execute(waits);
      for (let i = 0; i < 5; i++) for (const sql of ['begin', bump, 'commit']) await session.execute(sql);
      await session.close();
    };
    await Promise.all([client(), client(), client(), client()]);
    expect(column('select distinct n from t')).toEqual([20]);
  });

  test('the retry of a transaction takes back its FETCH from a held cursor', async () => {
    const { a, b, column } = await setUp(2 * limits.cursorRows);
    for (const each of [a, b]) await each('declare c cursor with hold for select id from t');
    for (const id of [1, 2, 3])
      expect(await Promise.all([a, b].map((each) => each("select take('c')")))).toEqual([[id], [id]]);
    expect([column('select n from counter'), column('select id from seen order by id')]).toEqual([
      [6],
      [1, 1, 2, 2, 3, 3],
    ]);
  });
});

describe('re-execution', () => {
  test('opens the cursors again, and commits if they show the same', async () => {
    const { a, b, column } = await setUp();
    const contention = watchContention();
    await a('begin; declare c cursor for select id from t order by id; move 2 c');
    await a('update t set n = n + 1 where current of c');
    await b('reset all; insert into t values (0); delete from t where id = 1; update t set n = 5');
    await a('commit');
    expect(contention.reexecutionsAccepted).toBe(1);
    expect(column('select id from t where n = 6')).toEqual([2]);
  });

  test('is not tried without a cursor of an earlier transaction', async () => {
    const { a, b, column } = await setUp();
    await a('declare c cursor with hold for select id from t');
    await a(`begin; do $$ begin perform take('c'); exception when invalid_cursor_name then null; end $$`);
    await b('reset all; update counter set n = 5');
    expect([await outcome(a('commit')), column('select id from seen')]).toEqual(['40001', []]);
  });
});

describe('a long query', () => {
  const rows = 5 * limits.cursorRows;

  /** Whether the first row of the latest cursor to run has been let go. */
  function watchRows() {
    const step = vi.spyOn(RowSource.prototype, 'step');
    onTestFinished(() => step.mockRestore());
    return () => step.mock.contexts.at(-1).hasDropped(1);
  }

  test.each([
    'begin; declare c cursor for select id from t',
    'begin; declare c scroll cursor for select id from t',
    'begin; declare c cursor for select id, random() from t',
    'declare c cursor with hold for select id from t',
    'begin; declare c no scroll cursor with hold for select id from t; delete from t; commit',
  ])('keeps few rows after %s', async (declare) => {
    const { a, b } = await setUp(rows);
    await a(declare);
    await b('delete from t');
    const hasDropped = watchRows();
    expect([await a(`move ${rows - 2} c; fetch all c`), hasDropped()]).toEqual([[rows - 1, rows], true]);
  });

  test('goes back by running again, unless it is volatile', async () => {
    const { a } = await setUp(rows);
    await a('begin; declare c cursor for select id from t; move all c; delete from t');
    expect([await a('fetch absolute 3 c'), await a('fetch last c'), await a('fetch first c')]).toEqual([
      [3],
      [rows],
      [1],
    ]);
    await a(`declare kept scroll cursor for select nextval('s')::int from generate_series(1, ${rows}); move all kept`);
    expect([await a('fetch first kept'), await a("select currval('s')::int")]).toEqual([[1], [rows]]);
    await a(`declare lost cursor for select random() from generate_series(1, ${rows}); move all lost`);
    expect(await outcome(a('fetch first lost'))).toBe('55000');
  });

  test('that is held keeps the rows of its own transaction, and its time zone', async () => {
    const { a } = await setUp(1);
    await a(`begin; insert into seen select generate_series(1, ${rows})`);
    await a('declare own scroll cursor with hold for select id from seen; move all own; commit');
    await a(`declare zoned cursor with hold for select to_timestamp(id)::text from seen`);
    await a("set timezone = 'Asia/Tokyo'; truncate seen");
    expect([await a('fetch absolute 2 own'), await a('fetch zoned')]).toEqual([[2], ['1970-01-01 00:00:01+00']]);
  });

  test('is timed by each FETCH, and not from its DECLARE', async () => {
    const { a } = await setUp();
    await a(
      'begin; declare c cursor for select generate_series(1, 1e12::bigint); set statement_timeout = 200; fetch c',
    );
    await sleep(250);
    expect(await a('fetch 300 c')).toHaveLength(300);
    expect(await outcome(a('move all c'))).toBe('57014');
  });
});

test('a scope has cursors, with parameters, and a single call has none', async () => {
  const { store } = await setUp();
  const fetched = await store.transact((tx) => {
    tx.execute('declare c cursor for select id from t where id > $1', [2]);
    return [tx.execute('move c').count, tx.execute('fetch 2 c')];
  });
  expect(fetched).toMatchObject([1, { command: 'FETCH', count: 2, rows: [{ id: 4 }, { id: 5 }] }]);
  expect(await outcome(store.execute('declare c cursor with hold for select 1'))).toBe('25P01');
  expect(() => store.begin().with('declare c cursor for select 1')).toThrow(/transaction blocks/);
});

test('cursors that call one another stop at the limit on depth', async () => {
  const { a } = await setUp();
  await a(`create function deep() returns int language plpgsql as $$
    declare c cursor for select deep(); n int; begin open c; fetch c into n; return n; end $$`);
  expect(await outcome(a('select deep()'))).toBe('54001');
});
