/** Generates small expressions with no regard for types, so that most of what is tested is how types are resolved. */
import type { Dice } from './dice.ts';

const values = {
  i2: '3::smallint',
  i4: '-7',
  i8: '5000000000',
  nu: '2.50',
  f4: '1.5::real',
  f8: '0.25::float8',
  te: `'ab'::text`,
  vc: `'12'::varchar(5)`,
  ch: `'ab'::char(4)`,
  bo: 'true',
  da: `date '2024-02-29'`,
  ts: `timestamp '2024-02-29 10:00'`,
  tz: `timestamptz '2024-03-01 00:00Z'`,
  iv: `interval '1 day 2 hours'`,
  jb: `'{"a": [1, 2]}'::jsonb`,
  ai: 'ARRAY[3, NULL, 1]',
  at: `ARRAY['ab', 'c']`,
  no: 'NULL::int',
};

export const sampleTable = `CREATE TABLE sample AS SELECT ${Object.entries(values).map(([name, sql]) => `${sql} AS "${name}"`)}`;

const leaves = [...Object.keys(values).map((name) => `"${name}"`), 'NULL', `'1'`, `'ab'`, '2', '1.0'];
const operators = '+ - * / % || = <> < >= = < LIKE -> AND'.split(' ');
const casts = 'int smallint bigint numeric(4,1) float8 text varchar(2) char(3) bool date timestamptz jsonb text[]';
const functions = 'abs length upper round to_jsonb concat cardinality'.split(' ');

function operand(dice: Dice, depth: number): string {
  return depth > 0 && dice.oneIn(4) ? `(${expression(dice, depth - 1)})` : dice.pick(leaves);
}

export function expression(dice: Dice, depth: number): string {
  const first = operand(dice, depth);
  const next = () => (dice.oneIn(3) ? first : operand(dice, 0));
  return dice.either(
    () => `${first} ${dice.pick(operators)} ${next()}`,
    () => `${first} ${dice.pick(operators)} ${next()}`,
    () => `${first}::${dice.pick(casts.split(' '))}`,
    () => `${dice.pick(functions)}(${first})`,
    () => `${dice.pick(['coalesce', 'nullif', 'least'])}(${first}, ${next()})`,
    () => `CASE WHEN "bo" THEN ${first} ELSE ${next()} END`,
    () => `${first} IN (${next()}, ${next()})`,
    () => `${first} IS DISTINCT FROM ${next()}`,
    () => `${first} = ANY (${next()})`,
    () => `${first} IN (SELECT ${next()})`,
    () => `ARRAY[${first}, ${next()}]`,
    () => `(SELECT ${first} UNION ALL SELECT ${next()} LIMIT 1)`,
  );
}

export function expressionQuery(dice: Dice): string {
  return `SELECT ${expression(dice, 1)} FROM sample`;
}
