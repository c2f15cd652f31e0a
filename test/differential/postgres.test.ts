import { afterAll, beforeAll, expect, test } from 'vitest';
import { Oracle } from '../support/script-oracle.ts';
import { mismatches, record, withVarve } from '../support/sql-script.ts';
import { Dice, firstSeed, rounds } from './dice.ts';
import { expressionQuery, sampleTable } from './expressions.ts';
import { patternQuery } from './patterns.ts';
import { Queries } from './queries.ts';
import { schema, tables } from './tables.ts';

const timeoutMs = 60_000 * rounds;
const oracle = new Oracle();
beforeAll(() => oracle.empty(), 120_000);
afterAll(() => oracle.close());

function agrees(title: string, generate: (dice: Dice) => string[]) {
  test(`${title} give PostgreSQL's answers`, { timeout: timeoutMs }, async () => {
    const found: string[] = [];
    for (let seed = firstSeed; seed < firstSeed + rounds; seed++) {
      await oracle.empty();
      const script = await record(`${generate(new Dice(seed)).join(';\n')};`, oracle);
      const differences = await withVarve((varve) => mismatches(script, varve));
      found.push(...differences.map((difference) => `seed ${seed}, ${difference}`));
    }
    if (found.length > 0) expect.fail(found.sort((a, b) => a.length - b.length).join('\n'));
  });
}

// Varve has the operators of pg_trgm in any case.
agrees('expressions', (dice) => [
  'CREATE EXTENSION pg_trgm',
  sampleTable,
  ...dice.some(300, 300, () => expressionQuery(dice)),
]);

agrees('groups of regular expressions', (dice) => dice.some(300, 300, () => patternQuery(dice)));

agrees('queries', (dice) => [...schema(dice), ...dice.some(120, 120, () => new Queries(dice).read())]);

agrees('writes', (dice) => {
  // A statement that has ORDER BY in it is compared in order, which RETURNING does not promise.
  const write = () => new Queries(dice).write().replaceAll('ORDER BY', 'ORDER/**/BY');
  const batch = () => [...dice.some(10, 10, write), ...tables.map((table) => `SELECT * FROM ${table}`)];
  return [...schema(dice), ...dice.some(5, 5, batch).flat()];
});
