/** Loads rows into a database in memory until Varve refuses with 53200. If the process dies instead, the run fails. */
import assert from 'node:assert/strict';
import { insertSales, schema, totals } from './sales.mjs';

const BATCH = 10_000;

export const jobs = ({ heapMiB }) => [
  {
    title: `Capacity, with --max-old-space-size=${heapMiB}`,
    only: ['varve'],
    flags: [`--max-old-space-size=${heapMiB}`],
  },
];

export async function* run({ driver, heapMiB }) {
  const connection = await driver.open(undefined, 'relaxed');
  await connection.script(schema);
  let rows = 0;
  try {
    for (; ; rows += BATCH) await insertSales(connection, BATCH, rows);
  } catch (error) {
    if (error.code !== '53200') throw error;
    assert.match(`${error.message} ${error.hint}`, /max-old-space-size/, 'the error should say how to raise the limit');
  }
  assert.equal((await connection.row(totals, [])).sales, rows);
  await connection.close();
  yield [
    { name: 'rows that fit before 53200', value: rows },
    { name: 'rows for each GiB of the limit', value: (rows * 1024) / heapMiB },
  ];
}
