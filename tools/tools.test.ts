/** Runs each tool's scenario on Varve and on PostgreSQL. It must succeed on both, and print the same. */
import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { postgresVersions } from '../test/system/runtimes/places.ts';
import { type Client, startPostgres, startVarve } from '../test/system/servers.ts';
import { scenarios } from './scenarios.ts';

/** The release that Varve poses as by default. */
const release = postgresVersions.at(-1);

/** No tool may report on its use, or look for updates. */
const offline = {
  CHECKPOINT_DISABLE: '1',
  DO_NOT_TRACK: '1',
  NO_UPDATE_NOTIFIER: '1',
  PRISMA_HIDE_UPDATE_MESSAGE: '1',
};

let [varve, postgres]: Client[] = [];

beforeAll(async () => {
  varve = await startVarve(release, '');
  postgres = await startPostgres(release);
});
afterAll(() => Promise.all([varve?.stop(), postgres?.stop()]));

/** It lies inside this package, so that code which a tool generates there finds the tool's modules. */
function scratchFolder() {
  const parent = join(import.meta.dirname, 'scratch');
  mkdirSync(parent, { recursive: true });
  const folder = mkdtempSync(join(parent, 'run-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** Nothing is taken from the caller's PG variables, so that no other server can be reached. */
async function play(name: string, server: Client) {
  await server.sql(`CREATE DATABASE "${name}"`);
  const scratch = scratchFolder();
  const env = {
    ...offline,
    PATH: process.env.PATH,
    HOME: scratch,
    SCRATCH: scratch,
    PYTHONPATH: import.meta.dirname,
    TZ: 'UTC',
    NO_COLOR: '1',
    DATABASE_URL: `postgresql://ada@127.0.0.1:${server.port}/${name}`,
    PGHOST: '127.0.0.1',
    PGPORT: server.port,
    PGUSER: 'ada',
    PGDATABASE: name,
  };
  const [program, ...args] = scenarios[name];
  const options = { cwd: join(import.meta.dirname, name), env, timeout: 280_000, maxBuffer: 2 ** 26 };
  return new Promise<{ failure?: string; printed: string }>((resolve) => {
    execFile(program, args, options, (error, printed) =>
      resolve({ failure: error ? `${printed.slice(-2000)}\n${error.message}` : undefined, printed }),
    );
  });
}

test.each(Object.keys(scenarios))('%s', async (name) => {
  const [standard, ours] = await Promise.all([play(name, postgres), play(name, varve)]);
  if (standard.failure) throw new Error(`On PostgreSQL: ${standard.failure}`);
  if (ours.failure) throw new Error(`On Varve: ${ours.failure}`);
  expect(standard.printed).not.toBe('');
  expect(ours.printed).toBe(standard.printed);
});
