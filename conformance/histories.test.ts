import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { classify } from '../src/schedule/classify.ts';
import { parseHistory } from '../src/schedule/history.ts';
import { dataPath } from './data.ts';

const cases = JSON.parse(readFileSync(dataPath('histories.json'), 'utf8'));

/** Strict and commit view serializability, which the data also gives and the checker does not decide. */
const otherClasses = ['SSR', 'CMVSR'];

test.each(cases)('$history', ({ history, classes, computed }) => {
  const { verdicts } = classify(parseHistory(history));
  const expected = [...Object.entries(classes), ...Object.entries(computed)].filter(
    ([name]) => !otherClasses.includes(name),
  );
  expect(expected).not.toEqual([]);
  expect(expected.map(([name]) => [name, verdicts[name].holds])).toEqual(expected);
});
