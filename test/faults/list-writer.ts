/** `list-writer FILE DURABILITY FIRST_VALUE`: runs the list workload for up to half a minute, and prints its record. */
import { writeSync } from 'node:fs';
import { open } from '../../src/index.ts';
import { runListWorkload } from '../support/list-workload.ts';

const [path, durability, first] = process.argv.slice(2);
const firstValue = Number(first);

/** A record must be out before its transaction begins, even if the pipe is full. */
function print(line: string) {
  for (let rest = Buffer.from(`${line}\n`); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(1, rest));
    } catch (error) {
      if (error.code !== 'EAGAIN') throw error;
    }
  }
}

setTimeout(() => process.exit(1), 30_000).unref();
const { errors } = await runListWorkload(await open(path, { durability }), {
  seed: firstValue,
  clients: 4,
  transactions: 500,
  firstValue,
  onRecord: (id, transaction) => print(JSON.stringify([firstValue + id, transaction])),
});
if (errors.length > 0) throw errors[0];
