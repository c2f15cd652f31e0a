/**
 * A log in a file with one writer, who holds its lock from open to close. The lock binds only other writers, so each
 * append first makes sure that the file is as this one left it.
 *
 * After a failed write or flush nobody knows what the file ends in, so the store takes no more appends. It does not
 * cut the file back either, since a follower may have seen those frames: the next open decides what stands.
 */

import { diskError } from '../../common/disk-error.ts';
import type { VarveError } from '../../common/errors.ts';
import { encodeHeader, isBlank, type Lineage, newLineage, readHeader } from '../header.ts';
import { type Disk, writeAll } from './disk.ts';
import { Flusher, secure, stoppedError } from './flusher.ts';
import { LogFile } from './log-file.ts';
import { closedError, type LogStore, type WaitOptions } from './log-store.ts';
import { setAside, type TornTail } from './torn-tail.ts';
import { Waiters } from './waiters.ts';

export interface FileStoreOptions {
  /** `full`, the default: on disk before an append answers. `relaxed`: handed to the system, and flushed soon. */
  readonly durability?: 'full' | 'relaxed';
  readonly onTornTail?: (tail: TornTail) => void;
  /** For the header, if the file turns out to be new. */
  readonly lineage?: Lineage;
}

export class FileStore implements LogStore {
  readonly name: string;
  readonly #disk: Disk;
  readonly #file: LogFile;
  readonly #options: FileStoreOptions;
  readonly #waiters = new Waiters();
  #flusher: Flusher;
  #end: number;
  #secured = false;
  #writeFailure: VarveError | undefined;
  #closing: Promise<void> | undefined;

  private constructor(disk: Disk, file: LogFile, options: FileStoreOptions) {
    this.name = file.name;
    this.#disk = disk;
    this.#file = file;
    this.#options = options;
    this.#end = file.size();
    this.#flusher = new Flusher(disk, file, this.#end);
  }

  /** Opens or creates the file, and locks it. What it holds is on disk once it has been accepted. */
  static async open(disk: Disk, path: string, options: FileStoreOptions = {}): Promise<FileStore> {
    const file = new LogFile(disk, path, 'write');
    try {
      await file.handle.lock();
      if (isBlank(file)) writeAll(file.handle, 0, encodeHeader(options.lineage ?? newLineage()));
      else readHeader(file);
      // The last writer may have died before it flushed the entry of its new file.
      disk.flushEntry(file.handle.path);
      return new FileStore(disk, file, options);
    } catch (cause) {
      file.close(0);
      throw diskError(cause, 'open', path);
    }
  }

  get durable(): number {
    return this.#flusher.durable;
  }

  read(position: number, target: Uint8Array): number {
    return this.#file.read(position, target);
  }

  refresh(): number {
    return this.#end;
  }

  accept(end: number, attested = 0, checksum?: number): void {
    this.#file.expect(end, checksum);
    if (!this.#secured) secure(this.#file, attested, end);
    this.#secured = true;
    if (end === this.#end) return;
    const tail = setAside(this.#disk, this.#file, end, this.#end);
    this.#end = end;
    this.#flusher = new Flusher(this.#disk, this.#file, end);
    this.#options.onTornTail?.(tail);
  }

  append(end: number, bytes: Uint8Array): boolean | Promise<boolean> {
    this.#checkWritable();
    if (end !== this.#end) return false;
    try {
      if (this.#file.verify() !== end) throw this.#file.extended();
      if (bytes.length === 0) return true;
      this.#file.append(bytes);
    } catch (cause) {
      this.#writeFailure = diskError(cause, 'write to', this.name);
      throw this.#writeFailure;
    }
    const newEnd = end + bytes.length;
    if (this.#options.durability === 'relaxed') {
      this.#flusher.soon(newEnd);
      return this.#advance(newEnd);
    }
    return this.#flusher.now(newEnd)?.then(() => this.#advance(newEnd)) ?? this.#advance(newEnd);
  }

  wait({ signal }: WaitOptions): Promise<void> {
    return this.#waiters.wait(signal);
  }

  flush(): Promise<void> {
    return this.#flusher.finish();
  }

  /** Rejects if commits that were acknowledged could not be flushed. The lock is released all the same. */
  close(): Promise<void> {
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    this.#waiters.close();
    try {
      await this.#flusher.finish();
    } catch (error) {
      if (this.durable < this.#end) throw error;
    } finally {
      this.#file.close(this.#end);
    }
  }

  #advance(end: number): true {
    this.#end = end;
    return true;
  }

  #checkWritable(): void {
    if (this.#waiters.closed) throw closedError(this.name);
    const cause = this.#writeFailure ?? this.#flusher.failure;
    if (cause) throw stoppedError(cause);
  }
}
