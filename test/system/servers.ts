/** A real PostgreSQL and `varve serve`, each in a process of its own on loopback, and the client programs to ask them. */
import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { folder } from './runtimes/places.ts';

export const richSchema = readFileSync(new URL('../support/rich-schema.sql', import.meta.url), 'utf8');

/** conda-forge builds PostgreSQL 15 without ICU. */
export function richSchemaFor(release: string) {
  return release === '15' ? richSchema.replace(/^.*shop\.caseless.*$/gm, '') : richSchema;
}

/** Before 16, PostgreSQL names the table before each column even of a view that has one table, as `happy` and `entries` have. */
export const unqualified = (text: string) =>
  text.replace(/(?<=SELECT |^\d* +|WHERE \(?|twice\()(customer|diary)\./gm, '');

/** One release's client programs, connected to one server as `ada`. */
export class Client {
  constructor(
    readonly release: string,
    readonly port: string,
    readonly stop: () => Promise<void>,
  ) {}

  /** Gives what it printed, with its errors. */
  attempt(program: string, args: string[], input: string | Buffer = '') {
    const env = {
      PGHOST: '127.0.0.1',
      PGPORT: this.port,
      PGUSER: 'ada',
      PGDATABASE: 'postgres',
      PGCLIENTENCODING: 'UTF8',
    };
    return new Promise<{ failed: boolean; out: string; err: string }>((resolve) => {
      const child = execFile(programOf(this.release, program), args, { env, maxBuffer: 2 ** 28 }, (error, out, err) =>
        resolve({ failed: error !== null, out, err: err || (error?.message ?? '') }),
      );
      child.stdin?.on('error', () => undefined).end(input);
    });
  }

  /** Fails on any error or warning. */
  async run(program: string, args: string[], input?: string | Buffer) {
    const { failed, out, err } = await this.attempt(program, args, input);
    if (failed || err) throw new Error(`${program} ${this.release}: ${err}`);
    return out;
  }

  sql(script: string) {
    return this.run('psql', ['-XAtq', '-v', 'ON_ERROR_STOP=1'], script);
  }

  /** The same server, with the programs of another release. */
  using(release: string) {
    return new Client(release, this.port, this.stop);
  }
}

function programOf(release: string, program: string) {
  return join(folder, 'postgres', release, 'bin', program);
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return `${port}`;
}

async function started(child, data: string, ready: RegExp, signal) {
  let said = '';
  child.stderr.on('data', (chunk) => (said += chunk));
  const ended = once(child, 'exit');
  const match = await vi.waitUntil(() => ready.exec(said) ?? child.exitCode !== null, { timeout: 100_000 });
  if (match === true) throw new Error(`The server did not start: ${said}`);
  const stop = async () => {
    child.kill(signal);
    await ended;
    rmSync(data, { recursive: true });
  };
  return { match, stop };
}

export async function startPostgres(release: string) {
  const data = mkdtempSync(join(tmpdir(), 'varve-postgres-'));
  // PostgreSQL refuses to run as root.
  const idOfNobody = (flag) => Number(execFileSync('id', [flag, 'nobody']));
  const user = process.getuid?.() === 0 ? { uid: idOfNobody('-u'), gid: idOfNobody('-g'), cwd: data } : undefined;
  if (user) chownSync(data, user.uid, user.gid);
  execFileSync(
    programOf(release, 'initdb'),
    ['-D', data, '-U', 'ada', '-A', 'trust', '-E', 'UTF8', '--locale=C', '-N'],
    user,
  );
  const port = await freePort();
  const args = [
    '-D',
    data,
    '-h',
    '127.0.0.1',
    '-p',
    port,
    '-k',
    '',
    '-F',
    '-c',
    'timezone=UTC',
    '-c',
    'autovacuum=off',
  ];
  const { stop } = await started(spawn(programOf(release, 'postgres'), args, user), data, /ready to accept/, 'SIGQUIT');
  return new Client(release, port, stop);
}

/** It poses as that release. It serves one file, or with `file` empty a folder. */
export async function startVarve(release: string, file = 'db.varve') {
  const data = mkdtempSync(join(tmpdir(), 'varve-serve-'));
  const args = [
    'serve',
    join(data, file),
    '--port',
    '0',
    '--durability',
    'relaxed',
    '--server-version',
    `${release}.0`,
  ];
  const child = spawn(process.execPath, ['--import', 'tsx', 'src/cli/bin.ts', ...args]);
  const { match, stop } = await started(child, data, /127.0.0.1:(\d+)/, 'SIGKILL');
  return new Client(release, match[1], stop);
}
