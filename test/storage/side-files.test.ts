import fs from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { backup, compact, verify } from '../../src/admin/index.ts';
import { version } from '../../src/common/version.ts';
import { open } from '../../src/index.ts';
import { NodeSideFolder } from '../../src/level1/stores/node-side-folder.ts';
import { Loading } from '../../src/level3/storage/loading.ts';
import { codeOf, column, scratchFile } from '../api/fixtures.ts';
import { jsonLines, varve } from '../support/command.ts';
import { answersOf, catchWarnings, fill, isOnDisk, openSmall, schema, sideBytesOf, sideFilesOf } from './fixtures.ts';

/** A closed database of 3,000 rows, with checkpoints along the way. */
async function stored(path = scratchFile()) {
  const store = await openSmall(path);
  await store.execute(schema);
  const positions = [];
  for (let i = 0; i < 6; i++) {
    await store.execute(`${fill(500 * i + 1, 500 * i + 500)}; checkpoint`);
    positions.push(store.snapshot().position);
  }
  const answers = answersOf(store.snapshot());
  await store.close();
  return { path, answers, positions };
}

async function framesReplayedBy(work: () => Promise<unknown>) {
  const take = vi.spyOn(Loading.prototype, 'take');
  await work();
  const count = take.mock.calls.length;
  take.mockRestore();
  return count;
}

function flipBit(file: string, offset: number) {
  const bytes = fs.readFileSync(file);
  bytes[offset] ^= 4;
  fs.writeFileSync(file, bytes);
}

const largestSideFile = (path: string) =>
  sideFilesOf(path).sort((a, b) => fs.statSync(b).size - fs.statSync(a).size)[0];

describe('checkpoints', () => {
  it('are trusted by the version in package.json', () => {
    expect(version).toBe(JSON.parse(fs.readFileSync('package.json', 'utf8')).version);
  });

  it('are not written for a small database', async () => {
    const path = scratchFile();
    const store = await open(path);
    await store.execute(`${schema}; ${fill(1, 3000)}`);
    await store.close();
    expect(fs.readdirSync(dirname(path))).toEqual(['test.db']);
  });

  it('are written for a large one without being asked for, and spare the next open its replay', async () => {
    const path = scratchFile();
    const store = await open(path);
    await store.execute(`create table t (n int, s text)`);
    for (let i = 0; i < 5; i++) await store.execute(`insert into t values (${i}, repeat('x', 1000000))`);
    await store.close();
    expect(await framesReplayedBy(async () => (await open(path)).close())).toBe(0);
    expect(column((await openSmall(path)).snapshot(), 'select sum(n + length(s)) from t')).toEqual([5_000_010]);
  });

  it('hold up a large commit only if it finds one under way', async () => {
    const store = await openSmall(scratchFile(), { cacheMB: 1000 });
    await store.execute('create table t (s text)');
    let turns = 0;
    let timer = setImmediate(function count() {
      turns++;
      timer = setImmediate(count);
    });
    onTestFinished(() => clearImmediate(timer));
    const turnsOfCommit = async () => {
      turns = 0;
      await store.execute("insert into t select repeat('x', 500) from generate_series(1, 100000)");
      return turns;
    };
    expect(await turnsOfCommit()).toBeLessThanOrEqual(1);
    expect(await turnsOfCommit()).toBeGreaterThan(2);
  });

  it('leave only the later commits to replay', async () => {
    const { path } = await stored();
    const writer = await open(path);
    await writer.execute('delete from sale where n = 3');
    const answers = answersOf(writer.snapshot());
    await writer.close();
    expect(
      await framesReplayedBy(async () => expect(answersOf((await openSmall(path)).snapshot())).toEqual(answers)),
    ).toBe(1);
  });

  it.each([0.05, 100])(
    'save a new index, so that opening does not build it again (cache of %s MB)',
    async (cacheMB) => {
      const { path, answers } = await stored();
      const store = await openSmall(path, { cacheMB });
      for (let i = 0; i < 3; i++) expect(answersOf(store.snapshot())).toEqual(answers);
      await store.execute('create index on sale (note)');
      await store.close();
      expect(await framesReplayedBy(() => openSmall(path))).toBe(0);
    },
  );

  it('let a table that fits come back into memory once it is read', async () => {
    const { path, answers } = await stored();
    const store = await openSmall(path, { cacheMB: 100 });
    expect(isOnDisk(store.snapshot())).toBe(true);
    for (let i = 0; i < 3; i++) expect(answersOf(store.snapshot())).toEqual(answers);
    expect(isOnDisk(store.snapshot())).toBe(false);
  });

  it('give their space back', async () => {
    const path = scratchFile();
    const store = await openSmall(path);
    await store.execute(
      `create table t (n int primary key, s text); insert into t select generate_series(1, 500), repeat('x', 10000); checkpoint`,
    );
    const first = sideBytesOf(path);
    for (let i = 0; i < 6; i++) await store.execute(`update t set s = repeat('${i}', 10000); checkpoint`);
    expect(sideBytesOf(path)).toBeLessThan(2.5 * first);
    await store.execute('drop table t; checkpoint');
    expect(sideBytesOf(path)).toBeLessThan(1.1 * first);
  });

  it('have the permissions of the log', async () => {
    const path = scratchFile();
    await (await open(path)).close();
    fs.chmodSync(path, 0o640);
    await stored(path);
    expect(fs.statSync(`${path}.cache`).mode & 0o777).toBe(0o750);
    for (const file of sideFilesOf(path)) expect(fs.statSync(file).mode & 0o777).toBe(0o640);
  });

  it('are for a superuser to ask for, where the call can wait', async () => {
    const store = await openSmall(scratchFile());
    const session = store.session();
    await session.execute('create role guest; begin');
    expect((await session.execute('checkpoint')).command).toBe('CHECKPOINT');
    await session.execute('commit; set role guest');
    expect(await codeOf(session.execute('checkpoint'))).toBe('42501');
    expect(await codeOf(() => store.snapshot().query('checkpoint'))).toBe('0A000');
    expect((await (await open()).execute('checkpoint')).command).toBe('CHECKPOINT');
  });

  it.each([0, -1, Number.NaN, Infinity, '5'])('refuse a cache of %s MB', async (cacheMB) => {
    expect(await codeOf(open(scratchFile(), { cacheMB }))).toBe('22023');
  });
});

describe('a database on stored data', () => {
  it('answers after its segments have been merged away, its store closed and its files deleted', async () => {
    const { path, answers } = await stored();
    const store = await openSmall(path);
    const old = store.snapshot();
    const rows = old.iterate('select note from sale');
    rows.next();
    for (let i = 0; i < 8; i++) await store.execute(`update sale set note = 'round ${i}'; checkpoint`);
    await store.close();
    fs.rmSync(`${path}.cache`, { recursive: true });
    fs.rmSync(path);
    expect(answersOf(old)).toEqual(answers);
    expect([...rows].filter(({ note }) => note.startsWith('note'))).toHaveLength(2999);
  });

  it('goes back in time, compares, forks and tells the history of a key, after reopening', async () => {
    const { path, positions } = await stored();
    const writer = await openSmall(path);
    await writer.execute(`update sale set note = 'changed' where id = md5('7')::uuid; checkpoint`);
    await writer.execute(`delete from sale where id = md5('7')::uuid; checkpoint`);
    await writer.close();
    const store = await openSmall(path);
    const past = await store.at(positions[2]);
    expect(column(past, 'select count(*) from sale')).toEqual([1500]);
    expect([...past.diff(store.snapshot())]).toHaveLength(1501);
    const notes = `select note from sale for system_time all where id = md5('7')::uuid`;
    expect(column(store.snapshot(), notes)).toEqual(['note 7', 'changed']);
    const fork = past.fork();
    await fork.execute('delete from sale where n > 0');
    expect(column(fork.snapshot(), 'select count(*) from sale')).toEqual([15]);
    expect(isOnDisk(past)).toBe(true);
  });

  it('is followed by a reader, which changes no file', async () => {
    const { path } = await stored();
    const [writer, follower] = [await openSmall(path, { cacheMB: 100 }), await openSmall(path, { readOnly: true })];
    const before = sideFilesOf(path);
    for (let i = 0; i < 5; i++) {
      await writer.execute(fill(4000 + 200 * i, 4199 + 200 * i));
      expect(answersOf(await follower.at(writer.snapshot().position))).toEqual(answersOf(writer.snapshot()));
    }
    await follower.execute('checkpoint');
    await follower.close();
    expect(sideFilesOf(path)).toEqual(before);
  });

  it('is written by several processes, of which one keeps the side files at a time', async () => {
    const warnings = catchWarnings();
    const { path } = await stored();
    const stores = [await openSmall(path, { shared: true }), await openSmall(path, { shared: true })];
    for (let i = 0; i < 10; i++) await stores[i % 2].execute(`${fill(4000 + 200 * i, 4199 + 200 * i)}; checkpoint`);
    await stores[0].close();
    await stores[1].execute('delete from sale where n = 5; checkpoint');
    const answers = answersOf(stores[1].snapshot());
    await stores[1].close();
    expect(
      await framesReplayedBy(async () => expect(answersOf((await openSmall(path)).snapshot())).toEqual(answers)),
    ).toBe(0);
    expect(warnings).toEqual([]);
  });
});

describe('side files that cannot be used', () => {
  const faults: Record<string, (path: string) => unknown> = {
    'a missing segment': (path) => fs.rmSync(largestSideFile(path)),
    'a torn segment': (path) => fs.truncateSync(largestSideFile(path), 5000),
    'a damaged block': (path) => flipBit(largestSideFile(path), 5000),
    'an empty manifest': (path) => fs.truncateSync(`${path}.cache/manifest`),
    'a folder for a segment': (path) => {
      const file = largestSideFile(path);
      fs.rmSync(file);
      fs.mkdirSync(file);
    },
    'those of another database': async (path) => {
      fs.rmSync(`${path}.cache`, { recursive: true });
      fs.renameSync(`${(await stored()).path}.cache`, `${path}.cache`);
    },
  };

  it.each(Object.keys(faults))('are rebuilt, with a warning: %s', async (name) => {
    const { path, answers } = await stored();
    await faults[name](path);
    const warnings = catchWarnings();
    for (const readOnly of [true, false]) {
      const store = await openSmall(path, { readOnly });
      expect(answersOf(store.snapshot())).toEqual(answers);
      await store.close();
      expect(warnings.splice(0)[0]).toMatch(/side files .* cannot be used/);
    }
    expect(
      await framesReplayedBy(async () => expect(answersOf((await openSmall(path)).snapshot())).toEqual(answers)),
    ).toBe(0);
    expect(warnings).toEqual([]);
  });

  it('include those of a log that has been put back, or has gone another way', async () => {
    const { path, positions } = await stored();
    const kept = `${path}.kept`;
    fs.cpSync(`${path}.cache`, kept, { recursive: true });
    fs.truncateSync(path, positions[4]);
    const warnings = catchWarnings();
    const store = await openSmall(path);
    expect(column(store.snapshot(), 'select count(*) from sale')).toEqual([2500]);
    await store.execute(fill(7001, 7600));
    await store.close();
    fs.rmSync(`${path}.cache`, { recursive: true });
    fs.renameSync(kept, `${path}.cache`);
    expect(column((await openSmall(path)).snapshot(), 'select count(*) from sale')).toEqual([3100]);
    expect(warnings).toEqual(Array(2).fill(expect.stringContaining('commits that the log does not')));
  });

  it('are kept if the log is damaged too, and go on giving the rows that they can', async () => {
    const { path, positions, answers } = await stored();
    const before = sideFilesOf(path);
    flipBit(path, positions[0] - 100);
    flipBit(largestSideFile(path), 5000);
    const warnings = catchWarnings();
    const store = await openSmall(path);
    for (let i = 0; i < 2; i++) expect(await codeOf(() => answersOf(store.snapshot()))).toBe('XX001');
    expect(store.snapshot().query(`select * from sale where id = md5('7')::uuid`)).toEqual(answers[2]);
    await store.close();
    expect([sideFilesOf(path), warnings.length]).toEqual([before, 1]);
  });

  it('may be deleted under a running store, which writes them again', async () => {
    const { path, answers } = await stored();
    const store = await openSmall(path);
    fs.rmSync(`${path}.cache`, { recursive: true });
    expect(answersOf(store.snapshot())).toEqual(answers);
    await store.execute('checkpoint');
    await store.close();
    expect(await framesReplayedBy(() => openSmall(path))).toBe(0);
  });

  it.each(['folder', 'disk'])('cost no commit if the %s refuses them', async (what) => {
    const path = scratchFile();
    const warnings = catchWarnings();
    const full = vi.spyOn(NodeSideFolder.prototype, 'hasRoom').mockReturnValue(what !== 'disk');
    if (what === 'folder') fs.writeFileSync(`${path}.cache`, 'in the way');
    const store = await openSmall(path);
    await store.execute(schema);
    for (let i = 0; i < 6; i++) await store.execute(fill(500 * i + 1, 500 * i + 500));
    expect(await codeOf(store.execute('checkpoint'))).toBe(what === 'disk' ? '53100' : '58P01');
    await store.close();
    full.mockRestore();
    expect(warnings).toEqual([expect.stringContaining('no checkpoint was saved')]);
    expect(answersOf((await openSmall(path)).snapshot())).toEqual((await stored()).answers);
  });
});

describe('the commands', () => {
  it('leave no erased byte in a side file after compact', async () => {
    const { path } = await stored();
    const { path: out } = await stored();
    const store = await openSmall(path);
    await store.execute(`delete from sale where note = 'note 1234'; checkpoint`);
    await store.close();
    await compact(path, out, { force: true });
    for (const each of [path, out]) expect(fs.readdirSync(dirname(each))).toEqual(['test.db']);
    expect(column((await openSmall(out)).snapshot(), 'select count(*) from sale')).toEqual([2999]);
  });

  it('list the newest commits without reading the first, whose damage verify and backup still find', async () => {
    const { path, positions, answers } = await stored();
    const listings = [
      ['-n', '2'],
      ['--from', String(positions[3])],
      ['-n', '1', '--to', String(positions[4])],
    ];
    const list = () => Promise.all(listings.map((options) => varve(['log', path, '--json', ...options])));
    fs.renameSync(`${path}.cache`, `${path}.away`);
    const expected = await list();
    expect(expected.map(({ out }) => jsonLines(out).length)).toEqual([2, 3, 1]);
    fs.renameSync(`${path}.away`, `${path}.cache`);
    flipBit(path, positions[0] - 100);
    expect(await list()).toEqual(expected);
    const store = await openSmall(path);
    expect(answersOf(store.snapshot())).toEqual(answers);
    expect(await codeOf(() => store.snapshot().query('select count(*) from sale for system_time all'))).toBe('XX001');
    expect((await verify(path)).ok).toBe(false);
    expect(await codeOf(backup(path, scratchFile()))).toBe('XX001');
  });

  it('show a terminal the progress of an open that has to replay, and of no other', async () => {
    const path = scratchFile();
    const store = await open(path);
    await store.execute('create table t (s text)');
    for (let i = 0; i < 5; i++) await store.execute(`insert into t values (repeat('x', 1000000))`);
    await store.close();
    fs.rmSync(`${path}.cache`, { recursive: true });
    const shown = async () => (await varve(['sql', path, '-c', 'select count(*) from t'], { terminal: true })).err;
    expect(await shown()).toMatch(/Loading \d+%/);
    expect(await shown()).toBe('');
  });

  it('read a point before the last checkpoint', async () => {
    const { path, positions } = await stored();
    const args = ['sql', path, '--at', String(positions[1]), '--format', 'csv', '-c', 'select count(*) from sale'];
    expect(await varve(args)).toEqual({ status: 0, out: 'count\n1000\n', err: '' });
  });
});
