import { describe, expect, test } from 'vitest';
import { parse } from '../../src/session/statement.ts';
import { balances, bank, codeOf, scratchFile } from './fixtures.ts';

/** Each line is `session: SQL`, perhaps with `=> ` and the SQLSTATE, rows or command that it must give. */
async function play(script) {
  const store = await bank();
  const sessions = { a: store.session(), b: store.session() };
  for (const line of script.trim().split(/\n\s*/)) {
    const [, name, sql, wanted] = /^(\w): (.*?)(?: => (.*))?$/.exec(line);
    const call = sessions[name].execute(sql, [], { rows: 'text' });
    if (wanted === undefined) await call;
    else expect(await call.then(shown, (error) => error.code), line).toBe(wanted);
  }
}

const shown = ({ command, columns, rows }) => (columns.length > 0 ? rows.join(' ') : command);

test.each(
  Object.entries({
    'the snapshot is taken at the first statement that can see the database': `
      a: begin; set transaction isolation level read committed; show timezone
      b: update account set balance = 1
      a: select sum(balance) from account => 2
      b: update account set balance = 2
      a: select sum(balance) from account => 2
      a: commit => COMMIT`,
    'write skew is refused at the commit, which ends the transaction': `
      a: begin; set application_name = 'x'; select sum(balance) from account
      b: begin; select sum(balance) from account
      a: update account set balance = 0 where id = 1
      b: update account set balance = 0 where id = 2; commit
      a: commit => 40001
      a: select sum(balance) from account => 100
      a: show application_name; select 1 => 1`,
    'an error fails the transaction until it is rolled back': `
      a: begin; delete from account
      a: selec 1 => 42601
      a: select 1 => 25P02
      a: savepoint s => 25P02
      a: commit => ROLLBACK
      a: select count(*) from account => 2`,
    'a script is a transaction, up to each COMMIT': `
      a: delete from account; select 1 / 0 => 22012
      a: delete from account where id = 1; commit; delete from account; select 1 / 0 => 22012
      b: select id from account => 2
      a: delete from account; begin => BEGIN
      b: select id from account => 2
      a: rollback; insert into account values (3)
      b: select id from account order by id => 2 3`,
    'savepoints nest, and mend a failed transaction': `
      a: savepoint s => 25P01
      a: begin; savepoint first; delete from account where id = 1; savepoint s; delete from account; savepoint s
      a: release s => RELEASE
      a: rollback to nowhere => 3B001
      a: rollback to s => ROLLBACK
      a: select id from account => 2
      a: rollback to first; select count(*) from account => 2
      a: rollback to s => 3B001
      a: rollback to first; insert into account values (3); commit
      b: select count(*) from account => 3`,
    'settings are undone with their transaction': `
      a: set time zone 'Asia/Tokyo'; select timestamptz '2026-01-01 00:00Z' => 2026-01-01 09:00:00+09
      b: show timezone => UTC
      a: begin; set timezone = 'UTC'; rollback; show timezone => Asia/Tokyo
      a: set timezone = 'UTC'; select 1 / 0 => 22012
      a: show timezone => Asia/Tokyo
      a: begin; set app.x = 1; set local app.x = 2; savepoint s; set app.x = 3; rollback to s; show app.x => 2
      a: commit; show app.x => 1
      a: set local app.x = 4
      a: show app.x => 1
      a: reset all; show timezone => UTC`,
    'settings are checked': `
      a: set statement_timeout = 120000; show statement_timeout => 2min
      a: set search_path = a, "B"; show search_path => a, "B"
      a: set enable_seqscan = false; show enable_seqscan => off
      a: set datestyle = iso, mdy => SET
      a: set datestyle = german => 0A000
      a: set client_encoding = 'LATIN1' => 0A000
      a: set statement_timeout = 'soon' => 22023
      a: set server_version = '9' => 55P02
      a: set nonsense = 1 => 42704
      a: show app.unset => 42704
      a: show transaction isolation level => serializable`,
    'READ ONLY holds, and AND CHAIN passes it on': `
      a: commit and chain => 25P01
      a: begin read only; select 1; commit and chain
      a: delete from account => 25006
      a: rollback and chain; select 1
      a: set transaction read write => 25001
      a: rollback; show transaction_read_only => off
      a: set session characteristics as transaction read only
      a: delete from account => 25006
      a: begin read write; delete from account => DELETE`,
    'prepared statements belong to their session': `
      a: prepare up (int) as update account set balance = balance + $2 where id = $1 returning balance
      a: execute up (1, 2 + 3) => 105
      a: execute up ('2', 1.6) => 52
      a: execute up (1) => 42601
      a: prepare up as select 1 => 42P05
      a: prepare bad as select nope => 42703
      b: execute up (1, 1) => 26000
      a: prepare one as select 1; deallocate up; execute one => 1
      a: execute up (1, 1) => 26000
      a: begin; discard all => 25001
      a: rollback
      a: discard all => DISCARD ALL
      a: execute one => 26000`,
  }),
)('%s', (_, script) => play(script));

test('calls run in the order in which they were made, and close rolls back', async () => {
  const store = await bank(scratchFile());
  const session = store.session();
  const calls = ['update account set balance = 1', 'begin', 'update account set balance = balance + 1', 'commit'];
  await Promise.all([...calls, 'begin', 'delete from account'].map((sql) => session.execute(sql)));
  await session[Symbol.asyncDispose]();
  expect(await codeOf(session.execute('commit'))).toBe('08003');
  expect(balances(store.snapshot())).toEqual([2, 2]);
});

test('statements outside a transaction never lose a conflict', async () => {
  const store = await bank(scratchFile());
  const sql = 'prepare p as update account set balance = balance + 1; execute p';
  await Promise.all(Array.from({ length: 20 }, () => store.session().execute(sql)));
  expect(balances(store.snapshot())).toEqual([120, 70]);
});

describe('the backend', () => {
  const one = (sql) => parse(sql)[0];
  function drain(portal) {
    const { position } = portal.prepared.columns[0];
    const values = [];
    for (let batch = portal.next(); batch; batch = portal.next()) values.push(...batch.map((row) => row[position]));
    return values;
  }

  test('describes without running', async () => {
    const store = await bank();
    const backend = store.connect();
    const { parameters, columns } = backend.describe({
      command: one('delete from account where id = $1 returning owner'),
    });
    await backend.commitImplicit();
    expect([parameters[0].name, columns[0].name, balances(store.snapshot())]).toEqual(['int4', 'owner', [100, 50]]);
  });

  test('keeps a suspended query on its snapshot, and finishes a write before it commits', async () => {
    const store = await bank();
    const backend = store.connect();
    const query = backend.open({ command: one('select id from account where id > $1'), values: () => [0] });
    const write = backend.open({ command: one('delete from account returning id') });
    expect(drain(query)).toEqual([1, 2]);
    const late = backend.open({ command: one('select 1') });
    await backend.commitImplicit();
    expect([drain(write), write.count, balances(store.snapshot())]).toEqual([[1, 2], 2, []]);
    expect(await codeOf(() => late.next())).toBe('34000');
  });

  test('tells its status and notices, and can be interrupted between batches', async () => {
    const backend = (await bank()).connect({ notices: true });
    await backend.control(one('commit').statement);
    expect([backend.status, backend.session.takeNotices()]).toMatchObject([
      'idle',
      [{ severity: 'WARNING', code: '25P01' }],
    ]);
    await backend.control(one('begin').statement);
    const portal = backend.open({ command: one('select * from generate_series(1, 1000000000)') });
    portal.next();
    expect(backend.status).toBe('transaction');
    backend.session.cancel(new Error('cancelled'));
    expect(() => portal.next()).toThrow('cancelled');
    expect(backend.status).toBe('failed');
  });
});
