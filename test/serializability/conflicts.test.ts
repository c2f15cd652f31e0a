import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ConflictError, open } from '../../src/index.ts';

const schema = `
  create table account (id int primary key, owner text unique, balance int, credit int, branch int, note text);
  create index on account (branch);
  create table card (id int primary key, account int references account, pin int);
  create table unread (n int);
  insert into account values (10, 'ada', 100, 0, 1, ''), (20, 'bob', 200, 0, 2, ''), (30, 'cy', 300, 0, 3, '');
  insert into card values (1, 30, 0)`;

const cases = readFileSync(new URL('conflicts.txt', import.meta.url), 'utf8')
  .split(/^# /m)
  .slice(1)
  .map((text) => {
    const [name, ...rest] = text.trim().split('\n');
    const lines = rest.map((line) => {
      const [, who, how = '', code, body] = /^(setup|t1|t2|either)(?: (\w+))?(?: (\w+))?: (.*)$/.exec(line);
      return { who, how, code, body };
    });
    return { name, lines };
  });

async function bank() {
  const store = await open(undefined, { user: 'teller' });
  await store.execute(schema);
  return store;
}

function run(tx, { how, code, body }) {
  if (how === '') return tx.with(body);
  if (how === 'drops') tx.with(body);
  else if (how === 'peeks') expect(tx.iterate(body).next().done).toBe(false);
  else expect(() => tx.with(body)).toThrow(expect.objectContaining({ code }));
  return tx;
}

function verdictOf({ table = [], key = {}, columns }) {
  const parts = Object.entries(key).map(([name, value]) => `${name}=${value}`);
  return ['refused', table, parts, columns.length > 0 ? `(${columns.join(', ')})` : []].flat().join(' ');
}

describe.each(cases)('$name', ({ lines }) => {
  test.each([
    ['t1', 't2'],
    ['t2', 't1'],
  ])('%s first', async (first, second) => {
    const store = await bank();
    for (const { who, body } of lines) if (who === 'setup') await store.execute(body);
    const txs = { t1: store.begin(), t2: store.begin() };
    for (const line of lines) if (line.who in txs && line.how !== 'first') txs[line.who] = run(txs[line.who], line);
    const commit = (who) => store.commit(txs[who].with('insert into unread values (1)'));

    const { position, time } = await commit(first);
    const verdict = await commit(second).then(
      () => 'commits',
      (error) => {
        expect(error).toBeInstanceOf(ConflictError);
        expect(error).toMatchObject({ code: '40001', winner: { position, time, user: 'teller' } });
        expect(store.snapshot().position).toBe(position);
        return verdictOf(error);
      },
    );
    expect(verdict).toBe(lines.find(({ who, how }) => how === 'first' && who !== second).body);
  });
});

test('the winner is the commit at fault, among others that are not', async () => {
  const store = await bank();
  const tx = store.begin().with('update account set balance = balance + 1 where id = 20');
  await store.execute('update account set balance = 0 where id = 10');
  await store.execute('update account set balance = 0 where id = 20');
  const { position, time } = store.snapshot();
  await store.execute('update account set balance = 0 where id = 30');
  await expect(store.commit(tx)).rejects.toThrow(
    `the commit at position ${position} (${time.toISOString()}, by teller) changed balance in the row of account with id = 20`,
  );
});

test('a transaction that wrote nothing commits, whatever became of what it read', async () => {
  const store = await bank();
  const tx = store.begin().with('select * from account').with('update account set note = null where id = 99');
  await store.execute('drop table card, account');
  const { position } = store.snapshot();
  await store.commit(tx);
  expect(store.snapshot().position).toBe(position);
});

describe('in a session', () => {
  async function commitAfter(script, rival) {
    const store = await bank();
    const session = store.session();
    for (const sql of ['begin', ...script, 'insert into unread values (1)']) await session.execute(sql);
    await store.execute(rival);
    return session.execute('commit').then(() => 'commits', verdictOf);
  }

  test('a read in a savepoint that was rolled back counts', async () => {
    const script = ['savepoint s', 'select balance from account where id = 10', 'rollback to s'];
    expect(await commitAfter(script, 'update account set balance = 0')).toBe('refused account id=10 (balance)');
  });

  test('a predicate that used a setting counts after the setting has changed', async () => {
    const script = [
      "set app.tag = 'old'",
      "select id from account where note = current_setting('app.tag')",
      "set app.tag = 'new'",
    ];
    expect(await commitAfter(script, "insert into account (id, note) values (15, 'old')")).toBe(
      'refused account id=15',
    );
  });
});
