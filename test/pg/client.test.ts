import { once } from 'node:events';
import pg from 'pg';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { Client, Pool } from '../../src/pg/index.ts';
import { serve } from '../../src/server/index.ts';

let [server, piped, networked] = [];

beforeAll(async () => {
  server = await serve(await open(), { port: 0 });
  const config = { user: 'app', database: 'shop', application_name: 'both', options: '-c TimeZone=Asia/Tokyo' };
  piped = await new Client(await open(), config).connect();
  networked = await new pg.Client({ ...config, host: '127.0.0.1', port: server.port, ssl: false }).connect();
});

afterAll(async () => {
  await Promise.all([piped?.end(), networked?.end()]);
  await server?.close();
});

async function outcome(client, query) {
  const notices = [];
  client
    .removeAllListeners('notice')
    .on('notice', ({ severity, code, message }) => notices.push({ severity, code, message }));
  const shown = ({ command, rowCount, oid, rows, fields }) => ({ command, rowCount, oid, rows, fields });
  return client.query(query).then(
    (result) => ({ notices, ...(Array.isArray(result) ? { results: result.map(shown) } : shown(result)) }),
    (error) => ({ ...error, message: error.message, known: error instanceof pg.DatabaseError }),
  );
}

const row = (values) => ({ rows: [values] });
const bytes = Buffer.from([0, 255]);
const moment = new Date('2026-03-01T12:00:00.125Z');

test.each([
  ['create table t (id serial primary key, note varchar(5) not null)', { command: 'CREATE', rowCount: null }],
  [
    { text: 'insert into t (note) values ($1), ($2)', values: ['é', 7] },
    { command: 'INSERT', rowCount: 2, oid: 0 },
  ],
  [
    'select current_user u, current_database() d, current_setting($$TimeZone$$) z',
    row({ u: 'app', d: 'shop', z: 'Asia/Tokyo' }),
  ],
  [
    'select count(*) n, 1.50 x, 0.5::float8 f, true b, null::int i from t',
    row({ n: '2', x: '1.50', f: 0.5, b: true, i: null }),
  ],
  [
    `select date '2026-03-01' d, timestamp '2026-03-01 09:30' t`,
    row({ d: new Date(2026, 2, 1), t: new Date(2026, 2, 1, 9, 30) }),
  ],
  [`select interval '1 day 2 hours' i`, row({ i: { days: 1, hours: 2 } })],
  [
    {
      text: 'select $1::bytea b, $2::timestamptz t, $3::jsonb j, $4::int8[] a',
      values: [bytes, moment, { a: [1] }, [1, null]],
    },
    row({ b: bytes, t: moment, j: { a: [1] }, a: ['1', null] }),
  ],
  [{ text: 'select $1::text t', values: [{ toPostgres: () => 'own' }] }, row({ t: 'own' })],
  [{ text: 'select 1 a, 2 a', rowMode: 'array' }, row([1, 2])],
  [{ text: 'select 1 a', types: { getTypeParser: (oid) => (text) => `${oid}:${text}` } }, row({ a: '23:1' })],
  [{ name: 'note', text: 'select note from t where id = $1', values: [1] }, row({ note: 'é' })],
  [{ name: 'note', values: [2] }, row({ note: '7' })],
  [
    { name: 'note', text: 'select 1' },
    { known: false, message: expect.stringContaining('must be unique') },
  ],
  [{ text: 'select generate_series(1, 3) n', rows: 2 }, { rows: [{ n: 1 }, { n: 2 }, { n: 3 }] }],
  ['select 1 a; update t set note = note', { results: [row({ a: 1 }), { command: 'UPDATE', rowCount: 2 }] }],
  ['', { command: null, rows: [] }],
  ['drop table if exists absent', { notices: [{ severity: 'NOTICE' }] }],
  [`insert into t values (1, 'x')`, { known: true, code: '23505', table: 't', constraint: 't_pkey' }],
  ['select absent from t', { code: '42703', position: '8', severity: 'ERROR' }],
  [{ text: 'select $1::int', values: [1, 2] }, { code: '08P01' }],
  [{ text: 'select $1::int; select 2', values: [1] }, { code: '42601' }],
  ['copy t from stdin', { code: '57014' }],
  ['begin; delete from t; select 1 / 0', { code: '22012' }],
  ['select 1', { code: '25P02' }],
  ['commit', { command: 'ROLLBACK' }],
  ['select count(*)::int n from t', row({ n: 2 })],
])('%j gives what it gives through the server', async (query, expected) => {
  const got = await outcome(piped, query);
  expect(got).toMatchObject(expected);
  expect(got).toStrictEqual(await outcome(networked, query));
});

test("global type parsers hold, and a client's own come first", async () => {
  const original = pg.types.getTypeParser(20);
  onTestFinished(() => pg.types.setTypeParser(20, original));
  pg.types.setTypeParser(20, BigInt);
  const client = await new Client(await open()).connect();
  expect((await client.query('select 1::int8 n')).rows).toEqual([{ n: 1n }]);
  client.setTypeParser(20, Number);
  expect((await client.query('select 1::int8 n')).rows).toEqual([{ n: 1 }]);
});

test('callbacks and events', async () => {
  const client = new Client(await open());
  const seen = [];
  for (const event of ['connect', 'drain', 'end']) client.on(event, () => seen.push(event));
  client.connect(() => client.query('select $1::int n', [4], (_, { rows }) => seen.push(rows)));
  await once(client, 'drain');
  await once(
    client.query(new pg.Query('values (5)')).on('row', (each) => seen.push(each)),
    'end',
  );
  await client.end();
  await expect(client.query('select 1')).rejects.toThrow('Client was closed');
  await vi.waitFor(() => expect(seen).toEqual(['connect', [{ n: 4 }], 'drain', { column1: 5 }, 'drain', 'end']));
});

test('large values and results cross whole', async () => {
  const text = 'é'.repeat(300_000);
  const { rows } = await piped.query('select $1::text t from generate_series(1, 5)', [text]);
  expect(rows.map(({ t }) => t === text)).toEqual([true, true, true, true, true]);
});

test('ending a client rolls back, frees its locks, and stops its statement', async () => {
  const store = await open();
  const client = await new Client(store).connect();
  await client.query('select pg_advisory_lock(1); begin; create table t ()');
  const endless = client.query('select count(*) from generate_series(1, 1e12::int8)').catch((error) => error.message);
  await client.end();
  expect(await endless).toBe('Connection terminated');
  const next = await new Client(store).connect();
  await next.query('select pg_advisory_lock(1)');
  await expect(next.query('table t')).rejects.toMatchObject({ code: '42P01' });
});

test('the address, TLS and password of a configuration have no effect', async () => {
  const store = await open();
  await store.execute('create table only_here ()');
  const connectionString = `postgres://app:secret@127.0.0.1:${server.port}/shop?sslmode=verify-full`;
  const client = await new Client(store, { connectionString, keepAlive: false, ssl: true }).connect();
  const { rows } = await client.query('select current_database() d, count(*) n from only_here');
  expect(rows).toEqual([{ d: 'shop', n: '0' }]);
  const kept = await new Client(store, { host: '127.0.0.1', port: server.port, keepAlive: true }).connect();
  expect((await kept.query('table only_here')).rowCount).toBe(0);
});

test('a user is a role once one has LOGIN, and no user is the owner', async () => {
  const store = await open(undefined, { user: 'boss' });
  await store.execute('create table secret (); create role clerk login');
  const read = (user) => new Pool(store, { user }).query('select current_user u, count(*) from secret');
  expect((await read(undefined)).rows[0].u).toBe('boss');
  await expect(read('clerk')).rejects.toMatchObject({ code: '42501' });
  await expect(read('clerc')).rejects.toMatchObject({ code: '28000' });
});

test('a closed store, a bad setting and a missing store are named', async () => {
  const store = await open();
  const client = await new Client(store).connect();
  await expect(new Client(store, { options: '-c nonsense=1' }).connect()).rejects.toMatchObject({ code: '42704' });
  await store.close();
  await expect(client.query('select 1')).rejects.toMatchObject({ code: '08003' });
  await expect(new Client(store).connect()).rejects.toMatchObject({ code: '08003' });
  expect(() => new Client({ max: 1 })).toThrow('must be a store');
  expect(() => new Pool(open())).toThrow('must be a store');
});

test("it runs under a test's fake timers", async () => {
  const store = await open();
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const pool = new Pool(store);
  expect((await pool.query('create table t as select 1')).rowCount).toBe(1);
  await pool.end();
});

test("a store's sessions can end one another, whichever way they came in, and not those of another store", async () => {
  const store = await open();
  const own = await serve(store, { port: 0 });
  onTestFinished(() => own.close());
  const outside = await new pg.Client({ host: '127.0.0.1', port: own.port, user: 'app', ssl: false }).connect();
  const inside = await new Client(store).connect();
  const ended = once(inside, 'error');
  inside.on('error', () => undefined);
  const terminate = async (client) =>
    (await client.query('select pg_terminate_backend($1) as found', [inside.processID])).rows[0].found;
  expect([await terminate(networked), await terminate(outside)]).toEqual([false, true]);
  expect(await ended).toMatchObject([{ code: '57P01' }]);
  await outside.end();
});
