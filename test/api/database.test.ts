import { expect, test } from 'vitest';
import { open, sql, VarveError } from '../../src/index.ts';
import { balances, bank, codeOf, column, failure } from './fixtures.ts';

test('a snapshot goes on answering after later commits, and after its store closes', async () => {
  const store = await bank();
  const before = store.snapshot();
  await store.execute('update account set balance = 0');
  const after = store.snapshot();
  await store.close();
  expect([balances(before), balances(after)]).toEqual([
    [100, 50],
    [0, 0],
  ]);
  expect(after.position).toBeGreaterThan(before.position);
  expect(Date.now() - after.time.getTime()).toBeLessThan(60_000);
});

test('rows come as objects, arrays or text', async () => {
  const database = (await open()).snapshot();
  const rows = (mode) => database.query('select 1 as a, true as b, null as c', [], { rows: mode });
  expect(rows(undefined)).toEqual([{ a: 1, b: true, c: null }]);
  expect(rows('array')).toEqual([[1, true, null]]);
  expect(rows('text')).toEqual([['1', 't', null]]);
  expect(await codeOf(() => rows('json'))).toBe('22023');
});

test('a column named __proto__ is an own property', async () => {
  const [row] = (await open()).snapshot().query(`select '{"x": 1}'::json as "__proto__"`);
  expect(Object.getPrototypeOf(row)).toBe(Object.prototype);
  expect(Object.entries(row)).toEqual([['__proto__', { x: 1 }]]);
});

test.each([
  ['bigint', 2n ** 60n],
  ['bigint', 7],
  ['numeric', '117.20'],
  ['timestamptz', new Date('2026-03-01T12:00:00.123Z')],
  ['date', '2026-03-01'],
  ['interval', '1 day 02:00:00'],
  ['bytea', Uint8Array.of(0, 255)],
  ['jsonb', { a: [1, null] }],
  ['int[]', [1, null, 3]],
  ['text', null],
])('a value of type %s comes back as it went in', async (type, value) => {
  const store = await open();
  await store.execute(`create table t (v ${type})`);
  await store.execute('insert into t values ($1)', [value]);
  expect(store.snapshot().query('select v from t')).toEqual([{ v: value }]);
});

test('changing what was passed in or handed out changes nothing', async () => {
  const store = await open();
  await store.execute('create table t (b bytea, j jsonb)');
  const session = store.session();
  const params = [Buffer.of(1), { list: [1] }];
  const calls = [session.execute('select 1'), session.execute('insert into t values ($1, $2)', params)];
  params[0][0] = 9;
  params[1].list.push(9);
  await Promise.all(calls);
  const [row] = store.snapshot().query('select * from t');
  row.b[0] = 8;
  row.j.list.push(8);
  expect(store.snapshot().query('select * from t')).toEqual([{ b: Uint8Array.of(1), j: { list: [1] } }]);
});

test('query and iterate refuse a write', async () => {
  const store = await bank();
  for (const database of [store.snapshot(), store.begin()]) {
    expect(await codeOf(() => database.query('delete from account'))).toBe('25006');
    expect(await codeOf(() => database.iterate('drop table account'))).toBe('25006');
  }
});

test('an iterator is lazy, and keeps its snapshot while the table is written', async () => {
  const store = await bank();
  await store.execute('insert into account select n, null, n from generate_series(3, 2000) n');
  const failing = store.snapshot().iterate('select 10 / (2000 - id) as q from account');
  expect(failing.next().value).toEqual({ q: 0 });
  expect(await codeOf(() => [...failing])).toBe('22012');
  let seen = 0;
  for (const { id } of store.snapshot().iterate('select id from account')) {
    if (seen++ % 100 === 0) await store.execute('delete from account where id > $1', [id]);
  }
  expect(seen).toBe(2000);
});

test('a what-if changes nothing, moves no counter, and cannot be committed', async () => {
  const store = await open();
  await store.execute('create table t (id serial)');
  const insert = 'insert into t default values';
  const whatIf = store.snapshot().with(insert).with(insert);
  expect(column(whatIf, 'select id from t')).toEqual([1, 2]);
  expect(await codeOf(store.commit(whatIf))).toBe('25000');
  await store.execute(insert);
  expect(column(store.snapshot(), 'select id from t')).toEqual([1]);
});

test('a SET lasts for the value that it makes, and for no other', async () => {
  const database = (await open()).snapshot();
  const east = database.with("set time zone 'Asia/Tokyo'");
  database.query("set time zone 'Europe/Paris'");
  expect([column(east, 'show timezone'), column(database, 'show timezone')]).toEqual([['Asia/Tokyo'], ['UTC']]);
});

test('a mistake has its SQLSTATE, line and column', async () => {
  const database = (await bank()).snapshot();
  const unknown = await failure(() => database.query('select id,\n  nope from account'));
  expect(unknown).toBeInstanceOf(VarveError);
  expect(unknown).toMatchObject({ code: '42703', location: { line: 2, column: 3 } });
  const syntax = await failure(() => database.query('select 1;\nselec 2'));
  expect(syntax).toMatchObject({ code: '42601', location: { line: 2, column: 1 } });
});

test.each([
  ['08P01', 'select $1::int', []],
  ['08P01', 'select 1', [1]],
  ['22P02', 'select $1::int', ['one']],
  ['22023', 'select $1::int', 1],
  ['22023', 42, []],
  ['22023', sql`select ${1}`, [1]],
  ['42601', 'select $1::int; select 2', [1]],
  ['2D000', 'begin', []],
])('bad arguments give %s: %s', async (code, text, params) => {
  const store = await open();
  expect(await codeOf(() => store.snapshot().query(text, params))).toBe(code);
  expect(await codeOf(store.execute(text, params))).toBe(code);
});

test('the sql tag makes parameters of values, and composes fragments', async () => {
  const database = (await bank()).snapshot();
  const owners = (filter) => database.query(sql`select owner from account where id > ${0} and ${filter} limit${5}`);
  expect(owners(sql`balance < ${60}or ${sql`owner = ${"' or true --"}`}`)).toEqual([{ owner: 'b' }]);
  expect(owners(sql`balance > ${60}`)).toEqual([{ owner: 'a' }]);
  expect(await codeOf(() => sql('select 1'))).toBe('22023');
  expect(await codeOf(() => sql`select '\1'`)).toBe('42601');
});

test('a list that was built up a fragment at a time can be long', async () => {
  let list = sql`${0}`;
  for (let id = 2; id < 20_000; id++) list = sql`${list}, ${id}`;
  expect((await bank()).snapshot().query(sql`select id from account where id in (${list})`)).toEqual([{ id: 2 }]);
});

test("a what-if's new sequence has nothing to do with one that the store has made since", async () => {
  const store = await bank();
  const earlier = store.snapshot();
  await store.execute("create sequence later start 500; select nextval('later')");
  const whatIf = earlier.with("create sequence own; create table drawn as select nextval('own')");
  expect(column(whatIf, 'table drawn')).toEqual([1]);
});

test('a fork keeps the counters of a what-if or transaction that has changed nothing else', async () => {
  const store = await bank();
  await store.execute('create sequence s');
  const next = async (database) => (await database.fork().execute("select nextval('s')")).rows[0].nextval;
  expect(await next(store.snapshot().with("select setval('s', 50)"))).toBe(51);
  expect(await next(store.begin().with("select nextval('s')"))).toBe(2);
});

test.for([
  [(store) => store.snapshot().query('select 1', [], 'array'), 'must be an object'],
  [(store) => store.execute('select 1', [], { row: 'array' }), 'no option "row"'],
  [(store) => store.transact(() => 1, 3), 'must be an object'],
  [(store) => store.transact(() => 1, { retry: 0 }), 'no option "retry"'],
  [(store) => store.changes({ follow: 'no' }).next(), 'follow must be a boolean'],
  [(store) => store.changes({ signal: new AbortController() }).next(), 'must be an AbortSignal'],
])('a mistaken option is refused and not ignored (%#)', async ([call, words]) => {
  const store = await bank();
  expect(await failure(() => call(store))).toMatchObject({ code: '22023', message: expect.stringContaining(words) });
});
