/** What cannot be put to PGlite: Varve's own limits, randomness, and inputs made to be slow. */
import { expect, test } from 'vitest';
import { watching } from '../../../src/common/meter.ts';
import { enumType } from '../../../src/common/types/user.ts';
import { builtinsNamed } from '../../../src/level4/functions/registry.ts';
import { callBuiltin, callContext } from '../../support/call-builtin.ts';

const call = (name, ...args) =>
  callBuiltin(
    name,
    args.map((arg) => [typeof arg === 'number' ? 'int4' : 'unknown', String(arg)]),
  );
const many = 'a'.repeat(20_000);

test('results that would be huge are refused', () => {
  expect(call('repeat', 'ab', 2 ** 30)).toEqual({ code: '54000' });
  expect(call('lpad', 'a', 2 ** 31 - 1)).toEqual({ code: '54000' });
  expect(call('format', '%2000000000s', 'a')).toEqual({ code: '54000' });
  expect(call('replace', many, 'a', many)).toEqual({ code: '54000' });
  expect(call('factorial', 100_000)).toEqual({ code: '22003' });
  expect(
    callBuiltin('^', [
      ['numeric', '10'],
      ['numeric', '2000000000'],
    ]),
  ).toEqual({ code: '22003' });
});

test('zero to a huge power is zero', () => {
  expect(
    callBuiltin('^', [
      ['numeric', '0.000'],
      ['numeric', '2147483647'],
    ]).values,
  ).toEqual(['0.0000000000000000']);
});

test('patterns do not backtrack exponentially', () => {
  expect(call('~~', many, `${'%a'.repeat(30)}%b`).values).toEqual(['f']);
  expect(call('~', many, '(a+)+b').values).toEqual(['f']);
  expect(call('~', many, '^(a|aa|a*)*b').values).toEqual(['f']);
  expect(call('regexp_count', many, 'a|b').values).toEqual(['20000']);
  expect(call('substring', `${many}b`, '^(?:(a|aa)*)*a*?b$').values).toEqual(['aa']);
});

test('a pattern that is too deep or too large is refused', () => {
  expect(call('~', 'a', `${'('.repeat(5000)}a${')'.repeat(5000)}`)).toEqual({ code: '2201B' });
  const chain = Array.from({ length: 5000 }, (_, i) => `(\\${i + 1})`).join('');
  expect(call('~', 'a', `(a)${chain}`)).toEqual({ code: '2201B' });
  expect(call('~', 'a', '((a{255}){255}){255}')).toEqual({ code: '2201B' });
});

test('a long match can be cancelled', () => {
  const check = () => {
    throw new Error('cancelled');
  };
  for (const [operator, pattern] of [
    ['~', '(a*)(a*)\\1\\2b'],
    ['~~', '%aab_'],
  ]) {
    expect(() =>
      watching({ check }, () =>
        callBuiltin(
          operator,
          [
            ['text', many.repeat(10)],
            ['text', pattern],
          ],
          callContext,
        ),
      ),
    ).toThrow('cancelled');
  }
});

test('LATIN1 is converted both ways', () => {
  expect(call('convert_to', 'é', 'LATIN1').values).toEqual(['\\xe9']);
  expect(call('convert_from', '\\xe9', 'LATIN1').values).toEqual(['é']);
  expect(call('convert_to', '€', 'LATIN1')).toEqual({ code: '22P05' });
});

test('random values come from the context', () => {
  const fixed = (number) => ({ ...callContext, random: () => number });
  expect(callBuiltin('gen_random_uuid', [], fixed(0)).values).toEqual(['00000000-0000-4000-8000-000000000000']);
  expect(callBuiltin('uuidv4', [], fixed(1 - 2 ** -53)).values).toEqual(['ffffffff-ffff-4fff-bfff-ffffffffffff']);
  expect(callBuiltin('uuidv7', [], { ...fixed(0), clock: () => 255_500 }).values).toEqual([
    '00000000-00ff-7800-8000-000000000000',
  ]);
  expect(
    callBuiltin(
      'random',
      [
        ['int4', '3'],
        ['int4', '6'],
      ],
      fixed(1 - 2 ** -53),
    ).values,
  ).toEqual(['6']);
});

test('enum_range lists labels in their order', () => {
  const labels = [
    { label: 'c', key: 2 },
    { label: 'a', key: 1 },
    { label: 'b', key: 1.5 },
  ];
  const type = enumType({ oid: 20000, arrayOid: 20001, name: 'letter', labels });
  const [all, between] = builtinsNamed('enum_range').map((builtin) => builtin.specialize({ args: [type] }));
  expect(all(null).elements.map(type.print)).toEqual(['a', 'b', 'c']);
  expect(between(1.5, null).elements.map(type.print)).toEqual(['b', 'c']);
});
