import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { dataPath } from './data.ts';
import { runFile } from './sqllogictest.ts';

const files = readdirSync(dataPath('sqllogictest'), { recursive: true }).filter((name) => name.endsWith('.test'));
const differences = readFileSync(dataPath('sqllogictest', 'postgresql-differs.tsv'), 'utf8')
  .split('\n')
  .map((row) => row.split('\t'));
let total = 0;

test.for(files.sort())('%s', async (file) => {
  const differs = new Set(differences.filter(([name]) => name === file).map(([, line]) => Number(line)));
  const { passed, failures } = await runFile(dataPath('sqllogictest', file), differs);
  total += passed;
  expect(failures.slice(0, 5), `${failures.length} records fail`).toEqual([]);
});

test('every record that PostgreSQL passes was run', () => {
  expect(total).toBe(112_773);
});
