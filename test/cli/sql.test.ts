import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { expect, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { jsonLines, scratchPath, startVarve, varve } from '../support/command.ts';

const sql = (file, text, ...args) => varve(['sql', file, '-c', text, ...args]);
const rowsOf = async (file, text, ...args) => JSON.parse((await sql(file, text, '--format', 'json', ...args)).out);

test('arguments, scripts and standard input run in the order given, in one session', async () => {
  const [file, script] = [scratchPath(), scratchPath('a.sql')];
  writeFileSync(script, 'insert into t values (1)');
  const args = ['-c', 'begin; create table t (a int)', '-f', script, '-f', '-', '-c', 'commit'];
  expect(await varve(['sql', file, ...args], { stdin: 'update t set a = 2 returning a' })).toEqual({
    status: 0,
    out: 'BEGIN\nCREATE TABLE\nINSERT 0 1\n a\n---\n 2\n(1 row)\n\nUPDATE 1\nCOMMIT\n',
    err: '',
  });
});

test('a table is aligned by what shows, and holds no control character', async () => {
  const { out } = await sql(scratchPath(), `values ('日本', 1, null), (E'\\x1b[0m\\n', 100, 'x')`);
  expect(out.split('\n')).toEqual([
    ' column1     | column2 | column3',
    '-------------+---------+---------',
    ' 日本        |       1 |',
    ' \\u001b[0m\\n |     100 | x',
    '(2 rows)',
    '',
    '',
  ]);
});

test('JSON has an array for each result, and loses nothing', async () => {
  const select = `select 9007199254740993 as "__proto__", 1.50 as n, 'NaN'::float8 as f, '\\x00ff'::bytea as b,
    timestamptz '2026-03-01 12:00' as t, '{"a": [null]}'::jsonb as j, U&'\\009b' as c`;
  const { out } = await sql(scratchPath(), `create table t (a int); table t; ${select}`, '--format', 'json');
  expect(out).toBe(
    '[]\n[{"__proto__":9007199254740993,"n":"1.50","f":"NaN","b":"\\\\x00ff","t":"2026-03-01T12:00:00.000Z",' +
      '"j":{"a":[null]},"c":"\\u009b"}]\n',
  );
});

test.each([1000, 2048, 2500])('a result of %i rows is whole across pages', async (count) => {
  const rows = await rowsOf(scratchPath(), `select n from generate_series(1, ${count}) as n`);
  expect(rows).toEqual(Array.from({ length: count }, (_, i) => ({ n: i + 1 })));
});

test('CSV tells NULL from nothing, and keeps formulas as text', async () => {
  const select = `select null as "=a", '' as b, E'x,"\\n' as c, '=1+1' as d, '''@x' as e, -1 as f, 'a;=1' as g`;
  const args = ['sql', scratchPath(), '--format', 'csv', '-c', select];
  expect((await varve(args)).out).toBe(`'=a,b,c,d,e,f,g\n,"","x,""\n",'=1+1,''@x,-1,"a;=1"\n`);
  expect((await varve(args, { terminal: true })).out).toContain('"x,""\\n"');
});

test('a script stops at its first error, and says where', async () => {
  const [file, script] = [scratchPath(), scratchPath('a.sql')];
  writeFileSync(script, 'create table t (a int);\r\nselect 1; select a,\r\n  b from t;\r\ninsert into t values (1);');
  const { status, err } = await varve(['sql', file, '-f', script]);
  expect(status).toBe(1);
  expect(err).toContain(`${script}:3:3: ERROR 42703: column "b" does not exist\n    b from t;\n    ^\n`);
  expect(await rowsOf(file, 'table t')).toEqual([]);
  expect((await sql(file, 'select 1; select from from')).err).toMatch(/^<command>:1:23: ERROR 42601/);
  expect((await sql(file, '\n select 1 / 0')).err).toMatch(/^<command>:2:\d+: ERROR 22012/);
});

test('bytes that are not UTF-8, among some that are, are refused with their line', async () => {
  const stdin = Buffer.concat([Buffer.from("select 'é';\n"), Buffer.from("select 'é';", 'latin1')]);
  expect(await varve(['sql', scratchPath()], { stdin })).toMatchObject({
    status: 1,
    err: expect.stringMatching(/^<stdin>:2: ERROR 22021/),
  });
});

test('a statement runs as soon as it has been read', async () => {
  const stdin = new PassThrough();
  const { seen, ended } = startVarve(['sql', scratchPath(), '--format', 'csv'], { stdin });
  stdin.write('select 1 as a;\nselect');
  await vi.waitFor(() => expect(seen.out).toBe('a\n1\n'), { timeout: 30_000 });
  stdin.end(' 2 as b');
  expect((await ended).out).toBe('a\n1\nb\n2\n');
});

test('what manages databases on a server is skipped with a notice', async () => {
  const { status, out, err } = await sql(scratchPath(), 'drop database if exists a; create database a;\n\\c a;');
  expect([status, out, err.match(/NOTICE: .* is skipped/g).length]).toEqual([0, '', 3]);
});

test('an open transaction is rolled back with a warning', async () => {
  const file = scratchPath();
  expect((await sql(file, 'begin; create table t (a int)')).err).toContain('rolled back');
  expect((await sql(file, 'table t')).err).toContain('42P01');
});

test('a missing script creates nothing, and another kind of file is left alone', async () => {
  const file = scratchPath();
  expect(await varve(['sql', file, '-f', `${file}.sql`])).toMatchObject({
    status: 1,
    err: expect.stringContaining('58P01'),
  });
  expect((await sql(file, 'select 1', '--read-only')).status).toBe(1);
  expect(existsSync(file)).toBe(false);
  writeFileSync(file, 'some notes');
  expect(await sql(file, 'select 1')).toMatchObject({ status: 1, err: expect.stringContaining('XX001') });
  expect(readFileSync(file, 'utf8')).toBe('some notes');
});

test('beside a writer, only reading is let in, of the present or the past', async () => {
  const file = scratchPath();
  const store = await open(file);
  await store.execute('create table t (a int); insert into t values (1)');
  const { position } = store.snapshot();
  await store.execute('update t set a = 2');
  expect((await sql(file, 'table t')).err).toContain(`process ${process.pid}`);
  expect(await rowsOf(file, 'table t', '--read-only')).toEqual([{ a: 2 }]);
  expect(await rowsOf(file, 'table t', '--at', `${position + 1}`)).toEqual([{ a: 1 }]);
  expect(await rowsOf(file, 'table t', '--at', '2999-01-01')).toEqual([{ a: 2 }]);
  expect((await sql(file, 'delete from t', '--read-only')).err).toContain('25006');
  expect((await sql(file, 'delete from t', '--at', `${position}`)).err).toContain('25006');
  await store.close();
});

test('a closed pipe stops a query, but not the script', async () => {
  const file = scratchPath();
  const script = 'select generate_series(1, 1e12::bigint); create table t (a int)';
  expect(await varve(['sql', file, '-c', script], { outputFails: 'EPIPE' })).toEqual({ status: 0, out: '', err: '' });
  expect(jsonLines((await sql(file, 'table t', '--format', 'json')).out)).toEqual([[]]);
});

test('the shell shows its state, survives errors and Ctrl-C, and keeps history', async () => {
  const stdin = new PassThrough();
  const env = { VARVE_HISTORY: scratchPath('history') };
  const { seen, ended } = startVarve(['sql', scratchPath('shop.db')], { stdin, terminal: true, env });
  const type = async (keys, shown) => {
    seen.err = '';
    stdin.write(keys);
    await vi.waitFor(() => expect(seen.err).toContain(shown), { timeout: 30_000, interval: 5 });
  };
  await type('begin;\r', 'shop=*> ');
  await type("select 'password is\r", "shop'*> ");
  await type('\x03', 'shop=*> ');
  await type('select count(*) from generate_series(1, 1e12::bigint);\r', '\n');
  await type('\x03', '57014');
  await type('\r', 'shop=!> ');
  await type('rollback\r', 'shop-!> ');
  await type(';\r', 'shop=> ');
  stdin.write('\\q\r');
  expect(await ended).toMatchObject({ status: 0, out: 'BEGIN\nROLLBACK\n' });
  expect(readFileSync(env.VARVE_HISTORY, 'utf8')).toMatch(/^begin;\nselect count.*\nrollback\n;\n\\q\n$/);
});

test('the shell hears Ctrl-C from within one long call', async () => {
  const stdin = new PassThrough();
  const keys = [undefined, Buffer.from('\x03')];
  const setting = { stdin, terminal: true, env: { VARVE_HISTORY: '' }, readTyped: () => keys.shift() };
  const { seen, ended } = startVarve(['sql', scratchPath()], setting);
  stdin.write("select repeat('a', 9000000) like '%' || repeat('a_', 20000) || 'b%';\r");
  await vi.waitFor(() => expect(seen.err).toContain('57014'), { timeout: 30_000, interval: 5 });
  stdin.write('\\q\r');
  expect(await ended).toMatchObject({ status: 0, out: '' });
});

test('\\d shows what the transaction sees', async () => {
  const schema = `begin; create table "A b" (id serial primary key, note varchar(9) check (note <> ''));
    create table c (a int references "A b"); create index on "A b" (note);\n`;
  const shown = async (command) => (await sql(scratchPath(), schema + command, '--format', 'csv')).out;
  expect(await shown('\\d')).toMatch(/public \| A b +\| table\n.*sequence\n public \| c +\| table\n/);
  expect(await shown('\\dt C*')).toMatch(/-\n public \| c +\| table\n\n$/);
  const table = await shown('\\d "A b"');
  expect(table).toMatch(/ id +\| integer +\| not null \| nextval.*\n note +\| character varying\(9\)/);
  expect(table).toMatch(/PRIMARY KEY \(id\).*CHECK.*Indexes:.*\(note\).*Referenced by:\n {2}c: FOREIGN KEY \(a\)/s);
  expect(await sql(scratchPath(), '\\d nothing')).toMatchObject({ status: 1, err: expect.stringContaining('42P01') });
  expect((await sql(scratchPath(), '\\z')).err).toContain('invalid command \\z');
});
