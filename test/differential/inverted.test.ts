import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { Dice, firstSeed, rounds } from './dice.ts';

const words = ['a', 'b', 'c', '', '1', 'q"\\', ':', '😀'];

function json(dice: Dice, depth: number): string {
  const word = () => JSON.stringify(dice.pick(words));
  if (depth === 0 || dice.oneIn(4))
    return dice.either(word, () => dice.pick(['1', '1.0', '10', '-0.0', '0', 'true', 'null']));
  return dice.either(
    () => `[${dice.some(0, 2, () => json(dice, depth - 1))}]`,
    () => `{${dice.some(0, 2, () => `${word()}: ${json(dice, depth - 1)}`)}}`,
  );
}

function makers(dice: Dice) {
  const orNull = (text: string) => (dice.oneIn(12) ? 'NULL' : text);
  const array = (type: string, items: string[]) => () =>
    `${orNull(`ARRAY[${dice.some(0, 3, () => orNull(`'${dice.pick(items)}'`))}]`)}::${type}[]`;
  const doc = (depth: number) => `${orNull(`'${json(dice, depth)}'`)}::jsonb`;
  const [texts, numbers] = [array('text', words), array('numeric', ['1', '1.00', '2', 'NaN', '0'])];
  const padded = array('bpchar', ['a', 'a ', 'b', '']);
  const phrase = (more: string[] = []) =>
    dice.some(0, 4, () => dice.pick(['ab', 'aba', 'AB', 'É', 'é😀', ' ', '%', ...more])).join('');
  const ofArray = (column: string, make: () => string) => () => {
    const sides = dice.oneIn(3) ? [make(), column] : [column, make()];
    return sides.join(` ${dice.pick(['@>', '<@', '&&', '='])} `);
  };
  const condition = (depth: number): string =>
    depth > 0 && dice.oneIn(2)
      ? `(${condition(depth - 1)} ${dice.pick(['AND', 'OR'])} ${condition(depth - 1)})`
      : dice.either(
          () => `${dice.pick(['j', 'p', "(j -> 'a')"])} @> ${doc(dice.below(3))}`,
          () => `${doc(1)} <@ j`,
          () => `j ? '${dice.pick(words)}'`,
          () => `j ${dice.pick(['?|', '?&'])} ${texts()}`,
          () => `w ${dice.pick(['LIKE', 'ILIKE'])} '${phrase(['%', '%', '_', '\\%', '\\a'])}'`,
          () => dice.pick([`w % '${phrase()}'`, `'${phrase()}' <% w`, `w %>> '${phrase()}'`]),
          ofArray('s', texts),
          ofArray('n', numbers),
          ofArray('c', padded),
        );
  const values = () => `${doc(3)}, ${doc(2)}, ${texts()}, ${numbers()}, ${padded()}, '${phrase()}'`;
  return { condition, values };
}

test('an inverted index is left alone where a collation matches other characters', async () => {
  const store = await open();
  await store.execute(`
    CREATE COLLATION loose (provider = icu, locale = 'und-u-ks-level1', deterministic = false);
    CREATE TABLE t (w text, s text[] COLLATE loose);
    CREATE INDEX ON t USING gin (w gin_trgm_ops, s);
    INSERT INTO t VALUES ('ILIK café', '{É}')`);
  for (const where of [`w COLLATE loose LIKE '%cafe'`, `w COLLATE "tr-x-icu" ILIKE 'ılık%'`, `s = '{e}'`])
    expect(store.snapshot().query(`SELECT w FROM t WHERE ${where}`), where).toHaveLength(1);
  await store.close();
});

test.each(['', ', PRIMARY KEY (id)', ', PRIMARY KEY (k, id)'])(
  'an inverted index finds the rows that a scan finds, through any changes%s',
  { timeout: 60_000 * rounds },
  async (key) => {
    const dice = new Dice(firstSeed + key.length);
    const { condition, values } = makers(dice);
    const store = await open();
    let id = 0;
    const rows = (count: number) => dice.some(count, count, () => `(${++id}, 'k${dice.below(3)}', ${values()})`);
    const changeBoth = (sql: string) =>
      store.execute(['plain', 't'].map((name) => sql.replaceAll('$t', name)).join(';'));
    await changeBoth(
      `CREATE TABLE $t (id int, k text, j jsonb, p jsonb, s text[], n numeric[], c bpchar[], w text ${key})`,
    );
    await changeBoth(`INSERT INTO $t VALUES ${rows(60)}`);
    await store.execute(`CREATE INDEX ON t USING gin (j, p jsonb_path_ops, s, n, c, (j -> 'a'), w gin_trgm_ops)`);
    for (let round = 0; round < 12 * rounds; round++) {
      await changeBoth(
        dice.either(
          () => `INSERT INTO $t VALUES ${rows(5)}; UPDATE $t SET s = s || 'b'::text WHERE id = ${id}`,
          () => `UPDATE $t SET (j, p, s, n, c, w) = (${values()}) WHERE id % 9 = ${dice.below(9)}`,
          () => `UPDATE $t SET id = -id, k = 'k${dice.below(3)}' WHERE ${condition(0)}`,
          () => `DELETE FROM $t WHERE ${condition(0)} AND id % 5 = 0`,
        ),
      );
      for (const where of dice.some(12, 12, () => condition(2))) {
        const sql = `SELECT id, k FROM t WHERE ${where}`;
        if (!where.includes('NULL::'))
          expect(JSON.stringify(store.snapshot().query(`EXPLAIN ${sql}`)), sql).toContain('Inverted');
        expect(store.snapshot().query(sql), sql).toEqual(store.snapshot().query(sql.replace('FROM t', 'FROM plain')));
      }
    }
    await store.close();
  },
);
