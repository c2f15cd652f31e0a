/** No write here has an outcome that depends on the order in which its rows are visited. */
import { type Model, type ModelRow, moveChildren, newItem, Refusal, refuseIf } from '../model.ts';
import { id, nullable, type Operation, select, update, value, write } from './operation.ts';

function remove(db: Model, table: 'item' | 'child' | 'note', where: (row: ModelRow) => boolean): ModelRow[] {
  const gone = db[table].filter(where);
  db[table] = db[table].filter((row) => !gone.includes(row));
  if (table === 'item') for (const row of gone) moveChildren(db, row.id);
  return gone;
}

function insert(rows: ModelRow[], ...added: ModelRow[]): number {
  rows.push(...added);
  return added.length;
}

/** A proposed row must pass the checks even if another row has its key. */
function upsert(db: Model, row: ModelRow, resolve: (holder: ModelRow) => number): number {
  const broken = Object.values(db.rules).filter(({ allows }) => allows && !allows(row));
  if (broken.length > 0) throw new Refusal(...broken.flatMap(({ codes }) => codes));
  const holder = db.item.find((each) => each.id === row.id);
  return holder ? resolve(holder) : insert(db.item, row);
}

const item = [id, value, value, nullable];
const intoItem = 'insert into item (id, a, b, c) values ($1, $2, $3, $4)';

export const insertItem = write(intoItem, item, (db, k, a, b, c) => insert(db.item, newItem(db, k, a, b, c)));
export const insertChild = write('insert into child values ($1, $2, $3)', [id, nullable, value], (db, id, item, v) =>
  insert(db.child, { id, item, v }),
);
export const insertNote = write('insert into note values ($1, $2)', [id, value], (db, k, v) =>
  insert(db.note, { k, v }),
);

/** Makes a transaction a writer, so that its reads are validated, and gives nobody anything to conflict with. */
export const insertUnread = write('insert into unread values (1)', [], () => 1);

const inserts = [
  insertItem,
  insertChild,
  insertNote,
  write(`${intoItem} on conflict (id) do nothing`, item, (db, k, a, b, c) =>
    upsert(db, newItem(db, k, a, b, c), () => 0),
  ),
  write(`${intoItem} on conflict (id) do update set b = item.a where item.b < excluded.b`, item, (db, k, a, b, c) =>
    upsert(db, newItem(db, k, a, b, c), (holder) =>
      update(
        [holder],
        (r) => r.b < b,
        (r) => ({ b: r.a }),
      ),
    ),
  ),
  write('insert into note select id, b from item where a = $1', [value], (db, x) =>
    insert(db.note, ...db.item.filter((r) => r.a === x).map((r) => ({ k: r.id, v: r.b }))),
  ),
  write('insert into note select $1::int, 0 where not exists (select from note where k = $1)', [id], (db, k) =>
    db.note.some((r) => r.k === k) ? 0 : insert(db.note, { k, v: 0 }),
  ),
];

function setById(table: 'item' | 'child', column: string, values: Operation['params'][number]): Operation {
  return write(`update ${table} set ${column} = $2 where id = $1`, [id, values], (db, k, x) =>
    update(
      db[table],
      (r) => r.id === k,
      () => ({ [column]: x }),
    ),
  );
}

const updates = [
  setById('item', 'a', value),
  setById('item', 'b', value),
  setById('item', 'c', nullable),
  setById('child', 'id', id),
  setById('child', 'item', nullable),
  setById('child', 'v', value),
  write('update item set id = $2 where id = $1', [id, id], (db, from, to) => {
    const count = update(
      db.item,
      (r) => r.id === from,
      () => ({ id: to }),
    );
    if (count > 0) moveChildren(db, from, to);
    return count;
  }),
  write('update item set b = b + 1 where a = $1', [value], (db, x) =>
    update(
      db.item,
      (r) => r.a === x,
      (r) => ({ b: r.b + 1 }),
    ),
  ),
  write('update item set a = $2 where b = $1', [value, value], (db, x, a) =>
    update(
      db.item,
      (r) => r.b === x,
      () => ({ a }),
    ),
  ),
  write('update item set a = b where id = $1 returning a, c', [id], (db, k) => {
    update(
      db.item,
      (r) => r.id === k,
      (r) => ({ a: r.b }),
    );
    return select(db.item, 'a c', (r) => r.id === k);
  }),
  write('update item set a = 6 / (b * 2) where id = $1', [id], (db, k) => {
    refuseIf(
      db.item.some((r) => r.id === k && r.b === 0),
      '22012',
    );
    return update(
      db.item,
      (r) => r.id === k,
      (r) => ({ a: Math.trunc(3 / r.b) }),
    );
  }),
  write('update child c set v = i.b from item i where i.id = c.item and i.a = $1', [value], (db, x) => {
    const parentOf = (child: ModelRow) => db.item.find((r) => r.id === child.item);
    return update(
      db.child,
      (r) => parentOf(r)?.a === x,
      (r) => ({ v: parentOf(r).b }),
    );
  }),
  write('update item set b = (select count(*) from child where item = item.id) where id = $1', [id], (db, k) =>
    update(
      db.item,
      (r) => r.id === k,
      () => ({ b: db.child.filter((r) => r.item === k).length }),
    ),
  ),
  write('update note set v = $2 where k = $1', [id, value], (db, k, v) =>
    update(
      db.note,
      (r) => r.k === k,
      () => ({ v }),
    ),
  ),
  write('update note set k = $2 where v = $1', [value, id], (db, v, k) =>
    update(
      db.note,
      (r) => r.v === v,
      () => ({ k }),
    ),
  ),
];

const deletes = [
  write('delete from item where id = $1', [id], (db, k) => remove(db, 'item', (r) => r.id === k).length),
  write('delete from item where a = $1 returning b', [value], (db, x) =>
    select(
      remove(db, 'item', (r) => r.a === x),
      'b',
    ),
  ),
  write('delete from child where id = $1', [id], (db, k) => remove(db, 'child', (r) => r.id === k).length),
  write(
    'delete from note using item where item.id = note.k and item.b = $1',
    [value],
    (db, x) => remove(db, 'note', (n) => db.item.some((r) => r.id === n.k && r.b === x)).length,
  ),
  write(
    'with gone as (delete from child where v = $1 returning id, v) insert into note select * from gone',
    [value],
    (db, x) => insert(db.note, ...remove(db, 'child', (r) => r.v === x).map(({ id, v }) => ({ k: id, v }))),
  ),
];

const byCtid = [
  write('delete from note a using note b where a.k = b.k and a.v = b.v and a.ctid > b.ctid', [], (db) => {
    const firstLike = (row: ModelRow) => db.note.find((r) => r.k === row.k && r.v === row.v);
    return remove(db, 'note', (r) => firstLike(r) !== r).length;
  }),
  write(
    'delete from child where ctid in (select ctid from child where v >= $1 order by id limit 2)',
    [value],
    (db, x) => {
      const chosen = db.child.filter((r) => r.v >= x).sort((p, q) => p.id - q.id);
      return remove(db, 'child', (r) => chosen.slice(0, 2).includes(r)).length;
    },
  ),
  write(
    'update item set b = $2 where ctid = any (array(select ctid from item where a = $1))',
    [value, value],
    (db, x, b) =>
      update(
        db.item,
        (r) => r.a === x,
        () => ({ b }),
      ),
  ),
];

export const writes: Operation[] = [...inserts, ...updates, ...deletes, ...byCtid];
