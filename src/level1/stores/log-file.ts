/**
 * The reading side of a log on disk. Once closed it holds no descriptor, and opens the file for each read that a
 * snapshot or a fork still makes, after checking that the file is the same log.
 */
import { VarveError } from '../../common/errors.ts';
import { checksumBytes } from '../frame.ts';
import type { LogBytes } from '../header.ts';
import { type Disk, type DiskFile, diskError, errorCode, readAll } from './disk.ts';

/** Enough of the header to take in the database id and the generation. */
const identityBytes = 40;

export class LogFile implements LogBytes {
  readonly name: string;
  readonly handle: DiskFile;
  readonly #disk: Disk;
  #closed: { readonly end: number; readonly fingerprint: string | undefined } | undefined;

  constructor(disk: Disk, path: string, mode: 'read' | 'write') {
    this.name = path;
    this.#disk = disk;
    try {
      this.handle = disk.open(path, mode);
    } catch (cause) {
      if (mode === 'read' || errorCode(cause) !== 'ENOENT') throw diskError(cause, 'open', path);
      throw new VarveError('58P01', `could not create "${path}": its folder does not exist`, { cause });
    }
  }

  size(): number {
    try {
      return this.#closed?.end ?? this.handle.size();
    } catch (cause) {
      throw diskError(cause, 'read', this.name);
    }
  }

  /** For deciding whether to wait. A failure counts as a change, so that the next refresh reports it. */
  differsFrom(size: number): boolean {
    try {
      return this.size() !== size;
    } catch {
      return true;
    }
  }

  read(position: number, target: Uint8Array): number {
    try {
      if (!this.#closed) return readAll(this.handle, position, target);
      const file = this.#disk.open(this.handle.path, 'read');
      try {
        if (fingerprint(file, this.#closed.end) === this.#closed.fingerprint) return readAll(file, position, target);
      } finally {
        file.close();
      }
    } catch (cause) {
      throw diskError(cause, 'read', this.name);
    }
    throw new VarveError('55000', `could not read history from "${this.name}": it was replaced after it was closed`);
  }

  /** `end` is the position of the last commit that anyone may still ask for. */
  close(end: number): void {
    if (this.#closed) return;
    this.#closed = { end, fingerprint: undefined };
    try {
      this.#closed = { end, fingerprint: fingerprint(this.handle, end) };
    } catch {
      // A failing disk must not keep the file open. Without a fingerprint, later reads are refused.
    }
    try {
      this.handle.close();
    } catch (cause) {
      throw diskError(cause, 'close', this.name);
    }
  }
}

/** The header tells databases apart, and the chained checksum tells apart two histories of one database. */
function fingerprint(file: DiskFile, end: number): string {
  const bytes = new Uint8Array(identityBytes + checksumBytes);
  readAll(file, 0, bytes.subarray(0, identityBytes));
  readAll(file, Math.max(0, end - checksumBytes), bytes.subarray(identityBytes));
  return bytes.join();
}
