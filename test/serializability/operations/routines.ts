/** Statements whose reads and writes are hidden in functions and triggers. */
import { enforce, type Model, refuseIf } from '../model.ts';
import { id, type Operation, read, select, sum, update, value, write } from './operation.ts';

/** Part of every schema. */
export const routines = [
  'create function a_of(k int) returns int stable return (select a from item where id = k)',
  // It is not what it is declared to be, and its reads must count all the same.
  'create function b_of(k int) returns int immutable return (select b from item where id = k)',
  "create function notes(x int) returns setof note language sql as 'select * from note where k = x'",
  `create function note_once(x int, y int) returns void language plpgsql as $$ begin
     insert into note values (x, y);
     if (select count(*) from note where k = x) > 1 then raise 'taken'; end if;
   exception when raise_exception then update note set v = y where k = x; end $$`,
  'create view inbox as select 0 as k, 0 as v',
  `create function deliver() returns trigger language plpgsql as $$ begin
     insert into note select new.k, coalesce(sum(b), 0) from item where a = new.v;
     return new;
   end $$`,
  'create trigger deliver instead of insert on inbox for each row execute function deliver()',
  `create function copy_item() returns trigger language plpgsql as $$ begin
     if new.v is distinct from old.v then new.v := coalesce(a_of(new.item), new.v); end if;
     return new;
   end $$`,
  `create function tally() returns trigger language plpgsql as $$ begin
     update note set v = (select count(*) from changed) where k = 0;
     return null;
   end $$`,
  'create table card (id int primary key, item int, v int)',
  'create trigger copy_item before insert or update on card for each row execute function copy_item()',
  'create trigger tally after delete on card referencing old table changed execute function tally()',
];

/** Its answer does not tell whether it wrote. */
const unseenWrite: typeof write = (...entry) => ({ ...write(...entry), kind: 'command' });

const itemAt = (db: Model, k) => db.item.find((row) => row.id === k);

export const routineReads: Operation[] = [
  read('select a_of($1)', [id], (db, k) => [[itemAt(db, k)?.a ?? null]]),
  read('select id from child where b_of(item) = $1', [value], (db, x) =>
    select(db.child, 'id', (r) => itemAt(db, r.item)?.b === x),
  ),
  read('select v from notes($1)', [id], (db, k) => select(db.note, 'v', (r) => r.k === k)),
  read('select id, v from card', [], (db) => select(db.card, 'id v')),
];

export const routineWrites: Operation[] = [
  unseenWrite('select note_once($1, $2)', [id, value], (db, k, v) => {
    // The insert comes first, and the handler does not catch a constraint's error.
    enforce({ ...db, note: [...db.note, { k, v }] });
    const changed = update(
      db.note,
      (r) => r.k === k,
      () => ({ v }),
    );
    if (changed === 0) db.note.push({ k, v });
    return 0;
  }),
  write('insert into inbox values ($1, $2)', [id, value], (db, k, x) => {
    db.note.push({
      k,
      v:
        sum(
          db.item.filter((row) => row.a === x),
          'b',
        ) ?? 0,
    });
    return 1;
  }),
  write('insert into card values ($1, $2, 0)', [value, id], (db, k, item) => {
    refuseIf(
      db.card.some((row) => row.id === k),
      '23505',
    );
    db.card.push({ id: k, item, v: itemAt(db, item)?.a ?? 0 });
    return 1;
  }),
  write('update card set item = $2 where id = $1', [value, id], (db, k, item) =>
    update(
      db.card,
      (r) => r.id === k,
      () => ({ item }),
    ),
  ),
  write('update card set v = $2 where id = $1', [value, value], (db, k, v) =>
    update(
      db.card,
      (r) => r.id === k,
      (r) => ({ v: r.v === v ? v : (itemAt(db, r.item)?.a ?? v) }),
    ),
  ),
  unseenWrite('delete from card where v > 1', [], (db) => {
    const gone = db.card.filter((row) => row.v > 1).length;
    db.card = db.card.filter((row) => row.v <= 1);
    update(
      db.note,
      (r) => r.k === 0,
      () => ({ v: gone }),
    );
    return 0;
  }),
];
