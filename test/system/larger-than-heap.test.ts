/** The command on a table that takes several times its heap. Each step is a new process. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { scratchPath } from '../support/command.ts';

const rows = 200_000;
const filler = 'x'.repeat(600);

function varve(...args: string[]) {
  const flags = ['--max-old-space-size=96', '--import', 'tsx', 'src/cli/bin.ts'];
  const { status, stdout, stderr } = spawnSync(process.execPath, [...flags, ...args], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  return { status, out: stdout, err: stderr };
}

const ask = (path: string, sql: string) => varve('sql', path, '--format', 'csv', '-c', sql);
const answer = (...lines: unknown[]) => ({ status: 0, out: `${lines.join('\n')}\n`, err: '' });

function writeCsv(path: string, last = '') {
  const lines = Array.from({ length: rows }, (_, i) => `${(i * 7919) % rows},${i % 1000},${filler}${i}\n`);
  fs.writeFileSync(path, `id,n,note\n${lines.join('')}${last}`);
}

test('import, schema changes, queries, export, dump, verify, compact and a first open', { timeout: 900_000 }, () => {
  const path = scratchPath();
  const [csv, copy] = [`${path}.csv`, `${path}.new`];
  writeCsv(csv);
  expect(varve('import', path, 't', csv)).toMatchObject({ status: 0, err: expect.stringContaining('in parts') });
  const changes = 'alter table t add primary key (id); create index on t (n); alter table t add check (n < 1000)';
  expect(ask(path, changes).status).toBe(0);
  const queries = `select
    (select count(*) from (select note from t order by note offset 1) s) as sorted,
    (select count(*) from (select note from t group by note) s) as groups,
    (select count(*) from t a join t b using (note)) as pairs`;
  expect(ask(path, queries)).toEqual(answer('sorted,groups,pairs', [rows - 1, rows, rows]));
  expect(ask(path, `update t set note = note || 'y'`).err).toContain('53200');

  for (const [command, ...args] of [['export', 't'], ['dump']]) {
    const { status, out } = varve(command, path, ...args);
    expect([status, out.split(filler).length - 1]).toEqual([0, rows]);
  }
  expect(varve('verify', path).status).toBe(0);
  expect(varve('compact', path, copy).status).toBe(0);
  const sql = 'select count(*) from t where n = 7';
  expect(ask(copy, sql)).toEqual({ ...answer('count', rows / 1000), err: expect.stringContaining('there are none') });
  expect(ask(copy, sql)).toEqual(answer('count', rows / 1000));
});

test('an import in parts that fails drops a new table, and says what an old one keeps', { timeout: 900_000 }, () => {
  const path = scratchPath();
  const csv = `${path}.csv`;
  writeCsv(csv, '0,40000,again\n');
  expect(varve('import', path, 'fresh', csv, '--type', 'n=smallint').err).toMatch(/22003.*Nothing was imported/s);
  expect(ask(path, 'table fresh').err).toContain('42P01');
  ask(path, 'create table old (id int primary key, n int, note text)');
  const [, kept] = /23505.*The first ([\d,]+) rows had been committed/s.exec(varve('import', path, 'old', csv).err);
  expect(ask(path, 'select count(*) from old')).toEqual(answer('count', kept.replaceAll(',', '')));
});

test('an inverted index whose entries take more than the heap', { timeout: 900_000 }, () => {
  const path = scratchPath();
  const fill = (
    part: number,
  ) => `insert into t select i, array(select (i + 1009 * n) % 25000 from generate_series(1, 60) n)
    from generate_series(${500 * part + 1}, ${500 * (part + 1)}) i`;
  const parts = (from: number) => Array.from({ length: 25 }, (_, n) => fill(from + n));
  const script = [
    'create table t (id int primary key, tags int[])',
    ...parts(0),
    'create index on t using gin (tags)',
    ...parts(25),
  ];
  fs.writeFileSync(`${path}.sql`, script.join(';'));
  expect(varve('sql', path, '-f', `${path}.sql`)).toMatchObject({ status: 0, err: '' });
  const search = `select count(*) from t where tags && '{7,8}'`;
  expect(ask(path, search)).toEqual(answer('count', 120));
  expect(varve('verify', path).status).toBe(0);
  expect(varve('compact', path, `${path}.new`).status).toBe(0);
  expect(ask(`${path}.new`, search)).toEqual({ ...answer('count', 120), err: expect.any(String) });
});
