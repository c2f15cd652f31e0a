import { expect, test } from 'vitest';
import { callBuiltin, callContext } from '../../support/call-builtin.ts';

const rows = ['_int4', '[0:2][1:2]={{1,2},{3,4},{5,6}}'] as const;
const withRandom = (value) => ({ ...callContext, random: () => value });

test('array_shuffle moves whole rows as the random numbers say, and keeps the bounds', () => {
  expect(callBuiltin('array_shuffle', [rows], withRandom(0)).values).toEqual(['[0:2][1:2]={{3,4},{5,6},{1,2}}']);
  expect(callBuiltin('array_shuffle', [rows], withRandom(0.99)).values).toEqual([rows[1]]);
});

test('array_sample takes no more rows than there are', () => {
  expect(callBuiltin('array_sample', [rows, ['int4', '2']], withRandom(0)).values).toEqual(['{{3,4},{5,6}}']);
  expect(callBuiltin('array_sample', [rows, ['int4', '4']])).toEqual({ code: '22023' });
});
