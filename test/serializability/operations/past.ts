/** Reads of history that reach the present. They see what has been committed, and not the transaction's own writes. */
import type { Cell, Model } from '../model.ts';
import { id, type Operation, read, select, value } from './operation.ts';

const committed = (db: Model) => db.past.at(-1);
const ever = (db: Model) => db.past.flatMap(({ item }) => item);
const distinct = (rows: Cell[][]) => [...new Map(rows.map((row) => [row.join(), row])).values()];

export const pastReads: Operation[] = [
  read("select a from item for system_time as of 'infinity' where id = $1", [id], (db, k) =>
    select(committed(db).item, 'a', (r) => r.id === k),
  ),
  read("select id from item for system_time as of 'infinity' where b = $1", [value], (db, x) =>
    select(committed(db).item, 'id', (r) => r.b === x),
  ),
  read('select distinct a, b from item for system_time all where id = $1', [id], (db, k) =>
    distinct(select(ever(db), 'a b', (r) => r.id === k)),
  ),
  read("select distinct id from item for system_time between 0 and 'infinity' where a = $1", [value], (db, x) =>
    distinct(select(ever(db), 'id', (r) => r.a === x)),
  ),
  read('select b from item for system_time all where id = $1 and _to is null', [id], (db, k) =>
    select(committed(db).item, 'b', (r) => r.id === k),
  ),
  read('select max(position) from _commits', [], (db) => [[committed(db).position]]),
];
