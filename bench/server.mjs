/** pgbench against `varve serve` and against a PostgreSQL that this script starts, both on loopback and both flushing. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { cpus, tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { parseArgs, promisify } from 'node:util';

const { values: args } = parseArgs({
  options: {
    seconds: { type: 'string', default: '10' },
    rounds: { type: 'string', default: '3' },
    'memory-seconds': { type: 'string', default: '60' },
    protocol: { type: 'string', default: 'simple' },
    directory: { type: 'string', default: tmpdir() },
  },
});
const [seconds, rounds, memorySeconds] = ['seconds', 'rounds', 'memory-seconds'].map((name) => {
  if (!/^[1-9]\d*$/.test(args[name])) throw new Error(`--${name} must be a positive whole number`);
  return Number(args[name]);
});

const dist = process.env.VARVE_DIST ?? fileURLToPath(new URL('../dist/index.js', import.meta.url));
const debian = '/usr/lib/postgresql';
const newest = existsSync(debian) ? Math.max(...readdirSync(debian).map(Number)) : undefined;
/** Nothing is taken from the caller's PG variables, so that no other server can be reached. */
const env = { PATH: `${process.env.PATH}:${debian}/${newest}/bin`, PGHOST: '127.0.0.1', PGUSER: 'postgres' };
const children = [];

async function output(program, words, options) {
  return (await promisify(execFile)(program, words, { env, ...options })).stdout.trim();
}

/** Resolves once the server has said something that matches. */
function launch(program, words, ready, options) {
  const child = spawn(program, words, { env, stdio: ['ignore', 'ignore', 'pipe'], ...options });
  children.push(child);
  return new Promise((resolve, reject) => {
    let said = '';
    child.on('error', reject).on('exit', () => reject(new Error(`${program} ended: ${said}`)));
    child.stderr.on('data', (chunk) => {
      said = (said + chunk).slice(-4096);
      const match = ready.exec(said);
      if (match) resolve({ pid: child.pid, port: match[1] });
    });
  });
}

function startVarve(folder) {
  const words = [join(dirname(dist), 'cli/bin.js'), 'serve', join(folder, 'bench.db'), '--port', '0'];
  return launch(process.execPath, words, /127\.0\.0\.1:(\d+)/);
}

async function startPostgres(folder) {
  const data = join(folder, 'postgres');
  mkdirSync(data, { mode: 0o700 });
  const user = { cwd: folder };
  // PostgreSQL refuses to run as root.
  if (process.getuid() === 0) {
    [user.uid, user.gid] = await Promise.all(['-u', '-g'].map((flag) => output('id', [flag, 'postgres']).then(Number)));
    chmodSync(folder, 0o755);
    chownSync(data, user.uid, user.gid);
  }
  await output('initdb', ['-D', data, '-U', 'postgres', '-A', 'trust', '--no-sync', '--locale=C', '-E', 'UTF8'], user);
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');
  const words = ['-D', data, '-h', '127.0.0.1', '-p', `${port}`, '-k', '', '-c', 'log_min_error_statement=panic'];
  return launch('postgres', words, /port (\d+).*ready to accept connections/s, user);
}

async function pgbench({ port }, { script, isolation = 'serializable', clients = 16, duration = seconds }) {
  const words = ['-p', port, '-n', '-b', script, '-M', args.protocol, '-c', `${clients}`, '-T', `${duration}`];
  const PGOPTIONS = `-c default_transaction_isolation=${isolation.replace(' ', '\\ ')}`;
  const report = await output('pgbench', words, { env: { ...env, PGOPTIONS } });
  const figure = (pattern) => Number(pattern.exec(report)[1]);
  return { rate: figure(/tps = ([\d.]+)/), failed: figure(/failed transactions: \d+ \(([\d.]+)%/) };
}

const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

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
    failed: Math.max(...each.map(({ failed }) => failed)),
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
  await Promise.all([watch(), pgbench(server, { script: 'select-only', clients: 200, duration: memorySeconds })]);
  return [0, 10, 20, 30].map((start) => median(sizes.slice(start, start + 10)));
}

async function checkBalances({ port }) {
  const sums = ['accounts', 'tellers', 'branches'].map(
    (name) => `(SELECT sum(${name[0]}balance) FROM pgbench_${name})`,
  );
  const sql = `SELECT ${sums.map((sum) => `${sum} = sum(delta)`).join(' AND ')} FROM pgbench_history`;
  if ((await output('psql', ['-XAt', '-p', port, '-c', sql])) !== 't') throw new Error('the balances do not add up');
}

async function compare(varve, postgres) {
  const runs = [
    { title: 'TPC-B, Varve', server: varve, script: 'tpcb-like' },
    { title: 'TPC-B, PostgreSQL SERIALIZABLE', server: postgres, script: 'tpcb-like' },
    { title: 'TPC-B, PostgreSQL READ COMMITTED', server: postgres, script: 'tpcb-like', isolation: 'read committed' },
    { title: 'select-only, Varve', server: varve, script: 'select-only' },
    { title: 'select-only, PostgreSQL SERIALIZABLE', server: postgres, script: 'select-only' },
  ];
  for (const { port } of [varve, postgres]) await output('pgbench', ['-p', port, '-i', '-q', '-s', '1']);
  const results = await measure(runs);
  for (const server of [varve, postgres]) await checkBalances(server);
  const memory = await memoryOf(varve);
  const [writes, serializable, committed, reads, theirReads] = results;
  const ratio = (title, ours, theirs, least) => {
    const times = ours.rate / theirs.rate;
    return [title, `${least}× or more`, `${times.toFixed(2)}×`, times >= least];
  };
  const sizes = `${memory.map((size) => size.toFixed(0)).join(', ')} MiB`;
  const targets = [
    ['TPC-B, failed transactions', 'under 0.1%', `${writes.failed}%`, writes.failed < 0.1],
    ratio('TPC-B against SERIALIZABLE', writes, serializable, 5),
    ratio('TPC-B against READ COMMITTED', writes, committed, 1),
    ratio('select-only', reads, theirReads, 1),
    [
      `Memory by quarter, 200 connections, ${memorySeconds} s`,
      'last within 5% of second',
      sizes,
      memory[3] <= 1.05 * memory[1],
    ],
  ];
  const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
  console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}, ${await output('postgres', ['-V'])}.`);
  console.log(`Scale 1, 16 clients, ${args.protocol} protocol, the median of ${rounds} × ${seconds} s.\n`);
  console.log('| Load | Transactions a second | Failed |\n|---|--:|--:|');
  for (const [i, { rate, failed }] of results.entries()) row(runs[i].title, rate.toFixed(0), `${failed}%`);
  console.log('\n| Measure | Target | Result | |\n|---|---|--:|---|');
  for (const [title, target, result, met] of targets) row(title, target, result, met ? 'met' : 'missed');
}

const folder = mkdtempSync(join(args.directory, 'varve-server-'));
try {
  await compare(await startVarve(folder), await startPostgres(folder));
} finally {
  await Promise.all(children.map((child) => child.kill('SIGINT') && once(child, 'exit')));
  rmSync(folder, { recursive: true });
}
