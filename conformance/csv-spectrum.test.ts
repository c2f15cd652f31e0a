/** csv-spectrum pairs CSV files with their rows as JSON, in which every value is a string. */
import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { open } from '../src/index.ts';
import { scratchPath, varve } from '../test/support/command.ts';
import { dataPath } from './data.ts';

const names = readdirSync(dataPath('csv-spectrum')).filter((name) => name.endsWith('.csv'));

test('the suite is there', () => {
  expect(names.length).toBeGreaterThanOrEqual(11);
});

test.each(names)('%s', async (name) => {
  const expected = JSON.parse(readFileSync(dataPath('csv-spectrum', name.replace(/csv$/, 'json')), 'utf8'));
  const file = scratchPath();
  expect(await varve(['import', file, 't', dataPath('csv-spectrum', name)])).toMatchObject({ status: 0 });
  await using store = await open(file);
  const { columns, rows } = await store.execute('table t', [], { rows: 'text' });
  expect(rows.map((row) => Object.fromEntries(columns.map((column, i) => [column.name, row[i]])))).toEqual(expected);
});
