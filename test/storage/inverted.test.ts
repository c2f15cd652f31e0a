import { expect, test } from 'vitest';
import { checkDatabase } from '../../src/admin/verify/database.ts';
import { Verdict } from '../../src/admin/verify/verdict.ts';
import { textType } from '../../src/common/types/text.ts';
import { open } from '../../src/index.ts';
import { idKey } from '../../src/level3/index-key.ts';
import { InvertedKey, searchInColumn } from '../../src/level3/inverted/inverted-key.ts';
import { searchRows } from '../../src/level3/inverted/search.ts';
import { allOf, anyOf, finds } from '../../src/level3/inverted/token-class.ts';
import { ComputedKey, isStored } from '../../src/level3/key.ts';
import { Table } from '../../src/level3/table.ts';
import { scratchPath, varve } from '../support/command.ts';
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

test.each(['id int primary key', 'id int'])(
  'an index that does not fit is built on disk, though its rows fit: %s',
  async (id) => {
    const path = scratchPath();
    const store = await openSmall(path, { cacheMB: 0.5 });
    const fill = (from) => `insert into t select i, md5(i::text) from generate_series(${from}, ${from + 199}) i`;
    const search = `select id from t where name like '%' || left(md5('7'), 9) || '%' or name % md5('300') order by id`;
    await store.execute(`create table t (${id}, name text); ${fill(0)}`);
    const tx = store.begin().with(fill(200)).with('create index on t using gin (name gin_trgm_ops)');
    await store.commit(tx.with('update t set id = -id where id = 7'));
    const before = store.snapshot();
    expect(before.contents.version.state.tables.first().trees.map(isStored)).toEqual([false, true]);
    await store.execute('delete from t where id = 300; checkpoint');
    expect(before.query(search)).toEqual([{ id: -7 }, { id: 300 }]);
    expect(store.snapshot().query(search)).toEqual([{ id: -7 }]);
    await store.close();
    expect(await varve(['verify', path])).toMatchObject({ status: 0, err: '' });
    expect((await openSmall(path)).snapshot().query(search)).toEqual([{ id: -7 }]);
  },
);

test('verify finds entries that are missing, and those that should not be there', async () => {
  const store = await open();
  await store.execute(`create table t (a int[]); create index on t using gin (a); insert into t values ('{1,2,3}')`);
  const [, stale] = tableOf(store).trees;
  await store.execute(`update t set a = '{3,4}'`);
  const [{ state }, { shape, rows }, verdict] = [store.ledger.head, tableOf(store), new Verdict()];
  checkDatabase({ ...state, tables: state.tables.map(() => new Table(shape, [rows, stale])) }, verdict);
  expect(verdict.shown).toEqual([
    { message: expect.stringContaining('lacks 1 entry, and holds 2 that it should not') },
  ]);
});
