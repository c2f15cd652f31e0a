/** The memory that a row of four small columns takes, with its key. */
import assert from 'node:assert/strict';
import { liveBytes, memoryFlags } from '../harness/memory.mjs';
import { insertSales, schema, totals } from './sales.mjs';

export function jobs({ quick }) {
  const size = quick ? 50_000 : 1_000_000;
  return [{ title: `Heap, ${size.toLocaleString('en')} rows`, only: ['varve'], flags: memoryFlags, size }];
}

/** A function of its own, so that nothing holds the database once it returns. */
async function bytesPerRow(size, build) {
  const before = await liveBytes();
  const connection = await build();
  const after = await liveBytes();
  assert.equal((await connection.row(totals, [])).sales, size);
  await connection.close();
  return (after - before) / size;
}

export async function* run({ create, open, size }) {
  const load = (count) => async () => {
    const connection = await create('relaxed');
    await connection.script(schema);
    await insertSales(connection, count);
    return connection;
  };
  // Compiled code is no part of a row.
  await bytesPerRow(1000, load(1000));
  yield [{ name: 'a row, as loaded', unit: 'bytes', value: await bytesPerRow(size, load(size)) }];
  // A table comes back into memory as it is read.
  const reopen = async () => {
    const connection = await open('relaxed');
    for (let i = 0; i < 3; i++) await connection.row(totals, []);
    return connection;
  };
  yield [{ name: 'a row, after reopening', unit: 'bytes', value: await bytesPerRow(size, reopen) }];
}
