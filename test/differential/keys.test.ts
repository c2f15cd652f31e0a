/** An index of each type is searched with values of each type that compares with it, in every way that there is. */
import { describe, expect, test } from 'vitest';
import { open, type Session, type Store, VarveError } from '../../src/index.ts';
import { Dice, firstSeed, rounds } from './dice.ts';

const small = ['-32768', '-1', '0', '1', '2', '32767'];
const medium = [...small, '-2147483648', '16777217', '2147483647'];
const large = [
  ...medium,
  '4294967295',
  '9007199254740992',
  '9007199254740993',
  '-9223372036854775808',
  '9223372036854775807',
];
const fractional = ['-0', '0.1', '1.5', '1e30', 'NaN', 'Infinity', '-Infinity'];
const words = ['', 'a', 'a ', 'ab', 'B', 'é', '😀'];
const days = ['-infinity', '4714-11-25 BC', '2021-03-14', '2021-11-07', '294276-12-30', 'infinity'];
const moments = [...days, '2021-03-14 02:30', '2021-11-07 01:30', '2021-11-07 00:00:00.000001'];

/** The types that compare with one another, with values at the ends of each one's range. */
const groups: Record<string, Record<string, string[]>> = {
  numbers: {
    smallint: small,
    integer: medium,
    bigint: large,
    counter: medium,
    numeric: [...large, ...fractional],
    real: [...large, ...fractional],
    float8: [...large, ...fractional, '1e300'],
  },
  oids: { oid: ['0', '1', '4294967295'], integer: medium, bigint: large },
  texts: { text: words, varchar: words, 'char(3)': words, name: words },
  times: {
    date: [...days, '4714-11-24 BC', '294277-01-01', '5874897-12-31'],
    timestamp: [...moments, '4714-11-24 BC', '294276-12-31 23:59:59'],
    timestamptz: [...moments, '4714-11-24 00:00+00 BC', '294276-12-31 23:59:59+00'],
  },
};

const operators = ['=', '=', '<', '<=', '>', '>=', '<>'];
const indexes = ['(k)', '(k DESC)', '(g, k)', '(k, g)', '(g, k, id)'];

interface Trial {
  readonly dice: Dice;
  readonly store: Store;
  readonly planned: Session;
  readonly plain: Session;
  readonly keyType: string;
  readonly soughtType: string;
  key(): string;
  sought(): string;
}

async function rows(session: Session, sql: string) {
  return (await session.execute(sql, [], { rows: 'text' })).rows;
}

function condition({ dice, sought }: Trial): string {
  return dice.either(
    () => `k ${dice.pick(operators)} ${sought()}`,
    () => `${sought()} ${dice.pick(operators)} k`,
    () => `k = ANY (ARRAY[${sought()}, ${sought()}, ${sought()}])`,
    () => `(k = ${sought()} OR k = ${sought()})`,
    () => `k BETWEEN ${sought()} AND ${sought()}`,
  );
}

async function search(trial: Trial) {
  const { dice, planned, plain } = trial;
  const queries = [
    `SELECT k FROM keyed WHERE ${condition(trial)} ORDER BY k ${dice.pick(['ASC', 'DESC'])}`,
    `SELECT id FROM indexed WHERE g = 1 AND ${condition(trial)} ORDER BY id`,
    `SELECT k, _version FROM keyed FOR SYSTEM_TIME ALL WHERE ${condition(trial)} ORDER BY 1, 2`,
    `SELECT n, k FROM probe JOIN keyed ON k ${dice.pick(operators)} v WHERE n < 3 ORDER BY 1, 2`,
    `SELECT n, k FROM probe JOIN keyed FOR SYSTEM_TIME ALL ON k = v ORDER BY 1, 2`,
    'SELECT n FROM probe WHERE v IN (SELECT k FROM indexed WHERE g = 1) ORDER BY 1',
    'SELECT n, (SELECT count(*) FROM indexed WHERE g = 1 AND k = v) FROM probe ORDER BY 1',
  ];
  for (const sql of queries) expect(await rows(planned, sql), sql).toEqual(await rows(plain, sql));
}

/** A write that changes a reader's answer must refuse the reader's commit. */
async function validate(trial: Trial) {
  const { planned, plain, key } = trial;
  const sql = `SELECT id FROM indexed WHERE g = 1 AND ${condition(trial)} ORDER BY id`;
  await planned.execute('BEGIN');
  const before = await rows(planned, sql);
  await planned.execute('INSERT INTO note VALUES (1)');
  await plain.execute(`INSERT INTO indexed (g, k) VALUES (1, ${key()})`);
  const changed = (await rows(plain, sql)).length > before.length;
  const outcome = await planned.execute('COMMIT').catch((error) => error);
  if (changed || outcome instanceof Error) expect(outcome, sql).toHaveProperty('code', '40001');
}

async function refer({ planned, plain, soughtType, sought }: Trial) {
  const attempt = (sql: string) =>
    planned.execute(sql).then(
      () => 'done',
      (error) => (error instanceof VarveError ? error.code : Promise.reject(error)),
    );
  if ((await attempt(`CREATE TABLE child (v ${soughtType} REFERENCES keyed ON DELETE CASCADE)`)) === '42804') return;
  await planned.execute('CREATE INDEX ON child (v)');
  for (let i = 0; i < 4; i++) {
    const value = sought();
    const present = (await rows(plain, `SELECT 1 FROM keyed WHERE k = ${value}`)).length > 0;
    expect(await attempt(`INSERT INTO child VALUES (${value})`), value).toBe(present ? 'done' : '23503');
  }
  await planned.execute('DELETE FROM keyed');
  expect(await rows(plain, 'TABLE child')).toEqual([]);
}

async function prepare(dice: Dice, values: Record<string, string[]>, keyType: string, soughtType: string) {
  const store = await open();
  const [planned, plain] = [store.session(), store.session()];
  const zone = `SET timezone = '${dice.pick(['UTC', 'America/New_York', 'Asia/Tokyo'])}'`;
  const [key, sought] = [keyType, soughtType].map((type) => () => `'${dice.pick(values[type])}'::${type}`);
  const each = (type: string) => values[type].map((value) => `('${value}')`).join();
  await plain.execute(`${zone}; SET varve.optimizer = off`);
  await planned.execute(`${zone};
    CREATE DOMAIN counter AS integer;
    CREATE TABLE keyed (k ${keyType} PRIMARY KEY, edits int);
    CREATE TABLE indexed (id serial, g int, k ${keyType});
    CREATE TABLE probe (n serial, v ${soughtType});
    CREATE TABLE note (n int);
    CREATE INDEX ON indexed ${dice.pick(indexes)};
    INSERT INTO keyed (k) VALUES ${each(keyType)} ON CONFLICT DO NOTHING;
    INSERT INTO indexed (g, k) SELECT g, k FROM keyed, generate_series(0, 2) g;
    INSERT INTO probe (v) VALUES ${dice.some(6, 6, () => `(${sought()})`)}`);
  await planned.execute(`UPDATE keyed SET edits = 1 WHERE k >= ${key()}`);
  await planned.execute(`DELETE FROM keyed WHERE k = ${key()}`);
  return { dice, store, planned, plain, keyType, soughtType, key, sought };
}

describe.each(Object.entries(groups))('%s', (_, values) => {
  const types = Object.keys(values);
  test.each(types)(
    'a key of type %s is found as it is without an index',
    { timeout: 60_000 * rounds },
    async (type) => {
      for (let seed = firstSeed; seed < firstSeed + rounds; seed++) {
        const dice = new Dice(seed * 100 + types.indexOf(type));
        for (const soughtType of types) {
          const trial = await prepare(dice, values, type, soughtType);
          for (let i = 0; i < 2; i++) {
            await search(trial);
            await validate(trial);
          }
          await refer(trial);
          await trial.store.close();
        }
      }
    },
  );
});
