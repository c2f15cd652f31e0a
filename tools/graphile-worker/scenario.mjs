import assert from 'node:assert/strict';
import { EventEmitter, once } from 'node:events';
import { Logger, makeWorkerUtils, run, runMigrations } from 'graphile-worker';
import pg from 'pg';
import { show, takeTurns, until } from '../findings.mjs';

const connectionString = process.env.DATABASE_URL;
const complaints = [];
const logger = new Logger(() => (level, message) => level === 'error' && complaints.push(message));
const options = { connectionString, logger };
const pool = new pg.Pool({ connectionString });
const rowsOf = async (text) => (await pool.query(text)).rows;

const migrations = () => rowsOf('SELECT * FROM graphile_worker.migrations ORDER BY id');
await runMigrations(options);
const applied = await migrations();
await runMigrations(options);
assert.deepEqual(await migrations(), applied);
show(
  'columns',
  await rowsOf(`
  SELECT table_name, column_name, data_type, column_default, is_nullable FROM information_schema.columns
  WHERE table_schema = 'graphile_worker' ORDER BY table_name, ordinal_position`),
);
show(
  'indexes',
  await rowsOf("SELECT indexdef FROM pg_indexes WHERE schemaname = 'graphile_worker' ORDER BY indexname"),
);

await pool.query('CREATE TABLE counter AS SELECT 0 AS n');
const done = [];
const turns = new EventEmitter();
const taskList = {
  note: (payload) => void done.push(payload),
  flaky(_, { job }) {
    if (job.attempts === 1) throw new Error('Not yet');
    done.push('flaky');
  },
  async count({ turn }, { withPgClient }) {
    const seen = await withPgClient(async (client) => {
      await client.query('BEGIN');
      const [{ n }] = (await client.query('SELECT n FROM counter FOR UPDATE')).rows;
      await client.query('UPDATE counter SET n = $1', [n + 1]);
      await client.query('COMMIT');
      return n;
    });
    turns.emit(turn, seen);
  },
};

// The workers poll so seldom that only a notification can wake them.
const events = new EventEmitter();
const listening = once(events, 'pool:listen:success');
const crontab = '0 0 1 1 * note ?id=yearly';
const runner = await run({
  ...options,
  taskList,
  crontab,
  events,
  concurrency: 10,
  maxPoolSize: 15,
  pollInterval: 3_600_000,
});
await listening;
const utils = await makeWorkerUtils(options);

let turn = 0;
await takeTurns(async () => {
  const name = `turn ${turn++}`;
  const [[seen]] = await Promise.all([once(turns, name), utils.addJob('count', { turn: name })]);
  return seen;
});

const numbers = Array.from({ length: 200 }, (_, i) => i);
await utils.addJobs(numbers.map((n) => ({ identifier: 'note', payload: { n } })));
await until(() => done.length >= numbers.length);
assert.deepEqual(
  done
    .splice(0)
    .map(({ n }) => n)
    .sort((a, b) => a - b),
  numbers,
);

// Nothing announces that a named queue is free again, so its jobs need workers that poll.
const poller = await run({ ...options, taskList, concurrency: 4, pollInterval: 50 });
await pool.query(`
  SELECT graphile_worker.add_job('note', json_build_object('n', n), queue_name => 'serial', priority => n)
  FROM generate_series(0, 19) n`);
await until(() => done.length >= 20);
assert.deepEqual(
  done.splice(0).map(({ n }) => n),
  numbers.slice(0, 20),
);

const runAt = new Date('2100-01-01');
await utils.addJob('note', [1], { jobKey: 'batch', runAt });
await utils.addJob('note', [2], { jobKey: 'batch', runAt });
const doomed = await utils.addJob('note', {}, { runAt, flags: ['slow'] });
await utils.permanentlyFailJobs([doomed.id], 'Unwanted');
const flaky = await utils.addJob('flaky', {}, { maxAttempts: 2 });
const jobs = () =>
  rowsOf('SELECT payload, key, revision, attempts, last_error, flags FROM graphile_worker._private_jobs ORDER BY id');
await until(async () => (await jobs()).at(-1).last_error);
await utils.rescheduleJobs([flaky.id], { runAt: new Date(0) });
await until(async () => done.includes('flaky') && (await jobs()).length === 2);
show('jobs left', await jobs());

await pool.query("SELECT graphile_worker.remove_job('batch')");
await utils.cleanup({ tasks: ['DELETE_PERMAFAILED_JOBS', 'GC_JOB_QUEUES'] });
assert.deepEqual(await jobs(), []);
await Promise.all([runner.stop(), poller.stop()]);
await utils.release();
await pool.end();
assert.deepEqual(
  complaints.filter((message) => !message.includes('Not yet')),
  [],
);
