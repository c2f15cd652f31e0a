/**
 * A log on disk, and the checks that it is still that log. No lock stops `rm`, `mv` or `cp`, so it remembers where the
 * log ends and the checksum there. The checksums form a chain, so that one stands for every byte before it.
 *
 * Once closed it holds no descriptor, and opens the file for each read that a snapshot or a fork still makes, after
 * checking that the file is the same log.
 */

import { diskError, errorCode } from '../../common/disk-error.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { checksumBytes } from '../frame.ts';
import type { LogBytes } from '../header.ts';
import { getUint32 } from '../uint32.ts';
import { type Disk, type DiskFile, readAll, UnsettledError } from './disk.ts';

export const reopenHint = 'Close the database and open it again; then check whether the last commits took effect.';

/** Enough of the header to take in the database id and the generation. */
const identityBytes = 40;

export class LogFile implements LogBytes {
  readonly name: string;
  readonly handle: DiskFile;
  readonly #disk: Disk;
  readonly #scratch = new Uint8Array(checksumBytes);
  /** 0 until `expect` is called. */
  #end = 0;
  #checksum = 0;
  #closed: { readonly end: number; readonly fingerprint: string | undefined } | undefined;

  constructor(disk: Disk, path: string, mode: 'read' | 'write') {
    this.name = path;
    this.#disk = disk;
    try {
      this.handle = disk.open(path, mode);
    } catch (cause) {
      if (mode === 'read' || errorCode(cause) !== 'ENOENT') throw diskError(cause, 'open', path);
      throw new VarveError(sqlState.undefined_file, `could not create "${path}": its folder does not exist`, { cause });
    }
  }

  size(): number {
    try {
      return this.#closed?.end ?? this.handle.size();
    } catch (cause) {
      throw diskError(cause, 'read', this.name);
    }
  }

  /** From now on the file must hold `checksum` just before `end`. The default is what it holds there now. */
  expect(end: number, checksum?: number): void {
    if (this.#closed) return;
    this.#checksum = checksum ?? this.#checksumBefore(end) ?? 0;
    this.#end = end;
  }

  /** Fails unless the name still leads to the log that is expected. Gives the size of the file, which may go on. */
  verify(): number {
    if (this.#closed) return this.#closed.end;
    let size: number | 'gone' | 'replaced';
    try {
      size = this.handle.sizeByName();
    } catch (cause) {
      throw diskError(cause, 'read', this.name);
    }
    if (size === 'gone') throw this.#changed('was deleted or moved');
    if (size === 'replaced') throw this.#changed('was replaced by another file');
    this.#verifyBytes();
    return size;
  }

  /** Adds to a file that `verify` has just found to end as expected. */
  append(bytes: Uint8Array): void {
    let done = 0;
    try {
      while (done < bytes.length) {
        const count = this.handle.append(done === 0 ? bytes : bytes.subarray(done));
        if (count === 0) throw new Error('the disk accepts no more bytes');
        done += count;
      }
      // Two writers that no lock keeps apart may both have passed `verify`. The later one finds the file too long.
      if (!this.handle.guarded && this.handle.size() !== this.#end + done) throw this.extended();
    } catch (cause) {
      const fault = diskError(cause, 'write to', this.name, reopenHint);
      throw done > 0 ? new UnsettledError(fault) : fault;
    }
    this.#end += done;
    for (let i = Math.max(0, done - checksumBytes); i < done; i++) {
      this.#checksum = ((this.#checksum >>> 8) | (bytes[i] << 24)) >>> 0;
    }
  }

  /** The error for a file that has grown while this writer alone had the right to append. */
  extended(): VarveError {
    return this.#changed('was changed by another writer');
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
      if (!this.#closed) {
        const count = readAll(this.handle, position, target);
        this.#verifyBytes();
        return count;
      }
      const file = this.#disk.open(this.handle.path, 'read');
      try {
        if (fingerprint(file, this.#closed.end) === this.#closed.fingerprint) return readAll(file, position, target);
      } finally {
        file.close();
      }
    } catch (cause) {
      throw diskError(cause, 'read', this.name);
    }
    throw new VarveError(
      sqlState.object_not_in_prerequisite_state,
      `could not read history from "${this.name}": it was replaced after it was closed`,
    );
  }

  /** `end` is the position of the last commit that anyone may still ask for. */
  close(end: number): void {
    if (this.#closed) return;
    this.#closed = { end, fingerprint: undefined };
    try {
      this.#verifyBytes();
      this.#closed = { end, fingerprint: fingerprint(this.handle, end) };
    } catch {
      // A failing disk or a changed file must not keep it open. Without a fingerprint, later reads are refused.
    }
    try {
      this.handle.close();
    } catch (cause) {
      throw diskError(cause, 'close', this.name);
    }
  }

  #changed(how: string, code = sqlState.object_not_in_prerequisite_state): VarveError {
    return new VarveError(code, `"${this.name}" ${how} while it was open`, {
      hint: 'Close the database and open it again. Stop every process that uses a file before you move or replace it.',
    });
  }

  #verifyBytes(): void {
    if (this.#end === 0) return;
    const checksum = this.#checksumBefore(this.#end);
    if (checksum === undefined) throw this.#changed(`was cut short, from ${this.#end} bytes,`, sqlState.data_corrupted);
    if (checksum !== this.#checksum) throw this.#changed('was overwritten');
  }

  #checksumBefore(end: number): number | undefined {
    try {
      const count = readAll(this.handle, end - checksumBytes, this.#scratch);
      return count === checksumBytes ? getUint32(this.#scratch, 0) : undefined;
    } catch (cause) {
      throw diskError(cause, 'read', this.name);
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
