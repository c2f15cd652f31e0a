import { expect, test } from 'vitest';
import type { Session, Store } from '../../src/index.ts';
import { watchContention } from '../support/contention.ts';
import { type Driver, throughSession } from './driver.ts';
import { checkHistories } from './property.ts';

const total = 'select coalesce(sum(id + 7 * a + 49 * b), 0)::int as n from item';

/**
 * Every statement is followed by writes to a temporary table, of which the judge knows nothing. So it finds out if they
 * reach the log, cause a conflict for a reader, or disturb the records beside them.
 */
const withTemporaryTable: Driver = async (store) => {
  const session: Session = store.session();
  const numbers = async () => (await session.execute('select n from trail')).rows.map(({ n }) => n);
  await session.execute('create temp table trail (n int); insert into trail values (0)');
  const kept = { execute: session.execute.bind(session), close: async () => undefined };
  const client = await throughSession({ session: () => kept } as unknown as Store);
  const savepoints = [];
  let expected = [0];
  return {
    async run(statement) {
      const outcome = await client.run(statement);
      await session.execute('update trail set n = n + 1; insert into trail values (0)');
      expected = [...expected.map((n) => n + 1), 0];
      return outcome;
    },
    savepoint() {
      savepoints.push(expected);
      return client.savepoint();
    },
    rollBack() {
      expected = savepoints.pop() ?? [0];
      return client.rollBack();
    },
    async commit() {
      // Nobody sees this sum before the commit, so a re-execution may change it.
      await session.execute(`insert into trail ${total}`);
      const { position } = store.snapshot();
      try {
        await client.commit();
      } catch (error) {
        expect(await numbers()).toEqual([0]);
        throw error;
      }
      const after = store.snapshot();
      const sum = after.position > position ? after.query(total)[0].n : expect.any(Number);
      expect(await numbers()).toEqual([...expected, sum]);
      await session.close();
    },
  };
};

test('histories stay serializable beside temporary tables, which keep what the run that commits wrote', async () => {
  const contention = watchContention();
  const tally = await checkHistories({ seed: 4, histories: 150, schemaChangePercent: 10, driver: withTemporaryTable });
  expect(tally.conflicts).toBeGreaterThan(15);
  expect(tally.readers).toBeGreaterThan(50);
  expect(contention.reexecutionsAccepted).toBeGreaterThan(20);
});
