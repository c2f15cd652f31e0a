/** Writes a checkpoint: one segment, with a run for each tree that has changed since the checkpoint before. */
import { BTree } from '../../common/btree/btree.ts';
import type { SegmentWriter } from '../../level1/side/segment.ts';
import { type Id, noId } from '../../level2/definitions.ts';
import type { RecentPast } from '../history/timeline.ts';
import type { Version } from '../history/version.ts';
import { BrokenKey } from '../index-key.ts';
import type { Table } from '../table.ts';
import type { Cache } from './cache.ts';
import { formatOf, unstored, writeChanges } from './changes.ts';
import { type Description, encodeCatalog, encodeDescription, type IndexDescription, noTree } from './description.ts';
import { differences } from './differences.ts';
import { type Checkpoint, type Manifest, type StoredSegment, sealed, type TreeId, viewsIn } from './manifest.ts';
import { mergeRuns } from './merge.ts';
import { checkpointsWith, retained } from './retention.ts';
import type { RunSummary } from './run.ts';
import { isSystemTree, type SystemEntry, systemTrees, writeSystemRun } from './system-trees.ts';
import type { Steps } from './workspace.ts';

/** A database, and the trees in which the newest checkpoint has it. */
export interface Saved {
  readonly version: Version;
  readonly description: Description;
}

export interface CheckpointRequest {
  readonly version: Version;
  /** The log's, at the version's position. */
  readonly checksum: number;
  readonly past: RecentPast;
  readonly saved: Saved | undefined;
  readonly manifest: Manifest;
  readonly cache: Cache;
  newSegment(): SegmentWriter;
}

export interface WrittenCheckpoint {
  /** Its `segments` are only the new ones, since merges may have replaced the others meanwhile. */
  readonly manifest: Manifest;
  readonly description: Description;
}

/** The mean length of a tree's entries, with their share of its pages. */
export function entryBytesOf(segments: readonly StoredSegment[], tree: TreeId): number {
  const summaries = viewsIn(segments, tree, Infinity).map(({ run }) => run.summary);
  const versions = summaries.reduce((sum, each) => sum + each.versions, 0);
  const bytes = summaries.reduce((sum, each) => sum + each.bytes * Math.min(1, each.versions / each.count), 0);
  return versions === 0 ? 0 : bytes / versions;
}

/** A segment that is made only if something is written to it. */
class Output {
  readonly runs = new Map<TreeId, RunSummary>();
  readonly #request: CheckpointRequest;
  #writer: SegmentWriter | undefined;

  constructor(request: CheckpointRequest) {
    this.#request = request;
  }

  get writer(): SegmentWriter {
    this.#writer ??= this.#request.newSegment();
    return this.#writer;
  }

  keep(tree: TreeId, summary: RunSummary | undefined): void {
    if (summary) this.runs.set(tree, summary);
  }

  seal(): StoredSegment[] {
    return this.#writer ? [sealed(this.#writer, this.runs, this.#request.cache)] : [];
  }
}

class CheckpointWriter {
  readonly #request: CheckpointRequest;
  readonly #number: number;
  readonly #changes: Output;
  /** For what new trees have in temporary files. Their changes lie on top of that, and a segment has one run of a tree. */
  readonly #copies: Output;
  #nextTree: TreeId;
  #replacedBytes = 0;

  constructor(request: CheckpointRequest) {
    this.#request = request;
    this.#number = (request.manifest.checkpoints.at(-1)?.number ?? 0) + 1;
    this.#changes = new Output(request);
    this.#copies = new Output(request);
    this.#nextTree = request.manifest.nextTree;
  }

  *write(): Steps<WrittenCheckpoint> {
    const { version, saved, manifest, checksum, past } = this.#request;
    const { state, position, time } = version;
    const number = this.#number;
    const tables = new Map<Id, readonly IndexDescription[]>();
    for (const [id, table] of state.tables) tables.set(id, yield* this.#writeTable(id, table));
    const description = { tables, counters: state.counters };
    const live = new Map([...tables.values()].flat().map(({ tree, size }) => [tree, size]));
    for (const { tree, size } of [...(saved?.description.tables.values() ?? [])].flat()) {
      if (!live.has(tree)) this.#replacedBytes += size * entryBytesOf(manifest.segments, tree);
    }

    const last = manifest.checkpoints.at(-1);
    const catalog = last && saved?.version.state.catalog === state.catalog ? last.catalog : number;
    const newest = { number, position, time, checksum, catalog, liveBytes: this.#liveBytes(live), ownBytes: 0 };
    const checkpoints = retained(manifest.checkpoints, newest, this.#replacedBytes);
    yield* this.#writeSystemTrees(description, checkpoints);

    const born = [...live.keys()].filter((tree) => tree >= manifest.nextTree);
    const lifetimes = [
      ...manifest.lifetimes
        .map((each) => (each.until === 0 && !live.has(each.tree) ? { ...each, until: number - 1 } : each))
        .filter((each) => each.until === 0 || checkpointsWith(checkpoints, each).length > 0),
      ...born.map((tree) => ({ tree, from: number, until: 0 })),
    ];
    const segments = [...this.#changes.seal(), ...this.#copies.seal()];
    return {
      manifest: { checkpoints, segments, lifetimes, nextTree: this.#nextTree, keyings: past.keyings },
      description,
    };
  }

  *#writeTable(id: Id, table: Table): Steps<readonly IndexDescription[]> {
    const { saved, manifest } = this.#request;
    const old = saved?.version.state.tables.get(id);
    const oldIndexes = saved?.description.tables.get(id) ?? [];
    if (old === table) return oldIndexes;
    const indexes: IndexDescription[] = [];
    for (const [i, { definition, key }] of table.shape.indexes.entries()) {
      const rows = table.trees[i];
      const at = old?.lineage === table.lineage ? old.shape.indexes.findIndex((index) => index.key === key) : -1;
      const before = oldIndexes[at]?.tree ? old?.trees[at] : undefined;
      const tree = key instanceof BrokenKey ? noTree : before ? oldIndexes[at].tree : this.#nextTree++;
      indexes.push({ index: definition?.id ?? noId, tree, size: rows.size });
      if (tree === noTree) continue;
      const format = formatOf(table, i);
      if (!before && !(rows instanceof BTree)) {
        const versions = { writtenBy: this.#number };
        this.#copies.keep(tree, yield* mergeRuns(rows.base.views, format, this.#copies.writer, versions, true));
      }
      const changes = before ? differences(before, rows) : unstored(rows);
      const primary = i > 0 ? table.key : undefined;
      const { summary, replaced } = yield* writeChanges(changes, format, primary, this.#changes.writer, this.#number);
      this.#changes.keep(tree, summary);
      this.#replacedBytes += replaced * entryBytesOf(manifest.segments, tree);
    }
    return indexes;
  }

  #liveBytes(sizes: ReadonlyMap<TreeId, number>): number {
    const { segments } = this.#request.manifest;
    let bytes = 0;
    for (const [tree, size] of sizes) {
      const fresh = this.#copies.runs.get(tree) ?? this.#changes.runs.get(tree);
      bytes += size * (entryBytesOf(segments, tree) || (fresh ? fresh.bytes / fresh.count : 0));
    }
    for (const { runs } of segments) for (const [tree, run] of runs) if (isSystemTree(tree)) bytes += run.summary.bytes;
    return Math.round(bytes);
  }

  *#writeSystemTrees(description: Description, kept: readonly Checkpoint[]): Steps<void> {
    const { version, manifest, past } = this.#request;
    const number = this.#number;
    const removals = (field: 'number' | 'catalog'): SystemEntry[] => {
      const needed = new Set(kept.map((each) => each[field]));
      return manifest.checkpoints.filter((each) => !needed.has(each[field])).map((each) => [each[field], 0]);
    };
    const catalogs = removals('catalog');
    if (kept[kept.length - 1].catalog === number) catalogs.push([number, 0, encodeCatalog(version.state.catalog)]);
    const lists: [TreeId, SystemEntry[]][] = [
      [systemTrees.descriptions, [...removals('number'), [number, 0, encodeDescription(description)]]],
      [systemTrees.catalogs, catalogs],
      [systemTrees.marksByPosition, past.marks.map(({ position, time }) => [position, time, null])],
      [systemTrees.marksByTime, past.marks.map(({ position, time }) => [time, position, null])],
      [systemTrees.departures, past.departures.map(({ hash, record, commit }) => [hash, record, commit])],
    ];
    for (const [tree, entries] of lists) {
      this.#changes.keep(tree, yield* writeSystemRun(entries, this.#changes.writer, number));
    }
  }
}

export function writeCheckpoint(request: CheckpointRequest): Steps<WrittenCheckpoint> {
  return new CheckpointWriter(request).write();
}
