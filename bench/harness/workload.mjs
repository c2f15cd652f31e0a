/**
 * What the suites share. A suite runs in each engine's own process as a generator of lists of samples, and gives up its
 * turn at each `yield`. A sample is `{ name, unit, value }`, with
 *
 *   round        rounds below 1 are compared but not counted
 *   operations   how many were timed
 *   answer       must be equal in all samples with the same name, round and operations
 *   column       makes it a further figure in the row of its name, which is shown for Varve alone
 */
import { createHash } from 'node:crypto';
import { change } from '../engines/statement.mjs';
import { Random } from './random.mjs';

const REHEARSAL = -1;

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export const digest = (value) => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 16);

export async function secondsFor(work) {
  const start = performance.now();
  const result = await work();
  return [(performance.now() - start) / 1000, result];
}

/** Shares the inputs among clients, each of which waits for one answer before it sends its next. */
export async function clients(count, inputs, send) {
  let next = 0;
  async function client() {
    while (next < inputs.length) {
      const answer = send(inputs[next++]);
      if (answer instanceof Promise) await answer;
    }
  }
  await Promise.all(times(count, client));
}

/** Fills a table, untimed, with many rows to a statement. */
export async function fill(connection, table, rows) {
  const width = rows[0].length;
  const statement = (count) =>
    `insert into ${table} values ${times(count, (row) => `(${times(width, (column) => `$${row * width + column + 1}`)})`)}`;
  const batch = 100;
  const whole = statement(batch);
  await connection.transact(function* () {
    for (let start = 0; start < rows.length; start += batch) {
      const some = rows.slice(start, start + batch);
      yield change(some.length === batch ? whole : statement(some.length), ...some.flat());
    }
  });
}

/** Gives a function that tells how much each figure in a one-row query has grown since it was last called. */
export async function growthOf(connection, sql) {
  let latest = await connection.row(sql, []);
  return async () => {
    const before = latest;
    latest = await connection.row(sql, []);
    return Object.fromEntries(Object.keys(latest).map((name) => [name, Number(latest[name]) - Number(before[name])]));
  };
}

/**
 * Times workloads that share a database. Each has
 *
 *   operations        [for most engines, for slow ones]
 *   input(random)     makes one operation, before the clock starts
 *   run(inputs)       is what is timed
 *   answer(result)    checks what was done, after the clock stops; by default the result is the answer
 *   counts(result)    optional further figures, by the title of their column
 *
 * In the rehearsal every engine does the slow engines' number of operations, so that all can be compared even where
 * the workloads write. Round 0 then warms up at full size, except in a quick run.
 */
export async function* measure({ engine, rounds, quick }, workloads) {
  for (let round = REHEARSAL; round <= rounds; round++) {
    for (const { name, unit = 'ops/s', weight = 1, operations: sizes, input, run, answer, counts } of workloads) {
      if (round === 0 && (engine.slow || quick)) {
        yield [];
        continue;
      }
      const operations = Math.ceil(sizes[engine.slow || round === REHEARSAL ? 1 : 0] / (quick ? 10 : 1));
      const random = new Random(`${name} ${round}`);
      const inputs = times(operations, () => input?.(random));
      const [seconds, result] = await secondsFor(() => run(inputs));
      const value = (operations * weight) / seconds;
      yield [
        { name, unit, round, operations, value, answer: answer ? await answer(result) : result },
        ...Object.entries(counts?.(result) ?? {}).map(([column, value]) => ({ name, column, round, value })),
      ];
    }
  }
}
