import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VarveError } from '../../../src/common/errors.ts';
import { limits } from '../../../src/common/limits.ts';
import { parseExpression, parseScript } from '../../../src/level4/syntax/parse.ts';
import { damaged } from './corpus.ts';
import { failure } from './outline.ts';

test.each([
  ['select ', '(', '1', ')'],
  ['select ', 'not ', 'a', ''],
  ['select ', '- ', 'a', ''],
  ['select ', 'f(', '1', ')'],
  ['select ', 'f() over (order by ', '1', ')'],
  ['select array', '[', '1', ']'],
  ['select ', '(select ', '1', ')'],
  ['', '(', 'select', ')'],
  ['', 'with w as (', 'select', ') select'],
  ['select from ', '(', 'a cross join b', ')'],
  ['select from ', 'a join ', 'b', ' on c'],
  ['select group by ', 'grouping sets (', 'a', ')'],
  ['', 'create procedure p() begin atomic ', 'select', '; end'],
])('nesting: %s%s…', (head, open, core, close) => {
  const nested = (depth: number) => head + open.repeat(depth) + core + close.repeat(depth);
  expect(failure(nested(100))).toBeUndefined();
  expect(failure(nested(10_000))?.code).toBe('54001');
});

test.each([
  ['select a', ' + a'],
  ['select a', '::t'],
  ['select a', ' is null'],
  ['select (a)', '.b'],
  ['select from a', ' join b on c'],
  ['select from a', ', b'],
  ['select', ' union select'],
  ['select', ' intersect select'],
])('chains: %s%s…', (head, link) => {
  expect(failure(head + link.repeat(limits.chainDepth))).toBeUndefined();
  expect(failure(head + link.repeat(limits.chainDepth + 1))?.code).toBe('54001');
});

test('chains add up along a path of the tree, but not side by side', () => {
  const chain = ' + a'.repeat(600);
  expect(failure(`select (a${chain})${chain}`)?.code).toBe('54001');
  expect(failure(`select f(a${chain}, a${chain})`)).toBeUndefined();
});

test('long lists stay flat', () => {
  expect(parseExpression(`a in (${'1,'.repeat(99_999)}1)`)).toHaveProperty('list.length', 100_000);
  expect(parseExpression(`${'a = 1 or '.repeat(9_999)}b`)).toHaveProperty('operands.length', 10_000);
  expect(parseScript(`values ${'(1),'.repeat(99_999)}(1)`)[0]).toHaveProperty('rows.length', 100_000);
});

test('any text gives a tree, or a VarveError that points into it', () => {
  const debris = [...`'"\\$;:.&eux0_-/*\n\0\ud800é`, "e'", 'u&', 'uescape', '__proto__', 'constructor'];
  const noise = fc.string({ unit: fc.constantFrom(...debris) }).map((text) => `select ${text}`);
  const property = fc.property(fc.oneof(damaged(debris), noise), (sql) => {
    const error = failure(sql);
    return !error || (error instanceof VarveError && error.offset !== undefined && error.offset <= sql.length);
  });
  expect(fc.check(property, { seed: 1, numRuns: 5000 }).counterexample).toBeNull();
});
