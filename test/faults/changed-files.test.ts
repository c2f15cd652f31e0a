/** What other programs can do to a file while it is open, whatever its lock says. */
import fs from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { FileStore } from '../../src/level1/stores/file-store.ts';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';
import { lockFile, shareFile } from '../../src/level1/stores/node-lock.ts';
import { SharedStore } from '../../src/level1/stores/shared-store.ts';
import { balances, bank, codeOf, failure, scratchFile } from '../api/fixtures.ts';
import { commit, openLog } from '../level1/text-commits.ts';
import { MemoryCluster } from '../sharing/memory-stream.ts';

const set = (balance) => `update account set balance = ${balance} where id = 1`;
const contents = (path) => (fs.existsSync(path) ? fs.readFileSync(path, 'hex') : undefined);

/** A closed database; an older copy; and two other histories that branch off there, one as long and one longer. */
async function family() {
  const path = scratchFile();
  await (await bank(path, { durability: 'relaxed' })).close();
  const [older, twin, longer] = ['older', 'twin', 'longer'].map((name) => `${path}.${name}`);
  for (const copy of [older, twin, longer]) fs.copyFileSync(path, copy);
  for (const [file, ...values] of [
    [path, 1],
    [twin, 2],
    [longer, 2, 3],
  ]) {
    const store = await open(file, { durability: 'relaxed' });
    for (const value of values) await store.execute(set(value));
    await store.close();
  }
  expect(fs.statSync(twin).size).toBe(fs.statSync(path).size);
  return { path, older, twin, longer };
}

function replaceByCopy({ path }) {
  fs.copyFileSync(path, `${path}.new`);
  fs.renameSync(`${path}.new`, path);
}

const changes = [
  ['deleted', '55000', /deleted or moved/, ({ path }) => fs.rmSync(path)],
  ['moved away', '55000', /deleted or moved/, ({ path }) => fs.renameSync(path, `${path}.moved`)],
  ['replaced by its own copy', '55000', /replaced by another file/, replaceByCopy],
  ['emptied', 'XX001', /cut short/, ({ path }) => fs.truncateSync(path, 0)],
  ['overwritten by an older copy', 'XX001', /cut short/, ({ path, older }) => fs.copyFileSync(older, path)],
  ['overwritten by a log as long', '55000', /overwritten/, ({ path, twin }) => fs.copyFileSync(twin, path)],
  ['overwritten by a longer log', '55000', /overwritten/, ({ path, longer }) => fs.copyFileSync(longer, path)],
];

async function opened(path, options?) {
  const store = await open(path, options);
  onTestFinished(() => store.close());
  return store;
}

describe.each(changes)('a file that is %s', (_, code, words, change) => {
  const refusal = { code, message: expect.stringMatching(words) };

  test.each([
    ['full', false],
    ['relaxed', false],
    ['full', true],
    ['relaxed', true],
  ])('takes no commit and is left alone (%s, shared: %s)', async (durability, shared) => {
    const files = await family();
    const store = await opened(files.path, { durability, shared });
    const before = store.snapshot();
    change(files);
    const left = contents(files.path);
    expect(await failure(store.execute(set(9)))).toMatchObject(refusal);
    expect(await failure(store.execute(set(9)))).toMatchObject(refusal);
    await store.close();
    expect([contents(files.path), balances(before)]).toEqual([left, [1, 50]]);
  });

  test.each([{ readOnly: true }, { shared: true }])('is noticed by a reader, asked or not (%o)', async (options) => {
    const files = await family();
    const [asked, idle] = [await opened(files.path, options), await opened(files.path, options)];
    change(files);
    expect(await failure(asked.at(new Date()))).toMatchObject(refusal);
    await vi.waitFor(() => expect(() => idle.snapshot()).toThrow(words), 10_000);
  });

  test("sends nothing to the cluster if it is a member's copy", async () => {
    const files = await family();
    const cluster = new MemoryCluster();
    const member = await cluster.open(files.path);
    const sent = cluster.messages.length;
    change(files);
    expect(await failure(member.execute(set(9)))).toMatchObject(refusal);
    expect(cluster.messages.length).toBe(sent);
  });
});

test('a file that is overwritten by the same bytes, or gets a second name, goes on', async () => {
  const { path } = await family();
  const store = await opened(path);
  fs.writeFileSync(path, fs.readFileSync(path));
  fs.linkSync(path, `${path}.second`);
  await store.execute(set(9));
  expect(balances((await opened(path, { readOnly: true })).snapshot())).toEqual([9, 50]);
});

test('a symbolic link may go, but may not lead to another file', async () => {
  const { path, twin } = await family();
  const link = `${path}.link`;
  fs.symlinkSync(path, link);
  const store = await opened(link);
  fs.rmSync(link);
  await store.execute(set(8));
  fs.renameSync(twin, link);
  expect(await codeOf(store.execute(set(9)))).toBe('55000');
});

test('a file whose folder has become a file counts as gone', async () => {
  const path = `${scratchFile()}/inner.db`;
  fs.mkdirSync(dirname(path));
  const store = await bank(path);
  fs.rmSync(dirname(path), { recursive: true });
  fs.writeFileSync(dirname(path), '');
  expect((await failure(store.execute(set(9)))).message).toMatch(/deleted or moved/);
});

test('the past is not read from a log that was copied over this one, before closing or after', async () => {
  const { path, twin } = await family();
  const store = await opened(path);
  const database = store.snapshot();
  const past = () => database.query('select balance from account for system_time all');
  fs.copyFileSync(twin, path);
  expect(await codeOf(past)).toBe('55000');
  await store.close();
  expect(await codeOf(past)).toBe('55000');
});

describe.each([FileStore, SharedStore])('two names for one file, where claims are the only lock ($name)', (kind) => {
  /** `hooks.beforeAppend` runs once, between a writer's look at the file and its write. */
  function claimsOnly(hooks = {}) {
    const none = () => undefined;
    return {
      ...nodeDisk,
      open(path, mode) {
        const file = nodeDisk.open(path, mode);
        const append = file.append.bind(file);
        return Object.assign(file, {
          lock: async () => onTestFinished((await lockFile(-1, path, none)).release),
          share: async () => (await shareFile(-1, path, none)).turn,
          append(bytes) {
            const { beforeAppend } = hooks;
            hooks.beforeAppend = undefined;
            beforeAppend?.();
            return append(bytes);
          },
        });
      },
    };
  }

  async function writers(hooks?) {
    const path = scratchFile();
    const options = { durability: 'relaxed' };
    const one = await openLog(kind.open(claimsOnly(hooks), path, options));
    fs.linkSync(path, `${path}.second`);
    const other = await openLog(kind.open(claimsOnly(), `${path}.second`, options));
    const kept = async () => {
      await Promise.all([one.log.close(), other.log.close()]);
      const { log, seen } = await openLog(FileStore.open(claimsOnly(), linked(path)));
      await log.close();
      return seen;
    };
    return { one: one.log, other: other.log, kept };
  }

  function linked(path) {
    fs.linkSync(path, `${path}.third`);
    return `${path}.third`;
  }

  test('the second to commit does not write', async () => {
    const { one, other, kept } = await writers();
    expect(await commit(one, 'first')).toBe(true);
    if (kind === SharedStore) expect(await commit(other, 'second')).toBe(false);
    else expect((await failure(() => commit(other, 'second'))).message).toMatch(/changed by another writer/);
    expect(await kept()).toEqual(['first']);
  });

  test.each(['other', 'first'])('one that is overtaken as it writes "%s" is not acknowledged', async (text) => {
    const hooks = {};
    const { one, other, kept } = await writers(hooks);
    hooks.beforeAppend = () => expect(commit(other, 'first')).toBe(true);
    expect(await codeOf(() => commit(one, text))).toBe('55000');
    expect(await kept()).toEqual(['first']);
  });
});
