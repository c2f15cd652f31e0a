/** psql and pgbench against `varve serve` in a process of its own. TLS is here because it needs openssl's certificate. */
import { type ChildProcessWithoutNullStreams, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { int32, message, send, WireClient } from '../support/wire-client.ts';

const folder = mkdtempSync(join(tmpdir(), 'varve-serve-'));
const [file, cert, key, csv] = ['shop.varve', 'cert.pem', 'key.pem', 'rows.csv'].map((name) => join(folder, name));
const env = { PATH: process.env.PATH, PGHOST: '127.0.0.1', PGUSER: 'ada', PGDATABASE: 'shop', PGSSLMODE: 'disable' };
let server: ChildProcessWithoutNullStreams;

const run = async (program, args, more = {}) =>
  (await promisify(execFile)(program, args, { env: { ...env, ...more } })).stdout;
const psql = (command, more) => run('psql', ['-XAtw', '-v', 'ON_ERROR_STOP=1', '-c', command], more);

beforeAll(async () => {
  const subject = ['-subj', '/CN=test', '-addext', 'subjectAltName=IP:127.0.0.1'];
  await run('openssl', [
    'req',
    '-x509',
    '-newkey',
    'rsa:2048',
    '-nodes',
    '-days',
    '1',
    ...subject,
    '-keyout',
    key,
    '-out',
    cert,
  ]);
  const args = ['serve', file, '--port', '0', '--tls-cert', cert, '--tls-key', key];
  server = spawn(process.execPath, ['--import', 'tsx', 'src/cli/bin.ts', ...args]);
  let said = '';
  server.stderr.on('data', (chunk) => (said += chunk));
  env.PGPORT = await vi.waitUntil(() => /127.0.0.1:(\d+)/.exec(said)?.[1], { timeout: 100_000 });
  await psql(`CREATE TABLE owner (id serial PRIMARY KEY, name text NOT NULL UNIQUE CHECK (name <> ''));
    CREATE TABLE pet (owner int REFERENCES owner, born date DEFAULT '2020-01-01'); CREATE ROLE clerk`);
});

afterAll(() => {
  server?.kill('SIGKILL');
  rmSync(folder, { recursive: true });
});

describe('psql', () => {
  test.each([
    ['\\dt', 'public|owner|table|ada\npublic|pet|table|ada\n'],
    ['\\l', 'shop|ada|UTF8|'],
    ['\\du', 'clerk|Cannot login'],
    ['\\di', 'public|owner_pkey|index|ada|owner'],
    ['\\ds', 'public|owner_id_seq|sequence|ada'],
    ['\\dn', 'public|'],
    ['\\dp', 'public|pet|table|'],
  ])('%s', async (command, expected) => {
    expect(await psql(command)).toContain(expected);
  });

  test('\\d table', async () => {
    const shown = await run('psql', ['-X', '-c', '\\d owner']);
    expect(shown).toMatch(/id +\| integer \| +\| not null \| nextval\('owner_id_seq'::regclass\)/);
    expect(shown).toContain('"owner_name_key" UNIQUE CONSTRAINT, btree (name)');
    expect(shown).toContain('"owner_name_check" CHECK (name <> ');
    expect(shown).toContain('TABLE "pet" CONSTRAINT "pet_owner_fkey" FOREIGN KEY (owner) REFERENCES owner(id)');
  });

  test('\\copy', async () => {
    writeFileSync(csv, 'name\n"a,""b""\nc"\né\n');
    expect(await psql(`\\copy owner (name) from '${csv}' csv header`)).toBe('COPY 2\n');
    await expect(psql(`\\copy owner (name) from '${csv}' csv header`)).rejects.toThrow('CONTEXT:  COPY owner, line 3');
    expect(await psql('\\copy owner (name) to stdout csv header')).toBe(readFileSync(csv, 'utf8'));
  });
});

describe('pgbench', () => {
  beforeAll(() => run('pgbench', ['-i', '-q']));

  const scripts = ['tpcb-like', 'simple-update', 'select-only'];
  const cases = ['simple', 'extended', 'prepared'].flatMap((mode) => scripts.map((script) => [script, mode]));
  test.each(cases)('%s, %s', async (script, mode) => {
    const report = await run('pgbench', ['-n', '-b', script, '-M', mode, '-c', '4', '-t', '25', '--max-tries', '10']);
    expect(report).toContain('processed: 100/100');
  });

  test('no update was lost', async () => {
    const sql = 'SELECT count(*), sum(delta) = (SELECT sum(abalance) FROM pgbench_accounts) FROM pgbench_history';
    expect(await psql(sql)).toBe('600|t\n');
  });
});

test('plain text where TLS should begin ends that connection alone', async () => {
  const port = Number(env.PGPORT);
  const request = message('', int32(80877103));
  expect(await (await WireClient.connect({ port })).ask(request, send.startup())).toBe('E:08P01 closed');
  const { socket } = await WireClient.connect({ port });
  socket.write(request);
  expect(`${await once(socket, 'data')}`).toBe('S');
  socket.write(send.startup());
  await new Promise((resolve) => socket.on('close', resolve));
  expect(await psql('SELECT 1')).toBe('1\n');
});

test('SCRAM over TLS', async () => {
  await psql("CREATE ROLE admin LOGIN SUPERUSER PASSWORD 'open sesame'");
  const login = { PGUSER: 'admin', PGPASSWORD: 'open sesame', PGSSLMODE: 'verify-full', PGSSLROOTCERT: cert };
  expect(await psql('\\conninfo', login)).toMatch(/TLSv1/);
  expect(await psql("SELECT repeat('x', 1000) FROM generate_series(1, 500)", login)).toHaveLength(500 * 1001);
  await expect(psql('SELECT 1', { ...login, PGPASSWORD: 'no' })).rejects.toThrow('password authentication failed');
  await expect(psql('SELECT 1')).rejects.toThrow('no password supplied');
});

test('SIGTERM ends it cleanly, and frees the file', async () => {
  server.kill('SIGTERM');
  expect(await once(server, 'exit')).toEqual([0, null]);
  const store = await open(file);
  expect(store.snapshot().query('SELECT count(*) FROM pgbench_history')).toEqual([{ count: 600 }]);
  await store.close();
});
