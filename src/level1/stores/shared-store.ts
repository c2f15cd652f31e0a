/**
 * A log in a file that several processes write. They read it as a follower does, without a lock, and take turns to
 * append. A sound frame is never taken back, so only a torn tail needs the turn before it can be judged.
 *
 * A writer that finds the log longer than it thought keeps the turn until the event loop moves on. That is long enough
 * to catch up and stage again, so its second try cannot lose.
 */

import { diskError } from '../../common/disk-error.ts';
import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import { encodeHeader, isBlank, newLineage, readHeader } from '../header.ts';
import { type Disk, type Turn, UnsettledError, writeAll } from './disk.ts';
import type { FileStoreOptions } from './file-store.ts';
import { Flusher, secure, stoppedError } from './flusher.ts';
import { LogFile, reopenHint } from './log-file.ts';
import { closedError, type LogStore, type WaitOptions } from './log-store.ts';
import { setAside } from './torn-tail.ts';
import { Waiters } from './waiters.ts';

/** Some file systems tell of no changes, so a wait never lasts longer than this. */
const pollMs = 200;
const retryMs = 1;

export interface SharedStoreOptions extends FileStoreOptions {
  /** How long to wait for the turn. */
  readonly waitMs?: number;
}

export class SharedStore implements LogStore {
  readonly name: string;
  readonly #disk: Disk;
  readonly #file: LogFile;
  readonly #turn: Turn;
  readonly #options: SharedStoreOptions;
  readonly #waiters = new Waiters();
  readonly #unwatch: () => void;
  /** Absent until what the file held has been accepted. */
  #flusher: Flusher | undefined;
  #accepted = 0;
  #acknowledged = 0;
  #seen = 0;
  /** Present while the turn is kept for a second try. */
  #cancelRelease: (() => void) | undefined;
  #failure: VarveError | undefined;
  #closing: Promise<void> | undefined;

  private constructor(disk: Disk, file: LogFile, turn: Turn, options: SharedStoreOptions) {
    this.name = file.name;
    this.#disk = disk;
    this.#file = file;
    this.#turn = turn;
    this.#options = options;
    this.#unwatch = disk.watch(file.handle.path, () => this.#waiters.wake());
  }

  /** Opens or creates the file. Only creating it takes the turn, so a long replay holds nobody up. */
  static async open(disk: Disk, path: string, options: SharedStoreOptions = {}): Promise<SharedStore> {
    const file = new LogFile(disk, path, 'write');
    try {
      const turn = await file.handle.share();
      if (isBlank(file)) {
        await awaitTurn(disk, turn, path, options.waitMs);
        if (isBlank(file)) writeAll(file.handle, 0, encodeHeader(options.lineage ?? newLineage()));
        turn.release();
      }
      readHeader(file);
      disk.flushEntry(file.handle.path);
      return new SharedStore(disk, file, turn, options);
    } catch (cause) {
      file.close(0);
      throw diskError(cause, 'open', path);
    }
  }

  get durable(): number {
    return this.#relaxed ? (this.#flusher?.durable ?? 0) : this.#accepted;
  }

  /** Another writer's bytes are visible before they are on disk, and it may die before it flushes them. */
  read(position: number, target: Uint8Array): number {
    const count = this.#file.read(position, target);
    const isNew = position + count > this.#accepted;
    if (isNew && this.#flusher && !this.#relaxed && !this.#waiters.closed) this.#flushNew();
    return count;
  }

  refresh(): number {
    this.#seen = this.#file.verify();
    return this.#seen;
  }

  accept(end: number, attested = 0, checksum?: number): void {
    this.#file.expect(end, checksum);
    if (!this.#flusher) {
      secure(this.#file, attested, end);
      this.#flusher = new Flusher(this.#disk, this.#file, end);
    }
    this.#accepted = end;
    // Without the turn, what lies beyond may be a write under way.
    if (end === this.#seen || !this.#cancelRelease) return;
    const tail = setAside(this.#disk, this.#file, end, this.#seen);
    this.#seen = end;
    this.#options.onTornTail?.(tail);
  }

  append(end: number, bytes: Uint8Array): boolean | Promise<boolean> {
    if (this.#waiters.closed) throw closedError(this.name);
    if (bytes.length === 0) return this.#file.verify() === end;
    const failure = this.#failure ?? this.#flusher?.failure;
    if (failure) throw stoppedError(failure);
    if (this.#stopKeeping() || this.#turn.take(0)) return this.#appendInTurn(end, bytes);
    return awaitTurn(this.#disk, this.#turn, this.name, this.#options.waitMs).then(() =>
      this.#appendInTurn(end, bytes),
    );
  }

  wait({ signal, background }: WaitOptions): Promise<void> {
    return this.#waiters.wait(signal, (wake) =>
      this.#disk.after(this.#file.differsFrom(this.#seen) ? 0 : pollMs, wake, !background),
    );
  }

  async flush(): Promise<void> {
    this.#flusher?.soon(Math.max(this.#accepted, this.#acknowledged));
    await this.#flusher?.finish();
  }

  /** Rejects if commits that were acknowledged could not be flushed. The file is let go all the same. */
  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    this.#waiters.close();
    this.#unwatch();
    if (this.#stopKeeping()) this.#turn.release();
    try {
      await this.#flusher?.finish();
    } catch (error) {
      if (this.durable < this.#acknowledged) throw error;
    } finally {
      this.#file.close(this.#accepted);
    }
  }

  get #relaxed(): boolean {
    return this.#options.durability === 'relaxed';
  }

  /** The turn ends with the write. The flush needs none, so the flushes of several writers overlap. */
  #appendInTurn(end: number, bytes: Uint8Array): boolean | Promise<boolean> {
    try {
      if (this.#file.verify() !== end) return this.#keepTurn();
      this.#file.append(bytes);
    } catch (cause) {
      this.#failure = diskError(cause, 'write to', this.name);
      throw this.#failure;
    } finally {
      if (!this.#cancelRelease) this.#turn.release();
    }
    const newEnd = end + bytes.length;
    const advance = (): true => {
      this.#accepted = this.#acknowledged = this.#seen = newEnd;
      return true;
    };
    if (!this.#relaxed) return this.#flusher?.now(newEnd)?.then(advance) ?? advance();
    this.#flusher?.soon(newEnd);
    return advance();
  }

  #keepTurn(): false {
    this.#cancelRelease = this.#disk.after(0, () => this.#stopKeeping() && this.#turn.release(), false);
    return false;
  }

  /** Says whether the turn was being kept, and leaves it to the caller. */
  #stopKeeping(): boolean {
    const cancel = this.#cancelRelease;
    this.#cancelRelease = undefined;
    cancel?.();
    return cancel !== undefined;
  }

  /** After a failed flush, a later one would report success for pages that never reached the disk. */
  #flushNew(): void {
    const failure = this.#failure ?? this.#flusher?.failure;
    if (failure) throw UnsettledError.faultOf(failure);
    try {
      this.#file.handle.flush();
    } catch (cause) {
      this.#failure = diskError(cause, 'flush', this.name, reopenHint);
      throw this.#failure;
    }
  }
}

async function awaitTurn(disk: Disk, turn: Turn, name: string, waitMs: number = limits.lockWaitMs): Promise<void> {
  const startedMs = disk.now();
  while (!turn.take(disk.now() - startedMs)) {
    if (disk.now() - startedMs > waitMs) {
      turn.release();
      throw new VarveError(
        sqlState.lock_not_available,
        `could not lock "${name}" within ${waitMs / 1000} s: another writer holds it`,
        {
          hint: 'Nothing was written. Look for a process that shares the file and is stopped, or is in a very long commit.',
        },
      );
    }
    await new Promise<void>((resolve) => disk.after(retryMs, resolve, true));
  }
}
