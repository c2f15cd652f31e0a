/**
 * Commits and reads a second for 1, 2 and 4 processes on one database: a shared file, and three local `nats-server`s.
 *
 *     node cluster.mjs [--seconds 5] [--warm-up 1] [--processes 1,2,4] [--clients 16] [--modes shared,cluster]
 *                      [--durability full] [--directory DIR]
 */
import { fork, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';

const { VARVE_DIST } = process.env;
const { open } = await import(
  VARVE_DIST ? pathToFileURL(resolve(VARVE_DIST)) : new URL('../dist/index.js', import.meta.url)
);

const rows = 10_000;
const anyId = () => 1 + Math.floor(Math.random() * rows);
const write = (store) => store.execute('UPDATE account SET balance = balance + 1 WHERE id = $1', [anyId()]);
const select = 'SELECT balance FROM account WHERE id = $1';

const workloads = {
  'Commits, 1 client': { operation: write, alone: true },
  'Commits, many clients': { operation: write },
  'Reads by `execute`, many clients': { operation: (store) => store.execute(select, [anyId()]) },
  'Reads of `snapshot()`': { operation: (store) => store.snapshot().query(select, [anyId()]), alone: true },
};

/** Counts the operations that end between two times, which all processes share. */
async function measure(store, { name, clients, fromMs, toMs }) {
  const { operation, alone } = workloads[name];
  const counts = { timed: 0, writes: 0 };
  const client = async () => {
    for (let now = Date.now(); now < toMs; ) {
      const result = operation(store);
      if (result instanceof Promise) await result;
      now = Date.now();
      if (now >= fromMs && now < toMs) counts.timed++;
      if (operation === write) counts.writes++;
    }
  };
  await Promise.all(Array.from({ length: alone ? 1 : clients }, client));
  return counts;
}

async function work(path, options) {
  const store = await open(path, options);
  process.on('message', async (order) => process.send(await measure(store, order)));
  process.on('disconnect', () => store.close());
  process.send('ready');
}

function answerOf(child) {
  return new Promise((resolve, reject) => {
    const fail = (status) => reject(new Error(`a process ended with status ${status}`));
    child.once('exit', fail).once('message', (message) => {
      child.off('exit', fail);
      resolve(message);
    });
  });
}

async function startNats(folder, children) {
  const program = ['nats-server', '/usr/sbin/nats-server'].find((name) => spawnSync(name, ['-v']).status === 0);
  if (!program) throw new Error('nats-server is not installed. Install it, or pass --modes shared.');
  const listeners = Array.from({ length: 6 }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(listeners.map((listener) => once(listener, 'listening')));
  const ports = listeners.map((listener) => listener.address().port);
  await Promise.all(listeners.map((listener) => once(listener.close(), 'close')));
  const routes = ports.slice(3).map((port) => `nats://127.0.0.1:${port}`);
  for (const [i, route] of routes.entries()) {
    const own = ['-a', '127.0.0.1', '-p', ports[i], '-n', `n${i}`, '-js', '-sd', join(folder, `nats-${i}`)];
    const joining = ['--cluster_name', 'bench', '--cluster', route, '--routes', routes.join()];
    const child = spawn(program, [...own, ...joining], { stdio: ['ignore', 'ignore', 'pipe'] });
    children.push(child);
    await new Promise((resolve, reject) => {
      child.once('exit', () => reject(new Error('nats-server could not start')));
      child.stderr.on('data', (chunk) => String(chunk).includes('Server is ready') && resolve());
    });
  }
  const servers = ports.slice(0, 3).map((port) => `127.0.0.1:${port}`);
  return { servers: servers.join(), version: String(spawnSync(program, ['-v']).stdout).trim() };
}

/** Gives the operations a second of each workload, once it has checked that every commit took effect once. */
async function run(count, pathOf, options, settings, children) {
  const store = await open(pathOf('first'), options);
  await store.execute(`CREATE TABLE account (id int PRIMARY KEY, balance int NOT NULL);
    INSERT INTO account SELECT id, 0 FROM generate_series(1, ${rows}) id`);
  await store.close();
  const workers = Array.from({ length: count }, (_, i) =>
    fork(fileURLToPath(import.meta.url), ['--worker', JSON.stringify([pathOf(i), options])]),
  );
  children.push(...workers);
  await Promise.all(workers.map(answerOf));
  const rates = [];
  let writes = 0;
  for (const name of Object.keys(workloads)) {
    const fromMs = Date.now() + 1000 * settings.warmUp;
    const order = { name, clients: settings.clients, fromMs, toMs: fromMs + 1000 * settings.seconds };
    const counts = await Promise.all(workers.map((worker) => worker.send(order) && answerOf(worker)));
    writes += counts.reduce((sum, each) => sum + each.writes, 0);
    rates.push(counts.reduce((sum, each) => sum + each.timed, 0) / settings.seconds);
  }
  for (const worker of workers) worker.disconnect();
  await Promise.all(workers.map((worker) => once(worker, 'exit')));
  const last = await open(pathOf('first'), options);
  const [{ sum }] = last.snapshot().query('SELECT sum(balance) FROM account');
  await last.close();
  if (sum !== writes) throw new Error(`${writes} commits were acknowledged, and ${sum} took effect`);
  return rates;
}

function settingsOf(values) {
  const number = (name, text, least) => {
    if (Number(text) >= least) return Number(text);
    throw new Error(`--${name} must be a number of at least ${least}`);
  };
  const modes = values.modes.split(',');
  if (!modes.every((mode) => mode === 'shared' || mode === 'cluster'))
    throw new Error('the modes are shared and cluster');
  return {
    modes,
    seconds: number('seconds', values.seconds, 0.1),
    warmUp: number('warm-up', values['warm-up'], 0),
    clients: number('clients', values.clients, 1),
    counts: values.processes.split(',').map((text) => number('processes', text, 1)),
  };
}

async function main(values) {
  const settings = settingsOf(values);
  const { durability } = values;
  const folder = mkdtempSync(join(values.directory, 'varve-bench-'));
  const children = [];
  try {
    console.log(`${availableParallelism()} × ${cpus()[0].model}, Node ${process.version}, durability ${durability}.`);
    console.log(
      `A second, over all processes, in ${settings.seconds} s. Many is ${settings.clients} in each process.\n`,
    );
    console.log(`| Log | Processes | ${Object.keys(workloads).join(' | ')} |\n|---|--:|--:|--:|--:|--:|`);
    for (const mode of settings.modes) {
      const nats = mode === 'cluster' ? await startNats(folder, children) : undefined;
      for (const count of settings.counts) {
        const options = nats ? { cluster: `nats://${nats.servers}/bench${count}` } : { shared: true };
        const pathOf = (member) => join(folder, nats ? `copy-${count}-${member}.db` : `shared-${count}.db`);
        const rates = await run(count, pathOf, { ...options, durability }, settings, children);
        const figures = rates.map((rate) => Math.round(rate).toLocaleString('en-US'));
        console.log(`| ${nats ? 'Three NATS servers' : 'Shared file'} | ${count} | ${figures.join(' | ')} |`);
      }
      if (nats) console.error(`(${nats.version})`);
    }
  } finally {
    await Promise.all(children.map((child) => child.kill('SIGKILL') && once(child, 'exit')));
    rmSync(folder, { recursive: true, force: true });
  }
}

const defaults = {
  seconds: '5',
  'warm-up': '1',
  processes: '1,2,4',
  clients: '16',
  modes: 'shared,cluster',
  durability: 'full',
  directory: tmpdir(),
  worker: '',
};
const options = Object.entries(defaults).map(([name, value]) => [name, { type: 'string', default: value }]);
const { values } = parseArgs({ options: Object.fromEntries(options) });
await (values.worker ? work(...JSON.parse(values.worker)) : main(values));
