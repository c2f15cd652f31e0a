import { mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { serve } from '../../src/server/index.ts';
import { scratchPath, startVarve, varve } from '../support/command.ts';
import { int32, message, pgClient, send, startServer, WireClient } from '../support/wire-client.ts';

const roles = `CREATE TABLE secret (x int); CREATE ROLE ada LOGIN PASSWORD 'pässword';
  CREATE ROLE silent LOGIN; CREATE ROLE barred PASSWORD 'pässword'`;

describe('logging in', () => {
  test('local clients are the owner, as it says, until a role has LOGIN', async () => {
    const log = vi.fn();
    const { address } = await startServer('', { log });
    expect(log.mock.calls).toEqual([[expect.stringContaining('admitted as the owner')]]);
    await (await pgClient({ ...address, user: 'anyone' })).query(roles);
    const client = await pgClient({ ...address, password: 'pässword' });
    expect((await client.query('SELECT current_user')).rows).toEqual([{ current_user: 'ada' }]);
    await expect(client.query('RESET SESSION AUTHORIZATION; TABLE secret')).rejects.toMatchObject({ code: '42501' });
    for (const sql of ['COPY secret TO STDOUT', 'COPY secret FROM STDIN']) {
      await expect(client.query(sql)).rejects.toMatchObject({ code: '42501' });
    }
  });

  test('a setting that takes a superuser cannot be given on connecting', async () => {
    const { address } = await startServer(`${roles}; CREATE ROLE chief SUPERUSER LOGIN PASSWORD 'pässword'`);
    const login = { ...address, password: 'pässword', options: '-c plpgsql.variable_conflict=use_column' };
    await expect(pgClient(login)).rejects.toMatchObject({ code: '42501' });
    const client = await pgClient({ ...login, user: 'chief' });
    expect((await client.query('SHOW plpgsql.variable_conflict')).rows.map(Object.values)).toEqual([['use_column']]);
  });

  test('every wrong login fails alike', async () => {
    const { address } = await startServer(roles);
    for (const [user, password] of [
      ['ada', 'wrong'],
      ...['silent', 'barred', 'nobody'].map((name) => [name, 'pässword']),
    ]) {
      const failure = { code: '28P01', message: `password authentication failed for user "${user}"` };
      await expect(pgClient({ ...address, user, password })).rejects.toMatchObject(failure);
    }
    for (const instead of [send.query('SELECT 1'), message('p', 'SCRAM-SHA-256', int32(1), Buffer.from('x'))]) {
      expect(await (await WireClient.connect(address)).ask(send.startup(), instead)).toBe('R E:08P01 closed');
    }
  });

  test('a client that names the mechanism alone is asked for its first message', async () => {
    const client = await WireClient.connect((await startServer(roles)).address);
    client.write(send.startup(), message('p', 'SCRAM-SHA-256', int32(-1)), message('p', Buffer.from('n,,n=,r=abc')));
    await client.read('R');
    expect((await client.read('R'))[0].body).toEqual(int32(11));
    expect(`${(await client.read('R'))[0].body.subarray(4)}`).toMatch(/^r=abc.+,s=.+,i=\d+$/);
  });

  test('without a certificate, TLS is declined', async () => {
    await expect(pgClient({ ...(await startServer()).address, ssl: true })).rejects.toThrow('does not support SSL');
  });
});

describe('serve refuses', () => {
  test.each([
    [{ host: '0.0.0.0' }, '28000'],
    [{ host: '' }, '22023'],
    [{ port: 70_000 }, '22023'],
    [{ ssl: true }, '22023'],
    [{ tls: { cert: 'no', key: 'no' } }, 'F0000'],
  ])('%j', async (options, code) => {
    await expect(serve(await open(), { port: 0, ...options })).rejects.toMatchObject({ code });
  });

  test('a port that is taken', async () => {
    const { store, server } = await startServer();
    await expect(serve(store, { port: server.port })).rejects.toThrow(/cannot listen on 127.0.0.1.*EADDRINUSE/);
  });
});

test('a folder serves its own files and no others', async () => {
  const folder = scratchPath('served');
  mkdirSync(folder);
  for (const name of ['a.varve', 'b.db', '../outside.varve']) await (await open(join(folder, name))).close();
  symlinkSync('../outside.varve', join(folder, 'link.varve'));
  const files = readdirSync(folder);
  const server = await serve(folder, { port: 0 });
  onTestFinished(() => server.close());
  const to = (database) => pgClient({ host: '127.0.0.1', port: server.port, user: 'ada', database });
  for (const name of ['missing', '../outside', join(folder, '../outside'), 'link']) {
    await expect(to(name)).rejects.toMatchObject({ code: '3D000' });
  }
  expect(readdirSync(folder)).toEqual(files);
  await (await to('a')).query('CREATE TABLE t ()');
  const b = await to('b');
  await expect(b.query('TABLE t')).rejects.toMatchObject({ code: '42P01' });
  expect((await b.query('SELECT datname FROM pg_database ORDER BY 1')).rows).toEqual([
    { datname: 'a' },
    { datname: 'b' },
  ]);
});

describe('varve serve', () => {
  test('when it is stopped under load, the commits that it answered are just those in the file', async () => {
    const file = scratchPath();
    const command = startVarve(['serve', file, '--port', '0']);
    const port = Number(await vi.waitUntil(() => /127.0.0.1:(\d+)/.exec(command.seen.err)?.[1], { timeout: 60_000 }));
    const clients = await Promise.all([1, 2, 3, 4].map(() => WireClient.start({ port })));
    await clients[0].query('CREATE TABLE t (id int)');
    let answered = 0;
    const insert = async (client) => {
      while ((await client.query('INSERT INTO t VALUES (1)')).startsWith('C:'))
        if (++answered === 30) command.interrupt();
    };
    await Promise.all(clients.map(insert));
    expect((await command.ended).status).toBe(0);
    const store = await open(file);
    expect(store.snapshot().query('TABLE t')).toHaveLength(answered);
    await store.close();
  });

  test.each([
    [['--port', 'x'], 2, 'whole number'],
    [['--tls-cert', 'cert.pem'], 2, 'go together'],
    [['--port', '0', '--host', '0.0.0.0'], 1, 'refusing to listen'],
  ])('refuses %j', async (flags, status, words) => {
    expect(await varve(['serve', scratchPath(), ...flags])).toMatchObject({
      status,
      err: expect.stringContaining(words),
    });
  });
});
