import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { PGlite } from '@electric-sql/pglite';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { open } from '../../src/index.ts';
import { scratchPath, varve } from '../support/command.ts';
import { shopFacts, shopScript } from '../support/shop.ts';

async function databaseOf(script) {
  const file = scratchPath();
  await using store = await open(file);
  await store.execute(script);
  return file;
}

async function textOf(file, ...queries) {
  await using store = await open(file);
  const results = [];
  for (const query of queries) results.push((await store.execute(query, [], { rows: 'text' })).rows);
  return results;
}

test('each format, of a table or a query', async () => {
  const file = await databaseOf(`create table t as values (1.10, '=A1', true), (-2, '', null)`);
  const out = async (...args) => (await varve(['export', file, ...args])).out;
  expect(await out('T')).toBe(`column1,column2,column3\n1.10,'=A1,true\n-2,"",\n`);
  expect(await out('t', '--no-formula-guard', '--no-header', '--format', 'tsv')).toBe('1.10\t=A1\ttrue\n-2\t""\t\n');
  expect(await out('select column1 as a from t', '--format', 'json')).toBe('[\n{"a":1.10},\n{"a":-2}\n]\n');
  expect(await out('-q', `select E'[1,\\n2]'::json as j`, '--format', 'jsonl')).toBe('{"j":[1, 2]}\n');
  expect(await out('-q', 'table t limit 0', '--format', 'json')).toBe('[]\n');
  expect(await out('-q', 'select 1 as a limit 0', '--bom')).toBe('\ufeffa\n');
  expect(await varve(['export', file])).toMatchObject({ status: 2 });
  expect((await varve(['export', file, '-q', 'delete from t returning *'])).err).toContain('25006');
  expect((await varve(['export', file, 'select null'])).err).toContain('--keep-blank-rows');
});

test('the past is exported, and a file is written whole or not at all', async () => {
  const [file, out] = [scratchPath(), scratchPath('t.jsonl')];
  await using store = await open(file);
  await store.execute('create table t as select 1 as a');
  const at = `${store.snapshot().position}`;
  await store.execute('update t set a = 0');
  await varve(['export', file, 't', '--at', at, '-o', out]);
  expect((await varve(['export', file, 't', '-o', out])).err).toContain('--force');
  expect((await varve(['export', file, 'select 1 / a from t', '-o', out, '--force'])).err).toContain('22012');
  expect((await varve(['dump', file, '-o', file, '--force'])).err).toContain('is the database');
  expect(readFileSync(out, 'utf8')).toBe('{"a":1}\n');
  expect((await varve(['dump', file, '--at', at])).out).toContain("('1')");
});

test.each(['', '--no-formula-guard', '--format tsv', '--format json'])('any text comes back: %s', async (flags) => {
  const unit = fc.constantFrom(...`''=+-@",;|\t\r\n \\.aé😀`);
  const texts = fc.sample(fc.option(fc.string({ unit, maxLength: 5 })), { seed: 9, numRuns: 1000 });
  const file = await databaseOf('create table t (n int, "=v" text)');
  {
    await using store = await open(file);
    await store.execute('insert into t select n, v from unnest($1::text[]) with ordinality as u (v, n)', [texts]);
  }
  const { out } = await varve(['export', file, 't', ...flags.split(' ').filter(Boolean)]);
  expect(await varve(['import', file, 'copy'], { stdin: out })).toMatchObject({ status: 0 });
  expect((await textOf(file, 'select "=v" from copy order by n'))[0].flat()).toEqual(texts);
  if (flags === '') expect(out).not.toMatch(/^\d+,"?\s*[=+\-@]/m);
});

test.each(['csv', 'json'])('every type comes back from %s', async (format) => {
  const file = await databaseOf(`${shopScript}; create table t (like "Back Office"."order")`);
  const { out } = await varve(['export', file, '"Back Office".order', '--format', format]);
  expect(await varve(['import', file, 't'], { stdin: out })).toMatchObject({ status: 0 });
  const [copy, original] = await textOf(file, 'table t', 'table "Back Office"."order"');
  expect(copy).toEqual(original);
});

test('a dump loads into Varve and PostgreSQL to the same data, rules and sequences', async () => {
  const file = await databaseOf(`${shopScript}; alter role clerk password 'secret'`);
  const { out, err } = await varve(['dump', file]);
  expect(out).not.toMatch(/SCRAM|secret/);
  expect(err).toContain('passwords are not in the dump');
  const asCopy = (await varve(['dump', file, '--copy'])).out;
  const expected = await textOf(file, ...shopFacts);
  for (const stdin of [out, asCopy, asCopy.replace(/\n(?=[^$]*$)/g, '\r\n')]) {
    const loaded = scratchPath();
    expect(await varve(['sql', loaded], { stdin })).toMatchObject({ status: 0, err: '' });
    expect((await varve(['dump', loaded])).out.split('\n').sort()).toEqual(out.split('\n').sort());
    expect(await textOf(loaded, ...shopFacts)).toEqual(expected);
  }
  const postgres = new PGlite();
  await postgres.exec(`set timezone = 'UTC'; ${out}; set search_path = public`);
  const found = [];
  for (const query of shopFacts) found.push((await postgres.query(query, [], { rowMode: 'array' })).rows);
  await postgres.close();
  expect(found).toEqual(expected);
});

test("pg_dump's dump of the same script loads to the same data", async () => {
  const file = scratchPath();
  const dump = fileURLToPath(new URL('fixtures/shop.pg-dump.sql', import.meta.url));
  expect(await varve(['sql', file, '-c', 'create role clerk', '-f', dump])).toMatchObject({ status: 0 });
  expect(await textOf(file, ...shopFacts)).toEqual(await textOf(await databaseOf(shopScript), ...shopFacts));
});

test('a dump asks for pg_trgm if an index needs it', async () => {
  const { out } = await varve([
    'dump',
    await databaseOf('create table t (a text); create index on t using gin (a gin_trgm_ops)'),
  ]);
  expect(out.match(/CREATE EXTENSION.*/g)).toEqual(['CREATE EXTENSION IF NOT EXISTS pg_trgm WITH SCHEMA public;']);
  expect(await varve(['sql', scratchPath()], { stdin: out })).toMatchObject({ status: 0 });
});

test('a dump asks for the extension of a function that is built in here', async () => {
  const file = await databaseOf('create table t (a uuid default uuid_generate_v4(), b uuid default gen_random_uuid())');
  const { out } = await varve(['dump', file]);
  expect(out.match(/CREATE EXTENSION.*/g)).toEqual(['CREATE EXTENSION IF NOT EXISTS "uuid-ossp" WITH SCHEMA public;']);
  expect(await varve(['sql', scratchPath()], { stdin: out })).toMatchObject({ status: 0 });
});

test('a dump can leave out rows and roles', async () => {
  const { out } = await varve(['dump', await databaseOf(shopScript), '--schema-only', '--no-roles']);
  expect(out).toContain('CREATE TRIGGER');
  expect(out).not.toMatch(/INSERT INTO|setval|clerk/);
});
