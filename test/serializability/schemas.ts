/** Every schema has the same tables, so that any operation suits it. Their indexes and constraints are generated. */

import fc from 'fast-check';
import { eachItem, type Model, type Rule, references, unique } from './model.ts';
import { cursorRoutines } from './operations/cursors.ts';
import { policies } from './operations/policies.ts';
import { routines } from './operations/routines.ts';

interface Feature {
  readonly sql: string;
  readonly rules?: Readonly<Record<string, Rule>>;
  readonly action?: Model['action'];
}

export interface Schema {
  readonly sql: string;
  readonly empty: Model;
}

const nothing: Feature = { sql: '' };

const indexes: Feature[] = [
  'item (a)',
  'item (a desc)',
  'item (a, b)',
  'item (b desc, a)',
  'item (a) where b > 1',
  'item ((a + b))',
  'item (g)',
  "item (translate(a::text, '0123', 'aBcD') collate unicode)",
  'child (item)',
  'note (k)',
].map((target) => ({ sql: `create index on ${target}` }));

const inverted: Feature[] = [
  'create index on item using gin ((array[a, b])); create index on note using gin ((array[k, v]))',
  '',
  'create index on item using gin ((array[c::int]), (array[a, b])) where b > 1',
].map((sql) => ({ sql }));

const valuesOfC = (db: Model) => db.item.map((row) => row.c);
const uniqueKeys: Feature[] = [
  nothing,
  { sql: 'alter table item add unique (c)', rules: { c: unique(valuesOfC) } },
  { sql: 'alter table item add unique (c) deferrable initially deferred', rules: { c: unique(valuesOfC, true) } },
  {
    sql: 'create unique index on item (c desc) where b > 1',
    rules: { c: unique((db) => db.item.map((row) => (row.b > 1 ? row.c : null))) },
  },
];

const checks: Feature[] = [
  nothing,
  { sql: 'alter table item add check (a + b <= 5)', rules: { sum: eachItem('23514', (row) => row.a + row.b <= 5) } },
];

function foreignKey(clauses: string, action: Model['action'], rule?: Partial<Rule>): Feature {
  const sql = `alter table child add foreign key (item) references item ${clauses}`;
  return { sql, action, rules: { parent: { ...references('child', 'item'), ...rule } } };
}

const foreignKeys = [
  foreignKey('', 'none'),
  foreignKey('deferrable initially deferred', 'none', { deferred: true }),
  foreignKey('on delete restrict on update restrict', 'none', { codes: ['23503', '23001'] }),
  foreignKey('on delete cascade on update cascade', 'cascade'),
  foreignKey('on delete set null on update set null', 'set null'),
];

export const childKey = unique((db) => db.child.map((row) => row.id));

const tables = ['create table child (id int primary key, item int, v int)', 'create table note (k int, v int)'];

/** The same two, one of whose partitions has its columns in another order. */
const partitionedTables = [
  `${tables[0]} partition by hash (id)`,
  ...[0, 1].map((n) => `create table child${n} partition of child for values with (modulus 2, remainder ${n})`),
  `${tables[1]} partition by range (k)`,
  'create table note0 (v int, k int)',
  'alter table note attach partition note0 for values from (minvalue) to (2)',
  'create table note1 partition of note for values from (2) to (4)',
  'create table note2 partition of note default',
];

function schemaOf(generated: boolean, features: Feature[], partitioned: boolean): Schema {
  const g = generated ? 'generated always as (a + b) stored' : 'default 0';
  const statements = [
    `create table item (id int primary key, a int, b int, c int, g int ${g})`,
    ...(partitioned ? partitionedTables : tables),
    'create table unread (n int)',
    'create view low as select id, b from item where a < 2',
    ...routines,
    ...cursorRoutines,
    ...policies,
    ...features.map(({ sql }) => sql),
  ];
  const keys = { itemKey: unique((db) => db.item.map((row) => row.id)), childKey };
  const rules = Object.assign(keys, ...features.map((feature) => feature.rules));
  const action = features.find((feature) => feature.action)?.action ?? 'none';
  return {
    sql: statements.filter(Boolean).join(';\n'),
    empty: {
      item: [],
      child: [],
      note: [],
      card: [],
      extra: undefined,
      rules,
      generated,
      action,
      widened: false,
      immediate: false,
    },
  };
}

/** Histories share a few schemas, since planning for a new one costs more than many histories do. */
export function sampleSchemas(seed: number, count: number, partitioned = false): Schema[] {
  const choices = fc.tuple(
    fc.constantFrom(false, false, true),
    fc.subarray(indexes, { maxLength: 4 }),
    fc.constantFrom(...uniqueKeys),
    fc.constantFrom(...checks),
  );
  return fc
    .sample(fc.noBias(choices), { seed, numRuns: count })
    .map(([generated, some, key, check], i) =>
      schemaOf(
        generated,
        [...some, key, check, foreignKeys[i % foreignKeys.length], inverted[i % inverted.length]],
        partitioned,
      ),
    );
}
