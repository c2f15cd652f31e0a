import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { mismatches, scriptFiles, withVarve } from './support/sql-script.ts';

for (const file of scriptFiles()) {
  test(basename(file), async () => {
    const found = await withVarve((varve) => mismatches(readFileSync(file, 'utf8'), varve));
    if (found.length > 0) expect.fail(`${file}\n${found.join('\n')}`);
  });
}

test('a wrong or missing answer is reported', async () => {
  const script = ['SELECT 1 AS a;', '--> a integer', '--> 2', 'SELECT 1 / 0;', '--! error 22012', 'BEGIN;'].join('\n');
  const found = await withVarve((varve) => mismatches(script, varve));
  expect(found.map((each) => each.split('\n')[0])).toEqual(['line 1: SELECT 1 AS a;', 'line 6: BEGIN;']);
});
