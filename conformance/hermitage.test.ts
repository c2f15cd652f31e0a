/** Hermitage's scripts for PostgreSQL. Whatever isolation level one asks for, it must come out serializable. */
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { dataPath } from './data.ts';
import { isSerializable, run, sceneOf, waitingModes, withoutIsolation } from './isolation-judge.ts';

const anomalies = ['G0', 'G1a', 'G1b', 'G1c', 'OTV', 'PMP', 'P4', 'G-single', 'G2-item', 'G2'];

const page = readFileSync(dataPath('hermitage', 'postgres.md'), 'utf8');
const [setup, ...blocks] = [...page.matchAll(/^(.+):\s+```sql\n([^`]+)```/gm)].map(([, title, sql]) => ({
  title,
  sql,
}));

/** A line is a step, and its comment begins with the name of its session. */
const scripts = blocks
  .filter(({ title }) => title.startsWith('Postgres'))
  .map(({ title, sql }) => ({
    title,
    anomaly: title.match(/\((.+?)\)/)[1],
    steps: sql
      .trim()
      .split('\n')
      .map((line) => line.match(/^(.+?)\s*-- (\w+)/))
      .map(([, sql, session]) => ({ session, sql })),
  }));

async function passes(steps, connect?) {
  const scene = await sceneOf([setup.sql]);
  const history = await run(scene, steps, connect);
  expect(history.committed, 'refusing everything is no way to pass').not.toEqual([]);
  return isSerializable(scene, history);
}

test('the scripts cover the ten anomalies', () => {
  expect([...new Set(scripts.map(({ anomaly }) => anomaly))]).toEqual(anomalies);
});

describe.each(Object.entries(waitingModes))('with waiting %s', (_, connect) => {
  test.each(scripts)('$anomaly is prevented in script %#', async ({ steps, title }) => {
    expect(await passes(steps, connect), title).toBe(true);
  });
});

test('with waiting on, the second writer of G0 waits, and both commit', async () => {
  const { steps } = scripts.find(({ anomaly }) => anomaly === 'G0');
  const scene = await sceneOf([setup.sql]);
  const { committed, final } = await run(scene, steps, waitingModes.on);
  expect(committed.filter((transaction) => transaction.length > 1)).toHaveLength(2);
  expect(final).toEqual([['["1","12"]', '["2","22"]']]);
  const [read] = committed.filter((transaction) => transaction.length === 1);
  expect(read[0].answer.rows).toEqual(['["1","11"]', '["2","21"]']);
});

test.each(anomalies)('the judge finds %s on an engine without isolation', async (anomaly) => {
  expect(await passes(scripts.find((script) => script.anomaly === anomaly).steps, withoutIsolation)).toBe(false);
});
