import fc from 'fast-check';
import { expect, test } from 'vitest';
import { VarveError } from '../../src/common/errors.ts';
import { FileStore } from '../../src/level1/stores/file-store.ts';
import { FollowerStore } from '../../src/level1/stores/follower-store.ts';
import { faults, SimulatedDisk } from '../support/simulated-disk.ts';
import { commit, failureOf, openLog, textOf } from './text-commits.ts';

const write = (disk, options?) => openLog(FileStore.open(disk, 'db', options));
const settle = () => new Promise(setImmediate);

/** One run of a program: it opens the log, acts, meets a fault at some step, and ends in some way. */
const life = fc.record({
  durability: fc.constantFrom('full', 'relaxed'),
  flushMs: fc.constantFrom(0, 20),
  actions: fc.array(fc.oneof(fc.array(fc.nat(150), { maxLength: 3 }), fc.constantFrom('follow', 'tick'))),
  fault: fc.constantFrom(...faults),
  step: fc.nat(30),
  ending: fc.constantFrom('close', 'kill', 'power-cut'),
});

/** `written` is what the log may hold, and `promised` is what it must. */
function checkOpened(model, seen) {
  expect(seen.slice(0, model.promised.length)).toEqual(model.promised);
  expect(seen).toEqual(model.written.slice(0, seen.length));
  model.promised = [...seen];
}

async function act(disk, model, { durability, actions, ending }) {
  const { log, seen } = await write(disk, { durability });
  checkOpened(model, seen);
  model.written = [...seen];
  for (const action of actions) {
    if (action === 'tick') {
      disk.advance(1000);
    } else if (action === 'follow') {
      const follower = await openLog(FollowerStore.open(disk, 'db'));
      await follower.log.close();
      checkOpened(model, follower.seen);
    } else {
      const texts = action.map((length) => `${model.serial++}`.padEnd(length, '.'));
      model.written.push(...texts);
      expect(await commit(log, ...texts)).toBe(true);
      if (durability === 'full') expect(log.durable).toBe(log.position);
    }
    const durable = [...log.frames(undefined, log.durable)].map(textOf);
    if (durable.length > model.promised.length) model.promised = durable;
  }
  if (ending !== 'close') return;
  await log.close();
  model.promised = [...model.written];
}

async function survives(seed, lives) {
  const disk = new SimulatedDisk(seed);
  const model = { written: [], promised: [], serial: 0 };
  for (const each of lives) {
    disk.flushMs = each.flushMs;
    disk.inject(each.fault, each.step);
    await act(disk, model, each).catch((error) => {
      if (!(error instanceof VarveError && ['53100', '58030'].includes(error.code))) throw error;
    });
    if (each.ending === 'power-cut') disk.powerCut();
    disk.restart();
  }
  const { log, seen } = await write(disk);
  checkOpened(model, seen);
  expect(disk.contents('db').length).toBe(log.position);
}

test('whatever was acknowledged or shown survives any run of faults, and nothing survives in part', async () => {
  const property = fc.asyncProperty(fc.integer(), fc.array(life, { minLength: 1, maxLength: 6 }), survives);
  await fc.assert(property, { seed: 1, numRuns: Number(process.env.VARVE_CRASH_RUNS ?? 1000) });
});

test('a power cut at any step of recovery leaves the torn bytes in the log or beside it', async () => {
  for (let seed = 0; seed < 200; seed++) {
    const disk = new SimulatedDisk(seed);
    const { log } = await write(disk);
    await commit(log, 'kept');
    await log.close();
    const torn = new Uint8Array(100).fill(7);
    const file = disk.open('db', 'write');
    for (let done = 0; done < torn.length; ) done += file.write(log.position + done, torn.subarray(done));
    file.flush();

    disk.inject('power-cut', seed % 12);
    await Promise.allSettled([write(disk)]);
    disk.powerCut();
    disk.restart();
    expect((await write(disk)).seen).toEqual(['kept']);
    expect(disk.list().map((name) => disk.contents(name))).toContainEqual(torn);
    disk.powerCut();
    expect(disk.contents('db').length).toBe(log.position);
  }
});

test.each([
  ['disk-full', '53100'],
  ['failed-write', '58030'],
  ['failed-flush', '58030'],
])('after a %s the store takes no appends, and reopened it loses none', async (fault, code) => {
  for (let seed = 0; seed < 20; seed++) {
    const disk = new SimulatedDisk(seed);
    const { log } = await write(disk);
    await commit(log, 'a');
    disk.inject(fault);
    expect(failureOf(() => commit(log, 'b'.repeat(500)))).toMatchObject({ code });
    disk.mend();
    expect(failureOf(() => commit(log, 'c'))).toMatchObject({ code, message: expect.stringContaining('reopened') });
    await log.close();

    const reopened = await write(disk);
    await commit(reopened.log, 'd');
    disk.powerCut();
    disk.restart();
    expect((await write(disk)).seen).toEqual([...reopened.seen, 'd']);
  }
});

test('a writer does not vouch for pages that a failed flush dropped before its time', async () => {
  for (let seed = 0; seed < 20; seed++) {
    const disk = new SimulatedDisk(seed);
    const { log } = await write(disk);
    const dropped = 'a'.repeat(500);
    disk.inject('fatal-flush');
    expect(failureOf(() => commit(log, dropped))).toMatchObject({ code: '58030' });
    disk.restart();
    disk.inject('failed-flush', 1);
    await expect(write(disk)).rejects.toMatchObject({ code: '58030' });
    await commit((await write(disk)).log, 'b');
    disk.powerCut();
    disk.restart();
    expect((await write(disk)).seen).toEqual([dropped, 'b']);
  }
});

test('a full store blocks on quick flushes only', async () => {
  const disk = new SimulatedDisk(1);
  const { log } = await write(disk);
  for (const [flushMs, blocks] of [
    [0.2, true],
    [10, false],
    [0.2, true],
  ]) {
    disk.flushMs = flushMs;
    for (let i = 0; i < 20; i++) await commit(log, 'a');
    const outcome = commit(log, 'a');
    expect(outcome === true).toBe(blocks);
    await outcome;
  }
});

test('a relaxed store flushes after a second, even if timers get no turn', async () => {
  const disk = new SimulatedDisk(1);
  const { log } = await write(disk, { durability: 'relaxed' });
  expect(commit(log, 'a')).toBe(true);
  expect(log.durable).toBe(log.header.length);
  disk.advance(1000);
  await settle();
  expect(log.durable).toBe(log.position);

  commit(log, 'b');
  disk.now = () => 5000;
  commit(log, 'c');
  expect(log.durable).toBe(log.position);
});

test('a relaxed store reports a flush that failed in the background', async () => {
  const disk = new SimulatedDisk(1);
  const { log } = await write(disk, { durability: 'relaxed' });
  commit(log, 'a');
  disk.inject('failed-flush');
  disk.advance(1000);
  await settle();
  expect(failureOf(() => commit(log, 'b'))).toMatchObject({ code: '58030' });
  await expect(log.close()).rejects.toMatchObject({ code: '58030' });
  expect((await write(disk)).seen).toEqual(['a']);
});

test('a follower polls where no watch reports a change', async () => {
  const disk = new SimulatedDisk(1);
  const { log } = await write(disk);
  const follower = await openLog(FollowerStore.open(disk, 'db'));
  const woken = follower.log.wait();
  await commit(log, 'a');
  disk.advance(200);
  await woken;
  follower.catchUp();
  expect(follower.seen).toEqual(['a']);
});
