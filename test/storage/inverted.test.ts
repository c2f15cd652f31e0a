import { expect, test } from 'vitest';
import { checkDatabase } from '../../src/admin/verify/database.ts';
import { open } from '../../src/index.ts';
import { textType } from '../../src/common/types/text.ts';
import { idKey } from '../../src/level3/index-key.ts';
import { InvertedKey, searchInColumn } from '../../src/level3/inverted/inverted-key.ts';
import { searchRows } from '../../src/level3/inverted/search.ts';
import { allOf, anyOf, finds } from '../../src/level3/inverted/token-class.ts';
import { ComputedKey, isStored } from '../../src/level3/key.ts';
import { scratchPath } from '../support/command.ts';
import { openSmall } from './fixtures.ts';

const tableOf = (store) => store.ledger.head.state.tables.first();

test.each([false, true])('tokens that are text are found by their beginning, stored: %s', async (stored) => {
  const store = await (stored ? openSmall(scratchPath()) : open());
  await store.execute(`
    create table t (id int primary key, words text); create index on t (words);
    insert into t select i, 'a_long_start' || i % 30 || ' é' || i % 7 || ' é' || i % 11 from generate_series(1, 600) i`);
  await store.execute('checkpoint');
  const { definition, key: words } = tableOf(store).shape.indexes[1];
  const tokenClass = { tokens: (text) => [text.length, ...text.split(' ')], searches: {} };
  const key = new InvertedKey(new ComputedKey(words, () => undefined), [{ type: textType, tokenClass }], idKey);
  const table = tableOf(store).withIndex(definition, key);
  expect(isStored(table.trees[1])).toBe(stored);
  for (const given of [
    { prefix: 'a_long_start2' },
    { prefix: 'é1' },
    allOf([{ prefix: 'é1' }, 'a_long_start3']),
    anyOf(['é10', { prefix: 'b' }, 19]),
    { least: 2, of: ['é1', 'é2', 'é3'] },
  ]) {
    const search = searchInColumn(given, 0);
    const isWanted = (row) => finds(search, key.tokensOf(row));
    const [found, wanted] = [[...searchRows(search, table, 1)].flat(), [...table.rows].filter(isWanted)];
    expect(wanted.length).toBeGreaterThan(0);
    expect(found.filter(isWanted)).toEqual(wanted);
    expect(found.length).toBeLessThan(300);
  }
});
