/** Real `nats-server` processes on loopback, which a test can kill, pause and start again. */
import { type ChildProcess, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { jetstreamManager } from '@nats-io/jetstream';
import { connect } from '@nats-io/transport-node';
import { onTestFinished } from 'vitest';
import { open } from '../../src/index.ts';
import { scratchFile } from '../api/fixtures.ts';
import { Relay } from './relay.ts';

/** Debian puts it in /usr/sbin, which is not on every user's path. */
function program() {
  const found = ['nats-server', '/usr/sbin/nats-server'].find((name) => spawnSync(name, ['-v']).status === 0);
  if (!found) throw new Error('nats-server is not installed. On Debian: apt-get install nats-server');
  return found;
}

export async function freePorts(count: number) {
  const listeners = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(listeners.map((listener) => once(listener, 'listening')));
  const ports = listeners.map((listener) => listener.address().port);
  await Promise.all(listeners.map((listener) => once(listener.close(), 'close')));
  return ports;
}

/** Gives the first result of `attempt` that is neither an error nor falsy. */
export async function until(what: string, attempt, limitMs = 120_000) {
  for (const deadline = Date.now() + limitMs; ; await sleep(50)) {
    let cause: unknown;
    try {
      const result = await attempt();
      if (result) return result;
    } catch (error) {
      cause = error;
    }
    if (Date.now() > deadline) throw new Error(`gave up waiting for ${what}`, { cause });
  }
}

interface Setting {
  /** Arguments and configuration for every server. */
  extra?: string[];
  config?: string;
  /** How many of the servers run JetStream. */
  storing?: number;
  /** Whether the servers reach each other through relays, so that one can be cut off. */
  relayed?: boolean;
}

export class NatsCluster {
  readonly servers: string[] = [];
  /** What the servers have complained of, to explain a failure. */
  readonly warnings: string[] = [];
  readonly #folder = mkdtempSync(join(tmpdir(), 'varve-nats-'));
  readonly #config = join(this.#folder, 'nats.conf');
  readonly #relays: Relay[] = [];
  readonly #arguments: string[][] = [];
  readonly #processes: ChildProcess[] = [];
  readonly #killAll = () => this.#processes.map((child) => child.kill('SIGKILL'));

  static async start(size = 3, { extra = [], config = '', storing = size, relayed = false }: Setting = {}) {
    const cluster = new NatsCluster();
    const ports = await freePorts(2 * size);
    const listeners = ports.slice(size).map((port) => `127.0.0.1:${port}`);
    if (relayed) for (const listener of listeners) cluster.#relays.push(await Relay.to(listener));
    const routes = relayed ? cluster.#relays.map(({ address }) => address) : listeners;
    const seeds = routes.slice(0, storing).map((route) => `nats://${route}`);
    cluster.configure(config);
    for (let i = 0; i < size; i++) {
      const own = ['-a', '127.0.0.1', '-p', `${ports[i]}`, '-n', `n${i}`, '-c', cluster.#config];
      const storage = i < storing ? ['-js', '-sd', cluster.storeOf(i)] : [];
      const route = ['--cluster', `nats://${listeners[i]}`, '--cluster_advertise', routes[i]];
      const joining = size > 1 ? ['--cluster_name', 'test', ...route, '--routes', seeds.join()] : [];
      cluster.servers.push(`127.0.0.1:${ports[i]}`);
      cluster.#arguments.push([...own, ...storage, ...joining, ...extra]);
    }
    process.on('exit', cluster.#killAll);
    await Promise.all(cluster.servers.map((_, i) => cluster.revive(i)));
    if (size > 1) await cluster.#settled(storing);
    return cluster;
  }

  /** Takes effect in each server when it next starts. */
  configure(text: string) {
    writeFileSync(this.#config, `${text}\n`);
  }

  storeOf(i: number) {
    return join(this.#folder, `${i}`);
  }

  /** Cuts one server of a relayed cluster off from the others, but not from its clients. With none, heals the cut. */
  isolate(i?: number) {
    for (const relay of this.#relays) relay.block(i === undefined ? undefined : `name":"n${i}"`);
  }

  url(stream: string) {
    return `nats://${this.servers.join()}/${stream}`;
  }

  async manage(use) {
    const connection = await connect({ servers: this.servers });
    try {
      return await use((await jetstreamManager(connection, { checkAPI: false, timeout: 2000 })).streams, connection);
    } finally {
      await connection.close();
    }
  }

  /** The number of the server that leads a stream, once all three are up to date. */
  async leaderOf(stream: string) {
    const { leader } = await until(`the replicas of ${stream}`, async () => {
      const { cluster } = await this.manage((streams) => streams.info(stream));
      return cluster.leader && cluster.replicas.filter(({ current }) => current).length === 2 && cluster;
    });
    return Number(leader.slice(1));
  }

  /** Has a stream's leader step down, and waits for an election. The lead may soon come back to the same server. */
  async stepDown(stream: string) {
    const elections = () => this.warnings.filter((line) => line.includes(`leader for '$G > ${stream}'`)).length;
    const before = elections();
    await this.manage((_, connection) => connection.request(`$JS.API.STREAM.LEADER.STEPDOWN.${stream}`));
    await until('an election', () => elections() > before);
  }

  async revive(i: number) {
    const child = spawn(program(), this.#arguments[i], { stdio: ['ignore', 'ignore', 'pipe'] });
    this.#processes[i] = child;
    let log = '';
    child.stderr.on('data', (chunk) => {
      if (!log.includes('Server is ready')) log += chunk;
      for (const line of String(chunk).match(/.*\[WRN\].*|.*new stream leader.*/g) ?? [])
        this.warnings.push(`n${i} ${line}`);
    });
    await until('a server to start', () => log.includes('Server is ready') || child.exitCode !== null);
    if (child.exitCode !== null) throw new Error(`nats-server ended:\n${log}`);
  }

  signal(i: number, signal: 'SIGSTOP' | 'SIGCONT') {
    this.#processes[i].kill(signal);
  }

  async kill(i: number) {
    const child = this.#processes[i];
    if (child.exitCode === null && child.signalCode === null && child.kill('SIGKILL')) await once(child, 'exit');
  }

  async stop() {
    await Promise.all(this.#processes.map((_, i) => this.kill(i)));
    for (const relay of this.#relays) relay.close();
    process.off('exit', this.#killAll);
    rmSync(this.#folder, { recursive: true, force: true });
  }

  #settled(replicas: number) {
    return until('the cluster to form', () =>
      this.manage((streams) => streams.add({ name: 'ready', num_replicas: replicas })),
    );
  }
}

/** Servers that are stopped when the test ends. */
export async function servers(size: number, setting?: Setting) {
  const cluster = await NatsCluster.start(size, setting);
  onTestFinished(() => cluster.stop());
  return cluster;
}

/** A store that is closed when the test ends. */
export async function member(cluster: string, path = scratchFile(), options = {}) {
  const store = await open(path, { cluster, ...options });
  onTestFinished(() => store.close());
  return store;
}
