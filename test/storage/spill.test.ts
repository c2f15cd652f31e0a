import { beforeAll, expect, test, vi } from 'vitest';
import { importFile } from '../../src/admin/import/import-file.ts';
import { silentMonitor } from '../../src/admin/monitor.ts';
import { open, type Store } from '../../src/index.ts';
import { NodeSideFolder } from '../../src/level1/stores/node-side-folder.ts';
import { scratchFile } from '../api/fixtures.ts';
import { openSmall } from './fixtures.ts';

const data = `
  create table a (id int primary key, k int, s text, d numeric, j jsonb);
  insert into a select i, nullif(i * 7919 % 3001, 5), 's' || i * 31 % 2500, i % 900 / 8.0, jsonb_build_array(i % 50)
    from generate_series(1, 6000) i;
  create table b (k int, t text);
  insert into b select nullif(i * 13 % 4001, 13), 't' || i from generate_series(1, 5000) i`;

const inOrder = [
  'select * from a order by k desc, s',
  'select id from a order by j, d offset 5900',
  'select distinct s from a',
  'select distinct on (k) k, id from a order by k, id desc',
  'select s from a union select t from b',
  'select a.id, b.t from a join b using (k) order by a.id, b.t',
  'select a.id from a left join b on a.k = b.k and a.id % 2 = 0 order by a.id',
  'select id from a where exists (select from b where b.k = a.k) order by id',
  'select id from a where not exists (select from b where b.k = a.k and t > s) order by id',
  'select count(distinct k), count(distinct s), sum(distinct d), sum(distinct id / 7.0::float8) from a',
  `select string_agg(s, ',' order by d desc), array_agg(distinct k), jsonb_agg(j order by k) filter (where id > 9) from a`,
  `select id % 7, count(distinct s), array_agg(distinct k / 2 order by k) filter (where id % 7 <> 2) from a group by 1 order by 1`,
  ...['intersect', 'intersect all', 'except', 'except all'].map((how) => `select k from a ${how} select k from b`),
  `select s, k from a except select 's31', 1917`,
  'select id, k in (select k from b), k not in (select k from b where k > 0), s in (select s from a where id % 3 = 0) from a',
  `select id, (k, id % 2) in (select k, nullif(length(t) % 3, 2) from b where t < 't2') from a where id < 900`,
  'select id, k + 2000 > all (select k from b where k > 0), k in (select k + id from b) from a where id < 12',
  'select id, rank() over w, lag(s, 700) over w, sum(d) over w from a window w as (partition by id % 2 order by k)',
  `select id, count(*) over (order by k range between 9 preceding and 3 following), last_value(s) over (),
    sum(id) over (order by k groups between 2 preceding and current row exclude ties) from a`,
  'select last_value(s) over (), count(*) over (rows 3 preceding) from a',
];
const inAnyOrder = [
  `select k, count(*), sum(d), string_agg(s, ',') from a group by k`,
  'select s, d, count(distinct k), grouping(s) from a group by grouping sets ((s), (d), ())',
  'select a.id, b.t from a full join b using (k)',
  'select count(*), sum(x.id) from a x join a y on x.id / 5900 = y.id / 5900 and x.id + y.id < 30 + x.k * 0 where x.id < 20',
];

let model: Store;
beforeAll(async () => {
  model = await open();
  await model.execute(data);
});

// The smaller splits the rows more than once.
test.each([0.1, 0.002])('queries that spill from a cache of %s MB answer as in memory', async (cacheMB) => {
  const store = await openSmall(scratchFile(), { cacheMB });
  await store.execute(`${data}; checkpoint`);
  const temporary = vi.spyOn(NodeSideFolder.prototype, 'temporary');
  for (const sql of [...inOrder, ...inAnyOrder]) {
    temporary.mockClear();
    const [found, expected] = [store, model].map((each) => {
      const rows = each
        .snapshot()
        .query(sql)
        .map((row) => JSON.stringify(row));
      return inOrder.includes(sql) ? rows : rows.sort();
    });
    expect(found, sql).toEqual(expected);
    if (!sql.includes('5900 =')) expect(temporary, sql).toHaveBeenCalled();
  }
  temporary.mockRestore();
});

test('an import in parts that fails leaves the sequence beyond the rows that stay', async () => {
  const store = await openSmall(scratchFile());
  await store.execute('create table t (id serial primary key, n int check (n > 0))');
  const pieces = Array.from({ length: 30 }, (_, piece) =>
    Buffer.from(Array.from({ length: 1000 }, (_, i) => `${1000 * piece + i + 1},${Number(piece < 29)}\n`).join('')),
  );
  async function* chunks() {
    yield Buffer.from('id,n\n');
    yield* pieces;
  }
  const input = { name: 'rows.csv', size: Buffer.concat(pieces).length, chunks, close: async () => undefined };
  const { rows } = await importFile(store, 't', input, { header: true }, silentMonitor).catch((error) => error);
  expect(rows).toBeGreaterThan(0);
  expect((await store.execute('insert into t (n) values (1) returning id')).rows).toEqual([{ id: rows + 1 }]);
});

test.each([0.01, 64])('an index that ranks by id follows a commit of many changes, with %s MB', async (cacheMB) => {
  const store = await openSmall(scratchFile(), { cacheMB });
  await store.execute(`create table t (id int primary key, n int, s text unique); create index on t (n) where id > 3;
    insert into t select i, i % 5, i from generate_series(1, 200) i; alter table t add late int default 1; checkpoint`);
  for (const from of [1000, 2000, 3000]) {
    await store.execute(`insert into t select i, i % 5, i from generate_series(${from}, ${from} + 99) i;
      update t set n = (n + 1) % 5 where id % 3 = 0; update t set id = -id where id % 11 = 0;
      delete from t where id % 7 = ${from / 1000}`);
    const ask = (n: string) => store.snapshot().query(`select * from t where ${n} = 2 and id > 3 order by id`);
    expect(ask('n')).toEqual(ask('n + 0'));
    expect(ask('n').length).toBeGreaterThan(20);
  }
});

test('indexes and constraints are added to a table that is on disk', async () => {
  const store = await openSmall(scratchFile());
  await store.execute(`${data}; checkpoint`);
  const outcomeOf = (work) =>
    work.then(
      ({ rows }) => rows,
      ({ code, detail }) => [code, detail],
    );
  for (const sql of [
    'create unique index on a (s)',
    'create unique index on a (s, id)',
    'alter table a add check (d < 100)',
    'alter table b add primary key (t)',
    'alter table b add foreign key (k) references a',
    'alter table a alter k set not null',
    `select id from a where s = 's31' order by id`,
    'select * from b order by t desc limit 3',
  ]) {
    expect(await outcomeOf(store.execute(sql)), sql).toEqual(await outcomeOf(model.execute(sql)));
  }
});
