import { expect, test } from 'vitest';
import { bank } from './fixtures.ts';

const latest = "select balance from account for system_time as of 'infinity' where id = 1";

test.each([latest, 'execute latest', 'select latest()'])(
  'a re-execution does not hide that %s has changed',
  async (read) => {
    const store = await bank();
    await store.execute(`create function latest() returns int return (${latest})`);
    const session = store.session();
    await session.execute(`prepare latest as ${latest}`);
    await session.execute('begin');
    await session.execute(read);
    await session.execute('insert into account (id) values (3)');
    await store.execute('update account set balance = 1 where id = 1');
    await expect(session.execute('commit')).rejects.toMatchObject({ code: '40001' });
  },
);
