import { expect, test } from 'vitest';
import { open } from '../../../src/index.ts';
import { scratchPath, varve } from '../../support/command.ts';

const tables = `CREATE TABLE shelf (id int PRIMARY KEY); CREATE TABLE book (shelf int REFERENCES shelf ON DELETE CASCADE);
  INSERT INTO shelf VALUES (1), (2); INSERT INTO book VALUES (1), (2)`;
const orphanings = [
  ['book', 'UPDATE book SET shelf = 9 WHERE shelf = 2'],
  ['shelf', 'DELETE FROM shelf WHERE id = 2'],
];
const orphans = 'SELECT count(*) FROM book WHERE shelf NOT IN (TABLE shelf)';

test.each(orphanings.flatMap(([table, write]) => ['DISABLE', 'ENABLE'].map((last) => [table, last, write])))(
  'an orphan made through %s, and then %s, passes verify, compact and a dump with a reload',
  async (table, last, write) => {
    const [file, compacted, reloaded] = [scratchPath(), scratchPath(), scratchPath()];
    const store = await open(file);
    for (const sql of [tables, `ALTER TABLE ${table} DISABLE TRIGGER ALL`, write]) await store.execute(sql);
    await store.execute(`ALTER TABLE ${table} ${last} TRIGGER ALL`);
    await store.close();
    expect(await varve(['compact', file, compacted])).toMatchObject({ status: 0 });
    const dump = await varve(['dump', file]);
    expect(await varve(['sql', reloaded], { stdin: dump.out })).toMatchObject({ status: 0, err: '' });
    for (const each of [file, compacted, reloaded]) {
      expect(await varve(['verify', each])).toMatchObject({ status: 0 });
      const copy = await open(each, { readOnly: true });
      expect(copy.snapshot().query(orphans)).toEqual([{ count: 1 }]);
      await copy.close();
    }
  },
);

test.each(orphanings)('an orphan made through %s conflicts with switching the key on', async (table, write) => {
  for (const writesFirst of [true, false]) {
    const store = await open();
    await store.execute(`${tables}; ALTER TABLE ${table} DISABLE TRIGGER ALL`);
    const rivals = [write, `ALTER TABLE ${table} ENABLE TRIGGER ALL`].map((sql) => store.begin().with(sql));
    const [first, second] = writesFirst ? rivals : rivals.toReversed();
    await store.commit(first);
    await expect(store.commit(second)).rejects.toMatchObject({ code: '40001' });
    await store.close();
  }
});

test('a key that comes back NOT VALID says so', async () => {
  const file = scratchPath();
  const script = `${tables}; ALTER TABLE book DISABLE TRIGGER ALL; INSERT INTO book VALUES (9); ALTER TABLE book ENABLE TRIGGER ALL;`;
  expect((await varve(['sql', file], { stdin: script })).err).toContain('"book_shelf_fkey" is now NOT VALID');
  expect((await varve(['log', file])).out).toContain('with checks off');
});
