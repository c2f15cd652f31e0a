/** What PostgreSQL cannot be asked about arrays, records and JSON: their JavaScript forms, and Varve's limits. */
import { describe, expect, test } from 'vitest';
import { limits } from '../../../src/common/limits.ts';
import { arrayOf } from '../../../src/common/types/array.ts';
import { int4Type } from '../../../src/common/types/integer.ts';
import { jsonbType, jsonType } from '../../../src/common/types/json.ts';
import { compositeType, recordOf } from '../../../src/common/types/record.ts';
import { textType, varcharType } from '../../../src/common/types/text.ts';
import { jsonbArray } from '../../../src/common/values/jsonb.ts';

const locale = { timeZone: 'UTC', now: 0 };
const printed = (type, input) => type.print(type.fromJs(input, locale), locale);
const roundTrip = (type, input) => type.toJs(type.fromJs(input, locale), locale);
const withCode = (code) => expect.objectContaining({ code });

describe('arrays', () => {
  const integers = arrayOf(int4Type);

  test('have one type for each element type', () => {
    expect(arrayOf(int4Type)).toBe(integers);
    expect(arrayOf(integers)).toBe(integers);
    expect(arrayOf(jsonType).ordering).toBeUndefined();
  });

  test('go in and out as nested arrays, and share nothing with them', () => {
    const input = [
      [1, null],
      [3, 4],
    ];
    const value = integers.fromJs(input, locale);
    input[0][0] = 9;
    integers.toJs(value, locale)[1][0] = 9;
    expect(integers.toJs(value, locale)).toEqual([
      [1, null],
      [3, 4],
    ]);
    expect(printed(integers, new Array(2))).toBe('{NULL,NULL}');
    expect(roundTrip(integers, '[0:1]={1,2}')).toEqual([1, 2]);
    expect(roundTrip(arrayOf(jsonbType), [[1], { a: [] }])).toEqual([[1], { a: [] }]);
  });

  test('refuse ragged and endless nesting', () => {
    for (const input of [
      [[1], [2, 3]],
      [1, [2]],
      [[1], 2],
    ]) {
      expect(() => integers.fromJs(input, locale)).toThrow(withCode('22P02'));
    }
    const cycle = [];
    cycle.push(cycle);
    expect(() => integers.fromJs(cycle, locale)).toThrow(withCode('54000'));
    expect(() => integers.parse('{'.repeat(100_000), locale)).toThrow(withCode('54000'));
  });

  test('apply the modifier of their elements', () => {
    const type = arrayOf(varcharType);
    const typmod = type.modifier.pack([2]);
    const value = type.parse('{abc,NULL}', locale);
    expect(type.modifier.label(typmod)).toBe('character varying(2)[]');
    expect(type.print(type.modifier.apply(value, typmod, true), locale)).toBe('{ab,NULL}');
    expect(() => type.modifier.apply(value, typmod, false)).toThrow(withCode('22001'));
  });
});

describe('records', () => {
  const fields = [
    { name: 'id', type: int4Type, typmod: -1 },
    { name: '__proto__', type: textType, typmod: -1 },
  ];
  const type = compositeType({ oid: 20_000, arrayOid: 20_001, name: 'item', fields });

  test('go in and out as plain objects', () => {
    const input = JSON.parse('{"id":1,"__proto__":"a"}');
    expect(JSON.stringify(roundTrip(type, input))).toBe('{"id":1,"__proto__":"a"}');
    expect(printed(type, { id: 2 })).toBe('(2,)');
    expect(() => type.fromJs({ di: 2 }, locale)).toThrow(withCode('42703'));
    expect(() => type.fromJs(new Date(0), locale)).toThrow(withCode('22P02'));
  });

  test('take the fields that a short value lacks to be NULL', () => {
    expect(recordOf(fields).print([1], locale)).toBe('(1,)');
    expect(type.ordering.compare([1], [1, null])).toBe(0);
    expect(type.ordering.hashKey([1])).toBe(type.ordering.hashKey([1, null]));
  });
});

describe.each([jsonType, jsonbType])('$name', (type) => {
  test('takes plain values, and strings as JSON text', () => {
    expect(roundTrip(type, { a: [1, null], b: undefined, c: new Date(0) })).toEqual({
      a: [1, null],
      c: '1970-01-01T00:00:00.000Z',
    });
    expect(printed(type, [2n ** 70n])).toBe('[1180591620717411303424]');
    expect(JSON.stringify(roundTrip(type, '{"__proto__":{"a":1}}'))).toBe('{"__proto__":{"a":1}}');
  });

  test('refuses what JSON cannot hold', () => {
    for (const input of ['plain words', { a: Number.NaN }, new Map([[1, 2]]), () => 1]) {
      expect(() => type.fromJs(input, locale)).toThrow(withCode('22P02'));
    }
  });

  test('limits nesting', () => {
    const nested = (depth) => '['.repeat(depth) + ']'.repeat(depth);
    const deepest = type.parse(nested(limits.nestingDepth), locale);
    const cycle = {};
    Object.assign(cycle, { cycle });
    expect(() => type.parse(nested(limits.nestingDepth + 1), locale)).toThrow(withCode('54001'));
    expect(() => jsonbArray([deepest])).toThrow(withCode('54001'));
    expect(() => type.fromJs(cycle, locale)).toThrow(withCode('54001'));
  });
});
