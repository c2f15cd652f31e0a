import { describe, expect, test } from 'vitest';
import { ConflictError, open } from '../../src/index.ts';
import { balances, bank, codeOf, column, failure, scratchFile } from './fixtures.ts';

const add = 'update account set balance = balance + $2 where id = $1';
const times = (count, action) => Promise.all(Array.from({ length: count }, (_, i) => action(i)));

describe('begin and commit', () => {
  test('an earlier value is a savepoint', async () => {
    const store = await bank();
    const first = store.begin().with(add, [1, 1]);
    const second = first.with('delete from account returning id');
    expect(second.result).toEqual({
      command: 'DELETE',
      count: 2,
      columns: [{ name: 'id', type: 'integer' }],
      rows: [{ id: 1 }, { id: 2 }],
    });
    expect(await codeOf(() => first.with(add, [2, -99]))).toBe('23514');
    expect(balances(store.snapshot())).toEqual([100, 50]);
    expect(balances(await store.commit(first))).toEqual([101, 50]);
    expect(balances(second)).toEqual([]);
  });

  test('a conflict names the table, key, columns and winning commit', async () => {
    const store = await bank(undefined, { user: 'clerk' });
    const loser = store.begin().with(add, [1, 2]);
    const { position, time } = await store.commit(store.begin().with(add, [1, 1]));
    const error = await failure(store.commit(loser));
    expect(error).toBeInstanceOf(ConflictError);
    expect(error).toMatchObject({ code: '40001', table: 'account', key: { id: 1 }, columns: ['balance'] });
    expect(error.winner).toEqual({ position, time, user: 'clerk' });
    expect(error.message).toBe(
      `could not serialize access: the commit at position ${position} (${time.toISOString()}, by clerk) ` +
        'changed balance in the row of account with id = 1',
    );
    expect(await failure(store.commit(loser))).toBe(error);
    expect(balances(store.snapshot())).toEqual([101, 50]);
  });

  test('a conflict over the schema says what was done', async () => {
    const store = await bank();
    const loser = store.begin().with(add, [1, 2]);
    await store.execute('drop table account');
    const error = await failure(store.commit(loser));
    expect(error.message).toMatch(/changed the schema: drop .*account/);
    expect(error.table).toBe('account');
  });

  test.each([
    ['a query', (tx) => tx.query('select balance from account where id = 2')],
    ['a half-read iterator', (tx) => tx.iterate('select balance from account where id >= 2').next()],
    ['a value that was dropped', (tx) => tx.with(add, [2, 1])],
    ['a statement that failed', (tx) => expect(() => tx.with(add, [2, -51])).toThrow(/check/)],
  ])('what %s read counts', async (_, read) => {
    const store = await bank();
    const tx = store.begin();
    read(tx);
    await store.execute(add, [2, 5]);
    expect(await codeOf(store.commit(tx.with(add, [1, 1])))).toBe('40001');
  });

  test('changes to different columns of a row both commit, and a reader never fails', async () => {
    const store = await bank();
    const reader = store.begin();
    expect(balances(reader)).toEqual([100, 50]);
    const writers = [
      store.begin().with(add, [1, 1]),
      store.begin().with("update account set owner = 'z' where id = 1"),
    ];
    for (const tx of [...writers, reader]) await store.commit(tx);
    expect(store.snapshot().query('select * from account where id = 1')).toEqual([{ id: 1, owner: 'z', balance: 101 }]);
  });

  test('a transaction commits once, and only to its own store', async () => {
    const [store, other] = [await bank(), await bank()];
    const tx = store.begin().with(add, [1, 1]);
    expect((await failure(other.commit(tx))).message).toMatch(/another store/);
    const [first, second] = await Promise.allSettled([store.commit(tx), store.commit(tx.with(add, [2, 1]))]);
    expect([first.status, second.reason.code]).toEqual(['fulfilled', '25000']);
    expect((await failure(store.commit(tx))).message).toMatch(/already been committed/);
    expect(balances(store.snapshot())).toEqual([101, 50]);
  });
});

describe('execute', () => {
  test('a script is one transaction, and gives its last result', async () => {
    const store = await bank();
    expect(await codeOf(store.execute('delete from account; select 1 / 0'))).toBe('22012');
    expect(await codeOf(store.execute('begin; delete from account; commit; select 1'))).toBe('2D000');
    const script = 'begin; delete from account where id = 1; select id from account; commit';
    expect(await store.execute(script)).toMatchObject({ command: 'SELECT', count: 1, rows: [{ id: 2 }] });
    expect(await store.execute('-- nothing')).toEqual({ command: '', count: 0, columns: [], rows: [] });
  });

  test('statements that race for one row all succeed, each seeing the one before', async () => {
    const store = await bank(scratchFile());
    const results = await times(300, (i) =>
      store.execute(i % 2 ? `${add} returning balance` : `with u as (${add} returning balance) table u`, [1, 1]),
    );
    expect(results.map(({ rows }) => rows[0].balance)).toEqual(results.map((_, i) => 101 + i));
  });
});

describe('transact', () => {
  test('commits what an async function did, or nothing if it throws', async () => {
    const store = await bank();
    const transfer = (amount) =>
      store.transact(async (tx) => {
        tx.execute(add, [2, amount]);
        await new Promise((resolve) => setImmediate(resolve));
        return tx.query(`${add} returning balance`, [1, -amount]);
      });
    expect(await transfer(10)).toEqual([{ balance: 90 }]);
    expect(await codeOf(transfer(91))).toBe('23514');
    expect(balances(store.snapshot())).toEqual([90, 60]);
  });

  test.each(['memory', 'a file'])('loses no update under contention, in %s', async (where) => {
    const store = await bank(where === 'memory' ? undefined : scratchFile());
    await times(50, () =>
      store.transact(async (tx) => {
        const [balance] = balances(tx);
        await null;
        tx.execute('update account set balance = $1 where id = 1', [balance + 1]);
      }),
    );
    expect(balances(store.snapshot())).toEqual([150, 50]);
  });

  test('retries as often as it is told, and only its own conflicts', async () => {
    const store = await bank();
    let runs = 0;
    const losing = async (tx) => {
      runs++;
      tx.query('select balance from account where id = 1');
      tx.execute(add, [1, 1]);
      await store.execute(add, [1, 1]);
    };
    const conflict = await failure(store.transact(losing, { retries: 2 }));
    expect([conflict.code, runs]).toEqual(['40001', 3]);
    const throwing = () => {
      runs++;
      throw conflict;
    };
    expect([await failure(store.transact(throwing)), runs]).toEqual([conflict, 4]);
    expect(await codeOf(store.transact(losing, { retries: -1 }))).toBe('22023');
  });

  test('a failed statement or nested function undoes only itself', async () => {
    const store = await bank();
    await store.transact((tx) => {
      tx.execute(add, [1, 1]);
      expect(() => tx.execute("insert into account values (3, 'c'), (1, 'again')")).toThrow(/duplicate key/);
      const emptying = (inner) => inner.transact((innermost) => innermost.execute('delete from account'));
      expect(() => tx.transact((inner) => emptying(inner) && inner.query('select 1 / 0'))).toThrow(/division/);
      expect(() => tx.transact(async (inner) => emptying(inner))).toThrow(/synchronous/);
      expect(tx.transact((inner) => inner.execute(add, [2, 1]).count)).toBe(1);
    });
    expect(balances(store.snapshot())).toEqual([101, 51]);
  });

  test('a finished scope is refused', async () => {
    const store = await bank();
    const kept = await store.transact((tx) => {
      const inner = tx.transact((each) => each);
      expect(() => inner.query('select 1')).toThrow(/has finished/);
      return tx;
    });
    expect(await codeOf(() => kept.execute('delete from account'))).toBe('25P01');
  });

  test('inserts do not conflict over a counter', async () => {
    const store = await open();
    await store.execute('create table t (id serial primary key)');
    const insert = async (tx) => tx.execute('insert into t default values');
    await times(5, () => store.transact(insert, { retries: 0 }));
    expect(column(store.snapshot(), 'select id from t order by id')).toEqual([1, 2, 3, 4, 5]);
  });
});
