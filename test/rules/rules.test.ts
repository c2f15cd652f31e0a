/** What the scripts in test/scripts/rules cannot show: parameters, COPY, warnings, rights and transactions side by side. */
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { scratchPath, varve } from '../support/command.ts';

async function storeWith(sql) {
  const store = await open();
  await store.execute(sql);
  return store;
}

const parcels = `create domain weight as numeric(3, 1) check (value > 0); create type parcel as (kg weight);
  create table post (one parcel primary key, many parcel[])`;

test.each([
  ['insert into post values ($1)', { kg: 0 }],
  ["insert into post values ('(1)', $1)", [{ kg: 1 }, { kg: 0.04 }]],
  ['select $1::parcel', '(0)'],
  ['select $1::weight[]', [1, 0]],
  ['select case when random() > 1 then $1::parcel else $1 end', { kg: 0 }],
])('a parameter meets its domains: %s', async (sql, value) => {
  await expect((await storeWith(parcels)).execute(sql, [value])).rejects.toMatchObject({ code: '23514' });
});

test('a key that is checked is still found through its index', async () => {
  const store = await storeWith(parcels);
  await store.execute('insert into post values ($1)', [{ kg: 1.26 }]);
  const query = 'select (one).kg::text from post where one = $1::parcel';
  expect(store.snapshot().query(query, [{ kg: 1.3 }])).toEqual([{ kg: '1.3' }]);
  expect(JSON.stringify(store.snapshot().query(`explain ${query}`, [{ kg: 1.3 }]))).toContain('Index Cond');
});

test('COPY meets every domain, even in a constraint that is NOT VALID', async () => {
  const file = scratchPath();
  await varve(['sql', file, '-c', `${parcels}; alter domain weight add check (value < 9) not valid`]);
  const load = (line) => varve(['sql', file], { stdin: `copy post from stdin;\n${line}\n\\.\n` });
  for (const line of ['(0)\t\\N', '(1)\t{(0)}', '(9)\t\\N', '(1)\t{(9)}'])
    expect((await load(line)).err).toContain('23514');
  expect(await load('(1.26)\t{(2)}')).toMatchObject({ status: 0 });
  expect((await varve(['export', file, 'post', '--format', 'csv'])).out).toContain('(1.3),{(2.0)}');
});

test('COPY reads arrays of domains over arrays', async () => {
  const script = `create domain pair as int[] check (cardinality(value) = 2); create table route (legs pair[]);
    copy route from stdin;\n{"{1,2}","{2,3}"}\n\\.\ncopy route from stdin;\n{"{1}"}\n\\.\n`;
  const { out, err } = await varve(['sql', scratchPath()], { stdin: script });
  expect([out, err]).toEqual([expect.stringContaining('COPY 1'), expect.stringContaining('23514')]);
});

const lookalikes = `create type mood as enum ('sad', 'glad'); create table face (m mood);
  create function initial(mood) returns text immutable language sql as 'select left($1::text, 1)';
  create unique index on face (initial(m)); insert into face values ('sad')`;
const limited = `create function fits(int) returns boolean immutable language sql as 'select $1 < 10';
  create table lift (n int)`;
const tighter = "create or replace function fits(int) returns boolean immutable language sql as 'select $1 < 5'";
const levels = 'create domain level as int; create table floor (l level); create table plan (n int)';

/** A schema, a change, and a write that the change would refuse or compute otherwise. */
const races = [
  [levels, 'alter domain level add check (value > 0)', 'insert into floor values (0)'],
  [levels, 'alter domain level set not null', 'insert into floor values ((select l from floor))'],
  [levels, 'alter domain level set not null', 'create table copy as select (select l from floor)'],
  [
    `${levels}; insert into floor values (1)`,
    'alter domain level set not null',
    'update floor set l = (select l from floor where false)',
  ],
  [`${levels}; insert into plan values (1)`, 'alter domain level set not null', 'alter table plan add l level'],
  [
    `${levels}; create index on plan ((n::level))`,
    'alter domain level add check (value > 0)',
    'insert into plan values (0)',
  ],
  [
    `${levels}; insert into plan values (0)`,
    'alter domain level add check (value > 0)',
    'create index on plan ((n::level))',
  ],
  [lookalikes, "alter type mood rename value 'glad' to 'smug'", "insert into face values ('glad')"],
  [`${limited}; alter table lift add check (fits(n))`, tighter, 'insert into lift values (7)'],
  [
    `${limited}; alter table lift add ok boolean generated always as (fits(n)) stored`,
    tighter,
    'insert into lift values (7)',
  ],
  [`${limited}; insert into lift values (7)`, tighter, 'alter table lift add check (fits(n))'],
  [
    'create table spot (x int); create table plot (a int)',
    'alter table spot add y int',
    'create index on plot ((row(a)::spot))',
  ],
];

test.each(races)('whichever commits first, the other conflicts: %#', async (schema, change, write) => {
  for (const order of [
    [change, write],
    [write, change],
  ]) {
    const store = await storeWith(schema);
    const [first, second] = order.map((sql) => store.begin().with(sql));
    await store.commit(first);
    await expect(store.commit(second), order.join(' | ')).rejects.toMatchObject({ code: '40001' });
  }
});

test('a write that sets no value of a domain commits beside a change to it', async () => {
  const store = await storeWith(
    'create domain level as int; create table floor (l level, name text); insert into floor values (1)',
  );
  const write = store.begin().with("update floor set name = 'first'");
  await store.execute('alter domain level add check (value > 0)');
  await store.commit(write);
  expect(store.snapshot().query('table floor')).toEqual([{ l: 1, name: 'first' }]);
});

test('a check that becomes NOT VALID is announced', async () => {
  const file = scratchPath();
  await varve(['sql', file, '-c', `${limited}; alter table lift add check (fits(n)); insert into lift values (7)`]);
  expect(await varve(['sql', file, '-c', tighter])).toMatchObject({
    status: 0,
    err: expect.stringMatching(/WARNING: constraint lift_n_check on table lift is now NOT VALID/),
  });
});

test("a refused change shows no key to a type's owner who may not read the table", async () => {
  const store = await storeWith(
    `${lookalikes}; insert into face values ('glad'); create role namer; alter type mood owner to namer`,
  );
  const rename = "alter type mood rename value 'glad' to 'smug'";
  await expect(store.execute(rename)).rejects.toMatchObject({ code: '23505', detail: expect.stringContaining('=(s)') });
  await expect(store.execute(`set role namer; ${rename}`)).rejects.toMatchObject({ code: '23505', detail: undefined });
});

test('an index is built again only where its keys can change', async () => {
  const store = await storeWith(`${lookalikes}; create index on face (m) where m <> 'glad'`);
  const treesNow = () => store.ledger.head.state.tables.first().trees;
  const before = treesNow();
  await store.execute("comment on type mood is 'of a face'; alter table face rename m to look");
  expect(treesNow().map((tree, i) => tree === before[i])).toEqual([true, true, true]);
  await store.execute("alter type mood add value 'odd'; alter type mood rename value 'glad' to 'happy'");
  expect(treesNow().map((tree, i) => tree === before[i])).toEqual([true, false, true]);
});
