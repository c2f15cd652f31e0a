/**
 * `member FILE OPTIONS FIRST_VALUE`: runs the list workload and prints its record, a line at a time, until its standard
 * input ends or ten minutes have passed. Beside the lists it draws from a sequence, and makes commits of several messages.
 */
import { writeSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { open } from '../../src/index.ts';
import { runListWorkload } from '../support/list-workload.ts';

const [path, options, first] = process.argv.slice(2);
/** What a fault elsewhere may cause. Anything else ends the process, and fails the test. */
const expected = new Set(['08006', '40003', '55P03']);
const valuesPerRound = 100;

/** A record must be out before its transaction begins, even if the pipe is full. */
function print(entry: object) {
  for (let rest = Buffer.from(`${JSON.stringify(entry)}\n`); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(1, rest));
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
  }
}

function tolerate(error) {
  if (!expected.has(error.code)) throw error;
}

let running = true;
process.stdin.resume().on('end', () => {
  running = false;
});
setTimeout(() => process.exit(1), 600_000).unref();

let store = await open(path, JSON.parse(options)).catch(tolerate);
while (!store) store = await open(path, JSON.parse(options)).catch(tolerate);

for (let round = 0; running; round++) {
  const firstValue = Number(first) + round * valuesPerRound;
  const onRecord = (id, transaction) => print({ id: firstValue + id, transaction });
  const { errors } = await runListWorkload(store, {
    seed: firstValue,
    clients: 2,
    transactions: 3,
    firstValue,
    onRecord,
  });
  errors.forEach(tolerate);
  const length = round === 1 ? 1_200_000 : 1;
  const drawing = store.execute("insert into drawn (filler) values (repeat('x', $1)) returning ticket", [length]);
  await drawing.then(({ rows }) => print(rows[0]), tolerate);
  // The lists are read whole, so a run that waits long for an election must not let them grow without bound.
  await sleep(round);
}
await store.close();
