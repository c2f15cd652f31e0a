import { beforeAll, expect, test, vi } from 'vitest';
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
test.each([0.1, 0.002])(
  'sorts, groups and joins that spill from a cache of %s MB answer as in memory',
  async (cacheMB) => {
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
  },
);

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
