/** Schema changes, each in a theme with the statements that can tell whether it has happened. */
import { eachItem, type Model, type Rule, references, refuseIf, unique } from '../model.ts';
import { childKey } from '../schemas.ts';
import { command, id, type Operation, read, select, update, value, write } from './operation.ts';

/** `present` and `absent` are the SQLSTATEs for adding it twice and dropping it twice, where those are errors. */
function toggle(name: string, rule: Rule, add: string, drop: string, present?: string, absent?: string): Operation[] {
  return [
    command(add, (db) => {
      if (present) refuseIf(db.rules[name], present);
      db.rules = { ...db.rules, [name]: rule };
    }),
    command(drop, (db) => {
      if (absent) refuseIf(!db.rules[name], absent);
      db.rules = Object.fromEntries(Object.entries(db.rules).filter(([each]) => each !== name));
    }),
  ];
}

function constraint(table: string, name: string, definition: string, rule: Rule): Operation[] {
  const [add, drop] = [`add constraint ${name} ${definition}`, `drop constraint ${name}`];
  return toggle(name, rule, `alter table ${table} ${add}`, `alter table ${table} ${drop}`, '42710', '42704');
}

function extraOf(db: Model) {
  refuseIf(!db.extra, '42P01');
  return db.extra;
}

function widenedItems(db: Model) {
  refuseIf(!db.widened, '42703');
  return db.item;
}

export const catalog: Operation[] = [
  read("select count(*) from information_schema.tables where table_name = 'extra'", [], (db) => [[db.extra ? 1 : 0]]),
  read("select count(*) from _columns where table_name = 'item'", [], (db) => [[db.widened ? 6 : 5]]),
  read("select distinct name from _constraints where name in ('cap', 'noted')", [], (db) =>
    ['cap', 'noted'].filter((name) => db.rules[name]).map((name) => [name]),
  ),
  read("select is_unique from _indexes where name = 'once'", [], (db) => (db.rules.once ? [[true]] : [])),
];

const tables = [
  command('create table extra as select a as k from item where id < 2', (db) => {
    refuseIf(db.extra, '42P07');
    db.extra = db.item.filter((r) => r.id < 2).map((r) => ({ k: r.a }));
  }),
  command('create table extra (k int)', (db) => {
    refuseIf(db.extra, '42P07');
    db.extra = [];
  }),
  command('drop table extra', (db) => {
    extraOf(db);
    db.extra = undefined;
  }),
  write('insert into extra values ($1)', [value], (db, k) => {
    extraOf(db).push({ k });
    return 1;
  }),
  read('select k from extra', [], (db) => select(extraOf(db), 'k')),
  catalog[0],
];

const columns = [
  command('alter table item add d int default 2', (db) => {
    refuseIf(db.widened, '42701');
    db.widened = true;
    for (const row of db.item) row.d = 2;
  }),
  command('alter table item drop d', (db) => {
    db.item = widenedItems(db).map(({ d, ...rest }) => rest);
    db.widened = false;
  }),
  read('select id from item where d = 2', [], (db) => select(widenedItems(db), 'id', (r) => r.d === 2)),
  write('update item set d = d + 1 where id = $1', [id], (db, k) =>
    update(
      widenedItems(db),
      (r) => r.id === k,
      (r) => ({ d: r.d + 1 }),
    ),
  ),
  catalog[1],
];

const checks = [
  ...constraint(
    'item',
    'cap',
    'check (b < 3)',
    eachItem('23514', (r) => r.b < 3),
  ),
  ...toggle(
    'required',
    eachItem('23502', (r) => r.c !== null),
    'alter table item alter c set not null',
    'alter table item alter c drop not null',
  ),
  catalog[2],
];

const keys = [
  ...toggle(
    'once',
    unique((db) => db.note.map((r) => r.k)),
    'create unique index once on note (k)',
    'drop index once',
    '42P07',
    '42704',
  ),
  ...constraint('note', 'noted', 'foreign key (k) references item', references('note', 'k')),
  catalog[3],
];

/** Some schemas partition the table that it references. */
const kinship = [
  command('alter table note add constraint kin foreign key (v) references child', (db) => {
    refuseIf(db.rules.kin, '42710');
    refuseIf(!db.rules.childKey, '42704');
    db.rules = { ...db.rules, kin: references('note', 'v', 'child') };
  }),
];

const rewrites = [
  command('alter table child add primary key (id)', (db) => {
    refuseIf(db.rules.childKey, '42P16');
    db.rules = { ...db.rules, childKey };
  }),
  command('alter table child drop constraint child_pkey cascade', (db) => {
    refuseIf(!db.rules.childKey, '42704');
    const { childKey: _, kin: __, ...rest } = db.rules;
    db.rules = rest;
  }),
  command('alter table item alter c type bigint', () => {}),
  command('alter table note alter v type int using 3 - v', (db) => {
    for (const row of db.note) row.v = 3 - row.v;
  }),
];

export const themes: Operation[][] = [tables, columns, checks, keys, kinship, rewrites];

/** These leave the catalog as it is. */
export const commands: Operation[] = [
  command('truncate note', (db) => {
    db.note = [];
  }),
  command('truncate item cascade', (db) => {
    Object.assign(db, { item: [], child: [], note: db.rules.noted || db.rules.kin ? [] : db.note });
  }),
  command('set constraints all immediate', (db) => {
    db.immediate = true;
  }),
];
