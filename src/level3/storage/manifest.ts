/**
 * The manifest says what the side files hold: which checkpoints, in which segments. It is a value, which each
 * checkpoint and each merge replaces. On disk it also names the log and the environment that it is true of.
 */
import type { Tip } from '../../level1/batch.ts';
import { crc32 } from '../../level1/crc32.ts';
import { checksumBytes, type Stamp } from '../../level1/frame.ts';
import type { Header, LogBytes } from '../../level1/header.ts';
import { ByteReader } from '../../level1/reader.ts';
import { type Extent, Segment, type SegmentWriter } from '../../level1/side/segment.ts';
import type { SideFolder } from '../../level1/side/side-folder.ts';
import { getUint32, setUint32 } from '../../level1/uint32.ts';
import { ByteWriter } from '../../level1/writer.ts';
import { list, struct, text, uint } from '../../level2/codec.ts';
import type { Keying } from '../history/departures.ts';
import type { Cache } from './cache.ts';
import { Run, type RunSummary, type RunView } from './run.ts';

/** Raise it with any change to the bytes of side files, or to a rank, a hash or an order. */
const layout = 2;

export type TreeId = number;

export interface Checkpoint extends Stamp {
  /** From 1 up. Entries are tagged with it. */
  readonly number: number;
  /** The log's, at its position. */
  readonly checksum: number;
  /** The checkpoint that wrote its catalog. */
  readonly catalog: number;
  /** Estimates: the bytes of the entries that it sees, and of those among them that the next checkpoint does not. */
  readonly liveBytes: number;
  readonly ownBytes: number;
}

/** The first and the last checkpoint that have a tree. */
export interface Lifetime {
  readonly tree: TreeId;
  readonly from: number;
  /** 0 while the newest has it. */
  readonly until: number;
}

export interface StoredSegment {
  readonly segment: Segment;
  /** The list of its runs, which is its last chunk. */
  readonly directory: Extent;
  readonly runs: ReadonlyMap<TreeId, Run>;
}

export interface Manifest {
  /** Oldest first. */
  readonly checkpoints: readonly Checkpoint[];
  /** Newest first. */
  readonly segments: readonly StoredSegment[];
  readonly lifetimes: readonly Lifetime[];
  readonly nextTree: TreeId;
  readonly keyings: readonly Keying[];
}

/** Ids below the first are for the trees of `system-trees.ts`. */
export const emptyManifest: Manifest = { checkpoints: [], segments: [], lifetimes: [], nextTree: 16, keyings: [] };

export function bytesOf({ directory }: StoredSegment): number {
  return directory.offset + directory.length;
}

export function viewsIn(segments: readonly StoredSegment[], tree: TreeId, checkpoint: number): RunView[] {
  return segments.flatMap(({ runs }) => {
    const run = runs.get(tree);
    return run && run.summary.oldest <= checkpoint ? { run, checkpoint } : [];
  });
}

interface Written extends Omit<Manifest, 'segments'> {
  readonly segments: readonly { readonly name: string; readonly directory: Extent }[];
}

const extent = struct<Extent>({ offset: uint, length: uint });
const directory = list(
  struct<{ tree: TreeId; summary: RunSummary }>({
    tree: uint,
    summary: struct<RunSummary>({ root: extent, count: uint, bytes: uint, versions: uint, oldest: uint, newest: uint }),
  }),
);
const written = struct<Written>({
  checkpoints: list(
    struct<Checkpoint>({
      number: uint,
      position: uint,
      time: uint,
      checksum: uint,
      catalog: uint,
      liveBytes: uint,
      ownBytes: uint,
    }),
  ),
  segments: list(struct<Written['segments'][number]>({ name: text, directory: extent })),
  lifetimes: list(struct<Lifetime>({ tree: uint, from: uint, until: uint })),
  nextTree: uint,
  keyings: list(struct<Keying>({ table: uint, slots: text, since: uint })),
});

/** Ends a segment with the list of its runs. */
export function sealed(to: SegmentWriter, summaries: ReadonlyMap<TreeId, RunSummary>, cache: Cache): StoredSegment {
  const runs = Array.from(summaries, ([tree, summary]) => ({ tree, summary }));
  directory.write(to.out, runs);
  const at = to.endChunk();
  to.drain();
  return storedSegment(to.segment, at, runs, cache);
}

function storedSegment(
  segment: Segment,
  at: Extent,
  runs: readonly { tree: TreeId; summary: RunSummary }[],
  cache: Cache,
): StoredSegment {
  return {
    segment,
    directory: at,
    runs: new Map(runs.map(({ tree, summary }) => [tree, new Run(segment, summary, cache)])),
  };
}

function environmentOf(folder: SideFolder): string {
  return `layout ${layout}, ${folder.environment}`;
}

function identityOf({ id, generation, checksum }: Header): string {
  return [...id, generation, checksum].join();
}

/** The chained checksum that ends the commit at a position, if the log reaches so far. */
export function checksumAt(log: LogBytes, position: number): number | undefined {
  const bytes = new Uint8Array(checksumBytes);
  return log.read(position - checksumBytes, bytes) === checksumBytes ? getUint32(bytes, 0) : undefined;
}

export function encodeManifest(manifest: Manifest, folder: SideFolder, header: Header): Uint8Array {
  const out = new ByteWriter();
  out.zeros(checksumBytes);
  out.text(environmentOf(folder));
  out.text(identityOf(header));
  const segments = manifest.segments.map(({ segment, directory }) => ({ name: segment.name, directory }));
  written.write(out, { ...manifest, segments });
  setUint32(out.buffer, 0, crc32(0, out.buffer, checksumBytes, out.length));
  return out.view();
}

/** Throws the reason if the manifest is not one of this log. */
function readWritten(bytes: Uint8Array, folder: SideFolder, log: LogBytes, header: Header): Written {
  if (bytes.length <= checksumBytes || getUint32(bytes, 0) !== crc32(0, bytes, checksumBytes, bytes.length)) {
    throw new Error('their manifest is damaged');
  }
  const reader = new ByteReader(bytes, checksumBytes);
  if (reader.text() !== environmentOf(folder)) throw new Error('another version of Varve or of its runtime wrote them');
  if (reader.text() !== identityOf(header)) throw new Error('they belong to another database');
  const manifest = written.read(reader);
  const { position, checksum } = manifest.checkpoints[manifest.checkpoints.length - 1];
  if (checksumAt(log, position) !== checksum) throw new Error('they hold commits that the log does not');
  return manifest;
}

/** The commit of the newest checkpoint, if there is one that belongs to the log. All before it has been on disk. */
export function lastCheckpointed(folder: SideFolder, log: LogBytes, header: Header): Tip | undefined {
  try {
    const bytes = folder.readManifest();
    return bytes && readWritten(bytes, folder, log, header).checkpoints.at(-1);
  } catch {
    // Opening reads the manifest again, and says what is wrong with it.
    return undefined;
  }
}

/** Opens the segments too, and throws if one is missing or torn. */
export function decodeManifest(
  bytes: Uint8Array,
  folder: SideFolder,
  log: LogBytes,
  header: Header,
  cache: Cache,
): Manifest {
  const manifest = readWritten(bytes, folder, log, header);
  const opened: Segment[] = [];
  try {
    const segments = manifest.segments.map(({ name, directory: at }) => {
      if (!/^[\da-f]{16}$/.test(name)) throw new Error('their manifest is damaged');
      const segment = new Segment(folder, name, folder.open(name), false);
      opened.push(segment);
      return storedSegment(segment, at, directory.read(new ByteReader(segment.chunk(at))), cache);
    });
    return { ...manifest, segments };
  } catch (error) {
    for (const { file } of opened) file.close();
    throw error;
  }
}
