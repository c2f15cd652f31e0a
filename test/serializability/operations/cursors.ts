/** Reads and writes through cursors. A `Transaction` value keeps none, so each is used within one call. */
import type { ModelRow } from '../model.ts';
import { id, type Operation, read, select, value, write } from './operation.ts';

/** Part of every schema. */
export const cursorRoutines = [
  `create function first_two(k int) returns setof int language plpgsql as $$
   declare c cursor (low int) for select a from item where id >= low order by id; taken int := 0; begin
     for r in c(k) loop return next r.a; taken := taken + 1; exit when taken = 2; end loop;
   end $$`,
  `create function nth(x int, n int) returns int language plpgsql as $$ declare c refcursor; found_id int; begin
     open c scroll for execute 'select id from item where b >= $1 order by a, id' using x;
     move absolute n + 1 in c; fetch prior from c into found_id; close c;
     return found_id;
   end $$`,
  `create function mark_child(x int, y int) returns void language plpgsql as $$
   declare c cursor for select from child where v = x order by id for update; begin
     open c; move c;
     if found then update child set v = y where current of c; end if;
     close c;
   end $$`,
];

const byId = (rows: ModelRow[]) => rows.toSorted((x, y) => x.id - y.id);

export const cursorReads: Operation[] = [
  read('select first_two($1)', [id], (db, k) => select(byId(db.item), 'a', (r) => r.id >= k).slice(0, 2)),
  read('select nth($1, $2 + 1)', [value, value], (db, x, n) => {
    const rows = db.item.filter((r) => r.b >= x).sort((p, q) => p.a - q.a || p.id - q.id);
    return [[rows[Math.min(n, rows.length - 1)]?.id ?? null]];
  }),
  read('close all; declare c cursor for select id, b from item order by id desc; move c; fetch 2 c', [], (db) =>
    select(byId(db.item).reverse(), 'id b').slice(1, 3),
  ),
];

export const cursorWrites: Operation[] = [
  {
    ...write('select mark_child($1, $2)', [value, value], (db, x, y) => {
      const first = byId(db.child).find((row) => row.v === x);
      if (first) first.v = y;
      return 0;
    }),
    // Its answer does not tell whether it wrote.
    kind: 'command',
    locks: true,
  },
];
