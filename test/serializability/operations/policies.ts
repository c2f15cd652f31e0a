/** Reads and writes under row policies. Each view has an owner of its own, and so that role's policies on `item`. */
import type { Model, ModelRow } from '../model.ts';
import { refuseIf } from '../model.ts';
import { id, type Operation, read, select, update, value, write } from './operation.ts';

const roles = {
  plain: 'a < 2',
  linked: 'exists (select from child where item = item.id)',
  capped: 'b <= (select count(*) from note)',
};

export const policies = [
  'alter table item enable row level security',
  'grant all on item, child, note to public',
  ...Object.entries(roles).flatMap(([role, condition]) => [
    `create role ${role}`,
    `create policy ${role} on item to ${role} using (${condition})`,
    `create view ${role} as select id, a, b from item`,
    `alter view ${role} owner to ${role}`,
  ]),
];

const shows: Record<keyof typeof roles, (db: Model, row: ModelRow) => boolean> = {
  plain: (_, row) => row.a < 2,
  linked: (db, row) => db.child.some(({ item }) => item === row.id),
  capped: (db, row) => row.b <= db.note.length,
};

export const policyReads: Operation[] = Object.entries(shows).flatMap(([view, passes]) => [
  read(`select id from ${view} where b = $1`, [value], (db, x) =>
    select(db.item, 'id', (r) => passes(db, r) && r.b === x),
  ),
  read(`select a from ${view} where id = $1`, [id], (db, k) =>
    select(db.item, 'a', (r) => passes(db, r) && r.id === k),
  ),
]);

export const policyWrites: Operation[] = (['linked', 'capped'] as const).map((view) =>
  write(`update ${view} set b = $2 where id = $1`, [id, value], (db, k, b) =>
    update(
      db.item,
      (r) => r.id === k && shows[view](db, r),
      (r) => {
        refuseIf(!shows[view](db, { ...r, b }), '42501');
        return { b };
      },
    ),
  ),
);
