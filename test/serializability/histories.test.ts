import { expect, test } from 'vitest';
import { checkHistories } from './property.ts';

test('histories of reads and writes are serializable in commit order', async () => {
  const tally = await checkHistories({ seed: 1, histories: 1000, schemaChangePercent: 0 });
  // A validator that refused everything, or histories that never met, would pass the property and prove nothing.
  expect(tally.overlapping).toBeGreaterThan(600);
  expect(tally.conflicts).toBeGreaterThan(150);
  expect(tally.readers).toBeGreaterThan(500);
  expect(tally.failedStatements).toBeGreaterThan(150);
});

test('so are histories that change the schema', async () => {
  const tally = await checkHistories({ seed: 2, histories: 200, schemaChangePercent: 100 });
  expect(tally.overlapping).toBeGreaterThan(50);
  expect(tally.conflicts).toBeGreaterThan(40);
});
