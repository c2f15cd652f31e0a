import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dataPath } from './data.ts';
import { isSerializable, run, sceneOf, waitingModes, withoutIsolation } from './isolation-judge.ts';
import { parseSpec } from './isolation-spec.ts';

const names = readdirSync(dataPath('pg-isolation')).flatMap((file) => file.match(/.*(?=\.spec$)/) ?? []);
const specOf = (name) => parseSpec(readFileSync(dataPath('pg-isolation', `${name}.spec`), 'utf8'));

/** The permutations whose result no serial order gives. */
async function anomaliesOf(name, connect?) {
  const { setup, teardown, permutations } = specOf(name);
  const scene = await sceneOf(setup);
  const anomalies = [];
  for (const steps of permutations) {
    const history = await run(scene, steps, connect);
    expect(history.committed, 'refusing everything is no way to pass').not.toEqual([]);
    if (!(await isSerializable(scene, history))) anomalies.push({ steps, ...history });
  }
  await scene.start.fork().execute(teardown);
  return anomalies;
}

test('every spec and permutation is found', () => {
  expect(names).toHaveLength(19);
  // Sessions of 2, 2 and 3 steps interleave in 7! / (2! 2! 3!) ways.
  expect(specOf('receipt-report').permutations).toHaveLength(210);
  expect(specOf('read-write-unique-4').permutations).toHaveLength(3);
});

describe.each(Object.entries(waitingModes))('with waiting %s', (_, connect) => {
  test.each(names)('%s is serializable in every permutation', async (name) => {
    expect(await anomaliesOf(name, connect)).toEqual([]);
  });
});

test.each(['classroom-scheduling', 'project-manager', 'referential-integrity', 'total-cash'])(
  'the judge finds fault with %s on an engine without isolation',
  async (name) => {
    expect(await anomaliesOf(name, withoutIsolation)).not.toEqual([]);
  },
);

test('the judge finds fault with a final state that no order gives', async () => {
  const { setup, permutations } = specOf('simple-write-skew');
  const scene = await sceneOf(setup);
  const history = await run(scene, permutations[0]);
  const skewed = [['["11","banana"]', '["5","pear"]', '["7","apple"]']];
  expect(await isSerializable(scene, history)).toBe(true);
  expect(await isSerializable(scene, { ...history, final: skewed })).toBe(false);
});
