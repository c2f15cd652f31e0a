/**
 * A log in a file that is only read. It takes no lock and changes nothing, and it follows a writer elsewhere.
 *
 * The writer's bytes are visible before they are on disk. So the follower flushes the file itself, after it has read
 * new bytes and before it hands them on, and never shows a commit that a power cut could take back.
 */

import { diskError, errorCode } from '../../common/disk-error.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { isBlank, readHeader } from '../header.ts';
import type { Disk } from './disk.ts';
import { LogFile } from './log-file.ts';
import type { LogStore, WaitOptions } from './log-store.ts';
import { Waiters } from './waiters.ts';

/** Some file systems tell of no changes, so a wait never lasts longer than this. */
const pollMs = 200;
/** What systems say that cannot flush a descriptor opened for reading, or a read-only medium. */
const cannotFlush = new Set(['EBADF', 'EINVAL', 'ENOTSUP', 'EPERM', 'EROFS']);

export class FollowerStore implements LogStore {
  readonly name: string;
  readonly #disk: Disk;
  readonly #file: LogFile;
  readonly #waiters = new Waiters();
  #accepted = 0;
  #seen = 0;
  #failure: VarveError | undefined;

  private constructor(disk: Disk, file: LogFile) {
    this.name = file.name;
    this.#disk = disk;
    this.#file = file;
  }

  static open(disk: Disk, path: string): FollowerStore {
    const file = new LogFile(disk, path, 'read');
    try {
      if (isBlank(file)) {
        throw new VarveError(sqlState.object_not_in_prerequisite_state, `"${path}" holds no database yet`, {
          hint: 'Open it for writing once.',
        });
      }
      readHeader(file);
      return new FollowerStore(disk, file);
    } catch (error) {
      file.close(0);
      throw error;
    }
  }

  get durable(): number {
    return this.#accepted;
  }

  read(position: number, target: Uint8Array): number {
    const count = this.#file.read(position, target);
    if (position + count > this.#accepted && !this.#waiters.closed) this.#flush();
    return count;
  }

  refresh(): number {
    this.#seen = this.#file.verify();
    return this.#seen;
  }

  accept(end: number, _attested?: number, checksum?: number): void {
    this.#file.expect(end, checksum);
    this.#accepted = end;
  }

  append(end: number, bytes: Uint8Array): boolean {
    if (bytes.length === 0) return this.#file.verify() === end;
    throw new VarveError(sqlState.read_only_sql_transaction, `cannot write to "${this.name}": it is open read-only`);
  }

  wait({ signal, background }: WaitOptions): Promise<void> {
    return this.#waiters.wait(signal, (wake) => {
      const unwatch = this.#disk.watch(this.#file.handle.path, wake);
      // The watch does not tell of what happened between the last refresh and its own start.
      const cancel = this.#disk.after(this.#file.differsFrom(this.#seen) ? 0 : pollMs, wake, !background);
      return () => {
        unwatch();
        cancel();
      };
    });
  }

  async close(): Promise<void> {
    this.#waiters.close();
    this.#file.close(this.#accepted);
  }

  #flush(): void {
    if (this.#failure) throw this.#failure;
    try {
      this.#file.handle.flush();
    } catch (cause) {
      if (cannotFlush.has(errorCode(cause))) return;
      this.#failure = diskError(cause, 'flush', this.name);
      throw this.#failure;
    }
  }
}
