import {
  chmodSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { verify } from '../../src/admin/index.ts';
import { open } from '../../src/index.ts';
import { serve } from '../../src/server/index.ts';
import { fill, schema } from '../storage/fixtures.ts';
import { scratchPath } from '../support/command.ts';
import { pgClient, startServer } from '../support/wire-client.ts';

async function servedFolder(scripts = {}, options = {}) {
  const folder = scratchPath();
  mkdirSync(folder);
  for (const [name, script] of Object.entries(scripts)) {
    await using store = await open(join(folder, `${name}.varve`), { durability: 'relaxed' });
    await store.execute(script);
  }
  const server = await serve(folder, { port: 0, open: { durability: 'relaxed' }, ...options });
  onTestFinished(() => server.close());
  const connect = (database, user = 'ada', password = user) =>
    pgClient({ host: '127.0.0.1', port: server.port, database, user, password });
  const files = () => readdirSync(folder).filter((name) => !name.endsWith('.lock'));
  return { folder, server, connect, files };
}

const codeOf = (promise) =>
  promise.then(
    () => 'ok',
    (error) => error.code,
  );
const rowsOf = async (client, text) => (await client.query({ text, rowMode: 'array' })).rows;

describe('CREATE and DROP DATABASE', () => {
  test('a template that is on disk is copied whole, and dropping a database removes its side files', async () => {
    const script = `${schema}; ${fill(1, 2000)}; checkpoint; alter table sale add late int default 4`;
    const { connect, files } = await servedFolder({}, { open: { durability: 'relaxed', cacheMB: 0.05 } });
    const lobby = await connect('postgres');
    await lobby.query('CREATE DATABASE shop');
    const shop = await connect('shop');
    for (const sql of [...script.split(';'), 'delete from sale where n = 3', 'checkpoint']) await shop.query(sql);
    await shop.query('update sale set late = n where n < 9');
    await lobby.query('CREATE DATABASE copy TEMPLATE shop');
    const copy = await connect('copy');
    await copy.query('checkpoint');
    for (const sql of ['table sale', 'select id from sale where n > 90 order by n'])
      expect(await rowsOf(copy, sql)).toEqual(await rowsOf(shop, sql));
    expect(files()).toEqual(['copy.varve', 'copy.varve.cache', 'shop.varve', 'shop.varve.cache']);
    await shop.end();
    await lobby.query('DROP DATABASE shop');
    expect(files()).toEqual(['copy.varve', 'copy.varve.cache']);
    expect(await rowsOf(copy, 'select count(*)::int from sale')).toEqual([[1979]]);
  });

  test('a test runner makes its database in an empty folder, and drops it', async () => {
    const { connect, files } = await servedFolder();
    const lobby = await connect('postgres');
    expect(await codeOf(lobby.query('CREATE TABLE t ()'))).toBe('25006');
    const options = "ENCODING 'UTF8' LC_COLLATE = 'C' TEMPLATE template0 OWNER ada CONNECTION LIMIT -1";
    expect(await lobby.query(`CREATE DATABASE "Test é" WITH ${options}`)).toMatchObject({ command: 'CREATE' });
    expect(await codeOf(lobby.query('CREATE DATABASE "Test é"'))).toBe('42P04');
    expect(await rowsOf(lobby, 'SELECT datname FROM pg_database ORDER BY 1')).toEqual([['Test é'], ['postgres']]);
    const client = await connect('Test é');
    await client.query('CREATE TABLE t ()');
    expect(await codeOf(client.query('DROP DATABASE "Test é"'))).toBe('55006');
    const dropping = lobby.query({ name: 'prepared', text: 'DROP DATABASE "Test é"' });
    await client.query('TABLE t');
    await client.end();
    await dropping;
    expect(files()).toEqual([]);
    expect(await codeOf(connect('Test é'))).toBe('3D000');
    expect(await codeOf(lobby.query('DROP DATABASE "Test é"'))).toBe('3D000');
    await lobby.query('DROP DATABASE IF EXISTS "Test é"');
    await lobby.query('CREATE DATABASE "Test é"');
    expect(await codeOf((await connect('Test é')).query('TABLE t'))).toBe('42P01');
  });

  test('a copy has the committed rows of its template, and goes its own way', async () => {
    const { connect, folder } = await servedFolder({
      shop: "CREATE TABLE t (id serial PRIMARY KEY); INSERT INTO t DEFAULT VALUES; ALTER DATABASE shop SET timezone = 'Asia/Tokyo'",
    });
    chmodSync(join(folder, 'shop.varve'), 0o600);
    const [shop, busy] = [await connect('shop'), await connect('shop')];
    await busy.query('BEGIN; INSERT INTO t VALUES (9)');
    await shop.query('CREATE DATABASE copy TEMPLATE shop IS_TEMPLATE true');
    const copy = await connect('copy');
    await copy.query('INSERT INTO t DEFAULT VALUES');
    expect(await rowsOf(copy, "SELECT id, current_setting('timezone') FROM t")).toEqual([
      [1, 'UTC'],
      [2, 'UTC'],
    ]);
    expect(await rowsOf(shop, 'TABLE t')).toEqual([[1]]);
    expect(await verify(join(folder, 'copy.varve'))).toMatchObject({ ok: true });
    expect(statSync(join(folder, 'copy.varve')).mode & 0o777).toBe(0o600);
    expect(await codeOf(shop.query('DROP DATABASE copy (FORCE)'))).toBe('42809');
    await shop.query('ALTER DATABASE copy IS_TEMPLATE false');
    const ended = new Promise((resolve) => copy.once('error', resolve));
    await shop.query('DROP DATABASE copy WITH (FORCE)');
    expect(await ended).toMatchObject({ code: '57P01' });
  });

  test('of several that create or drop one database at once, one succeeds', async () => {
    const { connect, files } = await servedFolder();
    const clients = await Promise.all([1, 2, 3].map(() => connect('postgres')));
    const race = async (sql) => (await Promise.all(clients.map((client) => codeOf(client.query(sql))))).sort();
    expect(await race('CREATE DATABASE a')).toEqual(['42P04', '42P04', 'ok']);
    expect(files()).toEqual(['a.varve']);
    expect(await race('DROP DATABASE a')).toEqual(['3D000', '3D000', 'ok']);
  });

  test('what cannot be done is refused, and leaves the folder as it was', async () => {
    const { connect, files, folder } = await servedFolder({ shop: '', locked: '' });
    const outside = scratchPath();
    writeFileSync(outside, 'kept');
    symlinkSync(outside, join(folder, 'link.varve'));
    writeFileSync(join(folder, 'other.db'), 'This file belongs to some other program, and is long enough to tell.');
    const writer = await open(join(folder, 'locked.varve'));
    onTestFinished(() => writer.close());
    const [before, client] = [files(), await connect('shop')];
    for (const [sql, code] of [
      ...['../out', '/tmp/out', 'a\\b', '.', 'c:x', 'a\nb', 'NUL'].map((name) => [
        `CREATE DATABASE "${name}"`,
        '42602',
      ]),
      [`CREATE DATABASE a TEMPLATE "../${folder.split('/').at(-1)}/shop"`, '3D000'],
      ['DROP DATABASE "./locked"', '3D000'],
      ['CREATE DATABASE link', '42P04'],
      ['DROP DATABASE link', '3D000'],
      ['CREATE DATABASE other', '42P04'],
      ['DROP DATABASE other', 'XX001'],
      ['DROP DATABASE locked', '55006'],
      ["CREATE DATABASE a ENCODING 'LATIN1'", '0A000'],
      ["CREATE DATABASE a LOCALE 'en_US.UTF-8'", '0A000'],
      ['CREATE DATABASE a COLOUR red', '42601'],
      ['CREATE DATABASE a OWNER nobody', '42704'],
      ['CREATE DATABASE a; SELECT 1', '25001'],
      ['ALTER DATABASE nowhere RESET ALL', '3D000'],
      ['ALTER DATABASE locked RESET ALL; SELECT 1', '0A000'],
      ['BEGIN', 'ok'],
      ['CREATE DATABASE a', '25001'],
      ['CREATE DATABASE a', '25P02'],
    ]) {
      const outcome = await client.query(sql).catch((error) => error);
      expect(outcome.code ?? 'ok', sql).toBe(code);
      if (!sql.includes('..')) expect(outcome.message ?? '').not.toContain(folder);
    }
    expect(files()).toEqual(before);
    expect(readFileSync(outside, 'utf8')).toBe('kept');
    expect(existsSync(join(dirname(folder), 'out.varve'))).toBe(false);
  });

  test('a read-only server, and one of a single store, refuse both', async () => {
    const readOnly = await (await servedFolder({ a: '', b: '' }, { open: { readOnly: true } })).connect('a');
    const single = await pgClient((await startServer()).address);
    for (const sql of ['CREATE DATABASE c', 'DROP DATABASE b'])
      expect([await codeOf(readOnly.query(sql)), await codeOf(single.query(sql))]).toEqual(['25006', '0A000']);
  });

  test('a new database has the roles of its maker, and no role reaches one that does not know it', async () => {
    const users = (...names) => names.map((name) => `CREATE USER ${name} PASSWORD '${name.split(' ')[0]}';`).join('');
    const { connect } = await servedFolder({
      shop: `${users('boss SUPERUSER', 'app CREATEDB', 'guest')} ALTER ROLE app SET app.tenant = 7`,
      foreign: "CREATE USER boss SUPERUSER PASSWORD 'other'",
    });
    expect(await codeOf(connect('postgres'))).toBe('3D000');
    const [boss, app, guest] = await Promise.all(['boss', 'app', 'guest'].map((user) => connect('shop', user)));
    await app.query('CREATE DATABASE test');
    expect(await codeOf(connect('test', 'app', 'wrong'))).toBe('28P01');
    const owner = await connect('test', 'app');
    await owner.query('CREATE TABLE t (); CREATE SCHEMA more');
    expect(await rowsOf(owner, 'SHOW app.tenant')).toEqual([['7']]);
    await owner.end();
    await app.query('REVOKE CONNECT ON DATABASE test FROM PUBLIC');
    expect(await codeOf(connect('test', 'guest'))).toBe('42501');
    for (const [client, sql] of [
      [guest, 'CREATE DATABASE mine'],
      [guest, 'DROP DATABASE test'],
      [guest, 'ALTER DATABASE test RESET ALL'],
      [app, 'CREATE DATABASE mine OWNER boss'],
      [app, 'CREATE DATABASE mine TEMPLATE shop'],
      [boss, 'CREATE DATABASE mine TEMPLATE "foreign"'],
      [boss, 'ALTER DATABASE "foreign" RESET ALL'],
      [boss, 'DROP DATABASE "foreign"'],
    ])
      expect(await codeOf(client.query(sql)), sql).toBe('42501');
    await boss.query('SET ROLE guest');
    expect(await codeOf(boss.query('DROP DATABASE test'))).toBe('42501');
    await app.query('CREATE DATABASE clone TEMPLATE test');
    await app.query('DROP DATABASE test');
  });
});

test('a session starts with the stored settings, the most particular last', async () => {
  const { address } = await startServer(`CREATE ROLE staff; CREATE USER ann PASSWORD 'x' IN ROLE staff;
    CREATE USER bob PASSWORD 'x'; ALTER ROLE ann SET role = staff; ALTER ROLE bob SET role = staff;
    ALTER ROLE ALL SET a.w = 'all'; ALTER ROLE ALL SET a.x = 'all';
    ALTER DATABASE shop SET a.x = 'database'; ALTER DATABASE shop SET a.y = 'database';
    ALTER ROLE ann SET a.y = 'role'; ALTER ROLE ann SET a.z = 'role'; ALTER ROLE ann IN DATABASE shop SET a.z = 'both'`);
  const shown = "SELECT current_user, string_agg(current_setting('a.' || n), ' ') FROM unnest('{w,x,y,z}'::text[]) n";
  const ann = await pgClient({ ...address, user: 'ann', password: 'x' });
  await ann.query("SET a.y = 'set'; RESET ALL");
  expect(await rowsOf(ann, shown)).toEqual([['staff', 'all database role both']]);
  const bob = await pgClient({ ...address, user: 'bob', password: 'x', options: '-c a.x=client -c a.z=client' });
  expect(await rowsOf(bob, shown)).toEqual([['bob', 'all client database client']]);
  const replica = { ...address, user: 'bob', password: 'x', options: '-c session_replication_role=replica' };
  expect(await codeOf(pgClient(replica))).toBe('42501');
});

test('pg_signal_backend reaches every role but a superuser', async () => {
  const { address } = await startServer(`CREATE USER boss SUPERUSER PASSWORD 'x'; CREATE USER ann PASSWORD 'x';
    CREATE USER keeper PASSWORD 'x' IN ROLE pg_signal_backend`);
  const [boss, ann, keeper] = await Promise.all(
    ['boss', 'ann', 'keeper'].map((user) => pgClient({ ...address, user, password: 'x' })),
  );
  const cancel = (client, target) => codeOf(client.query('SELECT pg_cancel_backend($1)', [target.processID]));
  expect([await cancel(keeper, ann), await cancel(keeper, boss), await cancel(ann, keeper)]).toEqual([
    'ok',
    '42501',
    '42501',
  ]);
});

describe('a Unix socket', () => {
  test('is served beside the port, by the same rules, and goes with the server', async () => {
    const socketDir = scratchPath();
    mkdirSync(socketDir);
    const { server } = await startServer("CREATE USER ann PASSWORD 'x'", { socketDir });
    const address = { host: socketDir, port: server.port, user: 'ann' };
    expect(await rowsOf(await pgClient({ ...address, password: 'x' }), 'SELECT current_user')).toEqual([['ann']]);
    expect(await codeOf(pgClient({ ...address, password: 'y' }))).toBe('28P01');
    await server.close();
    expect(readdirSync(socketDir)).toEqual([]);
  });

  test('that cannot be made frees the port, and replaces no file', async () => {
    const socketDir = scratchPath();
    const { server, store } = await startServer();
    const { port } = server;
    await server.close();
    await expect(serve(store, { port, socketDir })).rejects.toThrow('cannot listen on the socket');
    await expect(serve(store, { port, socketDir: join(socketDir, 'x'.repeat(100)) })).rejects.toThrow('longer than');
    mkdirSync(socketDir);
    const path = join(socketDir, `.s.PGSQL.${port}`);
    writeFileSync(path, 'kept');
    await expect(serve(store, { port, socketDir })).rejects.toThrow('EADDRINUSE');
    expect(readFileSync(path, 'utf8')).toBe('kept');
  });
});
