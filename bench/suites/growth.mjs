/** The same job at one size and at ten times that size. */
import assert from 'node:assert/strict';
import { statSync } from 'node:fs';
import { firstQuery } from '../harness/fresh.mjs';
import { liveBytes, memoryFlags } from '../harness/memory.mjs';
import { Random } from '../harness/random.mjs';
import { secondsFor } from '../harness/workload.mjs';
import { insertSales, schema, totals, update, updateOf } from './sales.mjs';

const UPDATED_ROWS = 10_000;

export function jobs({ quick }) {
  const [rows, commits] = quick ? [5000, 500] : [50_000, 10_000];
  const title = `Growth, from ${rows.toLocaleString('en')} rows and from ${commits.toLocaleString('en')} commits`;
  return [{ title, only: ['varve'], flags: memoryFlags, sizes: { rows, commits } }];
}

/** Each does its job, and gives the seconds that the growing part took. */
const work = {
  rows: async (connection, count) => (await secondsFor(() => insertSales(connection, count)))[0],
  async commits(connection, count) {
    await insertSales(connection, UPDATED_ROWS);
    const random = new Random('commits');
    const [seconds] = await secondsFor(async () => {
      for (let done = 0; done < count; done++) await connection.change(update, updateOf(random, UPDATED_ROWS));
    });
    return seconds;
  },
};

async function costs({ create, engine, path }, what, count) {
  const before = await liveBytes();
  const connection = await create('relaxed');
  await connection.script(schema);
  const time = await work[what](connection, count);
  const memory = (await liveBytes()) - before;
  const expected = await connection.row(totals, []);
  await connection.close();
  const { openMs, answer } = firstQuery(engine, totals, path);
  assert.deepEqual(answer, expected);
  return { Time: time, Memory: memory, File: statSync(path).size, Reopening: openMs };
}

export async function* run(context) {
  for (const [what, size] of Object.entries(context.sizes)) {
    await costs(context, what, size);
    for (let round = 1; round <= context.rounds; round++) {
      const small = await costs(context, what, size);
      const large = await costs(context, what, size * 10);
      yield Object.keys(small).map((cost) => ({
        name: `10 times the ${what}`,
        column: cost,
        round,
        value: large[cost] / small[cost],
      }));
    }
  }
}
