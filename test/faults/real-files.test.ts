import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished, test, vi } from 'vitest';
import { open } from '../../src/index.ts';
import { scratchFile, scratchFolder } from '../api/fixtures.ts';
import { checkListAppend } from '../support/list-append.ts';
import { listSchema, readLists } from '../support/list-workload.ts';

async function withStore(path, options, use) {
  const store = await open(path, options);
  try {
    return await use(store);
  } finally {
    await store.close();
  }
}

function catchWarnings() {
  const warn = vi.spyOn(process, 'emitWarning').mockImplementation(() => undefined);
  onTestFinished(() => warn.mockRestore());
  return warn;
}

/** A bundle starts in a fraction of the time that the sources take. */
async function bundledWriter() {
  const folder = scratchFolder();
  const outfile = join(folder, 'list-writer.mjs');
  const near = (path) => fileURLToPath(new URL(path, import.meta.url));
  fs.symlinkSync(near('../../node_modules'), join(folder, 'node_modules'), 'junction');
  const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external' } as const;
  await build({ ...options, entryPoints: [near('list-writer.ts')], outfile });
  return outfile;
}

/** Kills a writer once it has printed some lines, and gives all the whole lines that it got out. */
async function killedAfter(lines, args) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'inherit'] });
  const closed = new Promise((resolve) => child.on('close', (_, signal) => resolve(signal)));
  let output = '';
  for await (const chunk of child.stdout) {
    output += chunk;
    if (output.split('\n').length > lines) child.kill('SIGKILL');
  }
  expect(await closed).toBe('SIGKILL');
  return output.split('\n').slice(0, -1);
}

test('writers that are killed among their commits leave one serializable history', async () => {
  catchWarnings();
  const [path, writer] = [scratchFile(), await bundledWriter()];
  await withStore(path, {}, (store) => store.execute(listSchema));
  const records = new Map();
  for (const [life, durability] of ['full', 'relaxed', 'full'].entries()) {
    for (const line of await killedAfter(60, [writer, path, durability, `${life * 100_000}`])) {
      records.set(...JSON.parse(line));
    }
  }
  const transactions = [...records.values()];
  const final = await withStore(path, {}, (store) => readLists(store.snapshot()));
  expect(checkListAppend({ transactions, final })).toMatchObject({ kind: 'order' });
  expect(new Set(transactions.map(({ outcome }) => outcome))).toEqual(new Set(['ok', 'failed', 'unknown']));
});

const commits = [
  "create table t (n int, s text); insert into t values (1, 'a'), (2, 'b')",
  "update t set n = n + 10; insert into t values (3, 'c')",
  "delete from t where s = 'a'; alter table t add b bool default true",
];

function stateOf(store) {
  const database = store.snapshot();
  const rows = store.ledger.head.state.tables.size > 0 ? database.query('select * from t order by n') : undefined;
  return { position: database.position, rows };
}

/** A small database, and its state before the first commit and after each. */
async function sample() {
  const path = scratchFile();
  const states = await withStore(path, { user: 'ann' }, async (store) => {
    const states = [stateOf(store)];
    for (const sql of commits) states.push(await store.execute(sql).then(() => stateOf(store)));
    return states;
  });
  return { path, states, bytes: fs.readFileSync(path) };
}

test('a file that is cut at any byte opens as it was after its last whole commit', async () => {
  const warn = catchWarnings();
  const { path, states, bytes } = await sample();
  for (let length = 0; length <= bytes.length; length++) {
    fs.writeFileSync(path, bytes.subarray(0, length));
    warn.mockClear();
    const expected = states.findLast(({ position }) => position <= length) ?? states[0];
    expect(await withStore(path, {}, stateOf)).toEqual(expected);
    expect(warn).toHaveBeenCalledTimes(length > expected.position ? 1 : 0);
    fs.rmSync(`${path}.torn-${expected.position}`, { force: length <= expected.position });
  }
});

test('a flipped bit gives XX001 and changes nothing, or in the last commit takes back that one', async () => {
  const { path, states, bytes } = await sample();
  const beforeLast = states.at(-2);
  for (let at = 0; at < bytes.length; at++) {
    const damaged = Buffer.from(bytes);
    damaged[at] ^= 1 << (at % 7);
    fs.writeFileSync(path, damaged);
    if (at >= beforeLast.position) {
      expect(await withStore(path, { readOnly: true }, stateOf)).toEqual(beforeLast);
    } else {
      const start = states.findLast(({ position }) => position <= at)?.position ?? 0;
      const message = expect.stringContaining(`corrupt at position ${start}:`);
      await expect(open(path)).rejects.toMatchObject({ code: 'XX001', message });
    }
    expect(fs.readFileSync(path).equals(damaged)).toBe(true);
  }
  expect(fs.readdirSync(dirname(path))).toHaveLength(1);
});
