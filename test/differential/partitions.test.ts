import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { Dice, firstSeed, rounds } from './dice.ts';
import { Queries } from './queries.ts';
import { columns, literal, schema } from './tables.ts';

const ranges = (...edges) => edges.slice(1).map((edge, i) => `FOR VALUES FROM (${edges[i]}) TO (${edge})`);
const schemes = [
  ['RANGE (a)', [...ranges('MINVALUE', 2, 3), ...ranges(4, 6), 'DEFAULT']],
  ['RANGE (b, s)', [...ranges('1, MINVALUE', "2, 'ab'", "2, 'b'", '4, MAXVALUE'), 'DEFAULT']],
  ['RANGE (n)', ['DEFAULT', ...ranges(1, 2.5, 'MAXVALUE')]],
  ['RANGE (v)', [...ranges("'a'", "'ab'", "'b'"), 'DEFAULT']],
  ['LIST (a)', ['FOR VALUES IN (1, 5)', 'FOR VALUES IN (NULL, 2)', 'DEFAULT']],
  ['LIST (lower(s))', ["FOR VALUES IN ('ab', '')", 'DEFAULT']],
  ['HASH (b)', [0, 1, 2].map((n) => `FOR VALUES WITH (MODULUS 3, REMAINDER ${n})`)],
  ['HASH (d, a)', [0, 1].map((n) => `FOR VALUES WITH (MODULUS 2, REMAINDER ${n})`)],
];

/** `head` creates the table, which is partitioned to some depth. */
function partitioned(dice: Dice, name: string, head: string, depth: number): string[] {
  if (depth === 0) return [head];
  const [key, bounds] = dice.pick(schemes);
  const below = bounds.flatMap((bound, i) =>
    partitioned(dice, `${name}_${i}`, `CREATE TABLE ${name}_${i} PARTITION OF ${name} ${bound}`, dice.below(depth)),
  );
  return [`${head} PARTITION BY ${key}`, ...below];
}

function condition(dice: Dice): string {
  const { name, type } = dice.pick(columns);
  const value = () => (dice.oneIn(2) ? literal(dice, type) : `(SELECT ${literal(dice, type)})`);
  const one = dice.pick([
    ...['=', '<', '<=', '>', '>=', '<>'].map((operator) => `${name} ${operator} ${value()}`),
    `${name} IN (${literal(dice, type)}, ${literal(dice, type)})`,
    `${name} IS NULL`,
    "v LIKE 'a%'",
    "lower(s) = 'ab'",
  ]);
  return dice.oneIn(2) ? one : `${one} ${dice.pick(['AND', 'AND', 'OR'])} ${condition(dice)}`;
}

test('a partitioned table gives what a plain one gives', { timeout: 60_000 * rounds }, async () => {
  for (let seed = firstSeed; seed < firstSeed + 6 * rounds; seed++) {
    const dice = new Dice(seed);
    const [plain, parted] = [await open(), await open()];
    const rows = dice.some(
      40,
      40,
      (id) => `(${[100 + id, ...columns.slice(1).map(({ type }) => literal(dice, type))]})`,
    );
    const script = [...schema(dice), `INSERT INTO t3 VALUES ${rows}`];
    const again = partitioned(dice, 'p', 'CREATE TABLE p (LIKE t3)', 2);
    await plain.execute(script.join(';'));
    await parted.execute(
      [
        ...script,
        ...again,
        'INSERT INTO p TABLE t3',
        'DROP TABLE t3',
        'ALTER TABLE p RENAME TO t3',
        'CREATE INDEX ON t3 (a, b)',
      ].join(';'),
    );
    const statements = dice.some(90, 90, (i) => {
      if (i % 9 === 0) return new Queries(dice).read();
      if (i % 9 !== 1) return `SELECT * FROM t3 WHERE ${condition(dice)} ORDER BY a, id`;
      const { name, type } = dice.pick(columns.slice(1));
      const update = `UPDATE t3 SET ${name} = ${literal(dice, type)} WHERE id % 3 = 0 AND ${condition(dice)}`;
      return `WITH changed AS (${update} RETURNING old.id, old.${name} AS was, new.${name}) TABLE changed ORDER BY 1`;
    });
    for (const sql of statements) {
      const [actual, expected] = await Promise.all(
        [parted, plain].map((store) => store.execute(sql, [], { rows: 'text' })),
      );
      expect.soft(actual.rows, `seed ${seed}: ${sql}`).toEqual(expected.rows);
    }
  }
});
