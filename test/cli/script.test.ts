import { writeFileSync } from 'node:fs';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { scratchPath, varve } from '../support/command.ts';

const run = (stdin, ...flags) => varve(['sql', scratchPath(), '--format', 'csv', ...flags], { stdin });
const script = 'create table t (a text);\ncopy t from stdin;\nJosé €\n\\N\n\\.\n-- done\nselect * from t;\n';

test.each(
  Object.entries({
    'byte-order mark': `\ufeff${script}`,
    'UTF-16': iconv.encode(script, 'utf-16'),
    'windows-1252': iconv.encode(script, 'windows-1252'),
    'a declared encoding': iconv.encode(`SET client_encoding = 'LATIN9';\n${script}`, 'iso-8859-15'),
    'spaces after the end of the data': script.replace('\\.', '\\. '),
    CRLF: script.replaceAll('\n', '\r\n'),
    CR: script.replaceAll('\n', '\r'),
    'mixed line ends': script.replace('€\n', '€\r\n'),
  }),
)('a script with %s', async (_, bytes) => {
  expect(await run(bytes)).toMatchObject({ status: 0, out: 'a\nJosé €\n\n' });
});

test('spaces that an editor has put at the end of every line are warned of, since COPY keeps them', async () => {
  expect(await run(script.replaceAll('\n', ' \n'))).toMatchObject({
    status: 0,
    err: expect.stringMatching(/WARNING.*spaces/),
  });
  expect((await run(script)).err).toBe('');
});

test('a file in an unknown code page runs not at all, until it is named', async () => {
  const path = scratchPath('a.sql');
  writeFileSync(path, iconv.encode(`select 1 as a;${'\n'.repeat(70_000)}select 'Привет' as b`, 'koi8-r'));
  expect(await run('', '-f', path)).toMatchObject({ out: '', err: expect.stringMatching(/:70001: .*--encoding/s) });
  expect((await run('', '-f', path, '--encoding', 'koi8-r')).out).toBe('a\n1\nb\nПривет\n');
});

test.each([
  ['PRAGMA journal_mode=WAL;', /:1:1: ERROR 42601.*SQLite.*sqlite3 -csv.*varve import/s],
  ['CREATE TABLE a (id integer primary key autoincrement);', /SQLite/],
  ['SELECT 1;\nINSERT INTO `a` VALUES (1);', /:2:13: ERROR 42601.*MySQL.*varve import/s],
  ['-- MySQL dump 10.13\nCREATE TABLE a (at datetime);', /ERROR 42704.*MySQL/s],
  ['CREATE TABLE [dbo].[a] (id int)\nGO', /SQL Server/],
  ["\\copy a from 'a.csv' csv", /ERROR 0A000.*varve import/s],
  ['SELECT `;', /^(?!.*looks like)/s],
])('a script for another system is named as one: %j', async (text, message) => {
  expect(await run(text)).toMatchObject({ status: 1, err: expect.stringMatching(message) });
});

test.each([
  ['CREATE\xa0TABLE a (n int);', /no-break.*U\+00A0/],
  ['SELECT 1 FROM pg_class WHERE\xa0oid = 1;', /no-break/],
  ['SELECT ‘a’;', /typographic quote.*U\+2018/],
  ['SELECT 1;\n\ufeffSELECT 2;', /invisible.*U\+FEFF/],
  ["SELECT 'it’s' FROM;", /^(?!.*typographic)/s],
])('a character that only looks like SQL is named: %j', async (text, message) => {
  expect(await run(text)).toMatchObject({ status: 1, err: expect.stringMatching(message) });
});

test('the escapes of a MySQL dump are refused, and not stored as they are spelt', async () => {
  const banner = '/*!40101 SET NAMES utf8 */;\n';
  expect(await run(`${banner}SELECT 'a\\nb' AS a;`)).toMatchObject({
    out: '',
    err: expect.stringMatching(/0A000.*backslash/),
  });
  expect(await run(`${banner}SELECT length(E'a\\nb') AS a;`)).toMatchObject({ status: 0, out: 'a\n3\n' });
});

test('what pg_dump writes around its statements is read, and absent roles are skipped', async () => {
  const { status, out, err } = await run(`\\restrict key
SET client_encoding = 'UTF8';
SELECT pg_catalog.set_config('search_path', '', false) AS path;
DROP EXTENSION IF EXISTS "uuid-ossp";
CREATE EXTENSION IF NOT EXISTS "uuid-ossp" WITH SCHEMA public;
CREATE TABLE public.t (a uuid DEFAULT public.uuid_generate_v4());
ALTER TABLE public.t OWNER TO app;
GRANT ALL ON TABLE public.t TO app;
GRANT SELECT ON TABLE public.t TO PUBLIC;
SELECT has_table_privilege('public', 'public.t', 'select') AS granted;
\\unrestrict key`);
  expect([status, out]).toEqual([0, 'path\n""\ngranted\nt\n']);
  expect(err).toMatch(/built in.*\n<stdin>:7:1: NOTICE: role "app" does not exist here.*\n$/);
  expect((await run('', '-c', 'create table t (); grant all on t to app')).err).toContain('42704');
});

test('faults in and after the data of COPY have their lines', async () => {
  const start = 'create table t (a int);\ncopy t from stdin;\n1\n';
  expect((await run(`${start}x\n\\.\n`)).err).toMatch(/^<stdin>:2:1: ERROR 22P02.*COPY t, line 2, column a/s);
  expect((await run(`${start}\\.\nselect b from t;`)).err).toMatch(/^<stdin>:5:8: ERROR 42703/);
  expect((await run(start)).err).toContain('may be cut short');
});

test('COPY in an argument reads standard input, and writes standard output', async () => {
  const commands = ['create table t (a text)', 'copy t from stdin (format csv)', 'copy t to stdout'];
  expect(await run('"a\nb"\n', ...commands.flatMap((sql) => ['-c', sql]))).toEqual({
    status: 0,
    out: 'a\\nb\n',
    err: '',
  });
});
