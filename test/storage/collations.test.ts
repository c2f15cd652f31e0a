/** Indexes under ICU collations: their answers and read constraints, in memory and stored, and on another version of ICU. */
import { expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { codeOf, scratchFile } from '../api/fixtures.ts';
import { Dice } from '../differential/dice.ts';
import { catchWarnings, openSmall } from './fixtures.ts';

const caseless = "create collation ci (provider = icu, locale = 'und-u-ks-level2', deterministic = false)";
const byCodePoint = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const swedish = new Intl.Collator('sv');
const orders = {
  '"C"': byCodePoint,
  '"sv-x-icu"': (a, b) => swedish.compare(a, b) || byCodePoint(a, b),
  ci: new Intl.Collator('en', { sensitivity: 'accent' }).compare,
};
const letters = ['a', 'A', 'ä', 'a\u0308', 'z', 'Z', '-', '\u00ad', '😀'];

test.each(Object.keys(orders))(
  'an index in %s answers for every collation, and conflicts only in its range',
  async (own) => {
    const dice = new Dice(1);
    const word = () => dice.some(0, 3, () => dice.pick(letters)).join('');
    const words = Array.from({ length: 400 }, word);
    const store = await openSmall(scratchFile());
    onTestFinished(() => store.close());
    await store.execute(`${caseless}; create table t (id serial primary key, s text collate ${own});
    create index on t (s); create table unread (n int)`);
    await store.execute('insert into t (s) select unnest($1::text[])', [words]);
    for (let round = 0; round < 90; round++) {
      if (round === 30) await store.execute('checkpoint');
      const [name, compare] = dice.pick(Object.entries(orders));
      const [operator, sought, added] = [dice.pick(['=', '=', '<', '>=']), word(), word()];
      const meets = (s) => operator.includes('<=>'[Math.sign(compare(s, sought)) + 1]);
      const expected = words.map((s, i) => ({ s, id: i + 1 })).filter(({ s }) => meets(s));
      const session = store.session();
      await session.execute('begin; insert into unread values (1)');
      const sql = `select s, id from t where s ${operator} $1 collate ${name} order by s collate ${name}, id`;
      expect((await session.execute(sql, [sought])).rows).toEqual(expected.sort((a, b) => compare(a.s, b.s)));
      await store.execute('insert into t (s) values ($1)', [added]);
      words.push(added);
      const outcome = await session.execute('commit').then(
        () => 'committed',
        (error) => error.code,
      );
      expect(outcome, `${added} ${operator} ${sought} in ${name}`).toBe(meets(added) ? '40001' : 'committed');
      await session.close();
    }
  },
);

test('of two transactions that insert equal keys in other spellings, one fails', async () => {
  const store = await open();
  await store.execute(`${caseless}; create table t (s text collate ci primary key)`);
  const [first, second] = [store.session(), store.session()];
  await first.execute("begin; insert into t values ('Ä')");
  await second.execute("begin; insert into t values ('a\u0308')");
  await first.execute('commit');
  expect(await codeOf(second.execute('commit'))).toMatch(/40001|23505/);
  expect(store.snapshot().query('table t')).toEqual([{ s: 'Ä' }]);
});

test('on an ICU with another order, indexes are built again, and keys that have become equal keep their rows', async () => {
  const path = scratchFile();
  const store = await openSmall(path);
  await store.execute(`${caseless}; create table sorted (s text collate unicode primary key, n int);
    create table loose (s text collate ci primary key, n int);
    insert into sorted select 'w' || i, i from generate_series(1000, 3000) i; insert into loose values ('e', 1), ('é', 2);
    checkpoint; update loose set n = 3 where n = 2; delete from sorted where n = 1000`);
  await store.close();

  const { Collator } = Intl;
  const icu = Object.getOwnPropertyDescriptor(process.versions, 'icu');
  onTestFinished(() => {
    Intl.Collator = Collator;
    Object.defineProperty(process.versions, 'icu', icu);
    // The modules loaded below keep their collators, and must not serve the next file.
    vi.resetModules();
  });
  Object.defineProperty(process.versions, 'icu', { value: '999.1' });
  Intl.Collator = class {
    compare = (a, b) => a.localeCompare(b, 'en', { sensitivity: 'base' }) * -1;
  };
  vi.resetModules();
  const [newer, { verify }] = [await import('../../src/index.ts'), await import('../../src/admin/index.ts')];
  const warnings = catchWarnings();
  const reopened = await newer.open(path);
  const rows = (sql) => reopened.snapshot().query(sql, [], { rows: 'text' }).flat();
  expect(rows("select n from sorted where s < 'w2997' order by s")).toEqual(['3000', '2999', '2998']);
  expect(rows("select n from loose where s = 'E' order by n")).toEqual(['1', '3']);
  expect(String(warnings)).toContain('another version');
  await reopened.close();
  expect(JSON.stringify(await verify(path))).toContain('loose_pkey');
});
