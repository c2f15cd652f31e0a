import assert from 'node:assert/strict';
import pg from 'pg';
import PgBoss from 'pg-boss';
import { show, takeTurns, until } from '../findings.mjs';

const connectionString = process.env.DATABASE_URL;
const pool = new pg.Pool({ connectionString });
const complaints = [];

function started() {
  return new PgBoss({ connectionString }).on('error', (error) => complaints.push(error)).start();
}

// Both install the schema, and the later one finds that it is there.
const [boss, other] = await Promise.all([started(), started()]);
show('version', await boss.schemaVersion());
await boss.createQueue('dead');
await boss.createQueue('mail', { retryLimit: 1, deadLetter: 'dead' });
await boss.createQueue('report', { policy: 'short' });
await boss.createQueue('count');
await boss.updateQueue('count', { expireInSeconds: 600 });
const queues = (await boss.getQueues()).map(({ createdOn, updatedOn, ...queue }) => queue);
show(
  'queues',
  queues.toSorted((a, b) => a.name.localeCompare(b.name)),
);
show(
  'indexes',
  (await pool.query("SELECT indexdef FROM pg_indexes WHERE schemaname = 'pgboss' ORDER BY indexname")).rows,
);

// Each job goes to just one of the workers that race for it.
const numbers = Array.from({ length: 200 }, (_, i) => i);
await boss.insert(numbers.map((n) => ({ name: 'mail', data: { n } })));
const taken = [];
async function drain(worker) {
  for (;;) {
    const jobs = await worker.fetch('mail', { batchSize: 3 });
    if (jobs.length === 0) return;
    taken.push(...jobs.map(({ data }) => data.n));
    await worker.complete(
      'mail',
      jobs.map(({ id }) => id),
    );
  }
}
await Promise.all(numbers.slice(0, 10).map((n) => drain(n % 2 ? boss : other)));
assert.deepEqual(
  taken.sort((a, b) => a - b),
  numbers,
);

const id = await boss.send('mail', { to: 'nobody' });
for (const state of ['retry', 'failed']) {
  await boss.fetch('mail');
  await boss.fail('mail', id, { reason: 'bounced' });
  assert.equal((await boss.getJobById('mail', id)).state, state);
}
assert.deepEqual((await boss.fetch('dead'))[0].data, { to: 'nobody' });

const reports = await Promise.all(numbers.slice(0, 5).map(() => boss.send('report', {})));
assert.equal(reports.filter(Boolean).length, 1);
await boss.cancel('report', reports.find(Boolean));
await boss.resume('report', reports.find(Boolean));
assert.equal(await boss.getQueueSize('report'), 1);
await boss.schedule('report', '0 0 1 1 *');
assert.equal((await boss.getSchedules()).length, 1);

await pool.query('CREATE TABLE counter AS SELECT 0 AS n');
await boss.subscribe('counted', 'count');
await takeTurns(async () => {
  const client = await pool.connect();
  await client.query('BEGIN');
  const [{ n }] = (await client.query('SELECT n FROM counter FOR UPDATE')).rows;
  await client.query('UPDATE counter SET n = $1', [n + 1]);
  await boss.send('count', { n }, { db: { executeSql: (text, values) => client.query(text, values) } });
  await client.query('COMMIT');
  client.release();
  return n;
});
await boss.publish('counted', { n: 10 });
const worked = [];
await other.work('count', { batchSize: 20 }, async (jobs) => void worked.push(...jobs));
await until(async () => worked.length === 11 && (await boss.getQueueSize('count', { before: 'completed' })) === 0);

await boss.maintain();
const { queues: states } = await boss.countStates();
show('states', [states.mail, states.count]);
await boss.purgeQueue('report');
await boss.deleteQueue('report');
assert.equal(await boss.getQueue('report'), null);
await Promise.all([boss.stop(), other.stop(), pool.end()]);
assert.deepEqual(complaints, []);
