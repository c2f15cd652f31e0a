import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arrayOf } from '../../../src/common/types/array.ts';
import { findCast } from '../../../src/common/types/casts.ts';
import { formatType, typeByName, typeByOid } from '../../../src/common/types/catalog.ts';
import { domainType, enumType } from '../../../src/common/types/user.ts';

const locale = { timeZone: 'UTC', now: 0 };
const fails = (code) => expect.objectContaining({ code });
const texts = fc
  .array(fc.constantFrom(...'aa \x01~\x7féя\ue000\uffff😀😁', 'aaaaaaa'), { maxLength: 5 })
  .map((parts) => parts.join(''));
const numerics = fc.oneof(
  fc.constantFrom('NaN', 'Infinity', '-Infinity', '0', '1e400', '1e-400', '-1e-400'),
  fc
    .tuple(
      fc.constantFrom('1', '10', '-1', `1${'0'.repeat(20)}`, `1${'0'.repeat(19)}1`),
      fc.constantFrom(0, 1, 20, 21, 30),
    )
    .map(([units, scale]) => `${units}e-${scale}`),
);

describe('orderings', () => {
  test.each([
    ['text', texts],
    ['bpchar', texts],
    ['numeric', numerics],
    ['float8', fc.oneof(fc.double(), fc.constantFrom(0, -0, Number.NaN, Infinity))],
    ['int8', fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)],
    ['bytea', fc.uint8Array({ max: 1, maxLength: 8 })],
    ['uuid', fc.uuid()],
    ['varbit', fc.string({ unit: fc.constantFrom('0', '1', '0'.repeat(25)), maxLength: 5 })],
    [
      'inet',
      fc
        .tuple(fc.constantFrom('10.0.0.1', '10.0.0.0', '10.128.0.0', '11.0.0.0', '::1', 'a00::', 'a00::1'), fc.nat(32))
        .map((parts) => parts.join('/')),
    ],
  ])('%s: rank and hashKey agree with compare', (name, inputs) => {
    const type = typeByName(name);
    const { compare, rank, hashKey } = type.ordering;
    const values = inputs.map((input) => type.fromJs(input, locale));
    const property = fc.property(values, values, (a, b) => {
      const order = compare(a, b);
      expect(Math.sign(order) + Math.sign(compare(b, a))).toBe(0);
      expect(hashKey(a) === hashKey(b) || Object.is(hashKey(a), hashKey(b))).toBe(order === 0);
      if (order <= 0) expect(rank(a)).toBeLessThanOrEqual(rank(b));
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('text is ordered as its UTF-8 bytes are', () => {
    const { compare } = typeByName('text').ordering;
    const property = fc.property(
      texts,
      texts,
      (a, b) => Math.sign(compare(a, b)) === Buffer.compare(Buffer.from(a), Buffer.from(b)),
    );
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});

describe('JavaScript values', () => {
  test.each([
    ['int4', -0, 0],
    ['int4', ' 12 ', 12],
    ['int8', 5n, 5],
    ['int8', '9007199254740993', 9007199254740993n],
    ['numeric', 1e21, '1000000000000000000000'],
    ['numeric', '-0.00', '0.00'],
    ['float4', 0.1, 0.1],
    ['bool', 1, true],
    ['text', 12n, '12'],
    ['text', new Date(0), '1970-01-01T00:00:00.000Z'],
    ['uuid', '{A0EEBC999C0B4EF8BB6D6BB9BD380A11}', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11'],
  ])('%s takes %s', (name, input, output) => {
    const type = typeByName(name);
    const value = type.fromJs(input, locale);
    expect(type.toJs ? type.toJs(value, locale) : value).toBe(output);
  });

  test.each([
    ['int4', 1.5, '22P02'],
    ['int4', 2 ** 31, '22003'],
    ['int2', 32768, '22003'],
    ['int8', 2 ** 60, '22003'],
    ['int8', Number.NaN, '22P02'],
    ['numeric', true, '22P02'],
    ['numeric', '1e999999999', '22003'],
    ['float4', 1e39, '22003'],
    ['text', 'a\0b', '22021'],
    ['text', 'a\ud800', '22021'],
    ['text', Object.create(null), '22P02'],
    ['bytea', [1], '22P02'],
    ['uuid', 'a0eebc99', '22P02'],
  ])('%s refuses %o', (name, input, code) => {
    expect(() => typeByName(name).fromJs(input, locale)).toThrow(fails(code));
  });

  test('bytes are copied on the way in and out', () => {
    const bytea = typeByName('bytea');
    const given = Buffer.from([1, 2]);
    const held = bytea.fromJs(given, locale);
    given[0] = 9;
    bytea.toJs(held, locale)[1] = 9;
    expect(bytea.print(held, locale)).toBe('\\x0102');
  });
});

test('an assignment may cut only spaces from a text that is too long', () => {
  const { modifier } = typeByName('varchar');
  const typmod = modifier.pack([2]);
  expect(modifier.apply('😀b  ', typmod, false)).toBe('😀b');
  expect(() => modifier.apply('abc', typmod, false)).toThrow(fails('22001'));
  expect(formatType(typeByOid(1015), typmod)).toBe('character varying(2)[]');
});

test('an enum is ordered by its keys, and a domain casts as its base', () => {
  const labels = [
    { label: 'sad', key: 1 },
    { label: '__proto__', key: 0.5 },
  ];
  const mood = enumType({ oid: 20000, arrayOid: 20001, name: 'mood', labels });
  expect(mood.ordering.compare(mood.parse('__proto__'), mood.parse('sad'))).toBeLessThan(0);
  expect(() => mood.parse('glad')).toThrow(fails('22P02'));
  expect(findCast(typeByName('text'), mood).context).toBe('explicit');
  expect(findCast(mood, typeByName('int4'))).toBeUndefined();

  const amount = domainType({ oid: 20002, arrayOid: 20003, name: 'amount', base: typeByName('numeric'), typmod: -1 });
  const rule = findCast(arrayOf(amount), typeByName('_int4'));
  expect(rule.context).toBe('assignment');
  expect(rule.apply(arrayOf(amount).parse('{1.5,NULL}', locale), locale).elements).toEqual([2, null]);
});
