import type { Cell, Model, ModelRow } from '../model.ts';
import { id, nullable, type Operation, read, select, sum, value } from './operation.ts';

const byId = (rows: ModelRow[]) => rows.toSorted((x, y) => x.id - y.id);
const byA = (rows: ModelRow[]) => rows.toSorted((x, y) => x.a - y.a || x.id - y.id);
const childrenOf = (db: Model, item: ModelRow) => db.child.filter((row) => row.item === item.id);
const distinct = (values: Cell[]) => [...new Set(values)];
const column = (rows: ModelRow[], name: string) => rows.map((row) => row[name]);
const asRows = (values: Cell[]) => values.map((each) => [each]);

function joined(db: Model): ModelRow[] {
  return db.item.flatMap((item) => childrenOf(db, item).map(({ id, v }) => ({ ...item, child: id, v })));
}

const scans = [
  read('select a from item where id = $1', [id], (db, k) => select(db.item, 'a', (r) => r.id === k)),
  read('select b, c from item where id = $1', [id], (db, k) => select(db.item, 'b c', (r) => r.id === k)),
  read('select g from item where id = $1 and b > $2', [id, value], (db, k, x) =>
    select(db.item, 'g', (r) => r.id === k && r.b > x),
  ),
  read('select b from item where id in ($1, $2)', [id, id], (db, j, k) =>
    select(db.item, 'b', (r) => r.id === j || r.id === k),
  ),
  read('select id from item where id > $1 and id <= $1 + 2', [id], (db, k) =>
    select(db.item, 'id', (r) => r.id > k && r.id <= k + 2),
  ),
  read('select b from item where a = $1', [value], (db, x) => select(db.item, 'b', (r) => r.a === x)),
  read('select c from item where a >= $1 and b > 1', [value], (db, x) =>
    select(db.item, 'c', (r) => r.a >= x && r.b > 1),
  ),
  read('select id from item where a = $1 and b < $2', [value, value], (db, x, y) =>
    select(db.item, 'id', (r) => r.a === x && r.b < y),
  ),
  read('select id from item where a + b = $1', [id], (db, x) => select(db.item, 'id', (r) => r.a + r.b === x)),
  read("select b from item where translate(a::text, '0123', 'aBcD') collate unicode between 'b' and 'C'", [], (db) =>
    select(db.item, 'b', (r) => /^(1|2$)/.test(String(r.a))),
  ),
  read('select id from item where g = $1', [id], (db, x) => select(db.item, 'id', (r) => r.g === x)),
  read('select a from item where c = $1', [nullable], (db, x) => select(db.item, 'a', (r) => x !== null && r.c === x)),
  read('select id from item where c is null', [], (db) => select(db.item, 'id', (r) => r.c === null)),
  read('select v from child where item = $1', [id], (db, k) => select(db.child, 'v', (r) => r.item === k)),
  read('select v from note where k = $1', [id], (db, k) => select(db.note, 'v', (r) => r.k === k)),
  read('select id from low where b = $1', [value], (db, x) => select(db.item, 'id', (r) => r.a < 2 && r.b === x)),
];

const has = (row: ModelRow, x: Cell) => row.a === x || row.b === x;

/** Some schemas have inverted indexes for these. */
const searches = [
  read('select c from item where array[a, b] @> array[$1::int]', [value], (db, x) =>
    select(db.item, 'c', (r) => has(r, x)),
  ),
  read('select id from item where array[a, b] && array[$1::int] order by id limit 1', [value], (db, x) =>
    select(byId(db.item), 'id', (r) => has(r, x)).slice(0, 1),
  ),
  read(
    'select id from item where b > 1 and (array[c::int] <@ array[$1::int] or array[a, b] = array[$1::int, 2])',
    [value],
    (db, x) => select(db.item, 'id', (r) => r.b > 1 && (r.c === x || (r.a === x && r.b === 2))),
  ),
  // A commit cannot run the subquery again, and tests the tokens instead.
  read('select id from item where array[a, b] && array(select v from note where k = $1)', [id], (db, k) =>
    select(db.item, 'id', (r) => db.note.some((n) => n.k === k && has(r, n.v))),
  ),
  read('select k from note where array[k, v] @> array[$1::int]', [value], (db, x) =>
    select(db.note, 'k', (r) => r.k === x || r.v === x),
  ),
];

const firstRows = [
  read('select id, a from item where id >= $1 order by id limit 1', [id], (db, k) =>
    select(byId(db.item), 'id a', (r) => r.id >= k).slice(0, 1),
  ),
  read('select id from item where b >= $1 order by id desc limit 1 offset 1', [value], (db, x) =>
    select(byId(db.item).reverse(), 'id', (r) => r.b >= x).slice(1, 2),
  ),
  read('select id from item order by a, id limit 2', [], (db) => select(byA(db.item), 'id').slice(0, 2)),
  read('select a from item where b > 1 order by a desc limit 1', [], (db) =>
    select(byA(db.item).reverse(), 'a', (r) => r.b > 1).slice(0, 1),
  ),
  read('select min(a) from item', [], (db) => [[byA(db.item)[0]?.a]]),
  read('select max(id) from item where a <= $1', [value], (db, x) => [[byId(db.item).findLast((r) => r.a <= x)?.id]]),
  read('select i.id from item i join child c on c.item = i.id order by i.id limit 1', [], (db) =>
    select(byId(joined(db)), 'id').slice(0, 1),
  ),
  { ...read('select id, b from item order by id', [], (db) => select(byId(db.item), 'id b').slice(0, 2)), take: 2 },
];

const aggregates = [
  read('select count(*) from item', [], (db) => [[db.item.length]]),
  read('select count(*) from note where v > $1', [value], (db, x) => [[db.note.filter((r) => r.v > x).length]]),
  read('select a, sum(b) from item group by a having count(*) > 1', [], (db) =>
    distinct(column(db.item, 'a'))
      .map((a) => db.item.filter((r) => r.a === a))
      .filter((group) => group.length > 1)
      .map((group) => [group[0].a, sum(group, 'b')]),
  ),
  read('select distinct b from item', [], (db) => asRows(distinct(column(db.item, 'b')))),
  read('select id, rank() over (order by a) from item where id < $1', [id], (db, k) =>
    db.item.filter((r) => r.id < k).map((r, _, all) => [r.id, 1 + all.filter((other) => other.a < r.a).length]),
  ),
];

const joins = [
  read('select i.a, c.v from child c join item i on i.id = c.item where c.id = $1', [id], (db, k) =>
    select(joined(db), 'a v', (r) => r.child === k),
  ),
  read('select i.id, n.v from item i join note n on n.k = i.b where i.a = $1', [value], (db, x) =>
    db.item.flatMap((i) => db.note.filter((n) => i.a === x && n.k === i.b).map((n) => [i.id, n.v])),
  ),
  read('select i.id, c.v from item i left join child c on c.item = i.id where i.a = $1', [value], (db, x) => [
    ...select(joined(db), 'id v', (r) => r.a === x),
    ...db.item.filter((r) => r.a === x && childrenOf(db, r).length === 0).map((r) => [r.id, null]),
  ]),
  read('select count(*) from item i full join child c on c.item = i.id', [], (db) => {
    const childless = db.item.filter((r) => childrenOf(db, r).length === 0);
    return [[db.child.length + childless.length]];
  }),
  read(
    'select l.v from item i, lateral (select v from child where item = i.id order by v limit 1) l where i.id = $1',
    [id],
    (db, k) =>
      select(joined(db), 'v', (r) => r.id === k)
        .sort(([x], [y]) => x - y)
        .slice(0, 1),
  ),
];

const subqueries = [
  read('select id from item where id in (select item from child where v = $1)', [value], (db, x) =>
    select(db.item, 'id', (r) => childrenOf(db, r).some((c) => c.v === x)),
  ),
  read('select id from item where a not in (select k from note)', [], (db) =>
    select(db.item, 'id', (r) => db.note.every((n) => n.k !== r.a)),
  ),
  read('select id from item i where b = $1 and not exists (select from child where item = i.id)', [value], (db, x) =>
    select(db.item, 'id', (r) => r.b === x && childrenOf(db, r).length === 0),
  ),
  read('select exists (select from item where b = $1)', [value], (db, x) => [[db.item.some((r) => r.b === x)]]),
  read('select id from item where b > (select a from item where id = $1)', [id], (db, k) =>
    select(db.item, 'id', (r) => db.item.some((other) => other.id === k && r.b > other.a)),
  ),
  read('select (select sum(v) from child where item = i.id) from item i where a = $1', [value], (db, x) =>
    db.item.filter((r) => r.a === x).map((r) => [sum(childrenOf(db, r), 'v')]),
  ),
  read('select a from item except select k from note', [], (db) =>
    asRows(distinct(column(db.item, 'a')).filter((a) => !column(db.note, 'k').includes(a))),
  ),
  read('select b from item where id = $1 union select v from child where id = $1', [id], (db, k) =>
    asRows(distinct([...select(db.item, 'b', (r) => r.id === k), ...select(db.child, 'v', (r) => r.id === k)].flat())),
  ),
  read(
    'with s as (select b from item where a = $1) select count(*) from s x, s y where x.b < y.b',
    [value],
    (db, x) => {
      const s = db.item.filter((r) => r.a === x);
      return [[s.flatMap((p) => s.filter((q) => p.b < q.b)).length]];
    },
  ),
  read(
    'with recursive walk(n) as (select $1::int union select a from item, walk where id = n) select n from walk',
    [id],
    (db, k) => {
      const seen = new Set([k]);
      for (const n of seen) for (const row of db.item) if (row.id === n) seen.add(row.a);
      return asRows([...seen]);
    },
  ),
];

const systemColumns = [
  // The model keeps its rows in the order of their insertion.
  read('select id from item where b >= $1 order by ctid limit 2', [value], (db, x) =>
    select(db.item, 'id', (r) => r.b >= x).slice(0, 2),
  ),
  read('select b from item where ctid = (select ctid from item where a = $1 order by id limit 1)', [value], (db, x) =>
    select(byId(db.item), 'b', (r) => r.a === x).slice(0, 1),
  ),
  read('select v from note where ctid = any (array(select ctid from note where k = $1))', [id], (db, k) =>
    select(db.note, 'v', (r) => r.k === k),
  ),
  read('select count(distinct xmin::text) from note where k >= $1', [id], (db, k) => [
    [distinct(select(db.note, 'k v', (r) => r.k >= k).map(String)).length],
  ]),
];

export const reads: Operation[] = [
  ...scans,
  ...searches,
  ...firstRows,
  ...aggregates,
  ...joins,
  ...subqueries,
  ...systemColumns,
];

/** Together they give all the rows. */
export const contents: Operation[] = (['item', 'child', 'note', 'card'] as const).map((table) =>
  read(`select * from ${table}`, [], (db) => db[table].map(Object.values)),
);
