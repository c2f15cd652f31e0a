import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { open } from '../../../src/index.ts';
import { jsonLines, varve } from '../../support/command.ts';
import { appendCommits, flipBit, logOf } from '../../support/logs.ts';

/** Every word with `erase` in it is gone from the database by the end. */
const life = [
  `create table t (id serial primary key, a text, erase_column text default 'erase default', erase_old_name int, n text);
   create table bag (word text, rank int);
   create table erase_table (s text);
   create view v as select id, a from t;
   create view aliased as select p, s from t as x (p, q, r, unused, s)`,
  `insert into t (a, erase_column, erase_old_name, n) values
     ('erase deleted', 'x', 1, '1'), ('erase old value', 'erase dropped', 2, '2'), ('kept', default, 3, '3');
   insert into bag values ('erase truncated', 0); truncate bag;
   insert into bag values ('z', 1), ('a', 1), ('m', 1); insert into erase_table values ('erase with its table')`,
  [
    'erase user',
    "delete from t where id = 1; update t set a = 'new' where id = 2; update bag set word = 'y' where word = 'z'",
  ],
  `alter table t drop column erase_column; alter table t rename erase_old_name to renamed; drop table erase_table;
   alter table bag add note text default 'erase missing', add filled int default 42;
   alter table bag alter note drop default; update bag set note = null;
   alter table bag add retyped text default 'erase retyped'; alter table bag alter retyped drop default;
   alter table bag alter retyped type int using length(retyped)`,
  // These are younger than the table that comes to need them.
  `create type mood as enum ('erase label', 'glad'); alter type mood rename value 'erase label' to 'sad';
   create schema s; create domain s.small as int check (value < 10);
   alter table t add mood mood default 'sad', add small s.small; create index on t (mood); create index by_rank on bag (rank);
   create table s.child (id int references t, k int primary key); insert into s.child values (3, 9), (3, 1);
   create index on s.child (id); comment on table t is 'erase comment'; comment on table t is 'things';
   create sequence unused start 5; insert into t (a) values ('erase the newest'); delete from t where id = 4`,
];

const questions = [
  ...['t', 'bag', 'v', 'aliased', 's.child'].map((name) => `table ${name}`),
  'select * from bag where rank = 1',
  'select k from s.child where id = 3',
  ...['pg_views', 'pg_indexes', 'pg_description', 'pg_enum', 'information_schema.columns'].map(
    (name) => `table ${name}`,
  ),
];

test('a compacted log has the same database, and no byte of what is gone', async () => {
  const { file, out, store } = await logOf(...life);
  expect(readFileSync(file, 'latin1').match(/erase/g).length).toBeGreaterThan(20);
  expect(await varve(['compact', file, out])).toMatchObject({
    status: 0,
    err: '',
    out: expect.stringContaining('7 rows in 3 tables'),
  });
  expect(readFileSync(out, 'latin1').match(/erase.{0,12}/g)).toBeNull();
  expect(await varve(['verify', out])).toMatchObject({ status: 0, err: '' });

  const compacted = await open(out, { user: 'ann' });
  const answers = (database) =>
    questions.map((sql) => database.query(sql).map(({ table_catalog, udt_catalog, domain_catalog, ...row }) => row));
  expect(answers(compacted.snapshot())).toEqual(answers(store.snapshot()));
  expect(compacted.snapshot().query('select word, filled from bag')).toEqual(
    ['y', 'a', 'm'].map((word) => ({ word, filled: 42 })),
  );
  const next = await compacted.execute("insert into t (a) values ('more') returning id, mood, nextval('unused')");
  expect(next.rows).toEqual([{ id: 5, mood: 'sad', nextval: 5 }]);
  await expect(compacted.execute('insert into s.child values (77, 2)')).rejects.toMatchObject({ code: '23503' });
  await compacted.close();
});

test('a view of whole rows keeps its answer after a rename', async () => {
  const { file, out, store } = await logOf(
    'create table t (a int, b int); insert into t values (1, 2); create view v as select to_json(x) as j from t x',
    'alter table t rename b to c',
  );
  await varve(['compact', file, out]);
  expect(JSON.parse((await varve(['sql', out, '--format', 'json', '-c', 'table v'])).out)).toEqual(
    store.snapshot().query('table v'),
  );
});

test("an old position is refused by the new log, and so is the old log's time", async () => {
  const { file, out, positions, store } = await logOf(...life);
  const [{ _version }] = store.snapshot().query('select _version from t where id = 2');
  const digest = (await varve(['digest', file])).out;
  await varve(['compact', file, out]);
  for (const point of [48, ...positions, '2026-03-01T12:04:00Z']) {
    const { status, err } = await varve(['sql', out, '--at', `${point}`, '-c', 'select 1']);
    expect([status, err]).toEqual([1, expect.stringMatching(/22023.*compacted/)]);
  }
  expect((await varve(['log', out, '--from', `${positions[0]}`])).err).toContain('compacted');
  expect((await varve(['verify', out, '--digest', digest])).err).toContain('before it was compacted');
  const compacted = await open(out);
  await expect(compacted.at(positions[0])).rejects.toMatchObject({ code: '22023' });
  expect((await compacted.execute('update t set a = null where _version = $1', [_version])).count).toBe(0);
  await compacted.close();
});

test('many rows take several commits, and damage to the last of them is corruption', async () => {
  const { file, out } = await logOf(
    "create table t (n int, s text); insert into t select n, repeat('x', 1500000) from generate_series(1, 4) n",
  );
  await varve(['compact', file, out]);
  const count = async () =>
    varve(['sql', out, '--read-only', '--format', 'json', '-c', 'select array_agg(n) as n from t']);
  expect((await count()).out).toBe('[{"n":[1,2,3,4]}]\n');
  expect(JSON.parse((await varve(['stats', out, '--json'])).out)).toMatchObject({ commits: 3, generation: 1 });
  flipBit(out, readFileSync(out).length - 1000);
  expect((await count()).err).toContain('XX001');
});

test('a database without the schema public, or without anything, compacts again and again', async () => {
  for (const scripts of [[], ['drop schema public']]) {
    const { file, out, store } = await logOf(...scripts);
    await varve(['compact', file, out]);
    await varve(['compact', out, file, '--force']);
    const sql = 'select nspname from pg_namespace';
    expect(jsonLines((await varve(['sql', file, '--format', 'json', '-c', sql])).out)).toEqual([
      store.snapshot().query(sql),
    ]);
    expect((await varve(['stats', file])).out).toContain('compacted 2 times');
  }
});

test('a new log that would not open is not written', async () => {
  const { file, out, object } = await logOf('create table t (a int, b int); create index on t (b)');
  const table = object('t');
  await appendCommits(file, [[{ type: 'define', definition: { ...table, columns: table.columns.slice(0, 1) } }]]);
  const refusal = { status: 1, out: '', err: expect.stringContaining('was not written, because it would not open') };
  expect(await varve(['compact', file, out])).toMatchObject(refusal);
  expect(readdirSync(dirname(file))).toEqual(['test.db']);
});
