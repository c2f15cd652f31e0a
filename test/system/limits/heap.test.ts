import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { open } from '../../../src/index.ts';
import { scratchPath } from '../../support/command.ts';
import { runtimes } from '../runtimes/binaries.ts';
import { bundled, runChild } from './child.ts';

const program = bundled('statements');
const series = 'generate_series(1, 1000000000) n';
const listOf = (length, item) => Array.from({ length }, (_, i) => item(i)).join(', ');

async function codesOf(command, flags, task) {
  const { lines, death } = await runChild(command, [...flags, program], JSON.stringify(task));
  return death ? [...lines, death] : lines;
}

describe.each(runtimes.filter(({ name }) => name.startsWith('Node')))('$name', ({ command }) => {
  const statements = [
    'CREATE TABLE t (id int PRIMARY KEY, note text)',
    `INSERT INTO t SELECT n, repeat('x', 200) || n FROM ${series}`,
    `SELECT upper(repeat('x', 90000) || n) FROM ${series}`,
    // Some tens of megabytes, which a guard that underrated the limit would refuse.
    "INSERT INTO t SELECT n, repeat('x', 200) || n FROM generate_series(1, 60000) n",
  ];

  test.each([
    ['--max-old-space-size', ['--max-old-space-size=128'], undefined],
    ['--max-heap-size', ['--max-heap-size=140'], undefined],
    ['a Worker', [], { maxOldGenerationSizeMb: 128 }],
    ['a Worker with a small young generation', [], { maxOldGenerationSizeMb: 128, maxYoungGenerationSizeMb: 12 }],
  ])('gives 53200 at the limit of %s, and goes on', async (_, flags, resourceLimits) => {
    expect(await codesOf(command, flags, { statements, resourceLimits })).toEqual(['ok', '53200', '53200', 'ok']);
  });
});

test.each([
  ['wide results', `SELECT ${listOf(1500, (i) => `n + ${i} AS c${i}`)} FROM ${series}`],
  ['wide rows', `CREATE TABLE t (${listOf(1500, (i) => `c${i} int`)}); INSERT INTO t (c0) SELECT n FROM ${series}`],
  ['many aggregates', `SELECT ${listOf(500, (i) => `sum(n + ${i})`)} FROM ${series} GROUP BY n`],
  ['a hash table', `SELECT count(DISTINCT n) FROM ${series}`],
  ['a long INSERT', `CREATE TABLE t (a int, b text); INSERT INTO t VALUES ${listOf(1e6, (i) => `(${i}, 'abc')`)}`],
  ['large results', `SELECT repeat('€', 5000000) || n FROM ${series}`],
  ['large sort keys', "SELECT n FROM generate_series(1, 100) n ORDER BY repeat('€', 5000000) || n"],
  ['large rows', "CREATE TABLE t AS SELECT repeat('€', 5000000) || n AS a FROM generate_series(1, 100) n"],
  ['a text that doubles', "DO $$ DECLARE s text := '€'; BEGIN LOOP s := s || s; PERFORM s < 'y'; END LOOP; END $$"],
  ['a long message', "DO $$ BEGIN RAISE EXCEPTION '%', repeat('€', 200000000); END $$"],
  [
    'the rows of a routine',
    `CREATE FUNCTION f() RETURNS SETOF int LANGUAGE sql AS 'SELECT n FROM ${series}'; SELECT count(*) FROM f()`,
  ],
])('%s cannot end the process', async (_, sql) => {
  const statements = [sql, 'SELECT 1'];
  expect(await codesOf(process.execPath, ['--max-old-space-size=128'], { statements })).toEqual(['53200', 'ok']);
});

test('a program that keeps trying on a heap that stays full is refused each time', async () => {
  const fill = 'data:text/javascript,globalThis.kept = Array.from({ length: 2700 }, () => new Array(10000).fill(0))';
  const statements = new Array(12).fill("SELECT length(repeat('x', 5000000))");
  const codes = await codesOf(process.execPath, ['--max-old-space-size=256', `--import=${fill}`], { statements });
  expect(codes).toEqual(statements.map(() => '53200'));
});

test('a file whose index cannot be built in the heap opens, with or without its side files', async () => {
  const path = scratchPath();
  const store = await open(path);
  await store.execute('CREATE TABLE t (a int); INSERT INTO t SELECT -n FROM generate_series(1, 700000) n');
  await store.execute('CREATE INDEX ON t (a)');
  await store.close();
  const task = { path, statements: ['SELECT 1 / count(*) FROM t WHERE a = -7'] };
  const opened = () => codesOf(process.execPath, ['--max-old-space-size=112'], task);
  expect(await opened()).toEqual(['ok']);
  rmSync(`${path}.cache`, { recursive: true });
  expect(await opened()).toEqual(['ok']);
});
