/** The grammar beside PostgreSQL's own. */
import { PGlite } from '@electric-sql/pglite';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { isBareLabel, keywordClass } from '../../../src/level4/syntax/keywords.ts';
import { refused, supported } from './corpus.ts';
import { failure } from './outline.ts';

let postgres: PGlite;
beforeAll(async () => {
  postgres = await PGlite.create();
}, 120_000);
afterAll(() => postgres.close());

test.each(supported)('%s', (sql) => {
  expect(failure(sql)).toBeUndefined();
});

test('the corpus is valid PostgreSQL', async () => {
  for (const sql of [...supported, ...refused.map(([statement]) => statement)]) {
    // A script is parsed whole before any of it runs, so reaching the division shows that the grammar took it.
    await expect(postgres.exec(`select 1/0; ${sql}`), sql).rejects.toMatchObject({ code: '22012' });
  }
});

test('key words have the same classes', async () => {
  const { rows } = await postgres.query<{ word: string }>(
    `select word, barelabel, case catcode when 'R' then 'reserved' when 'C' then 'column' when 'T' then 'function' end class
     from pg_get_keywords()`,
  );
  expect(rows.map(({ word }) => ({ word, barelabel: isBareLabel(word), class: keywordClass(word) ?? null }))).toEqual(
    rows,
  );
});
