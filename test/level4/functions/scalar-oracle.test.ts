/** Compares the functions and casts of numbers, text and bytes with PostgreSQL: printed value, type and SQLSTATE. */
import { PGlite } from '@electric-sql/pglite';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { scalarCases } from '../../support/scalar-cases.ts';

const seed = Number(process.env.SEED ?? 1);
const numRuns = Number(process.env.RUNS ?? 600);

/** C libraries differ in the last digits of these. */
const approximate = /^"(a?(sin|cos|tan|cot)[dh2]?d?|exp|ln|log|log10|pow|power|cbrt)"|\|\|\/| \^ /;

let postgres: PGlite;

beforeAll(async () => {
  postgres = await PGlite.create();
  await postgres.exec(`
    create function outcome(expression text) returns json language plpgsql as $$
    declare result json;
    begin
      execute format($q$
        select json_build_object(
          'type', (select typname from pg_type where oid = min(pg_typeof(x)::oid)),
          'values', coalesce(json_agg(case when x is not null then concat(x) end) filter (where present), '[]'))
        from (select) one left join (select true as present, %s as x offset 0) results on true$q$, expression)
      into result;
      return result;
    exception when others then
      return json_build_object('code', sqlstate);
    end $$`);
}, 120_000);

afterAll(() => postgres.close());

function agree(sql, ours, theirs) {
  if (JSON.stringify(ours) === JSON.stringify(theirs)) return true;
  if (ours.type !== 'float8' || theirs.type !== 'float8' || !approximate.test(sql)) return false;
  return Math.abs(ours.values[0] / theirs.values[0] - 1) < 1e-14;
}

test.each(Object.keys(scalarCases))('%s', { timeout: 120_000 }, async (family) => {
  const cases = fc.sample(scalarCases[family], { seed, numRuns });
  const { rows } = await postgres.query('select outcome(e) from json_array_elements_text($1) e', [
    cases.map(({ sql }) => sql),
  ]);
  const differences = cases
    .map(({ sql, run }, i) => ({ sql, ours: run(), theirs: rows[i].outcome }))
    .filter(({ sql, ours, theirs }) => !agree(sql, ours, theirs));
  expect(differences.map((difference) => JSON.stringify(difference))).toEqual([]);
});
