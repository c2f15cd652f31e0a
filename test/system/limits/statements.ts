/**
 * A program that runs statements and writes the SQLSTATE of each, or `ok`. Its standard input is JSON with `statements`,
 * and perhaps the `path` of a database and the `resourceLimits` of a Worker to run them in.
 */
import { readFileSync, writeSync } from 'node:fs';
import { isMainThread, Worker, workerData } from 'node:worker_threads';
import { open } from '../../../src/index.ts';

const task = isMainThread ? JSON.parse(readFileSync(0, 'utf8')) : workerData;
const tell = (code: string): void => void writeSync(1, `${JSON.stringify(code)}\n`);
const tellFailure = (error): void => tell(error.code ?? `${error}`);

if (isMainThread && task.resourceLimits) {
  new Worker(new URL(import.meta.url), { workerData: task, resourceLimits: task.resourceLimits });
} else {
  const store = await open(task.path).catch(tellFailure);
  for (const sql of store ? task.statements : []) await store.execute(sql).then(() => tell('ok'), tellFailure);
  await store?.close();
}
