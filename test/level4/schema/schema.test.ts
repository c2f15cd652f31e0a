/** What the scripts in test/scripts/ cannot show: races, notices, and which rows a change touches. */
import { describe, expect, test } from 'vitest';
import { commandsOf } from '../../../src/level4/engine.ts';
import { bank, codeOf, column, failure } from '../../api/fixtures.ts';

const setup = `
  create domain word as text;
  create table note (account int, body word);
  insert into note values (1, 'one')`;

/** Runs both on one snapshot, commits them in order, and gives the second one's SQLSTATE, if any. */
async function race(first, second) {
  const store = await bank();
  await store.execute(setup);
  const [winner, loser] = [store.begin().with(first), store.begin().with(second)];
  await store.commit(winner);
  return store.commit(loser).then(
    () => undefined,
    (error) => error.code,
  );
}

describe('whichever of the two commits second is refused', () => {
  test.each([
    ['alter table note add check (account < 5)', 'insert into note values (9)'],
    ['alter table note add check (account < 5)', 'update note set account = 9'],
    ['alter table note add primary key (account)', 'insert into note values (1)'],
    ['create unique index on note (upper(body))', `insert into note values (2, 'ONE')`],
    ['alter table note alter body set not null', 'update note set body = null'],
    ['alter table note add foreign key (account) references account', 'insert into note values (9)'],
    ['alter table note add foreign key (account) references account', 'delete from account where id = 1'],
    ['alter table note alter account type text', 'insert into note values (2)'],
    ['alter table note alter account type smallint', 'update note set account = 100000'],
    ['alter table note add id serial', 'insert into note values (2)'],
    ['delete from note where account = 1; alter table note add id int not null', 'insert into note values (2)'],
    [`alter domain word add check (value <> 'x')`, `insert into note values (2, 'x')`],
    ['alter domain word set not null', `create table other as select null::word`],
    ['drop table note', 'create view notes as select * from note'],
    ['alter table note drop body', 'create index on note (body)'],
    ['create table twin ()', `create type twin as enum ()`],
    ['create table twin ()', 'alter table note rename to twin'],
  ])('%s, against %s', async (a, b) => {
    expect([await race(a, b), await race(b, a)]).toEqual(['40001', '40001']);
  });
});

test.each([
  ['create table a (id serial primary key check (id > 0))', 'create table b (id serial primary key check (id > 0))'],
  ['alter table note rename body to text', 'alter table account add check (id > 0)'],
  ['drop table note', 'create view owners as select owner from account'],
])('%s and %s both commit', async (a, b) => {
  expect([await race(a, b), await race(b, a)]).toEqual([undefined, undefined]);
});

test('a row that is committed just ahead of a new column gets its default', async () => {
  const store = await bank();
  const adding = store.begin().with(`alter table account add tier text not null default 'basic'`);
  await store.execute('insert into account values (3)');
  expect(column(await store.commit(adding), 'select tier from account')).toEqual(['basic', 'basic', 'basic']);
});

test.each([
  [`add tier text default 'basic'`, false],
  ['add opened timestamptz default now()', false],
  ['drop owner', false],
  ['rename owner to holder', false],
  ['alter id type bigint', false],
  ['alter owner type varchar(1)', false],
  ['alter balance type numeric', true],
  ['add luck float default random()', true],
])('ALTER TABLE … %s rewrites the rows: %s', async (action, rewrites) => {
  const store = await bank();
  const before = store.snapshot();
  await store.execute(`alter table account ${action}`);
  const [was, is] = [before, store.snapshot()].map((database) => column(database, 'select _version from account'));
  expect(is.map((version, i) => version !== was[i])).toEqual([rewrites, rewrites]);
  expect(column(before, 'select balance from account order by id')).toEqual([100, 50]);
});

test('what is skipped or cascaded to is told in a notice', async () => {
  const backend = (await bank()).connect({ notices: true });
  const script = `
    create table if not exists account ();
    alter table account add if not exists id int, drop if exists nothing;
    drop index if exists nothing;
    create table note (account int references account);
    truncate account cascade;
    drop table account cascade`;
  for (const command of commandsOf(script)) backend.open({ command }).finishWriting();
  expect(backend.session.takeNotices().map(({ code, message }) => `${code} ${message}`)).toEqual([
    '42P07 relation "account" already exists, skipping',
    '00000 column "nothing" of relation "account" does not exist, skipping',
    '42701 column "id" of relation "account" already exists, skipping',
    '00000 index "nothing" does not exist, skipping',
    '00000 truncate cascades to table "note"',
    '00000 drop cascades to constraint note_account_fkey on table note',
  ]);
});

test('errors name what stands in the way', async () => {
  const store = await bank();
  await store.execute('create view owners as select owner from account');
  expect(await failure(store.execute('alter table account drop owner'))).toMatchObject({
    message: 'cannot drop column owner of table account because other objects depend on it',
    detail: 'view owners depends on column owner of table account',
  });
  expect(await failure(store.execute('create unique index on account ((balance % 50))'))).toMatchObject({
    constraint: 'account_expr_idx',
    detail: 'Key (balance % 50)=(0) is duplicated.',
  });
});

test('a table or an index past its limit of columns is refused', async () => {
  const store = await bank();
  const columns = (count, text) => Array.from({ length: count }, (_, i) => text(i)).join();
  await store.execute(`create table wide (${columns(1600, (i) => `c${i} int`)})`);
  expect(await codeOf(store.execute('alter table wide add more int'))).toBe('54011');
  expect(await codeOf(store.execute(`create index on wide (${columns(33, (i) => `c${i}`)})`))).toBe('54011');
});
