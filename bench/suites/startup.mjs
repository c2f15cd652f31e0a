/** From the import to the first answer, in a fresh process. Node's own start is not counted. */
import { firstQuery } from '../harness/fresh.mjs';

export const jobs = () => [{ title: 'Start-up', only: ['varve', 'sqlite-memory', 'pglite'] }];

export function* run({ engine, rounds }) {
  for (let round = 1; round <= rounds; round++) {
    // This process has imported the engine, so its files are in the operating system's cache.
    const { importMs, openMs, answer } = firstQuery(engine, 'select 1 + 1 as two');
    yield [
      { name: 'import, open in memory, first query', unit: 'ms', round, value: importMs + openMs, answer },
      { name: 'the import alone', unit: 'ms', round, value: importMs },
    ];
  }
}
