/** A database, a what-if and a transaction answer the same for ever, whatever is done with them or with their store. */
import { expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { Draft } from '../../src/level3/draft.ts';
import { codeOf, column, scratchFile } from './fixtures.ts';

const draw = "select nextval('ticket')";
const drawnBy = async (runner) => (await runner.execute(draw)).rows[0].nextval;

/** Every way to look at the sequence without moving it. */
const seenBy = (database) =>
  database.query(
    `select last_value, pg_sequence_last_value('ticket'), (select last_value from pg_sequences) from ticket`,
    [],
    { rows: 'array' },
  )[0];

test.each([
  ['23505', 'create table t (k int unique deferrable initially deferred)', 'insert into t values (4), (4)'],
  ['23503', 'create table t (k int unique, up int references t (k) initially deferred)', 'insert into t values (4, 5)'],
])('a deferred check that gives %s outlasts the queries that try it early', async (code, schema, write) => {
  const store = await open();
  await store.execute(schema);
  const tx = store.begin().with(write);
  const early = 'set constraints all immediate';
  for (const attempt of [() => tx.query(early), () => [...tx.iterate(early)], () => tx.with(early), () => tx.fork()]) {
    expect(await codeOf(attempt)).toBe(code);
  }
  expect(await codeOf(store.commit(tx))).toBe(code);
  expect(column(store.snapshot(), 'select count(*) from t')).toEqual([0]);
});

test('a query cannot use up a deferred trigger', async () => {
  const store = await open();
  await store.execute(`create table t (k int); create table seen (k int);
    create function note() returns trigger language plpgsql as 'begin insert into seen values (new.k); return null; end';
    create constraint trigger late after insert on t initially deferred for each row execute function note()`);
  const tx = store.begin().with('insert into t values (8)');
  expect(await codeOf(() => tx.query('set constraints all immediate'))).toBe('25006');
  expect(column(await store.commit(tx), 'table seen')).toEqual([8]);
});

test('each value shows a sequence as it was when the value was made', async () => {
  const store = await open();
  await store.execute(`create sequence ticket; ${draw}`);
  const snapshot = store.snapshot();
  const whatIf = snapshot.with(`${draw}; ${draw}; ${draw}`);
  const begun = store.begin();
  const tx = begun.with(draw);
  whatIf.with(draw);
  tx.with(draw);
  await store.execute(`${draw} from generate_series(1, 20)`);
  const values = [snapshot, await store.at(snapshot.position), whatIf, begun, tx, store.snapshot()];
  expect(values.map(seenBy)).toEqual([1, 1, 4, 1, 2, 23].map((value) => [value, value, value]));
  expect([whatIf, tx].map((each) => seenBy(each.fork().snapshot())[0])).toEqual([4, 2]);
});

test('the same what-if gives the same database, whenever it is asked', async () => {
  const store = await open();
  await store.execute('create table t (id serial); insert into t default values');
  const add = 'insert into t default values';
  const snapshot = store.snapshot();
  const first = snapshot.with(add);
  for (let i = 0; i < 2; i++) {
    expect(column(snapshot.with(add), 'table t')).toEqual([1, 2]);
    expect(column(first.with(add), 'table t')).toEqual([1, 2, 3]);
    await store.execute(add);
  }
});

test.each([
  ['a rollback', (store) => store.session().execute(`begin; ${draw}; rollback`)],
  ['a session that is left open', (store) => store.session().execute(`begin; ${draw}`)],
  ['a statement that fails', (store) => codeOf(store.execute(`${draw} / 0`))],
  ['one that fails while the store closes', (store) => void codeOf(store.execute(`insert into t ${draw} / 0`))],
  ['a value that is dropped', (store) => void store.begin().with(draw)],
])('a value drawn by %s is not given again after a clean close', async (_, waste) => {
  for (const options of [{}, { shared: true }]) {
    const file = scratchFile();
    const first = await open(file, options);
    await first.execute('create sequence ticket; create table t (n int)');
    const wasting = waste(first);
    if (wasting) await wasting;
    await first.close();
    await using second = await open(file, options);
    expect(await drawnBy(second)).toBe(2);
  }
});

test('closing adds nothing to a log that holds every counter', async () => {
  const file = scratchFile();
  const first = await open(file);
  await first.execute(`create sequence ticket; ${draw}`);
  await first.session().execute("begin; create sequence gone; select nextval('gone'); rollback");
  const { position } = first.snapshot();
  await first.close();
  await using second = await open(file);
  expect(second.snapshot().position).toBe(position);
});

test('going back to savepoints installs no record a third time, however often and deep', async () => {
  const store = await open();
  await store.execute(`create table t (k int primary key);
    create function nest(depth int) returns void language plpgsql as $$ begin
      insert into t values (-depth);
      if depth > 0 then perform nest(depth - 1); end if;
      raise exception 'undo';
    exception when others then if depth < 9 then raise; end if; end $$`);
  const install = vi.spyOn(Draft.prototype, 'install');
  onTestFinished(() => install.mockRestore());
  const fill = 'insert into t select generate_series(1, 1000)';
  const installsOf = async (work) => {
    install.mockClear();
    await work();
    return install.mock.calls.length;
  };
  const session = store.session();
  const levels = [...'abcdefgh'];
  const inSession = await installsOf(async () => {
    await session.execute(`begin; ${fill}`);
    for (const [i, name] of levels.entries()) await session.execute(`savepoint ${name}; insert into t values (-${i})`);
    for (const name of [...levels, ...levels].sort().reverse()) {
      expect(await codeOf(session.execute('insert into t values (1)'))).toBe('23505');
      await session.execute(`rollback to ${name}`);
    }
    expect((await session.execute('select nest(9); select count(*) from t')).rows).toEqual([{ count: 1000 }]);
    await session.execute('rollback');
  });
  const nest = (tx, depth) => {
    tx.execute('insert into t values ($1)', [-depth]);
    if (depth > 0) tx.transact((inner) => nest(inner, depth - 1));
    throw new Error('undo');
  };
  const inScopes = await installsOf(() => codeOf(store.transact((tx) => tx.execute(fill) && nest(tx, 9))));
  for (const installs of [inSession, inScopes]) {
    expect(installs).toBeGreaterThanOrEqual(1000);
    expect(installs).toBeLessThan(1100);
  }
});
