import fs from 'node:fs';
import { dirname } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../../src/index.ts';
import { startVarve, varve } from '../../support/command.ts';
import { appendCommits, flipBit, logOf } from '../../support/logs.ts';

const sample = () =>
  logOf('create table t (n int)', 'insert into t values (1)', 'insert into t values (2)', [
    'bob',
    'insert into t values (3)',
  ]);

const writers = {
  backup: (file, out) => ['backup', file, out],
  compact: (file, out) => ['compact', file, out],
  salvage: (file, out) => ['salvage', file, out],
  report: (file, out) => ['report', file, '-o', out],
};

test.each(Object.entries(writers))('%s replaces a file only when told to, and never its input', async (_, argsFor) => {
  const { file, out } = await sample();
  const bytes = fs.readFileSync(file);
  const refusal = async (target, ...more) => {
    const { status, err } = await varve([...argsFor(file, target), ...more]);
    expect(status).toBe(1);
    return err;
  };
  fs.chmodSync(file, 0o600);
  fs.writeFileSync(out, 'mine');
  expect(await refusal(out)).toMatch(/58P02.*--force/s);
  expect(fs.readFileSync(out, 'utf8')).toBe('mine');
  fs.symlinkSync(file, `${file}.soft`);
  fs.linkSync(file, `${file}.hard`);
  for (const alias of [file, `${file}.soft`, `${file}.hard`])
    expect(await refusal(alias, '--force')).toContain('being read');
  expect(await refusal(dirname(file), '--force')).toContain('not a regular file');
  expect(await refusal(`${file}.none/out`)).toContain('58P01');

  expect(await varve([...argsFor(file, out), '--force'])).toMatchObject({ status: 0, err: '' });
  expect(fs.statSync(out).size).toBeGreaterThan(100);
  expect(fs.statSync(out).mode & 0o777).toBe(0o600);
  expect(fs.readFileSync(file)).toEqual(bytes);
  expect(fs.readdirSync(dirname(file)).sort()).toEqual(['test.db', 'test.db.hard', 'test.db.out', 'test.db.soft']);
});

test('a link that leads nowhere is replaced only when told to', async () => {
  const { file, out } = await sample();
  fs.symlinkSync(`${file}.none`, out);
  expect((await varve(['backup', file, out])).err).toContain('58P02');
  await varve(['backup', file, out, '--force']);
  expect(fs.readFileSync(out)).toEqual(fs.readFileSync(file));
});

test('a database that is open for writing is not replaced', async () => {
  const { file, out } = await sample();
  const store = await open(out);
  expect((await varve(['backup', file, out, '--force'])).err).toContain('55006');
  await store.execute('create table mine ()');
  await store.close();
  expect((await varve(['log', out])).out).toContain('create table mine');
});

test('Ctrl-C or a failing disk leaves no part of a file', async () => {
  const { file, out } = await sample();
  const running = startVarve(['backup', file, out]);
  running.interrupt();
  expect(await running.ended).toMatchObject({ status: 1, err: expect.stringContaining('57014') });

  const handle = await fs.promises.open(file);
  const sync = vi.spyOn(Object.getPrototypeOf(handle), 'sync');
  onTestFinished(() => sync.mockRestore());
  await handle.close();
  sync.mockRejectedValueOnce(Object.assign(new Error('full'), { code: 'ENOSPC' }));
  expect(await varve(['backup', file, out])).toMatchObject({
    status: 1,
    err: expect.stringContaining('the disk is full'),
  });
  expect(fs.readdirSync(dirname(file))).toEqual(['test.db']);
});

test('a backup is a prefix of the log, also beside a writer and without its unfinished commit', async () => {
  const { file, out, positions } = await sample();
  const store = await open(file);
  await store.execute('insert into t values (4)');
  const bytes = fs.readFileSync(file);
  await varve(['backup', file, out, '--at', '2026-03-01T12:01:59Z']);
  expect(fs.readFileSync(out)).toEqual(bytes.subarray(0, positions[1]));
  fs.appendFileSync(file, 'half');
  expect(await varve(['backup', file, out, '--force'])).toMatchObject({
    status: 0,
    err: expect.stringContaining('WARNING'),
  });
  expect(fs.readFileSync(out)).toEqual(bytes);
  await store.close();
});

test('a corrupt log is not backed up or compacted, but its sound prefix is salvaged', async () => {
  const { file, out, positions } = await sample();
  flipBit(file, positions[1] + 20);
  for (const command of ['backup', 'compact'])
    expect((await varve([command, file, out])).err).toMatch(/XX001.*salvage/s);
  const { status, out: account } = await varve(['salvage', file, out]);
  expect([status, ...account.split('\n')]).toEqual([
    0,
    `Copied 2 commits, up to position ${positions[1]}, to "${out}".`,
    `Left out ${positions[3] - positions[1]} bytes:`,
    `  the ${positions[2] - positions[1]} bytes from position ${positions[1]} are corrupt, and the commits in them are lost`,
    `  the ${positions[3] - positions[2]} bytes from position ${positions[2]} hold 1 intact commit by bob (2026-03-01T12:03:00.000Z), 1 record of t`,
    expect.stringContaining(`--from ${positions[1] + 1}`),
    '',
  ]);
  expect((await varve(['sql', out, '--format', 'json', '-c', 'table t'])).out).toBe('[{"n":1}]\n');
  expect((await varve(['log', file, '--from', `${positions[1] + 1}`])).out).toMatch(
    /^commit \d+ \S* \S+ {2}bob\n.*\(n = 3\)\n\n$/,
  );
});

test('salvage stops before a sound frame that does not replay', async () => {
  const { file, out, positions } = await sample();
  expect((await varve(['salvage', file, out])).out).toContain('nothing was left out');
  await appendCommits(file, [[{ type: 'drop', id: 30000 }]]);
  expect((await varve(['salvage', file, out, '--force'])).out).toContain('cannot be read');
  expect(fs.statSync(out).size).toBe(positions[3]);
});

test('long work shows progress on a terminal, and takes it away', async () => {
  const { file, out } = await logOf(
    'create table t (s text)',
    ...Array(5).fill("insert into t values (repeat('x', 1000000))"),
  );
  const { err } = await varve(['backup', file, out], { terminal: true });
  expect(err.split('\r\x1b[K')).toEqual(
    expect.arrayContaining(['Checking 0%', expect.stringMatching(/^Copying [1-9]\d%$/)]),
  );
  expect(err.endsWith('\r\x1b[K')).toBe(true);
  expect((await varve(['backup', file, out, '--force'])).err).toBe('');
});
