import { expect, test } from 'vitest';
import { ConflictError } from '../../../src/index.ts';
import { balances, bank, column } from '../../api/fixtures.ts';

const pay = `create function pay(who int) returns int language plpgsql as $$ begin
  update account set balance = balance + 1 where id = who;
  return 10 / (who - 2);
end $$`;

const stamp = `
  create table audit (id int references account on delete cascade);
  create function stamp() returns trigger language plpgsql as $$ begin
    if new.balance > 500 then new.owner := 'rich'; end if;
    insert into audit values (new.id);
    return new;
  end $$;
  create trigger stamp before update on account for each row execute function stamp()`;

test('a function that writes is refused wherever a write is, and undone with its statement', async () => {
  const store = await bank();
  await store.execute(pay);
  for (const database of [store.snapshot(), store.begin()]) {
    expect(() => database.query('select pay(1)')).toThrow(expect.objectContaining({ code: '25006' }));
    expect(() => database.query('do $$ begin perform pay(1); end $$')).toThrow(
      expect.objectContaining({ code: '25006' }),
    );
  }
  expect(balances(store.snapshot().with('select pay(1)'))).toEqual([101, 50]);
  await store.transact((tx) => {
    tx.execute('select pay(1)');
    expect(() => tx.execute('select pay(id) from account')).toThrow('division by zero');
  });
  expect(balances(store.snapshot())).toEqual([101, 50]);
});

test('the log tells who made each record', async () => {
  const store = await bank();
  await store.execute(stamp);
  const { position } = store.snapshot();
  await store.execute('update account set balance = 1 where id = 1; delete from account where id = 1');
  expect(
    column(store.snapshot(), `select type || ' ' || origin from _log where position > ${position} order by position`),
  ).toEqual(['insert trigger', 'update statement', 'delete statement', 'delete cascade']);
});

test('an update records a column that a trigger changed, and none that it left alone', async () => {
  const store = await bank();
  await store.execute(stamp);
  const readsOwner = () => {
    const tx = store.begin();
    tx.query('select owner from account where id = 1');
    return tx.with('insert into audit values (2)');
  };
  const [first, second] = [readsOwner(), readsOwner()];
  await store.execute('update account set balance = 2 where id = 1');
  await store.commit(first);
  await store.execute('update account set balance = 900 where id = 1');
  await expect(store.commit(second)).rejects.toBeInstanceOf(ConflictError);
});

test.each([
  ['a new trigger', 'create trigger again after update on account execute function stamp()'],
  ['a new body', "create or replace function stamp() returns trigger language plpgsql as 'begin return null; end'"],
  ['a column that the trigger was shown', "update account set owner = 'z' where id = 1"],
])('a write conflicts with %s', async (_, change) => {
  const store = await bank();
  await store.execute(stamp);
  const tx = store.begin().with('update account set balance = 1 where id = 1');
  await store.execute(change);
  await expect(store.commit(tx)).rejects.toBeInstanceOf(ConflictError);
});

test('an error names the routines that were running, and no place in the statement', async () => {
  const store = await bank();
  await store.execute(`${pay}; create function outermost() returns int return pay(2)`);
  const error = await store.execute('select outermost()').catch((thrown) => thrown);
  expect(error.context).toBe('PL/pgSQL function pay line 3\nSQL function outermost');
  expect(error.location).toBeUndefined();
});

test('a routine may not write while ALTER TABLE goes through the rows', async () => {
  const store = await bank();
  await store.execute(pay);
  await expect(store.execute('alter table account add paid int default pay(1)')).rejects.toMatchObject({
    code: '0A000',
  });
  expect(balances(store.snapshot())).toEqual([100, 50]);
});

test('a body can read the past, but a view of the past cannot call a body that reads the present', async () => {
  const store = await bank();
  await store.execute(`
    create function was(point bigint) returns int return (select balance from account for system_time as of point where id = 1);
    create function now_() returns int return (select balance from account where id = 1);
    create view latest as select now_()`);
  const { position } = store.snapshot();
  await store.execute('update account set balance = 7');
  const database = store.snapshot();
  expect(column(database, `select was(p) from (values (${position}), (${database.position})) v (p)`)).toEqual([100, 7]);
  expect(() => database.query(`select * from latest for system_time as of ${position}`)).toThrow(
    expect.objectContaining({ code: '0A000' }),
  );
});
