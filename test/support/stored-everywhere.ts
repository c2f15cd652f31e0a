/**
 * Loaded before a file of tests, this gives every store and fork side files and a tiny cache, and forces checkpoints
 * and merges at random commits. The tests themselves do not change, and must find what they find in memory.
 */
import { afterAll, expect } from 'vitest';
import { Timeline } from '../../src/level3/history/timeline.ts';
import { emptyState } from '../../src/level3/state.ts';
import { Archive } from '../../src/level3/storage/archive.ts';
import { Backlog } from '../../src/level3/storage/backlog.ts';
import { Cache } from '../../src/level3/storage/cache.ts';
import { Loading } from '../../src/level3/storage/loading.ts';
import { runSizes } from '../../src/level3/storage/run-writer.ts';
import { SideFiles } from '../../src/level3/storage/side-files.ts';
import { Checkpointer } from '../../src/txn/checkpointer.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import { seededRandom } from './list-workload.ts';
import { MemoryFolder } from './side-files.ts';

const random = seededRandom(Number(process.env.VARVE_SEED ?? 1));
const warnings: string[] = [];

Object.assign(runSizes, { blockBytes: 150, pageBlocks: 3 });

function newFolder() {
  return Object.assign(new MemoryFolder(), { warnings });
}

/** With the smallest, no table is ever in memory. With the others, tables come and go. */
function newCache() {
  return new Cache([1, 2 ** 12, 2 ** 12, 2 ** 15][random(4)]);
}

const { load } = Ledger;
Ledger.load = (bytes, options, storage) =>
  load(bytes, options, { folder: newFolder(), writes: true, ...storage, cache: newCache() });

Ledger.prototype.fork = function (version) {
  const options = { ...this.options, readOnly: false, flushes: false, shared: false };
  const log = this.log.fork(version.position, version.time);
  const read = (position: number, target: Uint8Array) => {
    const found = log.read(position, target.length);
    target.set(found);
    return found.length;
  };
  const bytes = { name: log.name, read };
  const files = new SideFiles(newFolder(), newCache(), bytes, log.header);
  const empty = { state: emptyState(version.state.compile), position: log.header.length, time: 0 };
  const archive = new Archive(files, empty.state.compile, Loading.rebuilder(files, bytes, log.header, empty));
  const timeline = new Timeline(version, this.historyOf(this.head).timeline);
  timeline.attach(archive);
  return new Ledger(log, timeline, version, options, { archive, backlog: new Backlog(archive, false) });
};

Backlog.prototype.isDue = () => random(3) === 0;

// Most tests never let the event loop turn, so the work is done between commits.
Checkpointer.prototype.pace = function () {
  this.work(random(2) === 0 ? Infinity : random(4));
  return undefined;
};

afterAll(() => {
  // The next file runs this again, in the same process.
  Ledger.load = load;
  expect(warnings).toEqual([]);
});
