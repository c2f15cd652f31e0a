import { expect, test } from 'vitest';
import { parseScript } from '../../../src/level4/syntax/parse.ts';
import { Parser } from '../../../src/level4/syntax/parser.ts';
import { refused } from './corpus.ts';
import { failure } from './outline.ts';

const named = (name: string) => ({ name });
const number = (text: string) => ({ text });

test.each<[string, object]>([
  [
    'select 1 union all select 2 intersect select 3 limit 4',
    { all: true, right: { operator: 'intersect' }, limit: number('4') },
  ],
  ['(select 1 limit 2) offset 3', { kind: 'select', limit: number('2'), offset: number('3') }],
  ['select a b, c and from t', { targets: [{ alias: 'b' }, { alias: 'and' }] }],
  [
    'select from a left join b join c on x on y',
    { from: [{ type: 'left', on: named('y'), right: { on: named('x') } }] },
  ],
  ['select from a cross join b join c on x', { from: [{ on: named('x'), left: { kind: 'join' } }] }],
  [
    'select from ((select 1) order by 1) s',
    { from: [{ kind: 'derived', alias: named('s'), query: { orderBy: [{}] } }] },
  ],
  [
    'select from f() r(a int), g() s(b)',
    { from: [{ columnDefinitions: [named('a')] }, { alias: { columns: [named('b')] } }] },
  ],
  ['select from t for system_time as of 5 x', { from: [{ alias: named('x'), systemTime: { point: number('5') } }] }],
  [
    'select from t x for system_time between 1 and 2',
    { from: [{ systemTime: { from: number('1'), to: number('2') } }] },
  ],
  [
    'select from t for system_time all for update',
    { from: [{ systemTime: { kind: 'all' } }], locks: [{ strength: 'update' }] },
  ],
  ['insert into t (values) values (1)', { columns: [named('values')], source: { kind: 'values' } }],
  ['insert into t (values (1))', { columns: undefined, source: { kind: 'values' } }],
  ['update t set set = 1', { alias: undefined, assignments: [{ target: named('set') }] }],
  [
    'create table t (a int default 1 not null references u on delete cascade initially deferred)',
    {
      elements: [
        {
          default: number('1'),
          notNull: true,
          constraints: [{ columns: [named('a')], onDelete: 'cascade', onUpdate: 'noAction', deferrable: true }],
        },
      ],
    },
  ],
  [
    'create table t (like u including defaults including indexes excluding defaults)',
    { elements: [{ including: ['indexes'] }] },
  ],
  ['alter table t rename a to b', { object: { kind: 'column', name: 'a', parent: named('t') }, newName: 'b' }],
  [
    'alter table t alter a set generated always restart',
    { actions: [{ change: { always: true, options: { restart: null } } }] },
  ],
  [
    'create sequence s minvalue -9223372036854775808 no maxvalue',
    { options: { minValue: -(2n ** 63n), maxValue: null } },
  ],
  [
    'drop function f(a int, out b text, double precision)',
    { objects: [{ parameterTypes: [named('int4'), named('float8')] }] },
  ],
  ['create function f() returns int return 1 + 2', { language: 'sql', body: { value: 'SELECT 1 + 2' } }],
  ['create user u nocreatedb', { options: { login: true, createdb: false } }],
  ['grant select on sequence to r', { target: { objects: [{ kind: 'table', name: named('sequence') }] } }],
  ['set local role r', { name: 'role', local: true, values: ['r'] }],
  ['set "DateStyle" = ISO, "MDY"', { name: 'datestyle', values: ['iso', 'MDY'] }],
  ['set time zone -7', { name: 'timezone', values: ['-7'] }],
  ['explain (select 1)', { options: [], statement: { kind: 'select' } }],
  ['copy t from stdin csv header', { options: [{ name: 'format', value: 'csv' }, named('header')] }],
])('%s', (sql, tree) => {
  expect(parseScript(sql)).toMatchObject([tree]);
});

test.each(refused)('%s is refused by name', (sql, feature) => {
  expect(failure(sql)).toMatchObject({ code: '0A000', message: expect.stringContaining(feature) });
});

// The caret marks where the error must point.
test.each([
  ['select 1 = 2 ^= 3', '42601', 'syntax error at or near "="'],
  ['select a from t where b and^', '42601', 'syntax error at end of input'],
  ['commit ^select 2', '42601', 'syntax error at or near "select"'],
  ['create table ^user (a int)', '42601', 'syntax error at or near "user"'],
  ['(select 1 limit 1) limit ^2', '42601', 'multiple LIMIT'],
  ['select f(a => 1, ^2)', '42601', 'positional argument'],
  ['create table t (a int null ^not null)', '42601', 'conflicting NULL/NOT NULL'],
  ['create table t (a int default 1 ^default 2)', '42601', 'multiple default'],
  ['create sequence s cycle ^no cycle', '42601', 'conflicting or redundant'],
  ['create sequence s start ^9223372036854775808', '22003', 'out of range'],
  ['select f() over (rows ^1 following)', '42P20', 'frame starting from following row'],
  ['^create function f() returns int language sql', '42P13', 'no function body'],
])('%s', (marked, code, words) => {
  const expected = { code, message: expect.stringContaining(words), offset: marked.indexOf('^') };
  expect(failure(marked.replace('^', ''))).toMatchObject(expected);
});

test('statements span their own text, and empty ones are left out', () => {
  const sql = "; -- a\n select ';' /* b */ ;; commit ";
  expect(parseScript(sql).map(({ start, end }) => sql.slice(start, end))).toEqual(["select ';'", 'commit']);
});

test('another grammar can call the parser in the middle of its own text', () => {
  const parser = new Parser("if a > 1 then select b into c from t; 'never closed");
  parser.readInto = () => parser.expectAll('into', 'c');
  parser.expect('if');
  expect(parser.expression()).toMatchObject({ operator: '>' });
  parser.expect('then');
  expect(parser.statement()).toMatchObject({ from: [{ name: named('t') }] });
  expect(parser.at(';')).toBe(true);
});
