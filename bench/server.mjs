import { writeFileSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { env, median, output, withServers } from './harness/servers.mjs';

const { values: args } = parseArgs({
  options: {
    seconds: { type: 'string', default: '10' },
    rounds: { type: 'string', default: '3' },
    'memory-seconds': { type: 'string', default: '60' },
    loads: { type: 'string' },
    protocol: { type: 'string', default: 'simple' },
    directory: { type: 'string', default: tmpdir() },
  },
});
const [seconds, rounds, memorySeconds] = ['seconds', 'rounds', 'memory-seconds'].map((name) => {
  if (!/^[1-9]\d*$/.test(args[name])) throw new Error(`--${name} must be a positive whole number`);
  return Number(args[name]);
});

/** pgbench's `tpcb-like` at scale 1, except that the client is shown the balance of the branch that all of them update. */
const returningScript = `\\set aid random(1, 100000)
\\set bid 1
\\set tid random(1, 10)
\\set delta random(-5000, 5000)
BEGIN;
UPDATE pgbench_accounts SET abalance = abalance + :delta WHERE aid = :aid;
SELECT abalance FROM pgbench_accounts WHERE aid = :aid;
UPDATE pgbench_tellers SET tbalance = tbalance + :delta WHERE tid = :tid;
UPDATE pgbench_branches SET bbalance = bbalance + :delta WHERE bid = :bid RETURNING bbalance;
INSERT INTO pgbench_history (tid, bid, aid, delta, mtime) VALUES (:tid, :bid, :aid, :delta, CURRENT_TIMESTAMP);
END;
`;
/** What an ORM sends to change one row under a lock. The client computes the new value. */
const lockScript = `BEGIN;
SELECT n FROM counter WHERE id = 1 FOR UPDATE \\gset
\\set next :n + 1
UPDATE counter SET n = :next WHERE id = 1;
END;
`;
/** A worker holds its job for 10 ms. */
const queueScript = `BEGIN;
SELECT id FROM job ORDER BY id LIMIT 1 FOR UPDATE SKIP LOCKED \\gset
\\sleep 10 ms
DELETE FROM job WHERE id = :id;
INSERT INTO job DEFAULT VALUES;
END;
`;
const ownTables = `CREATE TABLE counter (id int PRIMARY KEY, n int); INSERT INTO counter VALUES (1, 0);
CREATE TABLE job (id bigserial PRIMARY KEY); INSERT INTO job SELECT FROM generate_series(1, 1000)`;
const selectOnly = ['-b', 'select-only'];

async function pgbench(
  { port },
  { script, isolation = 'serializable', waits = true, clients = 16, duration = seconds },
) {
  const words = ['-p', port, '-n', ...script, '-M', args.protocol, '-c', `${clients}`, '-T', `${duration}`];
  const settings = [`default_transaction_isolation=${isolation.replace(' ', '\\ ')}`];
  if (!waits) settings.push('varve.write_wait=0', 'varve.lock_wait=0');
  const PGOPTIONS = settings.map((setting) => `-c ${setting}`).join(' ');
  const report = await output('pgbench', words, { env: { ...env, PGOPTIONS } });
  const figure = (pattern) => Number(pattern.exec(report)[1]);
  return { rate: figure(/tps = ([\d.]+)/), failed: figure(/failed transactions: \d+ \(([\d.]+)%/) };
}

/** The runs take turns, after one untimed round. */
async function measure(runs) {
  const samples = runs.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const [i, { server, ...load }] of runs.entries()) {
      const sample = await pgbench(server, round === 0 ? { ...load, duration: Math.min(seconds, 3) } : load);
      if (round > 0) samples[i].push(sample);
    }
  }
  return samples.map((each) => ({
    rate: median(each.map(({ rate }) => rate)),
    failed: median(each.map(({ failed }) => failed)),
  }));
}

/** Resident MiB in each quarter of the run. It only reads, since rows that are written rightly take memory. */
async function memoryOf(server) {
  const sizes = [];
  const watch = async () => {
    for (let i = 0; i < 40; i++) {
      await sleep((memorySeconds * 1000) / 41);
      sizes.push(Number(await output('ps', ['-o', 'rss=', '-p', `${server.pid}`])) / 1024);
    }
  };
  await Promise.all([watch(), pgbench(server, { script: selectOnly, clients: 200, duration: memorySeconds })]);
  return [0, 10, 20, 30].map((start) => median(sizes.slice(start, start + 10)));
}

async function checkBalances({ port }) {
  const sums = ['accounts', 'tellers', 'branches'].map(
    (name) => `(SELECT sum(${name[0]}balance) FROM pgbench_${name})`,
  );
  const sql = `SELECT ${sums.map((sum) => `${sum} = coalesce(sum(delta), 0)`).join(' AND ')} FROM pgbench_history`;
  if ((await output('psql', ['-XAt', '-p', port, '-c', sql])) !== 't') throw new Error('the balances do not add up');
}

async function compare(varve, postgres, folder) {
  const file = (name, text) => {
    writeFileSync(join(folder, name), text);
    return ['-f', join(folder, name)];
  };
  const readCommitted = {
    Varve: { server: varve },
    'PostgreSQL, READ COMMITTED': { server: postgres, isolation: 'read committed' },
  };
  const bothLevels = { ...readCommitted, 'PostgreSQL, SERIALIZABLE': { server: postgres } };
  const withoutWaiting = { ...readCommitted, 'Varve, with waiting off': { server: varve, waits: false } };
  const tpcb = ['-b', 'tpcb-like'];
  const queue = { script: file('queue.sql', queueScript), contenders: readCommitted };
  const all = {
    tpcb: { load: 'TPC-B', script: tpcb },
    alone: { load: 'TPC-B, 1 client', script: tpcb, clients: 1, contenders: withoutWaiting },
    returning: { load: 'TPC-B with RETURNING', script: file('returning.sql', returningScript) },
    lock: { load: 'Lock, then update', script: file('lock.sql', lockScript) },
    select: { load: 'Select-only', script: selectOnly },
    worker: { load: 'A queue, 1 worker', ...queue, clients: 1 },
    workers: { load: 'A queue, 10 workers', ...queue, clients: 10 },
  };
  const loads = (args.loads?.split(',') ?? Object.keys(all)).map((name) => {
    if (!Object.hasOwn(all, name)) throw new Error(`--loads takes some of ${Object.keys(all)}`);
    return all[name];
  });
  const runs = loads.flatMap(({ contenders = bothLevels, ...load }) =>
    Object.entries(contenders).map(([title, contender]) => ({ ...load, title, ...contender })),
  );
  for (const { port } of [varve, postgres]) {
    await output('pgbench', ['-p', port, '-i', '-q', '-s', '1']);
    await output('psql', ['-X', '-p', port, '-c', ownTables]);
  }
  const results = await measure(runs);
  for (const server of [varve, postgres]) await checkBalances(server);

  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${await output('postgres', ['-V'])}.`);
  console.log(`Scale 1, 16 clients, ${args.protocol} protocol, the median of ${rounds} × ${seconds} s.\n`);
  console.log('| Load | Server | Commits a second | Failed |\n|---|---|--:|--:|');
  for (const [i, { rate, failed }] of results.entries()) {
    const cells = [
      runs[i].load,
      runs[i].title,
      Math.round(rate).toLocaleString('en'),
      `${Number(failed.toPrecision(3))}%`,
    ];
    console.log(`| ${cells.join(' | ')} |`);
  }
  if (args.loads) return;
  const sizes = (await memoryOf(varve)).map((size) => size.toFixed(0)).join(', ');
  console.log(`\nWith 200 connections reading for ${memorySeconds} s, resident memory by quarter was ${sizes} MiB.`);
}

await withServers(args.directory, compare);
