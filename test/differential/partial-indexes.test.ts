import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { Dice, firstSeed, rounds } from './dice.ts';

function condition(dice: Dice, depth: number): string {
  const [column, number] = [() => dice.pick(['a', 'a', 'a', 'b']), () => `${dice.below(5)}`];
  const operator = () => dice.pick(['=', '<>', '<', '<=', '>', '>=']);
  if (depth > 0 && dice.oneIn(2))
    return `${dice.maybe(5, () => 'NOT ')}(${condition(dice, depth - 1)} ${dice.pick(['AND', 'OR'])} ${condition(dice, depth - 1)})`;
  return dice.either(
    () => `${column()} ${operator()} ${number()}`,
    () => `${number()} ${operator()} ${column()}`,
    () => `${column()} ${operator()} ${dice.pick(['b', 'b + 1', 'coalesce(a, 2)'])}`,
    () => `${column()} ${dice.maybe(2, () => 'NOT ')}IN (${number()}, ${dice.oneIn(6) ? 'NULL' : number()})`,
    () => `${column()} IS ${dice.maybe(2, () => 'NOT ')}NULL`,
    () => dice.pick(['f', 'NOT f', 'f = true', 'f <> true', 'f = false', 'f IS NOT TRUE', 'f IS NOT NULL']),
  );
}

test('a partial index is used only where it holds every row that is wanted', { timeout: 60_000 * rounds }, async () => {
  const store = await open();
  await store.execute(`
    CREATE TABLE t AS SELECT row_number() OVER () % 9 AS k, a, b, f
    FROM unnest('{0,1,2,3,4,NULL}'::int[]) a, unnest('{0,1,2,3,4,NULL}'::int[]) b, unnest('{t,f,NULL}'::bool[]) f`);
  const [dice, plain] = [new Dice(firstSeed), store.snapshot()];
  let used = 0;
  for (const predicate of dice.some(40 * rounds, 40 * rounds, () => condition(dice, 1))) {
    const indexed = plain.with(`CREATE INDEX part ON t (k) WHERE ${predicate}`);
    for (const where of dice.some(15, 15, () => condition(dice, 2))) {
      const sql = `SELECT * FROM t WHERE k IN (0, 1, 2, 3, 4, 5, 6, 7, 8) AND ${where} ORDER BY k, a, b, f`;
      if (!JSON.stringify(indexed.query(`EXPLAIN ${sql}`)).includes('using part')) continue;
      used++;
      expect(indexed.query(sql), `${where}, on an index of ${predicate}`).toEqual(plain.query(sql));
    }
  }
  expect(used).toBeGreaterThan(30);
  await store.close();
});
