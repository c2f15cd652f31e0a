/** An error must tell a commit that may be in the log from one that cannot be. */
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';
import { accounts, balances, bank, failure, scratchFile } from '../api/fixtures.ts';
import { MemoryCluster } from '../sharing/memory-stream.ts';

const add = 'update account set balance = balance + 1 where id = 1';
const full = () => Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' });
const plain = { code: '53100', message: expect.stringMatching(/the disk is full$/) };
const unsettled = {
  code: '53100',
  message: expect.stringMatching(/the disk is full; the commit may have been kept/),
  cause: { code: 'ENOSPC' },
};

/** Gives the files that are opened from now on, and lets a test make them fail. */
function spyOnFiles() {
  const spy = vi.spyOn(nodeDisk, 'open');
  onTestFinished(() => spy.mockRestore());
  return () => spy.mock.results.at(-1).value;
}

/** Lets the next write through but for its last `short` bytes, and fails all after it. */
function fillUp(file, short) {
  const append = file.append.bind(file);
  const spy = vi.spyOn(file, 'append').mockImplementation(() => {
    throw full();
  });
  if (short !== undefined) spy.mockImplementationOnce((bytes) => append(bytes.subarray(0, -short)));
}

async function balancesAfter(store, path) {
  await store.close();
  const reader = await open(path, { readOnly: true });
  onTestFinished(() => reader.close());
  return balances(reader.snapshot());
}

describe.each([false, true])('shared: %s', (shared) => {
  async function setUp() {
    const [lastFile, path] = [spyOnFiles(), scratchFile()];
    return { path, store: await bank(path, { shared }), file: lastFile() };
  }

  test('a commit of which nothing was written is plainly refused', async () => {
    const { path, store, file } = await setUp();
    fillUp(file, undefined);
    expect(await failure(store.execute(add))).toMatchObject(plain);
    expect(await balancesAfter(store, path)).toEqual([100, 50]);
  });

  test('a group that was written in part may have been kept, and a later commit cannot be', async () => {
    const { path, store, file } = await setUp();
    fillUp(file, 1);
    expect(await Promise.all([store.execute(add), store.execute(add)].map(failure))).toMatchObject([
      unsettled,
      unsettled,
    ]);
    expect(await failure(store.execute(add))).toMatchObject(plain);
    expect(await balancesAfter(store, path)).toEqual([101, 50]);
  });

  test.each([1, 2 ** 21])('a commit of %i letters whose flush failed may have been kept', async (length) => {
    const { path, store, file } = await setUp();
    vi.spyOn(file, 'flushAsync').mockRejectedValue(full());
    vi.spyOn(file, 'flush').mockImplementation(() => {
      throw full();
    });
    const update = "update account set balance = 7, owner = repeat('x', $1) where id = 1";
    expect(await failure(store.execute(update, [length]))).toMatchObject(unsettled);
    expect(await failure(store.execute(add))).toMatchObject(plain);
    expect(await balancesAfter(store, path)).toEqual([7, 50]);
  });
});

test("a member whose disk is full says whether the cluster has its commit, and never speaks of another's", async () => {
  const [lastFile, cluster] = [spyOnFiles(), new MemoryCluster()];
  const [writer, writersFile] = [await cluster.open(), lastFile()];
  const [follower, followersFile] = [await cluster.open(), lastFile()];
  await writer.execute(accounts);
  await follower.execute('select');
  fillUp(writersFile, undefined);
  fillUp(followersFile, 1);
  expect(await failure(writer.execute(add))).toMatchObject({
    code: '53100',
    message: expect.stringMatching(/the disk is full; the commit has been kept in the stream "test"/),
  });
  expect(await failure(follower.execute(add))).toMatchObject(plain);
  expect(await failure(writer.execute(add))).toMatchObject(plain);
  expect(balances((await cluster.open()).snapshot())).toEqual([101, 50]);
});
