/** pgbench's transaction at scale 1, where every client updates the one branch. Failures are counted, not retried. */
import assert from 'node:assert/strict';
import { setImmediate as pause } from 'node:timers/promises';
import { clients, fill, growthOf, measure, times } from '../harness/workload.mjs';

const SESSIONS = 16;
const ACCOUNTS = 100_000;
const TELLERS = 10;
const NAME = `${SESSIONS} sessions`;

export const jobs = () => [{ title: 'pgbench, one branch, full', only: ['varve'] }];

const schema = `
  create table pgbench_branches (bid int primary key, bbalance int, filler char(88));
  create table pgbench_tellers (tid int primary key, bid int, tbalance int, filler char(84));
  create table pgbench_accounts (aid int primary key, bid int, abalance int, filler char(84));
  create table pgbench_history (tid int, bid int, aid int, delta int, mtime timestamp, filler char(22))`;

const books = `select
  (select sum(bbalance) from pgbench_branches) as branches,
  (select sum(tbalance) from pgbench_tellers) as tellers,
  (select sum(abalance) from pgbench_accounts) as accounts,
  (select coalesce(sum(delta), 0) from pgbench_history) as history,
  (select count(*) from pgbench_history) as commits`;

const statements = ({ aid, tid, delta }) => [
  ['begin'],
  ['update pgbench_accounts set abalance = abalance + $1 where aid = $2', [delta, aid]],
  ['select abalance from pgbench_accounts where aid = $1', [aid]],
  ['update pgbench_tellers set tbalance = tbalance + $1 where tid = $2', [delta, tid]],
  ['update pgbench_branches set bbalance = bbalance + $1 where bid = $2', [delta, 1]],
  [
    'insert into pgbench_history (tid, bid, aid, delta, mtime) values ($1, $2, $3, $4, current_timestamp)',
    [tid, 1, aid, delta],
  ],
  ['end'],
];

async function serve(idle, inputs) {
  const outcome = { commits: 0, failures: 0, money: 0 };
  await clients(SESSIONS, inputs, async (input) => {
    const session = idle.pop();
    try {
      for (const [sql, params] of statements(input)) {
        await session.execute(sql, params);
        await pause();
      }
      outcome.commits++;
      outcome.money += input.delta;
    } catch (error) {
      if (error.code !== '40001') throw error;
      outcome.failures++;
    }
    idle.push(session);
  });
  return outcome;
}

export async function* run(context) {
  const connection = await context.create('full');
  await connection.script(schema);
  await fill(connection, 'pgbench_branches', [[1, 0, null]]);
  await fill(
    connection,
    'pgbench_tellers',
    times(TELLERS, (index) => [index + 1, 1, 0, null]),
  );
  await fill(
    connection,
    'pgbench_accounts',
    times(ACCOUNTS, (index) => [index + 1, 1, 0, '']),
  );
  const added = await growthOf(connection, books);
  const sessions = times(SESSIONS, () => connection.store.session());
  yield* measure(context, [
    {
      name: NAME,
      unit: 'attempts/s',
      operations: [10_000, 1000],
      input: (random) => ({
        aid: random.integer(1, ACCOUNTS),
        tid: random.integer(1, TELLERS),
        delta: random.integer(-5000, 5000),
      }),
      run: (inputs) => serve(sessions, inputs),
      async answer({ commits, money }) {
        assert.deepEqual(await added(), { branches: money, tellers: money, accounts: money, history: money, commits });
      },
      counts: ({ commits, failures }) => ({ '% that fail': (100 * failures) / (commits + failures) }),
    },
  ]);
  await Promise.all(sessions.map((session) => session.close()));
  await connection.close();
}
