/** The property that `npm test`, `npm run soak` and `npm run mutants` all check. */
import fc from 'fast-check';
import { type Database, open } from '../../src/index.ts';
import { type Driver, throughSession, throughValues } from './driver.ts';
import { type History, histories } from './history.ts';
import { Anomaly, Judge, Tally } from './judge.ts';
import type { Schema } from './schemas.ts';
import { WaitingJudge } from './waiting-judge.ts';

export { Anomaly, Tally, throughSession };

export interface Trial {
  readonly seed: number;
  readonly histories: number;
  readonly schemaChangePercent: number;
  readonly partitioned?: boolean;
  readonly driver?: Driver;
  /** Draws statements that lock, and plays them through sessions that wait, in place of `driver`. */
  readonly waits?: boolean;
  /** Whether to look for the smallest history that fails. */
  readonly shrink?: boolean;
}

async function create(schema: Schema): Promise<Database> {
  const store = await open();
  await store.execute(schema.sql);
  return store.snapshot();
}

/** Throws at the first history that fails, with its script in the error's message. */
export async function checkHistories(trial: Trial, tally = new Tally()): Promise<Tally> {
  const { seed, schemaChangePercent, driver = throughValues, waits = false, shrink = true } = trial;
  // Forks of one database share its plans.
  const templates = new Map<Schema, Database>();
  const play = async (history: History) => {
    const { schema } = history;
    if (!templates.has(schema)) templates.set(schema, await create(schema));
    await new (waits ? WaitingJudge : Judge)(templates.get(schema).fork(), driver, history, tally).play();
  };
  const property = fc.asyncProperty(histories(seed, schemaChangePercent, waits, trial.partitioned), play);
  const result = await fc.check(property, { seed, numRuns: trial.histories, endOnFailure: !shrink });
  if (!result.failed) return tally;
  const error = result.errorInstance as Error;
  error.message = `seed ${seed}, history ${result.numRuns}: ${error.message}`;
  throw error;
}
