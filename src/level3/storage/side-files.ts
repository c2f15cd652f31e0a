/**
 * One log's side files, as one process uses them. The process that keeps the folder writes its segments there, and
 * publishes a manifest once they and the log are on disk. Any other writes temporary files, which only it reads.
 */
import { diskError } from '../../common/disk-error.ts';
import { invariant, VarveError } from '../../common/errors.ts';
import { isInterruption } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Header, LogBytes } from '../../level1/header.ts';
import { newSegmentName, Segment, SegmentWriter } from '../../level1/side/segment.ts';
import type { SideFolder } from '../../level1/side/side-folder.ts';
import type { Cache } from './cache.ts';
import { bytesOf, checksumAt, decodeManifest, encodeManifest, type Manifest, type StoredSegment } from './manifest.ts';
import type { Steps, Workspace } from './workspace.ts';

/** A writer may replace the manifest, and remove what the old one named, while a reader opens those. */
const mostReadings = 5;
const copyBytes = 2 ** 20;

function reasonOf(cause: unknown): string {
  return cause instanceof Error ? cause.message : String(cause);
}

export class SideFiles implements Workspace {
  readonly files: SideFolder;
  readonly cache: Cache;
  readonly #log: LogBytes;
  readonly #header: Header;
  /** The segments that are being written. */
  readonly #unfinished = new Set<string>();
  /** The segments that are known to be on disk. */
  readonly #flushed = new WeakSet<Segment>();
  /** Those whose flush has failed. The system then drops their pages, and a second flush would claim success. */
  readonly #doubtful = new WeakSet<Segment>();
  #published: Manifest | undefined;
  #hasFailed = false;
  #usesFolder = true;

  constructor(folder: SideFolder, cache: Cache, log: LogBytes, header: Header) {
    this.files = folder;
    this.cache = cache;
    this.#log = log;
    this.#header = header;
  }

  /** For checkpoints that are not to be published. */
  withoutFolder(): SideFiles {
    const copy = new SideFiles(this.files, this.cache, this.#log, this.#header);
    copy.#usesFolder = false;
    return copy;
  }

  /** Whether new segments go to the folder, and those that are there may be merged. */
  get isKept(): boolean {
    return this.#usesFolder && this.files.isKept;
  }

  /** Whether the folder has this manifest, and all its segments. */
  isPublished(manifest: Manifest): boolean {
    if (manifest !== this.#published) return false;
    const present = new Set(this.files.list());
    return manifest.segments.every(({ segment }) => present.has(segment.name)) && !!this.files.readManifest();
  }

  checksumAt(position: number): number {
    const checksum = checksumAt(this.#log, position);
    invariant(checksum !== undefined, 'a checkpoint lies beyond the log');
    return checksum;
  }

  /** Gives what `start` makes of the published manifest. Undefined if there is none, and null if it cannot be used. */
  open<T>(start: (manifest: Manifest) => T): T | undefined | null {
    let last: string | undefined;
    for (let reading = 1; ; reading++) {
      let bytes: Uint8Array | undefined;
      try {
        bytes = this.files.readManifest();
        if (!bytes) return undefined;
        const manifest = decodeManifest(bytes, this.files, this.#log, this.#header, this.cache);
        for (const { segment } of manifest.segments) this.#flushed.add(segment);
        this.#published = manifest;
        return start(manifest);
      } catch (error) {
        if (isInterruption(error)) throw error;
        const seen = bytes?.subarray(0, 4).join() ?? '';
        if (seen === last || reading === mostReadings) {
          this.distrust(reasonOf(error));
          return null;
        }
        last = seen;
      }
    }
  }

  distrust(reason: string): void {
    const { files } = this;
    const outcome = this.isKept ? 'They are rebuilt from the log' : 'The log is read in their place';
    files.warn(`the side files in "${files.name}" cannot be used: ${reason}. ${outcome}.`);
  }

  /** Removes the files if it may, so that nothing of a database that is gone stays in them. */
  clear(): void {
    try {
      if (this.#usesFolder) this.files.clear();
    } catch (error) {
      this.noteFailure(error);
    }
  }

  /** Warns of the first failure to write since the last success. */
  noteFailure(cause: unknown): void {
    const { message } = diskError(cause, 'write to', this.files.name);
    if (!this.#hasFailed) this.files.warn(`no checkpoint was saved, so opening will take longer: ${message}`);
    this.#hasFailed = true;
  }

  /** Runs work that writes segments. If it fails or is given up, they are removed. */
  *writing<T>(expectedBytes: number, work: (newSegment: () => SegmentWriter) => Steps<T>): Steps<T> {
    if (this.isKept) this.#checkRoom(expectedBytes);
    const made: Segment[] = [];
    let isDone = false;
    try {
      const result = yield* work(() => {
        const segment = this.#newSegment();
        made.push(segment);
        this.#unfinished.add(segment.name);
        return new SegmentWriter(segment);
      });
      isDone = true;
      return result;
    } finally {
      for (const { name } of made) this.#unfinished.delete(name);
      if (!isDone) for (const segment of made) this.discard(segment);
    }
  }

  /** For a segment that nobody will read again. It stays in the folder if a published manifest may name it. */
  discard(segment: Segment): void {
    segment.file.close();
    if (segment.isTemporary || this.#flushed.has(segment)) return;
    // What cannot be removed now is removed after the next manifest.
    this.files.remove(segment.name).catch(() => undefined);
  }

  /**
   * Makes a manifest the one that the next process opens. The log must be on disk up to its newest checkpoint. `newest`
   * gives the manifest that is in use by then, whose segments must stay too.
   */
  async publish(manifest: Manifest, newest: () => Manifest, pause: () => Promise<void>): Promise<void> {
    const { files } = this;
    const present = new Set(files.list());
    for (const stored of manifest.segments) {
      const { segment } = stored;
      if (!present.has(segment.name) || this.#doubtful.has(segment)) await this.#copyIn(stored, pause);
      if (this.#flushed.has(segment)) continue;
      this.#doubtful.add(segment);
      await segment.file.flush();
      this.#doubtful.delete(segment);
      this.#flushed.add(segment);
    }
    await files.writeManifest(encodeManifest(manifest, files, this.#header));
    this.#published = manifest;
    this.#hasFailed = false;
    const needed = new Set([...manifest.segments, ...newest().segments].map(({ segment }) => segment.name));
    const unneeded = files.list().filter((name) => !needed.has(name) && !this.#unfinished.has(name));
    await Promise.all(unneeded.map((name) => files.remove(name)));
  }

  /** For a segment that is temporary or doubtful, or that somebody has deleted. */
  async #copyIn(stored: StoredSegment, pause: () => Promise<void>): Promise<void> {
    const { segment } = stored;
    const length = bytesOf(stored);
    this.#checkRoom(length);
    await this.files.remove(segment.name);
    const copy = this.files.create(segment.name);
    try {
      const buffer = new Uint8Array(Math.min(length, copyBytes));
      for (let at = 0; at < length; at += buffer.length) {
        const bytes = buffer.subarray(0, length - at);
        segment.readUnchecked(at, bytes);
        copy.append(bytes);
        await pause();
      }
    } catch (error) {
      copy.close();
      await this.files.remove(segment.name);
      throw error;
    }
    segment.file.close();
    segment.file = copy;
    segment.isTemporary = false;
    this.#flushed.delete(segment);
  }

  #checkRoom(bytes: number): void {
    if (this.files.hasRoom(bytes)) return;
    throw new VarveError(sqlState.disk_full, `could not write to "${this.files.name}": the disk is nearly full`);
  }

  #newSegment(): Segment {
    const name = newSegmentName();
    try {
      if (this.isKept) return new Segment(this.files, name, this.files.create(name), false);
    } catch (error) {
      this.noteFailure(error);
    }
    return Segment.temporary(this.files);
  }
}
