/** Random walks of a cursor give the rows, counts and errors that they give in PostgreSQL. */
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { Oracle } from '../support/script-oracle.ts';
import { mismatches, record, withVarve } from '../support/sql-script.ts';

const direction = fc.oneof(
  fc.constantFrom('', 'next', 'prior', 'first', 'last', 'all', 'forward all', 'backward all', 'forward', 'backward'),
  fc
    .tuple(fc.constantFrom('', 'forward', 'backward', 'absolute', 'relative'), fc.integer({ min: -5, max: 5 }))
    .map((words) => words.join(' ')),
);
const step = fc.tuple(fc.constantFrom('fetch', 'move'), direction).map((words) => `${words.join(' ')} from c;`);

const walk = fc
  .tuple(fc.nat(4), fc.boolean(), fc.boolean(), fc.array(step, { minLength: 3, maxLength: 10 }))
  .map(([rows, scrolls, holds, steps]) => [
    'begin;',
    `declare c ${scrolls ? '' : 'no'} scroll cursor with hold for select n from t where n <= ${rows};`,
    ...steps.toSpliced(2, 0, ...(holds ? ['commit;'] : [])),
    'rollback;',
    'close all;',
  ]);

test('FETCH and MOVE, in every direction', async () => {
  const oracle = new Oracle();
  onTestFinished(() => oracle.close());
  const walks = fc.sample(fc.noBias(walk), { seed: 1, numRuns: 250 }).flat();
  const script = await record(['create table t as select generate_series(1, 4) n;', ...walks].join('\n'), oracle);
  expect(script).toContain('error 55000');
  expect(await withVarve((varve) => mismatches(script, varve))).toEqual([]);
});
