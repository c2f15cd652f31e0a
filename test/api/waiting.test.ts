/** Who waits for whom, and for how long. A session of the library waits once it has been told to. */
import { setImmediate, setTimeout } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { open } from '../../src/index.ts';
import { codeOf, column } from './fixtures.ts';

const schema = `create table t (id int primary key, n int, tag text unique);
  insert into t values (1, 0, 'a'), (2, 0, 'b'), (3, 0, 'c');
  create table other (id int primary key, n int); insert into other values (1, 0);
  create view v as select * from t`;

/** A session that gives rows as arrays, or else the count. */
async function connect(store, settings) {
  const session = store.session();
  onTestFinished(() => session.close());
  await session.execute(settings);
  const run = async (sql) => {
    const { columns, rows, count } = await session.execute(sql, [], { rows: 'array' });
    return columns.length > 0 ? rows : count;
  };
  return Object.assign(run, { pid: (await run('select pg_backend_pid()'))[0][0], close: () => session.close() });
}

async function setUp(settings = 'set varve.write_wait = -1; set varve.lock_wait = -1') {
  const store = await open();
  const [a, b, c, d] = await Promise.all([1, 2, 3, 4].map(() => connect(store, settings)));
  onTestFinished(() => store.close());
  await store.execute(schema);
  const look = (sql) => store.snapshot().query(sql, [], { rows: 'array' });
  const waiters = () => column(store.snapshot(), 'select pid from pg_locks where not granted');
  /** Starts a statement, and gives its promise once it is waiting. */
  const blocked = async (session, sql) => {
    const result = session(sql);
    result.catch(() => undefined);
    for (let i = 0; i < 5; i++) await setImmediate();
    expect(waiters(), sql).toContain(session.pid);
    return { result };
  };
  return { store, a, b, c, d, look, waiters, blocked };
}

const lock = (mode, id = 1) => `select n from t where id = ${id} for ${mode}`;
const increment = 'update t set n = n + 1 where id = 1';

test("one session's temporary table never locks another's", async () => {
  const { a, b } = await setUp();
  for (const session of [a, b]) await session('create temp table mine as select 1 as n');
  for (const session of [a, b]) {
    await session('begin; update mine set n = 2; lock mine nowait');
    expect(await session('select n from mine for update nowait')).toEqual([[2]]);
    expect(await session('select n from mine for update skip locked')).toEqual([[2]]);
  }
});

describe('modes', () => {
  const rowModes = ['key share', 'share', 'no key update', 'update'];
  // The rows of the table of conflicts in PostgreSQL's manual.
  const rowConflicts = ['...X', '..XX', '.XXX', 'XXXX'];
  const tableModes = [
    'access share',
    'row share',
    'row exclusive',
    'share update exclusive',
    'share',
    'share row exclusive',
    'exclusive',
    'access exclusive',
  ];
  const tableConflicts = [
    '.......X',
    '......XX',
    '....XXXX',
    '...XXXXX',
    '..XX.XXX',
    '..XXXXXX',
    '.XXXXXXX',
    'XXXXXXXX',
  ];

  async function conflictsOf(holding, asking) {
    const { a, b } = await setUp('select');
    const lines = [];
    for (const held of holding) {
      await a(`begin; ${held}`);
      let line = '';
      for (const sql of asking)
        line += await b(`${sql} nowait`).then(
          () => '.',
          ({ code }) => (code === '55P03' ? 'X' : code),
        );
      lines.push(line);
      await a('rollback');
    }
    return lines;
  }

  const onRows = rowModes.map((mode) => lock(mode));
  const onTable = tableModes.map((mode) => `lock t in ${mode} mode`);

  test('of rows', async () => expect(await conflictsOf(onRows, onRows)).toEqual(rowConflicts));
  test('of tables', async () => expect(await conflictsOf(onTable, onTable)).toEqual(tableConflicts));

  test('of writes', async () => {
    const writes = ['update t set n = 1', increment, "update t set tag = 'z' where id = 1", 'delete from t'];
    expect(await conflictsOf(writes, onRows)).toEqual(['.XXX', '.XXX', 'XXXX', 'XXXX']);
    const others = [
      'insert into t values (9)',
      lock('update'),
      'create index on t (n)',
      'truncate t',
      'lock v',
      'table t',
    ];
    expect(await conflictsOf(others, onTable)).toEqual(
      [2, 1, 4, 7, 7].map((i) => tableConflicts[i]).concat('........'),
    );
  });

  test('only the rows that a query gives are locked', async () => {
    const queries = [
      'select * from t order by id desc limit 1 for update',
      'select * from v where id > 1 for update',
      'select * from t, other for update of other',
      'select * from other left join t on t.id = other.id + 1 for update',
      'select * from other where id in (select id from t) for update',
      'select * from (select * from t for update) s where id = 2',
      'select * from t order by id offset 1 limit 1 for update skip locked',
      'do $$ declare r t; begin select * into r from t order by id for update; end $$',
    ];
    const each = [1, 2, 3].map((id) => lock('update', id));
    expect(await conflictsOf(queries, each)).toEqual(['..X', '.XX', '...', '.X.', '...', '.X.', 'XX.', 'X..']);
  });
});

describe('a waiter', () => {
  test('is served in order, and sees what the holder wrote', async () => {
    const { a, b, c, d, blocked } = await setUp();
    await a(`begin; ${lock('share')}`);
    const second = await blocked(b, `begin; ${increment} returning n`);
    // It could share the row with the holder, but the writer came first.
    const third = await blocked(c, `begin; ${lock('share')}`);
    const fourth = await blocked(d, `${increment} returning n`);
    await a('commit');
    expect(await second.result).toEqual([[1]]);
    await b('commit');
    expect(await third.result).toEqual([[1]]);
    await c('commit');
    expect(await fourth.result).toEqual([[2]]);
  });

  test.each(['rollback', 'rollback to s', 'select 1 / 0', 'close'])('goes on after %s', async (end) => {
    const { a, b, blocked } = await setUp();
    await a(`begin; ${lock('update', 2)}; savepoint s; update t set n = 5 where id = 1`);
    const { result } = await blocked(b, lock('update'));
    await (end === 'close' ? a.close() : a(end).catch(() => undefined));
    expect(await result).toEqual([[0]]);
    const isStillHeld = end === 'rollback to s' || end === 'select 1 / 0';
    expect(await b(`${lock('update', 2)} skip locked`)).toEqual(isStillHeld ? [] : [[0]]);
  });

  test('keeps no lock on a row that has ceased to match', async () => {
    const { a, b, c, blocked } = await setUp();
    await a('begin; update t set n = 5 where id = 1');
    const { result } = await blocked(b, 'begin; select id from t where n = 0 order by id limit 1 for update');
    await a('commit');
    expect(await result).toEqual([[2]]);
    expect(await c('select id from t for update skip locked')).toEqual([[1], [3]]);
  });

  test.each([
    ['lock_timeout', '55P03'],
    ['statement_timeout', '57014'],
  ])('obeys %s, and leaves the queue', async (setting, code) => {
    const { a, b, waiters } = await setUp();
    await a(`begin; ${lock('update')}`);
    expect(await codeOf(b(`set ${setting} = 20; ${increment}`))).toBe(code);
    expect(waiters()).toEqual([]);
  });

  test('fails when its store closes', async () => {
    const { store, a, b, blocked } = await setUp();
    await a(`begin; ${lock('update')}`);
    const { result } = await blocked(b, increment);
    await store.close();
    await expect(result).rejects.toThrow('is closed');
  });

  test('is shown by pg_locks, pg_stat_activity and pg_blocking_pids', async () => {
    const { a, b, look, blocked } = await setUp();
    await a(`begin; ${lock('update')}; select pg_advisory_lock(-1, 2), pg_advisory_xact_lock_shared(4294967297)`);
    await blocked(b, 'delete from t');
    const names = `case pid when ${a.pid} then 'a' when ${b.pid} then 'b' end`;
    expect(
      look(
        `select ${names}, locktype, relation::regclass::text, classid, objid, objsubid, mode, granted from pg_locks order by 1, 2, 4`,
      ),
    ).toEqual([
      ['a', 'advisory', null, 1, 1, 1, 'ShareLock', true],
      ['a', 'advisory', null, 4294967295, 2, 2, 'ExclusiveLock', true],
      ['a', 'relation', 't', null, null, null, 'RowShareLock', true],
      ['a', 'tuple', 't', null, null, null, 'AccessExclusiveLock', true],
      ['b', 'relation', 't', null, null, null, 'RowExclusiveLock', true],
      ['b', 'tuple', 't', null, null, null, 'AccessExclusiveLock', false],
    ]);
    expect(
      look('select state, wait_event_type, wait_event, left(query, 6), pg_blocking_pids(pid) from pg_stat_activity'),
    ).toEqual([
      ['idle in transaction', 'Client', 'ClientRead', 'begin;', []],
      ['active', 'Lock', 'tuple', 'delete', [a.pid]],
    ]);
    await a('commit');
  });
});

describe('a run that is undone', () => {
  const routine = (body) => `do $$ begin ${body}; end $$`;
  const isFree = async (session) => (await session('select pg_try_advisory_xact_lock(1)'))[0][0];

  test.each([`${increment}; perform pg_advisory_unlock(1)`, `perform pg_advisory_unlock(1); ${increment}`])(
    'frees no advisory lock: %s',
    async (body) => {
      const { a, b, c, blocked } = await setUp();
      await a(`begin; ${lock('update')}`);
      await b('select pg_advisory_lock(1), pg_advisory_lock(1)');
      const { result } = await blocked(b, routine(body));
      await a('commit');
      await result;
      expect(await isFree(c)).toBe(false);
      await b('select pg_advisory_unlock(1)');
      expect(await isFree(c)).toBe(true);
    },
  );

  test('sets no sequence once it has met a busy lock', async () => {
    const { a, b, blocked } = await setUp();
    await a('create table log (id serial primary key); insert into log default values');
    await a('begin; insert into log default values');
    const { result } = await blocked(b, routine("lock log; perform setval('log_id_seq', max(id)) from log"));
    await a('insert into log default values; commit');
    await result;
    expect(await a('insert into log default values returning id')).toEqual([[4]]);
  });

  test("waits by its routine's lock_timeout", async () => {
    const { a, b } = await setUp();
    await a(`begin; ${lock('update')}`);
    expect(await codeOf(b(routine('set local lock_timeout = 5; perform from t for update')))).toBe('55P03');
  });
});

test.each([
  ['returning id', [[1]], [[3]]],
  ['', 1, 1],
])(
  'a statement outside BEGIN that runs again waits for the row that it then chooses: %s',
  async (returning, one, three) => {
    const { a, b, c, look, waiters } = await setUp();
    await a(`begin; ${lock('update', 2)}`);
    const claim = `update t set n = 1 where id = (select min(id) from t where n = 0) ${returning}`;
    const [first, second] = [b(claim), c(claim)];
    expect(await first).toEqual(one);
    await expect.poll(waiters).toEqual([c.pid]);
    await a('update t set n = 7 where id = 2; commit');
    expect(await second).toEqual(three);
    expect(look('select n from t')).toEqual([[1], [7], [1]]);
  },
);

test('SKIP LOCKED in a routine that transact calls takes no job that has been done since the snapshot', async () => {
  const { store } = await setUp();
  await store.execute(
    'create function job() returns int language sql as $$ select id from t order by id limit 1 for update skip locked $$',
  );
  const taken = [];
  await store.transact(async (tx) => {
    if (taken.length === 0) await store.execute('delete from t where id = 1');
    taken.push(...column(tx, 'select job()'));
    tx.execute('delete from t where id = $1', [taken.at(-1)]);
  });
  expect(taken).toEqual([2]);
});

describe('waits are bounded', () => {
  test.each([
    ['update t set n = 5 where id = 1', 'write_wait', 'lock_wait'],
    [lock('update'), 'lock_wait', 'write_wait'],
  ])('after %s, by %s', async (holding, bound, other) => {
    const { a, b } = await setUp(`set varve.${bound} = '30ms'; set varve.${other} = -1`);
    const start = performance.now();
    await a(`begin; ${holding}`);
    expect(await b(`${increment} returning n`)).toEqual([[1]]);
    expect(performance.now() - start).toBeGreaterThanOrEqual(29);
  });

  test('but a holder that keeps working keeps its lock', async () => {
    const { a, b, waiters, blocked } = await setUp("set varve.lock_wait = '300ms'; set varve.write_wait = '300ms'");
    await a(`begin; ${lock('update')}`);
    const { result } = await blocked(b, `${increment} returning n`);
    for (let i = 0; i < 40; i++) await setTimeout(10).then(() => a('select'));
    expect(waiters()).toEqual([b.pid]);
    await a('update t set n = 5 where id = 1; commit');
    expect(await result).toEqual([[6]]);
  });

  test('those who give up on a holder still wait for one another', async () => {
    const { a, b, c, waiters } = await setUp("set varve.lock_wait = '20ms'; set varve.write_wait = -1");
    await a(`begin; ${lock('update')}`);
    const [first, second] = [b, c].map((each) => each(`begin; ${increment} returning n`));
    expect(await first).toEqual([[1]]);
    await setTimeout(30);
    expect(waiters()).toEqual([c.pid]);
    await b('commit');
    expect(await second).toEqual([[2]]);
  });

  test('in a deadlock one goes on at once, and both may commit', async () => {
    const { a, b, look, blocked } = await setUp();
    await a('begin; update t set n = 1 where id = 1');
    await b('begin; update t set n = 2 where id = 2');
    const { result } = await blocked(a, 'update t set n = 1 where id = 2');
    await b('update t set n = 2 where id = 1; commit');
    await result;
    await a('commit');
    expect(look('select n from t where id < 3')).toEqual([[1], [1]]);
  });

  test('an advisory lock is never given up, so a deadlock with a row lets the other waiter in', async () => {
    const { a, b, blocked } = await setUp();
    await a('begin; select pg_advisory_xact_lock(1)');
    await b(`begin; ${lock('update')}`);
    const forRow = await blocked(a, lock('update'));
    const forKey = await blocked(b, 'select pg_advisory_xact_lock(1)');
    expect(await forRow.result).toEqual([[0]]);
    await a('commit');
    await forKey.result;
  });

  test('the library waits for nobody unless it is told to, and no read ever waits', async () => {
    const { store, a, b } = await setUp();
    await a(`begin; lock t; ${increment}`);
    expect(await b('select n from t where id = 1')).toEqual([[0]]);
    await store.execute(increment);
    await store.transact((tx) => tx.execute(`${lock('update')}; ${increment}`));
    await store.commit(store.begin().with(increment));
    await store.session().execute(`begin; lock t; ${increment}; commit`);
    await a('commit');
    expect(await b('select n from t where id = 1')).toEqual([[5]]);
  });

  test('a value honours SKIP LOCKED and NOWAIT, and keeps no lock', async () => {
    const { store, a } = await setUp();
    const tx = store.begin().with(`${lock('update', 2)}; update t set n = 1 where id = 3`);
    await a(`begin; ${lock('update')}`);
    expect(column(tx, 'select id from t for update skip locked')).toEqual([2, 3]);
    expect(await codeOf(() => store.snapshot().query(`${lock('share')} nowait`))).toBe('55P03');
    expect(await a('select id from t for update nowait')).toHaveLength(3);
  });

  test('transact frees its locks when it throws', async () => {
    const { store, look } = await setUp();
    const failing = store.transact((tx) => {
      tx.execute(`${lock('update')}; ${increment}`);
      expect(look('select locktype from pg_locks')).toHaveLength(3);
      throw new Error('no');
    });
    await expect(failing).rejects.toThrow('no');
    expect(look('table pg_locks')).toEqual([]);
  });
});

describe('a refresh', () => {
  test('follows a change that was made with no wait', async () => {
    const { store, a } = await setUp();
    await a("begin; table other; insert into t values (4, 0, 'd')");
    await store.execute(increment);
    expect(await a(`${increment} returning n`)).toEqual([[2]]);
    await store.execute("insert into t values (5, 0, 'e')");
    await a('savepoint s');
    expect(await codeOf(a("insert into t values (6, 0, 'e')"))).toBe('23505');
    await a('rollback to s; commit');
    expect(await a('select id, n from t where id in (1, 4)')).toEqual([
      [1, 2],
      [4, 0],
    ]);
  });

  test('follows a lock that a long transaction takes with no wait', async () => {
    const { store, a } = await setUp();
    await a('begin; insert into other select n, 0 from generate_series(2, 2000) n');
    await store.execute(increment);
    expect(await a('select pg_advisory_xact_lock(1); select n from t where id = 1')).toEqual([[1]]);
  });

  test('runs a statement again that failed on an old row', async () => {
    const { store, a } = await setUp();
    await store.execute('alter table t add check (n >= 0)');
    await a('begin; table other');
    await store.execute(increment);
    expect(await a('update t set n = n - 1 where id = 1')).toBe(1);
  });

  test('cannot follow a change to what was shown: a lock then fails at once, and a write at COMMIT', async () => {
    const { store, a, b } = await setUp();
    for (const each of [a, b]) await each('begin; select n from t where id = 1');
    await store.execute(increment);
    expect(await codeOf(a(lock('update')))).toBe('40001');
    expect(await b(`${increment} returning n`)).toEqual([[1]]);
    expect(await codeOf(b('commit'))).toBe('40001');
  });

  test('re-executes what shows the same, and savepoints follow', async () => {
    const { store, a, look } = await setUp();
    await a('begin; insert into other select 2, n from t where id = 1; savepoint s; insert into other values (3, 3)');
    await store.execute(increment);
    expect(await a(lock('update'))).toEqual([[1]]);
    await store.execute('update t set n = 7 where id = 2');
    expect(await a(lock('update', 2))).toEqual([[7]]);
    await a('rollback to s; commit');
    expect(look('table other')).toEqual([
      [1, 0],
      [2, 1],
    ]);
  });

  test('counts an error as shown, even that of a first statement that could not be planned', async () => {
    const { store, a, b, blocked } = await setUp();
    await a(`begin; ${lock('update')}`);
    expect(await codeOf(b('begin; savepoint s; table later'))).toBe('42P01');
    const { result } = await blocked(b, `rollback to s; ${lock('update')}`);
    await store.execute('create table later ()');
    await a('commit');
    expect(await codeOf(result)).toBe('40001');
  });

  test('lets a statement that waited see a change of schema', async () => {
    const { a, b, blocked } = await setUp();
    await a('begin; alter table t add extra int default 7');
    const { result } = await blocked(b, 'begin; table other; update t set n = 1 where id = 1 returning *');
    await a('commit');
    expect(await result).toEqual([[1, 1, 'a', 7]]);
    await b('commit');
  });
});

describe('increments', () => {
  test('do not wait for one another, until one could be seen', async () => {
    const { a, b, c, look, blocked } = await setUp();
    for (const each of [a, b, c]) await each(`begin; ${increment}; insert into other values (${10 + each.pid})`);
    expect(await a('select n from t where id = 1')).toEqual([[1]]);
    const reading = await blocked(b, 'select n from t where id = 1');
    const committing = await blocked(c, 'commit');
    await a('commit');
    expect(await reading.result).toEqual([[2]]);
    await b('commit');
    await committing.result;
    expect(look('select n from t where id = 1')).toEqual([[3]]);
  });

  test.each([lock('update'), 'update t set n = 5 where id = 1', `${increment} and n < 5`, 'delete from t'])(
    'keep %s waiting',
    async (sql) => {
      const { a, b, blocked } = await setUp();
      await a(`begin; ${increment}`);
      const { result } = await blocked(b, sql);
      await a('commit');
      await result;
    },
  );

  test('wait where a rule could refuse them', async () => {
    const { store, a, b, blocked } = await setUp();
    await store.execute('alter table t add check (n < 2)');
    await a(`begin; ${increment}`);
    const { result } = await blocked(b, `begin; ${increment}`);
    await a('commit');
    expect(await codeOf(result)).toBe('23514');
  });

  test('cause no deadlock among transactions that take their rows in one order', async () => {
    const { a, b, look, blocked } = await setUp();
    const next = 'update t set n = n + 1 where id = 2';
    await a(`begin; ${increment}; ${next}`);
    await b(`begin; ${increment}`);
    const reading = await blocked(b, `${next} returning n`);
    const committing = await blocked(a, 'commit');
    expect(await reading.result).toEqual([[1]]);
    await b('commit');
    await committing.result;
    expect(look('select n from t where id < 3')).toEqual([[2], [2]]);
  });

  test('whose wait at COMMIT fails are rolled back', async () => {
    const { a, b, look } = await setUp();
    for (const each of [a, b]) await each(`begin; ${increment}`);
    await a('table t');
    expect(await codeOf(b('set local lock_timeout = 5; commit'))).toBe('55P03');
    await a('commit');
    expect(await b('select n from t where id = 1')).toEqual([[1]]);
    expect(look('table pg_locks')).toEqual([]);
  });
});

test('a write past the limit on locks takes none, and still waits for those of others', async () => {
  const { store, a, b, look, blocked } = await setUp();
  await store.execute('insert into other select n, 0 from generate_series(2, 12000) n');
  await a('begin; select from other where id = 12000 for update');
  const { result } = await blocked(b, 'begin; update other set n = 1');
  await a('commit');
  expect(await result).toBe(12000);
  expect(look("select count(*)::int from pg_locks where locktype = 'tuple'")[0][0]).toBe(10_000);
});

test('only a role that may change rows can keep writers out, or see what another role runs', async () => {
  const { store, a, b } = await setUp();
  await store.execute('create role reader; grant select on t to reader');
  await b(`begin; ${lock('update')}`);
  await a('set role reader; lock t in access share mode');
  expect(await codeOf(a('lock t in share mode'))).toBe('42501');
  expect(await a(`select state, query from pg_stat_activity where pid = ${b.pid}`)).toEqual([
    [null, '<insufficient privilege>'],
  ]);
});
