import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { Dice, firstSeed, rounds } from './dice.ts';
import { Queries } from './queries.ts';
import { schema } from './tables.ts';

test('the chosen plan gives what the query gives as written', { timeout: 60_000 * rounds }, async () => {
  for (let seed = firstSeed; seed < firstSeed + 2 * rounds; seed++) {
    const dice = new Dice(-seed);
    const store = await open();
    await store.execute(schema(dice).join(';'));
    const [planned, plain] = [store.session(), store.session()];
    await plain.execute('SET varve.optimizer = off');
    for (const sql of dice.some(100, 100, () => new Queries(dice).read())) {
      const [actual, expected] = await Promise.all(
        [planned, plain].map((session) => session.execute(sql, [], { rows: 'text' }).catch((error) => error)),
      );
      expect.soft(actual, `seed ${seed}: ${sql}`).not.toBeInstanceOf(Error);
      expect.soft(actual, `seed ${seed}: ${sql}`).toEqual(expected);
    }
    await store.close();
  }
});
