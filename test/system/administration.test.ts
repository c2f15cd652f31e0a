/** PostgreSQL's own programs on partitions, stored defaults, and the databases of a folder. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync } from 'node:fs';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { scratchPath, varve } from '../support/command.ts';
import { postgresVersions } from './runtimes/places.ts';
import { Client, startPostgres, startVarve } from './servers.ts';

const role = 'CREATE ROLE clerk;';
const schema = `
  CREATE TABLE shop (id int PRIMARY KEY);
  CREATE TABLE sale (id serial, day date, ip inet, flags bit(3) DEFAULT '101', shop int REFERENCES shop, CHECK (id > 0),
    PRIMARY KEY (id, day)) PARTITION BY RANGE (day);
  CREATE TABLE early PARTITION OF sale FOR VALUES FROM (MINVALUE) TO ('2020-01-01') PARTITION BY HASH (id);
  CREATE TABLE early0 PARTITION OF early FOR VALUES WITH (MODULUS 2, REMAINDER 0);
  CREATE TABLE early1 PARTITION OF early FOR VALUES WITH (MODULUS 2, REMAINDER 1);
  CREATE TABLE rest PARTITION OF sale DEFAULT;
  CREATE INDEX by_ip ON sale (ip);
  CREATE FUNCTION pass() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN RETURN NEW; END';
  CREATE TRIGGER pass BEFORE UPDATE ON sale FOR EACH ROW EXECUTE FUNCTION pass();
  ALTER TABLE rest ENABLE ALWAYS TRIGGER pass;
  INSERT INTO sale (day, ip) SELECT date '2019-12-25' + n, inet '10.0.0.0' + n FROM generate_series(1, 9) n;
  ALTER DEFAULT PRIVILEGES IN SCHEMA public GRANT SELECT ON TABLES TO clerk;`;

const dumpOf = async (client: Client, database = 'postgres') =>
  (await client.run('pg_dump', [database]))
    .split('\n')
    .filter((line) => !/^(\\(un)?restrict |-- Dumped from )/.test(line));

describe.each(postgresVersions)('with PostgreSQL %s', (release) => {
  test('partitions are described and dumped alike, and a dump of either loads in the other', async () => {
    const [ours, theirs, empty] = await Promise.all([startVarve(release), startPostgres(release), startVarve(release)]);
    for (const client of [ours, theirs, empty]) onTestFinished(client.stop);
    await theirs.sql('ALTER SCHEMA public OWNER TO ada');
    await Promise.all([ours.sql(role + schema), theirs.sql(role + schema), empty.sql(role)]);
    const standard = await dumpOf(theirs);
    expect(await dumpOf(ours)).toEqual(standard);
    const describing = '\\d sale\n\\d early\n\\d rest\n\\d by_ip\n\\dP\n\\dt\n\\ddp\n';
    expect(await ours.sql(describing)).toBe(await theirs.sql(describing));
    await empty.sql(standard.join('\n'));
    expect(await dumpOf(empty)).toEqual(standard);

    const file = scratchPath();
    await using store = await open(file, { durability: 'relaxed' });
    await store.execute(`${schema.replace('clerk', 'PUBLIC')} ALTER DATABASE any_name SET timezone = 'Asia/Tokyo'`);
    await theirs.sql('CREATE DATABASE restored');
    await theirs.sql(`\\c restored\n${(await varve(['dump', file])).out}`);
    const facts = 'SELECT count(*) FROM pg_inherits; SELECT tableoid::regclass, * FROM sale ORDER BY id;';
    expect(await theirs.sql(`\\c restored\n${facts} SHOW timezone`)).toBe(`${await theirs.sql(facts)}Asia/Tokyo\n`);
  });
});

test('createdb, psql and dropdb work through a socket, also one that a killed server left', async () => {
  const folder = scratchPath();
  mkdirSync(folder);
  const start = async (port: string) => {
    const args = ['serve', folder, '--port', port, '--socket-dir', folder];
    const server = spawn(process.execPath, ['--import', 'tsx', 'src/cli/bin.ts', ...args]);
    const ended = once(server, 'exit');
    const kill = async () => void (server.kill('SIGKILL') && (await ended));
    onTestFinished(kill);
    let said = '';
    server.stderr.on('data', (chunk) => (said += chunk));
    return new Client('18', await vi.waitUntil(() => / -p (\d+)/.exec(said)?.[1], { timeout: 100_000 }), kill);
  };
  const first = await start('0');
  await first.run('createdb', ['-h', folder, '-E', 'UTF8', '-l', 'C', 'shop', 'A comment']);
  await first.run('psql', ['-X', '-h', folder, 'shop', '-c', 'CREATE TABLE t AS SELECT 7']);
  await first.stop();
  const second = await start(first.port);
  await second.run('createdb', ['-h', folder, '-T', 'shop', 'copy']);
  await second.run('dropdb', ['-h', folder, '--force', 'shop']);
  expect(await second.run('psql', ['-XAt', '-h', folder, 'copy', '-c', 'TABLE t'])).toBe('7\n');
  expect(readdirSync(folder).filter((name) => name.endsWith('.varve'))).toEqual(['copy.varve']);
});
