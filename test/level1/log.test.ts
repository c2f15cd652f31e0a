import { readFileSync } from 'node:fs';
import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { newLineage, nextLineage } from '../../src/level1/header.ts';
import { Log } from '../../src/level1/log.ts';
import { scan } from '../../src/level1/scan.ts';
import { MemoryStore } from '../../src/level1/stores/memory-store.ts';
import { commit, failureOf, openLog, textOf, textsOf } from './text-commits.ts';

const newLog = (lineage?) => new Log(MemoryStore.create(lineage));
const bytesOf = (log) => log.read(0, log.position);

test('frames come back as they were built, and abandoned ones leave no trace', async () => {
  const frame = fc.record({
    time: fc.maxSafeNat(),
    user: fc.string({ unit: 'binary' }),
    role: fc.string(),
    text: fc.oneof(
      fc.string(),
      fc.nat(150_000).map((length) => 'x'.repeat(length)),
    ),
    abandoned: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(fc.array(frame, { maxLength: 4 }), { maxLength: 5 }), async (batches) => {
    const log = newLog();
    const expected = [];
    for (const frames of batches) {
      const batch = log.startBatch();
      for (const { time, user, role, text, abandoned } of frames) {
        const given = batch.begin(time, user, role);
        expect(given).toBe(Math.max(time, expected.at(-1)?.time ?? 0));
        const record = batch.position;
        batch.body.text(text);
        const position = batch.commitPosition;
        if (abandoned) {
          batch.abandon();
          continue;
        }
        expect(batch.finish()).toBe(position);
        expected.push({ time: given, user, role, text, record, position, durable: log.position });
      }
      expect(log.append(batch)).toBe(true);
    }
    const replayed = [];
    const copy = await Log.open(MemoryStore.from(bytesOf(log)), (each) => replayed.push(each));
    expect(copy.position).toBe(log.position);
    expect(replayed.map((f) => ({ ...f, text: textOf(f), record: f.base + f.bodyStart }))).toMatchObject(expected);
    for (const [i, { record, text, position }] of expected.entries()) {
      expect(copy.readRecord(record, (reader) => reader.text())).toBe(text);
      expect([...copy.frames(position)]).toHaveLength(expected.length - i - 1);
      expect([...copy.frames(undefined, position)]).toHaveLength(i + 1);
      expect([position, position - 8, position + 1].map((p) => copy.isCommitPosition(p))).toEqual([true, false, false]);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

test('the example in the documentation has the bytes that are written, and the checks that it describes', () => {
  const page = readFileSync(new URL('../../docs/format.md', import.meta.url), 'utf8');
  const example = page.split('```hex\n')[1].split('```')[0];
  const bytes = Buffer.from(example.replace(/#.*|\s/g, ''), 'hex');
  const log = newLog({ id: Uint8Array.from({ length: 16 }, (_, i) => i), generation: 0, ancestorLength: 0 });
  commit(log, 'hi');
  expect(Buffer.from(bytesOf(log)).toString('hex')).toBe(bytes.toString('hex'));

  const key = crc32(bytes.subarray(0, 44));
  expect(bytes.readUInt32LE(44)).toBe(key);
  expect(bytes.readUInt32LE(48)).toBe(crc32(Buffer.from([48, 0, 0, 0, 0, 0, 0, 0, ...bytes.subarray(52, 57)]), key));
  expect(bytes.readUInt32LE(68)).toBe(crc32(bytes.subarray(48, 68), key));
});

test('a writer that loses catches up and tries again', async () => {
  const store = MemoryStore.create();
  const [first, second] = [await openLog(store), await openLog(store)];
  expect(commit(first.log, 'a')).toBe(true);
  expect(commit(second.log, 'b')).toBe(false);
  second.catchUp();
  expect(second.seen).toEqual(['a']);
  expect(commit(second.log, 'b')).toBe(true);
  expect(textsOf(second.log)).toEqual(['a', 'b']);
});

test('catching up during a slow append does not replay that append', async () => {
  const store = MemoryStore.create();
  const append = store.append.bind(store);
  store.append = (end, bytes) => Promise.resolve(append(end, bytes));
  const { log, seen, catchUp } = await openLog(store);
  await Promise.all([commit(log, 'a'), catchUp()]);
  expect(seen).toEqual([]);
  expect(textsOf(log)).toEqual(['a']);
});

test('a fork goes its own way, also after its parent is closed', async () => {
  const parent = newLog();
  commit(parent, 'a');
  const { position, time } = parent;
  commit(parent, 'b');
  await parent.close();
  const fork = parent.fork(position, time);
  commit(fork, 'c');
  expect(textsOf(parent)).toEqual(['a', 'b']);
  expect((await openLog(MemoryStore.from(bytesOf(fork)))).seen).toEqual(['a', 'c']);
  expect(failureOf(() => commit(parent, 'd'))).toMatchObject({ code: '08003' });
});

test('forks of forks go deeper than the stack', () => {
  let log = newLog();
  for (let i = 0; i < 20_000; i++) {
    log = log.fork();
    commit(log, String(i));
  }
  expect(textsOf(log).every((text, i) => text === String(i))).toBe(true);
});

test('no commit position of a log is one of its compacted copy', () => {
  let lineage = newLineage();
  for (let generation = 0; generation < 10; generation++) {
    const log = newLog(lineage);
    commit(log, 'x'.repeat(generation));
    expect(log.header).toMatchObject({ ...lineage, generation });
    expect(log.position % 8).toBe(generation % 8);
    lineage = nextLineage(lineage, 2 ** 40 - generation);
    expect(lineage.ancestorLength).toBe(2 ** 40);
  }
});

test('a scan reports damaged stretches and resumes after them', () => {
  const log = newLog();
  for (const text of 'abcde') commit(log, text);
  const [, b, , , e] = log.frames();
  const bytes = bytesOf(log).fill(0xff, b.start, b.start + 12);
  const findings = [...scan(MemoryStore.from(bytes), bytes.length - 1)];
  expect(findings.map((finding) => (finding.kind === 'frame' ? textOf(finding.frame) : finding))).toEqual([
    'a',
    { kind: 'corrupt', start: b.start, end: b.position },
    'c',
    'd',
    { kind: 'torn', start: e.start, end: e.position - 1 },
  ]);
});

test('a log stored inside a torn commit is not taken for later frames', async () => {
  const log = newLog();
  for (const text of 'abcdef') commit(log, text);
  for (let shift = 0; shift < 8; shift++) {
    const outer = newLog(log.header);
    const batch = outer.startBatch();
    batch.begin(1, 'x'.repeat(shift), '');
    batch.body.bytes(bytesOf(log));
    batch.finish();
    outer.append(batch);
    expect((await openLog(MemoryStore.from(bytesOf(outer).fill(0, 48, 56)))).seen).toEqual([]);
  }
});

test('any damage gives a prefix of the commits or a refusal, and a scan accounts for every byte', async () => {
  const log = newLog();
  const texts = Array.from({ length: 12 }, (_, i) => 'x'.repeat(3 * i));
  for (let i = 0; i < texts.length; i += 3) commit(log, ...texts.slice(i, i + 3));
  const splice = fc.tuple(fc.integer({ min: 48, max: log.position }), fc.nat(40), fc.uint8Array({ maxLength: 40 }));
  const property = fc.asyncProperty(fc.array(splice, { maxLength: 3 }), async (splices) => {
    const bytes = [...bytesOf(log)];
    for (const [at, count, inserted] of splices) bytes.splice(at, count, ...inserted);
    const store = MemoryStore.from(Uint8Array.from(bytes));
    let position = 48;
    let corrupt = false;
    for (const finding of scan(store, bytes.length)) {
      expect((finding.frame ?? finding).start).toBe(position);
      position = finding.frame?.position ?? finding.end;
      corrupt ||= finding.kind === 'corrupt';
    }
    expect(position).toBe(bytes.length);
    if (corrupt) {
      await expect(openLog(store)).rejects.toMatchObject({ code: 'XX001' });
      return;
    }
    const { seen } = await openLog(store);
    expect(seen).toEqual(texts.slice(0, seen.length));
  });
  await fc.assert(property, { seed: 1, numRuns: 500 });
});
