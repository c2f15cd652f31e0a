/** `varve/admin` as a program uses it. The tests of the commands cover the details of each operation. */

import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { dirname } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import * as admin from '../../src/admin/index.ts';
import { guardHeap } from '../../src/common/meter.ts';
import { open, VarveError } from '../../src/index.ts';
import { varve } from '../support/command.ts';
import { flipBit, logOf, noon } from '../support/logs.ts';

const { backup, compact, digest, dump, salvage, verify } = admin;

const sample = () =>
  logOf(
    'create table t (n int primary key); create role clerk; grant select on t to clerk',
    'insert into t values (1), (2)',
    'delete from t where n = 1',
    'insert into t values (3)',
  );

async function textOf(chunks) {
  let text = '';
  for await (const chunk of chunks) text += chunk;
  return text;
}

async function rowsIn(file) {
  await using store = await open(file, { readOnly: true });
  return store.snapshot().query('table t');
}

test('it exports six functions', () => {
  expect(Object.keys(admin).sort()).toEqual(['backup', 'compact', 'digest', 'dump', 'salvage', 'verify']);
});

test('backup and digest take a position, a Date or text', async () => {
  const { file, out, positions } = await sample();
  const prefix = fs.readFileSync(file).subarray(0, positions[1]);
  const sha256 = createHash('sha256').update(prefix).digest('hex');
  for (const at of [positions[1], new Date(noon + 60_000), `${positions[1]}`, '2026-03-01 12:01:30']) {
    expect(await backup(file, out, { at, force: true })).toEqual({ position: positions[1] });
    expect(fs.readFileSync(out)).toEqual(prefix);
    expect(await digest(file, { at })).toBe(`${positions[1]}:${sha256}`);
  }
  await expect(backup(file, out)).rejects.toMatchObject({ code: '58P02', hint: 'Add force: true to replace it.' });
});

test('verify gives its findings, and does not throw them', async () => {
  const { file, positions } = await sample();
  const options = { digest: await digest(file) };
  expect(await verify(file, options)).toEqual({
    ok: true,
    position: positions[3],
    commits: 4,
    records: expect.any(Number),
    checked: { tables: 1, rows: 2, indexes: 1 },
    problems: [],
    problemCount: 0,
  });
  flipBit(file, positions[1] + 20);
  expect(await verify(file, options)).toMatchObject({
    ok: false,
    checked: null,
    problems: [{ message: expect.stringContaining('digested') }, { message: expect.stringContaining('corrupt') }],
    problemCount: 2,
  });
});

test('salvage copies the commits before the damage, which backup refuses to pass', async () => {
  const { file, out, positions } = await sample();
  flipBit(file, positions[1] + 20);
  await expect(backup(file, out)).rejects.toMatchObject({ code: 'XX001' });
  expect(await salvage(file, out)).toEqual({
    position: positions[1],
    commits: 2,
    omitted: {
      bytes: positions[3] - positions[1],
      intactCommits: 1,
      descriptions: [expect.stringContaining('corrupt'), expect.stringContaining('1 intact commit')],
    },
  });
  expect(await rowsIn(out)).toEqual([{ n: 1 }, { n: 2 }]);
});

test('compact says whether a writer has made its result outdated', async () => {
  const { file, out, positions } = await sample();
  await using store = await open(file, { durability: 'relaxed' });
  expect(await compact(file, out)).toEqual({
    position: positions[3],
    tables: 1,
    rows: 2,
    bytesBefore: positions[3],
    bytesAfter: fs.statSync(out).size,
    outdated: false,
  });
  const compacting = compact(file, out, { force: true });
  // It has read the log once it writes.
  while (!fs.readdirSync(dirname(out)).some((name) => name.includes('.partial-'))) await nextTurn();
  await store.execute('insert into t values (4)');
  expect(await compacting).toMatchObject({ position: positions[3], outdated: true });
  expect(await rowsIn(out)).toEqual([{ n: 2 }, { n: 3 }]);
});

test.each([
  [undefined, [], /GRANT/, /COPY/],
  [{ copy: true }, ['--copy'], /COPY/, /INSERT INTO/],
  [{ schemaOnly: true }, ['--schema-only'], /CREATE TABLE/, /INSERT INTO/],
  [{ roles: false }, ['--no-roles'], /INSERT INTO/, /clerk/],
  [{ at: new Date(noon + 60_000) }, ['--at', '2026-03-01 12:01'], /\('1'\)/, /\('3'\)/],
])('dump with %j gives what the command prints', async (options, args, present, absent) => {
  const { file } = await sample();
  const text = await textOf(dump(file, options));
  expect(text).toBe((await varve(['dump', file, ...args])).out);
  expect(text).toMatch(present);
  expect(text).not.toMatch(absent);
});

test("a program's own writer keeps its lock through every operation", async () => {
  const { file, out } = await sample();
  await using store = await open(file);
  await store.execute('insert into t values (4)');
  await backup(file, out);
  await compact(file, out, { force: true });
  await salvage(file, out, { force: true });
  expect(await verify(out, { digest: await digest(file) })).toMatchObject({ ok: true, commits: 5 });
  expect(await verify(file)).toMatchObject({ ok: true });
  expect(await textOf(dump(file))).toContain("('4')");
  await expect(backup(out, file, { force: true })).rejects.toMatchObject({ code: '55006' });

  // Without the writer's claim, only the system's lock on the file can refuse a second writer.
  fs.rmSync(`${file}.lock`, { recursive: true });
  await expect(open(file)).rejects.toMatchObject({ code: '55006' });
  await store.execute('insert into t values (5)');
  expect(await rowsIn(file)).toHaveLength(4);
});

test('the event loop turns during long work, and a dump is of one state', async () => {
  const inserts = [1, 2, 3, 4].map((n) => `insert into t values (${n}, repeat('x', 1100000))`);
  const { file, out, positions } = await logOf('create table t (n int primary key, s text)', ...inserts);
  let turns = 0;
  let timer = setImmediate(function count() {
    turns++;
    timer = setImmediate(count);
  });
  onTestFinished(() => clearImmediate(timer));
  const operations = [
    // With this point, only the check of the frames is long.
    () => digest(file, { at: positions[0] }),
    () => verify(file),
    () => textOf(dump(file)),
    () => backup(file, out),
  ];
  for (const operation of operations) {
    turns = 0;
    await operation();
    expect(turns).toBeGreaterThanOrEqual(3);
  }

  await using store = await open(file, { durability: 'relaxed' });
  let text = '';
  for await (const chunk of dump(file)) {
    await store.execute('delete from t');
    text += chunk;
  }
  expect(text.match(/INSERT INTO/g)).toHaveLength(4);
});

test('a full heap is an error, and is not taken for damage', async () => {
  const inserts = await logOf('create table t (s text)', "insert into t values (repeat('x', 2000000))");
  const check = await logOf(
    "create table t (n int check (md5(repeat('x', n)) <> ''))",
    'insert into t values (2000000)',
  );
  const previous = guardHeap(() => {
    throw new VarveError('53200', 'out of memory');
  });
  onTestFinished(() => void guardHeap(previous));
  await expect(salvage(inserts.file, inserts.out)).rejects.toMatchObject({ code: '53200' });
  await expect(verify(check.file)).rejects.toMatchObject({ code: '53200' });
});

test.each([
  [() => backup('a.db'), 'argument "out" of backup must be the path of a file'],
  [() => compact('a.db', { force: true }), 'argument "out" of compact must be the path of a file'],
  [() => verify(''), 'argument "file" of verify must be the path of a file'],
  [() => digest('a\0.db'), 'argument "file" of digest must be the path of a file'],
  [() => salvage('a.db', 'b.db', { at: 1 }), 'salvage has no option "at"'],
  [() => textOf(dump('a.db', { schemaonly: true })), 'dump has no option "schemaonly"'],
  [() => digest('a.db', null), 'the options must be an object'],
  [() => backup('a.db', 'b.db', { force: 'no' }), 'option force must be a boolean'],
  [() => backup('a.db', 'b.db', { at: 1.5 }), 'option at must be a position'],
  [() => digest('a.db', { at: new Date(Number.NaN) }), 'option at must be a position'],
  [() => verify('a.db', { digest: 'abc' }), 'option digest must be POSITION:SHA256'],
])('a bad argument is refused before any file is opened: %#', async (call, message) => {
  const error = await call().catch((thrown) => thrown);
  expect(error).toBeInstanceOf(VarveError);
  expect(error).toMatchObject({ code: '22023', message: expect.stringContaining(message) });
});
