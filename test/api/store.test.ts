import { appendFileSync, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { balances, bank, codeOf, column, failure, scratchFile } from './fixtures.ts';

function everythingIn({ state, position, time }) {
  const tables = [...state.tables].map(([id, { trees }]) => [id, trees.map((tree) => [...tree])]);
  return { position, time, catalog: state.catalog.all(), tables: new Map(tables), counters: new Map(state.counters) };
}

const key = fc.nat(6);
const statement = fc.oneof(
  key.map((k) => `insert into keyed values (${k}, 'row ${k}', ${k}.50)`),
  key.map((k) => `insert into heap (n) values (${k}), (${k + 1})`),
  key.map((k) => `insert into child values (${k})`),
  key.map((k) => `update keyed set amount = amount * 2 where id >= ${k}`),
  key.map((k) => `update keyed set note = note || '!' where id = ${k}`),
  key.map((k) => `update keyed set id = id + 1 where id = ${k}`),
  key.map((k) => `update heap set n = n + 1 where n = ${k}`),
  key.map((k) => `delete from heap where n = ${k}`),
  key.map((k) => `delete from keyed where id = ${k}`),
  fc.constantFrom(
    'create index by_n on heap (n desc) where n > 1',
    'drop index by_n',
    'create unique index by_note on keyed (upper(note))',
    'alter table heap add primary key (id)',
    'create table extra (id serial); insert into extra default values',
    'drop table extra',
  ),
);
const rounds = fc.array(fc.array(fc.array(statement, { maxLength: 5 }), { maxLength: 3 }), { minLength: 3 });

test('a reopened database equals the one that was closed', async () => {
  const expected = (error) => expect(error.code).toMatch(/^(23...|40001|42P07|42P01|42P16|42704)$/);
  const attempt = (tx, sql) => {
    try {
      return tx.with(sql);
    } catch (error) {
      expected(error);
      return tx;
    }
  };
  const reopens = async (script) => {
    const path = scratchFile();
    const store = await open(path, { durability: 'relaxed' });
    await store.execute(`
      create table keyed (id int primary key, note text, amount numeric);
      create table heap (id serial, n int);
      create table child (parent int references keyed on update cascade on delete set null)`);
    for (const round of script) {
      const racing = round.map((statements) => statements.reduce(attempt, store.begin()));
      await Promise.all(racing.map((tx) => store.commit(tx).catch(expected)));
    }
    await store.close();
    const reopened = await open(path);
    await reopened.close();
    expect(everythingIn(reopened.ledger.head)).toEqual(everythingIn(store.ledger.head));
    expect(reopened.ledger.head.position).toBe(statSync(path).size);
  };
  await fc.assert(fc.asyncProperty(rounds, reopens), { seed: 4, numRuns: 30 });
});

test('no value that a counter gave to a commit is given again after a restart', async () => {
  const path = scratchFile();
  const first = await open(path);
  await first.execute('create sequence s');
  await first.execute("select nextval('s')");
  await first
    .session()
    .execute("begin; savepoint p; create sequence gone; select nextval('gone'); rollback to p; commit");
  await first.close();
  const second = await open(path);
  const { rows } = await second.execute("create sequence fresh; select nextval('s') as s, nextval('fresh') as fresh");
  await second.close();
  expect(rows).toEqual([{ s: 2, fresh: 1 }]);
});

test('close waits for the commits under way, and then everything is refused', async () => {
  const path = scratchFile();
  const store = await bank(path);
  const [tx, session] = [store.begin(), store.session()];
  const pending = store.execute('update account set balance = 7');
  await store[Symbol.asyncDispose]();
  expect((await pending).count).toBe(2);
  const uses = [
    ...['snapshot', 'begin', 'session'].map((method) => () => store[method]()),
    ...[store, session].map((each) => () => each.execute('select 1')),
    () => store.commit(tx),
    () => store.transact(() => 1),
  ];
  for (const use of uses) expect(await codeOf(use)).toBe('08003');
  const reopened = await open(path);
  expect(balances(reopened.snapshot())).toEqual([7, 7]);
  await reopened.close();
});

test('a second writer is refused, and a reader follows the first', async () => {
  const path = scratchFile();
  const writer = await bank(path);
  expect((await failure(open(path))).message).toContain(`${process.pid}`);
  const reader = await open(path, { readOnly: true });
  await writer.execute('update account set balance = 1');
  await vi.waitFor(() => expect(balances(reader.snapshot())).toEqual([1, 1]), { timeout: 20_000 });
  expect(await codeOf(reader.execute('delete from account'))).toBe('25006');
  expect(await codeOf(() => reader.begin().with('delete from account'))).toBe('25006');
  expect(balances(reader.snapshot().with('delete from account'))).toEqual([]);
  await reader.close();
});

test('what cannot be opened is refused by name, and left as it is', async () => {
  const path = scratchFile();
  expect(await codeOf(open(path, { readOnly: true }))).toBe('58P01');
  for (const options of [{ readonly: true }, { durability: 'none' }, { user: 7 }, null]) {
    expect(await codeOf(open(path, options))).toBe('22023');
  }
  expect(await codeOf(open(''))).toBe('22023');
  expect(existsSync(path)).toBe(false);
  writeFileSync(path, 'a shopping list');
  expect((await failure(open(path))).message).toBe(`"${path}" is not a Varve database`);
  expect(readFileSync(path, 'utf8')).toBe('a shopping list');
});

test('a torn tail is set aside with a warning', async () => {
  const path = scratchFile();
  await (await bank(path)).close();
  appendFileSync(path, 'half of a frame');
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  const store = await open(path);
  expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('unfinished write'), expect.anything());
  warn.mockRestore();
  expect(column(store.snapshot(), 'select count(*) from account')).toEqual([2]);
  await store.close();
});

test.each(['update account set balance = balance + 1', 'select 1'])('a loop of "%s" lets timers fire', async (sql) => {
  const store = await bank();
  let fired = false;
  setTimeout(() => {
    fired = true;
  }, 1);
  for (let i = 0; i < 1_000_000 && !fired; i++) await store.execute(sql);
  expect(fired).toBe(true);
});
