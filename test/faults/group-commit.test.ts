import { expect, test } from 'vitest';
import { watchContention } from '../support/contention.ts';
import { checkListAppend } from '../support/list-append.ts';
import { listSchema, readLists, runListWorkload } from '../support/list-workload.ts';
import { SimulatedDisk } from '../support/simulated-disk.ts';
import { nextTurn, openSimulated } from './simulated-store.ts';

/** Each flush lasts some turns of the event loop, in which other transactions begin, read and queue up. */
async function slowStore(seed) {
  const disk = Object.assign(new SimulatedDisk(seed), { flushMs: 20, pause: nextTurn });
  const store = await openSimulated(disk, 'full');
  await store.execute(listSchema);
  return { disk, store };
}

function run(store, seed) {
  let ticks = 0;
  return runListWorkload(store, { seed, clients: 12, transactions: 15, clock: () => ticks++ });
}

test.each([1, 2, 3])('history %i under group commit is strictly serializable', async (seed) => {
  const { disk, store } = await slowStore(seed);
  const { transactions, errors } = await run(store, seed);
  const final = readLists(store.snapshot());
  expect(errors).toEqual([]);
  expect(checkListAppend({ transactions, final })).toMatchObject({ kind: 'order' });

  expect(transactions.some(({ outcome }) => outcome === 'failed')).toBe(true);
  const frames = [...store.ledger.log.frames()];
  expect(frames.length).toBeGreaterThan(1.5 * (disk.flushes.sync + disk.flushes.async));
  disk.powerCut();
  disk.restart();
  expect(readLists((await openSimulated(disk, 'full')).snapshot())).toEqual(final);
});

test('so is one in which transactions are replayed and take priority', async () => {
  const { store } = await slowStore(4);
  const contention = watchContention();
  let ticks = 0;
  const workload = { seed: 4, clients: 24, transactions: 10, clock: () => ticks++ };
  const { transactions, errors } = await runListWorkload(store, workload);
  expect(errors).toEqual([]);
  expect(checkListAppend({ transactions, final: readLists(store.snapshot()) })).toMatchObject({ kind: 'order' });
  for (const [way, count] of Object.entries(contention)) expect(count, way).toBeGreaterThan(5);
});

test('the history of a store that answers from an old snapshot is rejected', async () => {
  const { store } = await slowStore(1);
  const old = store.snapshot();
  const execute = store.execute.bind(store);
  store.execute = async (sql, ...rest) =>
    /^select[^;]*$/.test(sql) ? { rows: old.query(sql, ...rest) } : execute(sql, ...rest);
  const { transactions } = await run(store, 1);
  expect(checkListAppend({ transactions, final: readLists(store.snapshot()) })).toMatchObject({
    kind: 'cycle',
    cycle: expect.arrayContaining([expect.objectContaining({ kind: 'real-time' })]),
  });
});
