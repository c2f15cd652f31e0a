import fs from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { FileStore } from '../../src/level1/stores/file-store.ts';
import { FollowerStore } from '../../src/level1/stores/follower-store.ts';
import { nodeDisk } from '../../src/level1/stores/node-disk.ts';
import { commit, failureOf, openLog, tempFolder, textsOf } from './text-commits.ts';

const write = (path, options?) => openLog(FileStore.open(nodeDisk, path, options));
const follow = async (path) => openLog(FollowerStore.open(nodeDisk, path));
const texts = ['one', 'the second commit', 'three'];

async function sampleFile() {
  const folder = tempFolder();
  const path = join(folder, 'db');
  const { log } = await write(path);
  const ends = [log.position];
  for (const text of texts) {
    await commit(log, text);
    ends.push(log.position);
  }
  await log.close();
  return { folder, path, ends, bytes: fs.readFileSync(path) };
}

test.each(['full', 'relaxed'])('a %s store keeps its commits, and leaves nothing else', async (durability) => {
  const folder = tempFolder();
  const path = join(folder, 'db');
  const { log } = await write(path, { durability });
  const large = 'x'.repeat(3_000_000);
  await commit(log, 'a', large);
  await commit(log, 'b');
  expect(fs.statSync(path).size).toBe(log.position);
  await log.close();
  expect(log.durable).toBe(log.position);
  expect(failureOf(() => commit(log, 'c'))).toMatchObject({ code: '08003' });
  const again = await write(path);
  await again.log.close();
  expect(again.seen).toEqual(['a', large, 'b']);
  expect(fs.readdirSync(folder)).toEqual(['db']);
});

test('a cut at any byte keeps the whole commits before it, and the rest is set aside', async () => {
  const { path, ends, bytes } = await sampleFile();
  for (let length = 0; length <= bytes.length; length++) {
    fs.writeFileSync(path, bytes.subarray(0, length));
    const whole = ends.slice(1).filter((end) => end <= length).length;
    if (length >= ends[0]) {
      const reader = await follow(path);
      await reader.log.close();
      expect(reader.seen).toEqual(texts.slice(0, whole));
    }
    const saved = [];
    const { log, seen } = await write(path, { onTornTail: (tail) => saved.push(fs.readFileSync(tail.savedTo)) });
    await log.close();
    expect(seen).toEqual(texts.slice(0, whole));
    expect(fs.statSync(path).size).toBe(ends[whole]);
    expect(saved).toEqual(length > ends[whole] ? [bytes.subarray(ends[whole], length)] : []);
  }
});

test('a flipped bit at any byte is corruption, unless it is in the last commit', async () => {
  const { folder, path, ends, bytes } = await sampleFile();
  for (let at = 0; at < bytes.length; at++) {
    const damaged = Buffer.from(bytes);
    damaged[at] ^= 1 << (at % 7);
    fs.writeFileSync(path, damaged);
    if (at >= ends.at(-2)) {
      const { log, seen } = await write(path);
      await log.close();
      expect(seen).toEqual(texts.slice(0, -1));
      continue;
    }
    const position = ends.findLast((end) => end <= at) ?? 0;
    const refusal = { code: 'XX001', message: expect.stringContaining(`corrupt at position ${position}:`) };
    await expect(write(path)).rejects.toMatchObject(refusal);
    await expect(follow(path)).rejects.toMatchObject(refusal);
    expect(fs.readFileSync(path).equals(damaged)).toBe(true);
    expect(fs.readdirSync(folder)).toEqual(['db']);
  }
});

test.each([
  ['\n', 'XX001', 'is not a Varve database'],
  ['SQLite format 3\0'.padEnd(4096, '\0'), 'XX001', 'is not a Varve database'],
  ['\0'.repeat(4096), 'XX001', 'is not a Varve database'],
  ['\x89Varve\r\n\x02\0\0\0'.padEnd(48, 'x'), '0A000', 'has format version 2'],
])('foreign file %# is refused by name and left untouched', async (content, code, reason) => {
  const folder = tempFolder();
  const path = join(folder, 'other');
  fs.writeFileSync(path, content, 'latin1');
  const refusal = { code, message: expect.stringContaining(`"${path}" ${reason}`) };
  await expect(write(path)).rejects.toMatchObject(refusal);
  await expect(follow(path)).rejects.toMatchObject(refusal);
  expect(fs.readFileSync(path, 'latin1')).toBe(content);
  expect(fs.readdirSync(folder)).toEqual(['other']);
});

test('a path that cannot be opened gets its reason', async () => {
  const folder = tempFolder();
  const refusal = (code, reason) => ({ code, message: expect.stringContaining(reason) });
  await expect(write(folder)).rejects.toMatchObject(refusal('42809', 'is a directory'));
  await expect(follow(folder)).rejects.toMatchObject(refusal('42809', 'is a directory'));
  await expect(write(join(folder, 'no', 'db'))).rejects.toMatchObject(refusal('58P01', 'folder does not exist'));
  await expect(follow(join(folder, 'db'))).rejects.toMatchObject(refusal('58P01', 'no such file'));
  fs.writeFileSync(join(folder, 'empty'), '');
  await expect(follow(join(folder, 'empty'))).rejects.toMatchObject(refusal('55000', 'no database yet'));
  // File modes do not stop root, so the refusal is staged.
  const open = () => {
    throw Object.assign(new Error('EACCES'), { code: 'EACCES' });
  };
  await expect(FileStore.open({ ...nodeDisk, open }, 'db')).rejects.toMatchObject(refusal('42501', 'permission'));
});

test('a follower sees each commit of a live writer, and cannot write', async () => {
  const { path } = await sampleFile();
  const [writer, reader] = [await write(path), await follow(path)];
  const woken = reader.log.wait();
  await commit(writer.log, 'four');
  await woken;
  reader.catchUp();
  expect(reader.seen).toEqual([...texts, 'four']);
  expect(failureOf(() => commit(reader.log, 'five'))).toMatchObject({ code: '25006' });

  const controller = new AbortController();
  const aborted = writer.log.wait({ signal: controller.signal });
  controller.abort();
  await aborted;
  await Promise.all([writer.log.wait(), writer.log.close()]);
  fs.truncateSync(path, 48);
  expect(failureOf(reader.catchUp)).toMatchObject({ code: 'XX001' });
  await reader.log.close();
});

test('a follower waits out a frame that is half written', async () => {
  const { path, bytes } = await sampleFile();
  fs.truncateSync(path, bytes.length - 5);
  const { log, seen, catchUp } = await follow(path);
  expect(seen).toEqual(texts.slice(0, -1));
  fs.appendFileSync(path, bytes.subarray(-5));
  catchUp();
  expect(seen).toEqual(texts);
  await log.close();
});

test('history outlives close, for as long as the file is the same log', async () => {
  const { path, ends, bytes } = await sampleFile();
  const { log } = await write(path);
  await log.close();
  const fork = log.fork();
  commit(fork, 'forked');
  const later = await write(path);
  await commit(later.log, 'later');
  await later.log.close();
  expect(textsOf(fork)).toEqual([...texts, 'forked']);

  fs.writeFileSync(path, bytes.subarray(0, ends.at(-2)));
  const diverged = await write(path);
  await commit(diverged.log, 'THREE');
  await diverged.log.close();
  expect(failureOf(() => textsOf(log))).toMatchObject({ code: '55000' });
  fs.rmSync(path);
  expect(failureOf(() => textsOf(log))).toMatchObject({ code: '58P01' });
  expect(commit(fork, 'still writable')).toBe(true);
});
