/** Statements that lock. A lock changes no answer, so their models are those of plain reads and writes. */
import type { ModelRow } from '../model.ts';
import { id, type Operation, read, select, update, value, write } from './operation.ts';

const byId = (rows: ModelRow[]) => rows.toSorted((x, y) => x.id - y.id);
const skipping = (operation: Operation): Operation => ({ ...operation, skips: true });

const locking: Operation[] = [
  ...['update', 'no key update', 'share', 'key share', 'update nowait'].map((strength) =>
    read(`select a, b from item where id = $1 for ${strength}`, [id], (db, k) =>
      select(db.item, 'a b', (r) => r.id === k),
    ),
  ),
  read('select v from child where id = $1 for update', [id], (db, k) => select(db.child, 'v', (r) => r.id === k)),
  read('select id, b from item where a = $1 for update', [value], (db, x) => select(db.item, 'id b', (r) => r.a === x)),
  read('select k from note where v <= $1 for share', [value], (db, x) => select(db.note, 'k', (r) => r.v <= x)),
  read('select id from item where b >= $1 order by id limit 1 for update', [value], (db, x) =>
    select(byId(db.item), 'id', (r) => r.b >= x).slice(0, 1),
  ),
  read('select i.b, c.v from child c join item i on i.id = c.item where c.id = $1 for update of i', [id], (db, k) =>
    db.child.flatMap((c) => db.item.filter((i) => c.id === k && i.id === c.item).map((i) => [i.b, c.v])),
  ),
  skipping(
    read('select id, b from item where a <= $1 order by b limit 2 for update skip locked', [value], (db, x) =>
      select(db.item, 'id b', (r) => r.a <= x),
    ),
  ),
  skipping(read('select id, v from child for share skip locked', [], (db) => select(db.child, 'id v'))),
  read('select 1 from pg_advisory_xact_lock(1)', [], () => [[1]]),
  ...['item in share mode', 'child, note'].map((what) => read(`lock ${what}`, [], () => 0)),
];

export const lockingReads: Operation[] = locking.map((operation) => ({ ...operation, locks: true }));

function increment(table: 'item' | 'child', column: string): Operation {
  return write(`update ${table} set ${column} = ${column} + 1 where id = $1`, [id], (db, k) =>
    update(
      db[table],
      (r) => r.id === k,
      (r) => ({ [column]: r[column] + 1 }),
    ),
  );
}

export const increments: Operation[] = [increment('item', 'a'), increment('item', 'b'), increment('child', 'v')];
