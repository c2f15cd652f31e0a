/**
 * A log of commits, over any store of bytes. It knows frames and where the sound ones end; the store knows how bytes
 * are kept and who else may append. To commit: start a batch, write frames into it and append it. If the append says
 * false, someone else came first: catch up, validate again and build a new batch.
 *
 * Methods that may have to wait answer at once when they can, since a promise costs as much as a small commit.
 */
import { invariant, VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { FrameBatch, type Tip } from './batch.ts';
import { FrameCursor } from './cursor.ts';
import { checksumBytes, type Frame, type Stamp } from './frame.ts';
import { type Header, type LogBytes, readHeader } from './header.ts';
import { ByteReader } from './reader.ts';
import type { LogStore, WaitOptions } from './stores/log-store.ts';
import { MemoryStore } from './stores/memory-store.ts';
import { getUint32 } from './uint32.ts';

/** Is given each new frame, in order. If it throws, the log stays at the frame before. */
export type FrameListener = (frame: Frame, log: Log) => void;

/** Gives a commit that is known to be sound and on disk, so that reading can begin there. */
export type CheckedUpTo = (bytes: LogBytes, header: Header) => Tip | undefined;

const typicalRecordBytes = 256;
const noBytes = new Uint8Array(0);
/** Most readers of stamps want one, from a place that is shortly before it. */
const typicalStampsBytes = 1100;

export class Log {
  readonly header: Header;
  readonly #store: LogStore;
  #tip: Tip;
  #attested = 0;
  #batch: FrameBatch | undefined;
  #appending: Promise<boolean> | undefined;

  /** A log that has read the header and no frame yet. `catchUp` reads the rest. */
  constructor(store: LogStore, header: Header = readHeader(store), tip?: Tip) {
    this.header = header;
    this.#store = store;
    this.#tip = tip ?? { position: header.length, time: 0, checksum: header.checksum };
    this.#attested = tip?.position ?? 0;
  }

  /** Replays and recovers a store, and closes it if that fails. */
  static async open(store: LogStore, onFrame: FrameListener, from?: CheckedUpTo): Promise<Log> {
    try {
      const header = readHeader(store);
      const log = new Log(store, header, from?.(store, header));
      await log.catchUp(onFrame);
      return log;
    } catch (error) {
      await store.close();
      throw error;
    }
  }

  get name(): string {
    return this.#store.name;
  }

  /** The position of the last commit. */
  get position(): number {
    return this.#tip.position;
  }

  /** The time of the last commit in microseconds since 1970, or 0 if there is none. */
  get time(): number {
    return this.#tip.time;
  }

  /** The position up to which no crash can take anything back. */
  get durable(): number {
    return Math.min(this.#store.durable, this.position);
  }

  /** Brings the log to disk up to a position, and says whether it is there. */
  async flush(position: number): Promise<boolean> {
    if (this.durable < position) await this.#store.flush?.();
    return this.durable >= position;
  }

  /** Calls back as soon as no append is under way, which may be at once. */
  whenIdle(callback: () => void): void {
    const again = (): void => this.whenIdle(callback);
    if (this.#appending) void this.#appending.then(again, again);
    else callback();
  }

  /** Reads the frames that others have appended. Fails with XX001 at corruption, and stops before a torn tail. */
  catchUp(onFrame: FrameListener): void | Promise<void> {
    const known = this.position;
    const replay = (length: number): void | Promise<void> => {
      // Frames of an append under way must not be taken for someone else's.
      if (this.#appending) {
        if (length === known) return;
        const again = (): void | Promise<void> => (this.position < length ? this.catchUp(onFrame) : undefined);
        return this.#appending.then(again, again);
      }
      if (length < known) throw this.#corrupt(length, `it has been cut short, from ${known} bytes`);
      if (length > this.position) this.#replay(length, onFrame);
      this.#store.accept(this.position, this.#attested, this.#tip.checksum);
    };
    const length = this.#store.refresh();
    return typeof length === 'number' ? replay(length) : length.then(replay);
  }

  /** Whether the log ends at the last commit that is known here. If not, `catchUp` reads all that was missing. */
  isCurrent(): boolean | Promise<boolean> {
    return this.#store.append(this.position, noBytes);
  }

  /** Resolves when there may be something to catch up with, when the signal aborts, or when the log is closed. */
  wait(options: WaitOptions = {}): Promise<void> {
    return this.#store.wait(options);
  }

  /** The frames between two commit positions. */
  *frames(from: number = this.header.length, to: number = this.position): Generator<Frame, void> {
    const cursor = new FrameCursor(this.#framed, this.header, this.#framedEnd);
    for (let start = from; start < to; ) {
      const frame = cursor.frameAt(start);
      if (!frame) throw this.#corrupt(start, 'no sound commit begins there');
      if (frame.position > to) return;
      yield frame;
      start = frame.position;
    }
  }

  /** As `frames`, for commits that are known to be sound, without reading their bodies. */
  *stamps(from: number, to: number): Generator<Stamp, void> {
    const cursor = new FrameCursor(this.#framed, this.header, to, typicalStampsBytes);
    for (let start = from; start < to; ) {
      const stamp = cursor.stampAt(start);
      if (!stamp) throw this.#corrupt(start, 'no sound commit begins there');
      yield stamp;
      start = stamp.position;
    }
  }

  /** Whether a commit ends at `position`, or the header does. For positions that come from outside. */
  isCommitPosition(position: number): boolean {
    if (position === this.position) return true;
    if (!Number.isInteger(position) || position < this.header.length || position > this.position) return false;
    return new FrameCursor(this.#store, this.header, this.position).frameAt(position) !== undefined;
  }

  /** A copy of up to `length` bytes from `position`: fewer where the log ends. */
  read(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(Math.max(0, Math.min(length, this.#framedEnd - position)));
    if (this.#framed.read(position, bytes) < bytes.length) throw this.#corrupt(position, 'it has been cut short');
    return bytes;
  }

  /** Decodes the record at `position`. Only `decode` knows its length, so it runs again if it needs more bytes. */
  readRecord<T>(position: number, decode: (reader: ByteReader) => T): T {
    for (let length = typicalRecordBytes; ; ) {
      const reader = new ByteReader(this.read(position, length));
      try {
        return decode(reader);
      } catch (error) {
        if (reader.wanted === 0 || position + reader.wanted > this.#framedEnd) throw error;
        length = reader.wanted + 4 * length;
      }
    }
  }

  /** An empty batch that follows the last commit. There is one at a time: this discards the one before. */
  startBatch(): FrameBatch {
    invariant(!this.#appending, 'a batch was started during an append');
    if (this.#batch) this.#batch.reset(this.#tip, this.#store.durable);
    else this.#batch = new FrameBatch(this.header.checksum, this.#tip, this.#store.durable);
    return this.#batch;
  }

  /**
   * Appends the batch if the log still ends where it starts, and says whether it did. `onAppended` is called as the
   * log's position moves, before anyone can catch up with what follows.
   */
  append(batch: FrameBatch, onAppended?: () => void): boolean | Promise<boolean> {
    invariant(!this.#appending, 'two appends overlap');
    if (batch.start !== this.position) return false;
    const bytes = batch.bytes();
    if (bytes.length === 0) return true;
    const outcome = this.#store.append(batch.start, bytes);
    if (typeof outcome === 'boolean') return this.#settle(batch, outcome, onAppended);
    this.#appending = outcome.then(
      (appended) => this.#settle(batch, appended, onAppended),
      (error: unknown) => {
        this.#settle(batch, false);
        throw error;
      },
    );
    return this.#appending;
  }

  /** An independent log in memory that shares this one's commits up to `position`, whose time was `time`. */
  fork(position: number = this.position, time: number = this.time): Log {
    invariant(position <= this.position, 'a log was forked beyond its end');
    const checksum =
      position === this.position
        ? this.#tip.checksum
        : getUint32(this.read(position - checksumBytes, checksumBytes), 0);
    return new Log(MemoryStore.fork(this.#store, position), this.header, { position, time, checksum });
  }

  /** Ends appending and following. What the log holds can still be read. */
  close(): Promise<void> {
    return this.#store.close();
  }

  /** The end of the finished frames, with those of the batch under way: a commit may read the ones ahead of it. */
  get #framedEnd(): number {
    const batch = this.#batch;
    return batch?.start === this.position && batch.body.length > 0 ? batch.tip.position : this.position;
  }

  get #framed(): LogBytes {
    const batch = this.#batch;
    if (!batch || this.#framedEnd === this.position) return this.#store;
    const read = (position: number, target: Uint8Array): number => {
      const stored = target.subarray(0, Math.max(0, this.position - position));
      const count = stored.length > 0 ? this.#store.read(position, stored) : 0;
      if (count < stored.length || count === target.length) return count;
      const end = Math.min(position + target.length, this.#framedEnd);
      const rest = batch.body.buffer.subarray(position + count - batch.start, end - batch.start);
      target.set(rest, count);
      return count + rest.length;
    };
    return { name: this.name, read };
  }

  #settle(batch: FrameBatch, appended: boolean, onAppended?: () => void): boolean {
    this.#appending = undefined;
    if (appended) this.#tip = batch.tip;
    batch.body.truncate(0);
    if (appended) onAppended?.();
    return appended;
  }

  #replay(length: number, onFrame: FrameListener): void {
    let cursor = new FrameCursor(this.#store, this.header, length);
    while (this.position < length) {
      const start = this.position;
      let frame = cursor.frameAt(start);
      if (!frame) {
        if (!cursor.wasFlushed(start)) return;
        // A writer may have replaced a torn tail between the two reads, so look once more before calling it corrupt.
        cursor = new FrameCursor(this.#store, this.header, length);
        frame = cursor.frameAt(start);
        if (!frame) throw this.#corrupt(start, 'a commit that had reached the disk is damaged');
      }
      if (frame.time < this.time) throw this.#corrupt(start, 'a commit is older than the one before it');
      onFrame(frame, this);
      this.#attested = frame.durable;
      const { position, time, bytes, base } = frame;
      this.#tip = { position, time, checksum: getUint32(bytes, position - base - checksumBytes) };
    }
  }

  #corrupt(position: number, reason: string): VarveError {
    return new VarveError(sqlState.data_corrupted, `"${this.name}" is corrupt at position ${position}: ${reason}`, {
      hint: 'Restore a backup, or copy the commits before the damage with "varve salvage".',
    });
  }
}
