import { expect, test } from 'vitest';
import { typeByName } from '../../../src/common/types/catalog.ts';
import { recordOf } from '../../../src/common/types/record.ts';
import { domainType } from '../../../src/common/types/user.ts';
import { commonType, resolveCall } from '../../../src/level4/functions/resolve.ts';

const age = domainType({ oid: 20000, arrayOid: 20001, name: 'age', base: typeByName('int4'), typmod: -1 });
const types = (names) => names.split(' ').map((name) => (name === 'age' ? age : typeByName(name)));
const signature = (params, returns, rest = {}) => ({
  name: 'f',
  params: types(params),
  returns: types(returns)[0],
  ...rest,
});

function resolve(candidates, args, options = {}) {
  const call = resolveCall(candidates, types(args), options);
  return typeof call === 'string' ? call : `${call.args.map(({ name }) => name).join(' ')} -> ${call.returns.name}`;
}

test.each([
  ['anyarray anyelement', 'anyelement', '_int4 unknown', '_int4 int4 -> int4'],
  ['anyarray anyelement', 'anyelement', '_int4 int8', 'none'],
  ['anycompatiblearray anycompatible', 'anycompatiblearray', '_int4 numeric', '_numeric numeric -> _numeric'],
  ['anycompatible anycompatible', 'anycompatible', 'unknown unknown', 'text text -> text'],
  ['anynonarray', 'bool', '_int4', 'none'],
  ['anyenum', 'bool', 'text', 'none'],
  ['any any', 'bool', 'unknown age', 'text age -> bool'],
])('(%s) returning %s, given %s', (params, returns, args, expected) => {
  expect(resolve([signature(params, returns)], args)).toBe(expected);
});

test('a polymorphic type cannot come from a literal alone', () => {
  expect(() => resolve([signature('anyelement', 'bool')], 'unknown')).toThrow(
    expect.objectContaining({ code: '42804' }),
  );
});

test('a domain matches itself before its base', () => {
  const candidates = [signature('int8', 'int8'), signature('int4', 'int4')];
  expect(resolve(candidates, 'age')).toBe('int4 -> int4');
  expect(resolve([...candidates, signature('age', 'age')], 'age')).toBe('age -> age');
});

test('a plain form beats a variadic one, the first of twins wins, and defaults can be ambiguous', () => {
  const plain = signature('int4', 'bool');
  expect(resolve([signature('int4', 'text', { variadic: true }), plain], 'int4')).toBe('int4 -> bool');
  expect(resolve([plain, signature('int4', 'text')], 'int4')).toBe('int4 -> bool');
  expect(resolve([plain, signature('int4 int4', 'text', { optional: 1 })], 'int4')).toBe('ambiguous');
});

test('named arguments find their parameters', () => {
  const candidates = [signature('int4 text bool', 'bool', { optional: 2, paramNames: ['a', 'b', 'c'] })];
  expect(resolveCall(candidates, types('bool int4'), { argNames: ['c', 'a'] })).toMatchObject({ positions: [2, 0] });
  expect(resolve(candidates, 'bool', { argNames: ['c'] })).toBe('none');
  expect(resolve(candidates, 'int4 int4', { argNames: [undefined, 'a'] })).toBe('none');
});

test.each([
  ['int2 numeric int8', 'numeric'],
  ['numeric float4', 'float4'],
  ['varchar text', 'varchar'],
  ['unknown unknown', 'text'],
  ['age age', 'age'],
  ['age unknown', 'int4'],
  ['_int4 _int8', '_int8'],
  ['date timestamptz', 'timestamptz'],
  ['int4 text', undefined],
])('the common type of %s is %s', (given, expected) => {
  expect(commonType(types(given))?.name).toBe(expected);
});

test('records meet field by field', () => {
  const record = (names) => recordOf(types(names).map((type) => ({ name: 'f', type, typmod: -1 })));
  const common = commonType([record('int4 unknown'), record('numeric bool')]);
  expect(common.fields.map(({ type }) => type.name)).toEqual(['numeric', 'bool']);
});
