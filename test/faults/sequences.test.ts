import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { column, scratchFile } from '../api/fixtures.ts';

test.each([
  ['was rolled back', 'rollback'],
  ['is still open', 'select 1'],
])('a committed value is not given again, though the transaction that drew it %s', async (_, ending) => {
  const path = scratchFile();
  const store = await open(path);
  await store.execute('create table ticket (id serial primary key)');
  const session = store.session();
  const { rows } = await session.execute("begin; select nextval('ticket_id_seq')");
  await session.execute(ending);
  await store.execute('insert into ticket values ($1)', [rows[0].nextval]);
  await store.close();

  const reopened = await open(path);
  await reopened.execute('insert into ticket default values');
  expect(column(reopened.snapshot(), 'select id from ticket order by id')).toEqual([1, 2]);
  await reopened.close();
});
