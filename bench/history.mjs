/**
 * Measures history on a log of a million commits.
 *
 *     npm run build && node --expose-gc bench/history.mjs [commits]
 */
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { open } from '../dist/index.js';

const commits = Number(process.argv[2] ?? 1_000_000);
const hotRows = 1000;
const versionCount = 100;
const watchedRows = 20;
const results = [];

if (!globalThis.gc) {
  console.error('Run this with node --expose-gc.');
  process.exit(2);
}

function report(measure, value, unit) {
  results.push(`| ${measure} | ${Number(value.toPrecision(3))} ${unit} |`);
}

async function memoryBytes() {
  // What is held weakly is freed only after the turn in which it was used.
  await new Promise((resolve) => setImmediate(resolve));
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The times of some runs in milliseconds, shortest first. */
async function timesOf(count, work) {
  const times = [];
  for (let i = 0; i < count; i++) {
    const start = performance.now();
    await work(i);
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b);
}

const median = (times) => times[times.length >> 1];

/** One-row updates of the hot rows. Among them, spread over the whole log, each watched row gets its versions. */
async function writeLog(path, count) {
  const store = await open(path, { durability: 'relaxed' });
  await store.execute(`create table t (id int primary key, n int, note text);
    insert into t select id, 0, 'row ' || id from generate_series(1, ${hotRows}) id`);
  const before = await memoryBytes();
  const watchedUpdates = watchedRows * (versionCount - 1);
  for (let i = 1, watched = 0; i <= count; i++) {
    const isWatched = watched < Math.floor((i * watchedUpdates) / count);
    const id = isWatched ? 1 + (watched++ % watchedRows) : 1 + watchedRows + ((i * 7919) % (hotRows - watchedRows));
    await store.execute('update t set n = $1 where id = $2', [i, id]);
  }
  const keptBytes = (await memoryBytes()) - before;
  await store.close();
  return keptBytes;
}

async function measureVersions(store, label) {
  const db = store.snapshot();
  const query = (i) => {
    const sql = 'select _version, _from, _to, * from t for system_time all where id = $1';
    assert.equal(db.query(sql, [1 + (i % watchedRows)]).length, versionCount);
  };
  // The garbage of the measurement before is not this one's to collect.
  await memoryBytes();
  const [first, later] = [await timesOf(watchedRows, query), await timesOf(200, query)];
  report(`one row's 100 versions, ${label}: median of the first ${watchedRows}`, median(first), 'ms');
  report(`one row's 100 versions, ${label}: median of the next 200`, median(later), 'ms');
}

async function measureAt(store) {
  const { position: end } = store.snapshot();
  const times = await timesOf(200, async (i) => {
    const point = 1000 + Math.floor(((i * 0.618033988749895) % 1) * (end - 1000));
    assert.ok((await store.at(point)).position <= point);
  });
  report('at a point: median of 200', median(times), 'ms');
  report('at a point: worst of 200', times.at(-1), 'ms');
}

async function measureLog(folder) {
  report('memory kept after the updates', (await writeLog(join(folder, 'long.db'), commits)) / 1e6, 'MB');
  await writeLog(join(folder, 'short.db'), commits / 10);
  const before = await memoryBytes();
  await withStore(await open(join(folder, 'long.db')), async (store) => {
    report('memory kept after reopening', ((await memoryBytes()) - before) / 1e6, 'MB');
    await measureAt(store);
    await measureVersions(store, 'the whole log');
  });
  await withStore(await open(join(folder, 'short.db')), (store) => measureVersions(store, 'a log a tenth as long'));
}

async function measureValues(store) {
  await store.execute(`create table t (id int primary key, n int);
    insert into t select id, 0 from generate_series(1, ${commits}) id`);
  const snapshots = [store.snapshot()];
  for (let i = 1; i <= 200; i++) {
    await store.execute('update t set n = $1 where id = $2', [i, 1 + ((i * 7919) % commits)]);
    snapshots.push(store.snapshot());
  }
  const diffs = await timesOf(200, (i) => assert.equal([...snapshots[i].diff(snapshots[i + 1])].length, 1));
  report(`diff across one row of ${commits.toLocaleString('en')}: median`, median(diffs), 'ms');

  const db = store.snapshot();
  const before = await memoryBytes();
  const forks = [];
  const times = await timesOf(10_000, () => forks.push(db.fork()));
  report('fork: median', median(times) * 1000, 'µs');
  report('fork: memory', ((await memoryBytes()) - before) / forks.length / 1000, 'kB');
}

async function withStore(store, work) {
  try {
    await work(store);
  } finally {
    await store.close();
  }
}

const folder = mkdtempSync(join(tmpdir(), 'varve-history-'));
try {
  await measureLog(folder);
  await withStore(await open(join(folder, 'rows.db'), { durability: 'relaxed' }), measureValues);
} finally {
  rmSync(folder, { recursive: true });
}
console.log(`Node ${process.version}, ${cpus().length} × ${cpus()[0].model}`);
console.log(['', '| | Measured |', '|---|--:|', ...results].join('\n'));
