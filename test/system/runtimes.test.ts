/** The packed package on each runtime that it supports: the README's example and commands, the shell and the server. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import pg from 'pg';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { codeOf, failure } from '../api/fixtures.ts';
import { member, servers } from './nats.ts';
import { installPackage } from './package.ts';
import { runtimes } from './runtimes/binaries.ts';

const project = fs.mkdtempSync(join(tmpdir(), 'varve-runtimes-'));
const example = /```js\n(\/\/ bank\.mjs\n.*?)```/s.exec(fs.readFileSync('README.md', 'utf8'))[1];
const env = { PATH: process.env.PATH, HOME: project, NO_COLOR: '1', DENO_NO_UPDATE_CHECK: '1', DO_NOT_TRACK: '1' };
const patience = { timeout: 60_000 };
let bin: string;

beforeAll(() => {
  const installed = installPackage(project);
  const manifest = JSON.parse(fs.readFileSync(join(installed, 'package.json'), 'utf8'));
  for (const name of [...Object.keys(manifest.dependencies), '@nats-io/jetstream', '@nats-io/transport-node']) {
    const link = join(project, 'node_modules', name);
    fs.mkdirSync(dirname(link), { recursive: true });
    fs.symlinkSync(resolve('node_modules', name), link, 'junction');
  }
  fs.writeFileSync(join(project, 'package.json'), JSON.stringify({ dependencies: { varve: manifest.version } }));
  bin = join(installed, manifest.bin.varve);
}, 300_000);

afterAll(() => fs.rmSync(project, { recursive: true, force: true }));

describe.each(runtimes)('$name', ({ command, args }) => {
  /** A folder for one test, and ways to run programs in it. */
  function workplace() {
    const cwd = fs.mkdtempSync(join(project, 'work-'));
    const launch = (program, ...more) => {
      const child = spawn(program, more, { cwd, env });
      onTestFinished(() => void child.kill('SIGKILL'));
      const seen = { out: '', err: '' };
      child.stdout.setEncoding('utf8').on('data', (text) => (seen.out += text));
      child.stderr.setEncoding('utf8').on('data', (text) => (seen.err += text));
      return { child, seen, ended: once(child, 'close').then(([status]) => ({ status, ...seen })) };
    };
    const start = (script, ...more) => launch(command, ...args, script, ...more);
    const run = (script, ...more) => {
      const { child, ended } = start(script, ...more);
      child.stdin.end();
      return ended;
    };
    const serve = async (...more) => {
      const server = start(bin, 'serve', 'shop.db', '--port', '0', ...more);
      const port = await vi.waitUntil(() => /127.0.0.1:(\d+)/.exec(server.seen.err)?.[1], patience);
      const client = new pg.Client({ host: '127.0.0.1', port: Number(port), user: 'ada', database: 'shop' });
      client.on('error', () => undefined);
      await client.connect();
      return { ...server, client };
    };
    return { cwd, launch, start, run, serve };
  }

  test("the README's example and commands", async () => {
    const { cwd, run } = workplace();
    fs.writeFileSync(join(cwd, 'bank.mjs'), example);
    const balancesIn = async (running) => {
      const { status, out, err } = await running;
      expect([status, err]).toEqual([0, '']);
      return Array.from(out.matchAll(/balance"?: ?['"]?(\d+)/g), ([, digits]) => Number(digits));
    };
    expect(await balancesIn(run('bank.mjs'))).toEqual([70, 30, 100, 0, 100, 70]);
    expect(await balancesIn(run('bank.mjs'))).toEqual([40, 60, 70, 30, 100, 70, 40]);
    expect(await balancesIn(run(bin, 'sql', 'bank.db', '--format', 'json', '-c', 'TABLE account'))).toEqual([40, 60]);
    expect((await run(bin, 'log', 'bank.db')).out).toContain('balance 70 → 40');
    expect((await run(bin, 'verify', 'bank.db')).status).toBe(0);
    expect(fs.readdirSync(cwd).sort()).toEqual(['bank.db', 'bank.mjs']);
  });

  test('the shell reads a pipe, and reports an error', async () => {
    const { child, ended } = workplace().start(bin, 'sql', 'shop.db', '--format', 'csv');
    child.stdin.end("create table t (s text); insert into t values ('é'); table t; select 1 / 0;");
    expect(await ended).toEqual({
      status: 1,
      out: expect.stringMatching(/^s\r?\né\r?$/m),
      err: expect.stringContaining('division by zero'),
    });
  });

  test('the shell runs on a terminal, where Ctrl-C cancels a statement', async () => {
    const line = [command, ...args, bin, 'sql', 'shop.db'].map((word) => `'${word}'`).join(' ');
    const { child, seen, ended } = workplace().launch('script', '-qec', `exec ${line}`, '/dev/null');
    const shows = (pattern) => vi.waitFor(() => expect(stripVTControlCharacters(seen.out)).toMatch(pattern), patience);
    const type = (keys, pattern) => {
      seen.out = '';
      child.stdin.write(keys);
      return shows(pattern);
    };
    await shows(/=> $/);
    await type('select 6 *\r', /-> $/);
    await type('7 as answer;\r', /42.*=> $/s);
    await type("select 'be' || 'gun'; select count(*) from generate_series(1, 1e11::bigint);\r", /begun/);
    // The key may come between the two statements, so it is pressed until it takes.
    await vi.waitUntil(() => /cancel/.test(seen.out) || !child.stdin.write('\x03'), { ...patience, interval: 500 });
    await shows(/cancel.*=> $/s);
    child.stdin.write('\\q\r');
    expect((await ended).status).toBe(0);
  });

  test('the server answers node-postgres, holds the lock, and ends cleanly on SIGTERM', async () => {
    const { cwd, run, serve } = workplace();
    const { child, client, ended } = await serve();
    await client.query('create table t (id int primary key, s text)');
    await client.query('insert into t values ($1, $2)', [1, 'é']);
    expect((await client.query('table t')).rows).toEqual([{ id: 1, s: 'é' }]);
    expect(await failure(client.query('insert into t values (1)'))).toMatchObject({ code: '23505', column: undefined });
    expect(await failure(client.query('insert into t values (null)'))).toMatchObject({ code: '23502', column: 'id' });

    const path = join(cwd, 'shop.db');
    expect(await codeOf(open(path))).toBe('55006');
    const second = await run(bin, 'sql', 'shop.db', '-c', 'delete from t');
    expect(second).toMatchObject({ status: 1, err: expect.stringContaining(`process ${child.pid}`) });

    child.kill('SIGTERM');
    expect((await ended).status).toBe(0);
    const store = await open(path);
    onTestFinished(() => store.close());
    expect(store.snapshot().query('table t')).toEqual([{ id: 1, s: 'é' }]);
    expect((await run(bin, 'sql', 'shop.db', '-c', 'delete from t')).err).toContain(`process ${process.pid}`);
  });

  test('a killed writer frees the lock, and a replaced file takes no commit', async () => {
    const { cwd, serve } = workplace();
    const first = await serve();
    await first.client.query('create table t as select 1 as id');
    first.child.kill('SIGKILL');
    await first.ended;
    const { client } = await serve();
    expect((await client.query('update t set id = 2')).rowCount).toBe(1);
    fs.copyFileSync(join(cwd, 'shop.db'), join(cwd, 'copy.db'));
    fs.renameSync(join(cwd, 'copy.db'), join(cwd, 'shop.db'));
    expect(await codeOf(client.query('update t set id = 3'))).toBe('55000');
  });

  test('two servers share a file', async () => {
    const { serve } = workplace();
    const clients = [(await serve('--shared')).client, (await serve('--shared')).client];
    await clients[0].query('create table t as select 0 as n');
    const count = async (client) => {
      for (let i = 0; i < 25; i++) await client.query('update t set n = n + 1');
    };
    await Promise.all(clients.map(count));
    expect((await clients[1].query('table t')).rows).toEqual([{ n: 50 }]);
  });

  test('the command joins a cluster', async () => {
    const url = (await servers(1)).url('shop');
    const store = await member(url);
    await store.execute('create table t as select 1 as n');
    const { status, err } = await workplace().run(
      bin,
      'sql',
      'copy.db',
      '--cluster',
      url,
      '-c',
      'update t set n = n + 1',
    );
    expect([status, err, (await store.execute('table t')).rows]).toEqual([0, '', [{ n: 2 }]]);
  });
});
