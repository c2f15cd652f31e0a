/**
 * Rights on the past, over random histories of a schema. Every value names its column and its row, so an answer shows
 * where it came from. Single cases are in test/scripts/access/past.sql.
 */
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { open } from '../../src/index.ts';
import { codeOf } from '../api/fixtures.ts';
import { collect, commit, rows } from './fixtures.ts';

const choices = {
  table: ['t', 'u'],
  relation: ['t', 'u', 'v', 'w'],
  view: ['v', 'w'],
  column: ['a', 'b', 'c'],
  schema: ['public', 'hr'],
  role: ['ann', 'staff', 'bob'],
  body: ['s', "''***''"],
  filter: ['true', 'id = 1'],
};

/** Each `{kind}` becomes one of its choices. A digit after the kind asks for a separate choice. */
function statement(template) {
  const holes = [...new Set(template.match(/\{[a-z]+\d?\}/g))];
  const options = holes.map((hole) => fc.constantFrom(...choices[hole.replace(/[^a-z]/g, '')]));
  return fc.tuple(...options).map((picks) => holes.reduce((sql, hole, i) => sql.replaceAll(hole, picks[i]), template));
}

const fill = (table, column) => `update ${table} set ${column} = 'cell' || nextval('cells') || '.'`;
const createTable = (name) =>
  `create table ${name} (id int primary key, a text, b text); insert into ${name} values (1), (2);
   ${fill(name, 'a')}; ${fill(name, 'b')}`;
const mask = (body) =>
  `create or replace function mask(s text) returns text immutable language sql as 'select ${body}'`;
const view = 'create or replace view v as select id, a, mask(b) b from t';

const change = fc.oneof(
  ...[
    'grant select on {relation} to {role}',
    'grant select (id, {column}) on {relation} to {role}',
    'revoke select on {relation} from {role}',
    'grant usage on schema hr to {role}',
    'revoke usage on schema hr from {role}',
    'revoke staff from ann',
    'alter view {view} owner to {role}',
    'alter table {relation} set schema {schema}',
    'alter table t rename to swap; alter table u rename to t; alter table swap rename to u',
    'alter table {table} rename {column} to {column2}',
    `alter table t rename a to swap; alter table t rename b to a; alter table t rename swap to b; ${view}`,
    `alter table t rename a to c; alter table t add a text; ${fill('t', 'a')}; ${view}`,
    'alter table {table} drop {column} cascade',
    "alter table {table} alter {column} type text using '***'",
    `drop table {table} cascade; ${createTable('{table}')}`,
    "update {table} set {column} = {column} || '+'",
    mask('{body}'),
    'create or replace view v as select id, {column} a, mask({column2}) b from {table} where {filter}',
    'create or replace view w as select id, {column} a, {column2} b from v',
    'create or replace view w as select id, a, b from u where id in (select id from v)',
  ].map(statement),
);
const histories = fc.array(change, { minLength: 3, maxLength: 9 });

const start = `create role ann; create role staff role ann; create role bob; create schema hr; create sequence cells;
  create table note (n int); grant insert on note to ann;
  ${createTable('t')}; ${createTable('u')}; ${mask('s')}; ${view}; create view w as table v;
  grant select on t, u, v to bob; grant select on w to staff; grant select (id, a) on v to ann`;

const apply = (store, sql) =>
  store.execute(`set search_path = public, hr; ${sql}`).catch((error) => expect(error.code).toMatch(/^(42|2B|0A)/));

async function play(changes) {
  const store = await open();
  await store.execute(start);
  const snapshots = [store.snapshot()];
  for (const sql of changes) {
    await apply(store, sql);
    if (store.snapshot().position > snapshots.at(-1).position) snapshots.push(store.snapshot());
  }
  return { store, snapshots };
}

/** A query for each column of each table and view, since a role may have a right on some columns only. */
function queriesOf(database) {
  const sql = `select 'select ' || column_name || ' from ' || table_schema || '.' || table_name
    from information_schema.columns where table_schema in ('public', 'hr') and table_name <> 'note'`;
  return rows(database, sql).flat();
}

/** The values that a query gives, or the code of its refusal. */
function answer(database, sql) {
  try {
    return rows(database, sql).flat().sort();
  } catch (error) {
    expect(error.code, sql).toMatch(/^42/);
    return error.code;
  }
}

const cellsIn = (answers) => new Set(JSON.stringify(answers).match(/cell\d+\./g));

it('a role never finds in the past a cell that it cannot read today', async () => {
  const tally = { shown: 0, hidden: 0 };
  await fc.assert(
    fc.asyncProperty(histories, async (changes) => {
      const { store, snapshots } = await play(changes);
      const [owner, ann] = [store.snapshot(), store.snapshot().with('set role ann')];
      const today = queriesOf(owner);
      const readable = cellsIn(today.map((sql) => answer(ann, sql)));
      const past = ['table _log', ...today.map((sql) => `${sql} for system_time all`)];
      for (const then of new Set([snapshots[0], snapshots[snapshots.length >> 1]])) {
        for (const sql of queriesOf(then)) {
          const asOf = `${sql} for system_time as of ${then.position}`;
          past.push(asOf);
          // The file's owner is refused only by a view whose own owner lacks a right, and never in the past.
          const expected = answer(then, sql);
          if (expected !== '42501') expect(answer(owner, asOf), asOf).toEqual(expected);
        }
      }
      for (const sql of past) {
        const seen = cellsIn(answer(ann, sql));
        expect(
          [...seen].filter((cell) => !readable.has(cell)),
          sql,
        ).toEqual([]);
        tally[seen.size > 0 ? 'shown' : 'hidden']++;
      }
      for (const sql of today) {
        expect(answer(ann, `${sql} for system_time as of ${owner.position}`), sql).toEqual(answer(ann, sql));
      }
    }),
    { seed: 13, numRuns: 20 },
  );
  expect(Math.min(tally.shown, tally.hidden)).toBeGreaterThan(50);
});

it('a transaction that read the past does not commit after a change that would have refused the read', async () => {
  const tally = { refused: 0, committed: 0 };
  await fc.assert(
    fc.asyncProperty(fc.array(change, { maxLength: 3 }), change, async (changes, rival) => {
      const { store, snapshots } = await play(['grant select on u to staff', ...changes]);
      const [first] = snapshots;
      const point = store.snapshot().position;
      const ann = () => store.snapshot().with('set role ann');
      const allowed = [
        `select after::text from _log where commit_position <= ${point}`,
        `select records from _commits where position <= ${point}`,
        `select a from u for system_time between 0 and ${first.position}`,
        ...queriesOf(first).map((sql) => `${sql} for system_time as of ${first.position}`),
      ]
        .map((sql) => ({ sql, before: answer(ann(), sql) }))
        .filter(({ before }) => Array.isArray(before));
      const begun = allowed.map(({ sql }) => store.begin().with(`set role ann; ${sql}; insert into note values (1)`));
      await apply(store, rival);
      for (const [i, { sql, before }] of allowed.entries()) {
        const code = await store.commit(begun[i]).then(
          () => undefined,
          (error) => error.code,
        );
        if (code) expect(code).toBe('40001');
        else expect(answer(ann(), sql), sql).toEqual(before);
        tally[code ? 'refused' : 'committed']++;
      }
    }),
    { seed: 13, numRuns: 20 },
  );
  expect(Math.min(tally.refused, tally.committed)).toBeGreaterThan(15);
});

it.each([
  ['ann', mask("''***''"), '40001'],
  ['ann', 'alter view w set schema hr', '40001'],
  ['ann', "update t set a = 'x'; alter table u drop b", undefined],
  ['none', `${mask("''***''")}; drop view w`, undefined],
])('as role %s, reading a view of the past meets %s with %s', async (role, rival, code) => {
  const { store } = await play([]);
  const sql = `set role ${role}; select * from w for system_time as of ${store.snapshot().position}`;
  await store.execute('insert into note values (0)');
  const transaction = store.begin().with(`${sql}; insert into note values (1)`);
  await store.execute(rival);
  if (code) expect(await codeOf(store.commit(transaction))).toBe(code);
  else await store.commit(transaction);
  expect(rows(store.snapshot(), 'table note')).toHaveLength(code ? 1 : 2);
});

it('a conflict does not show the key of a table in a schema that the role cannot use', async () => {
  const { store } = await play(['grant select on t to ann; alter table t set schema hr']);
  const transaction = store.begin().with('set role ann; table w; insert into note values (1)');
  await store.execute("update hr.t set a = 'x' where id = 2");
  await expect(store.commit(transaction)).rejects.toMatchObject({ code: '40001', table: undefined, key: undefined });
});

it('a database from at() has the rights of its own time, and diff and the feed are for the owner', async () => {
  const { store } = await play(['grant select on u to ann']);
  const then = store.snapshot().position;
  await commit(store, 'revoke select on u from ann; delete from u where id = 2');
  const [old, now] = [await store.at(then), store.snapshot()].map((each) => each.with('set role ann'));
  expect(answer(old, 'select id from u')).toEqual([1, 2]);
  expect(answer(now, `select id from u for system_time as of ${then}`)).toBe('42501');
  const [{ changes }] = await collect(store.changes({ after: then }));
  expect(changes.at(-1)).toMatchObject({ table: 'u', kind: 'delete', before: { id: 2 } });
  expect([...old.diff(now)]).toEqual(changes);
});
