/** Starts `varve serve` and a PostgreSQL, both on loopback and both flushing, and stops them again. */
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, chownSync, existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';

const dist = process.env.VARVE_DIST ?? fileURLToPath(new URL('../../dist/index.js', import.meta.url));
const debian = '/usr/lib/postgresql';
const newest = existsSync(debian) ? Math.max(...readdirSync(debian).map(Number)) : undefined;
/** Nothing is taken from the caller's PG variables, so that no other server can be reached. */
export const env = { PATH: `${process.env.PATH}:${debian}/${newest}/bin`, PGHOST: '127.0.0.1', PGUSER: 'postgres' };
const children = [];

export async function output(program, words, options) {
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

/** It poses as the release of the client programs, or their pg_dump would refuse it. */
async function startVarve(folder) {
  const [version] = /\d+/.exec(await output('psql', ['-V']));
  const words = [
    join(dirname(dist), 'cli/bin.js'),
    'serve',
    join(folder, 'bench.db'),
    '--port',
    '0',
    '--server-version',
    version,
  ];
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

export const median = (numbers) => numbers.toSorted((a, b) => a - b)[numbers.length >> 1];

/** `use` gets the two servers, and the temporary folder in `directory` that holds their files. */
export async function withServers(directory, use) {
  const folder = mkdtempSync(join(directory, 'varve-server-'));
  try {
    await use(await startVarve(folder), await startPostgres(folder), folder);
  } finally {
    await Promise.all(children.map((child) => child.kill('SIGINT') && once(child, 'exit')));
    rmSync(folder, { recursive: true });
  }
}
