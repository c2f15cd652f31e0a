import { expect, test } from 'vitest';
import { watchContention } from '../support/contention.ts';
import { throughSession } from './driver.ts';
import { checkHistories } from './property.ts';

test('histories of reads and writes are serializable in commit order', async () => {
  const tally = await checkHistories({ seed: 1, histories: 700, schemaChangePercent: 0 });
  // A validator that refused everything, or histories that never met, would pass the property and prove nothing.
  expect(tally.overlapping).toBeGreaterThan(400);
  expect(tally.conflicts).toBeGreaterThan(100);
  expect(tally.readers).toBeGreaterThan(350);
  expect(tally.failedStatements).toBeGreaterThan(100);
});

test('so are histories that change the schema', async () => {
  const tally = await checkHistories({ seed: 2, histories: 120, schemaChangePercent: 100 });
  expect(tally.overlapping).toBeGreaterThan(35);
  expect(tally.conflicts).toBeGreaterThan(30);
});

test('so are histories on partitioned tables', async () => {
  const tally = await checkHistories({ seed: 4, histories: 200, schemaChangePercent: 10, partitioned: true });
  expect(tally.overlapping).toBeGreaterThan(100);
  expect(tally.conflicts).toBeGreaterThan(20);
});

test('so are histories played through sessions', async () => {
  const contention = watchContention();
  const tally = await checkHistories({ seed: 3, histories: 200, schemaChangePercent: 10, driver: throughSession });
  expect(tally.overlapping).toBeGreaterThan(100);
  expect(tally.conflicts).toBeGreaterThan(15);
  expect(contention.reexecutionsAccepted).toBeGreaterThan(7);
  expect(contention.reexecutionsRefused).toBeGreaterThan(10);
});

test('so are histories whose sessions lock, wait, give up waiting and move their snapshots', async () => {
  const tally = await checkHistories({ seed: 4, histories: 400, schemaChangePercent: 5, waits: true });
  expect(tally.waits).toBeGreaterThan(40);
  expect(tally.lapses).toBeGreaterThan(12);
  expect(tally.refreshes).toBeGreaterThan(40);
  expect(tally.conflicts).toBeGreaterThan(15);
});
