/** The real disk, through `node:fs`. */
import fs from 'node:fs';
import { dirname, resolve } from 'node:path';
import { errorCode } from '../../common/disk-error.ts';
import type { Disk, DiskFile, OpenMode, Turn } from './disk.ts';
import type { Hold } from './node-lock.ts';

const { O_APPEND, O_CREAT, O_EXCL, O_NONBLOCK = 0, O_RDONLY, O_RDWR, O_WRONLY } = fs.constants;
const flags: Record<OpenMode, number> = { read: O_RDONLY, write: O_RDWR | O_CREAT, create: O_RDWR | O_CREAT | O_EXCL };
/** Node refuses 2 GiB in one call. */
const maxCallBytes = 2 ** 30;
/** Windows and some file systems cannot flush a folder, and a folder may be closed to reading. */
const cannotFlushFolder = new Set(['EACCES', 'EBADF', 'EINVAL', 'EISDIR', 'ENOTSUP', 'EPERM']);

type Stats = fs.Stats | fs.BigIntStats;

function isSame(one: Stats, other: Stats): boolean {
  return one.ino === other.ino && one.dev === other.dev;
}

class NodeFile implements DiskFile {
  readonly path: string;
  /** The name that was given, if a symbolic link makes it differ from `path`. */
  readonly #alias: string | undefined;
  readonly #fd: number;
  /** Asks for big integers only where the file's number needs them, since they are slower. */
  readonly #statOptions: { readonly bigint: boolean; readonly throwIfNoEntry: false };
  readonly #identity: Stats;
  /** Linux ignores the position of a write to a descriptor that appends, so appending has one of its own. */
  #appendFd: number | undefined;
  #hold: Hold | undefined;
  #names = 1;

  constructor(fd: number, given: string, { ino }: fs.Stats) {
    this.#fd = fd;
    this.#statOptions = { bigint: !Number.isSafeInteger(ino), throwIfNoEntry: false };
    this.#identity = fs.fstatSync(fd, this.#statOptions);
    this.path = fs.realpathSync(given);
    this.#alias = resolve(given) === this.path ? undefined : resolve(given);
  }

  /** A writer that lacks the system's lock sees only the claims beside the name that it was given. */
  get guarded(): boolean {
    return this.#hold?.systemLocked === true && this.#names === 1;
  }

  sizeByName(): number | 'gone' | 'replaced' {
    const stats = this.#lookUp(this.path);
    if (!stats || Number(stats.nlink) === 0) return 'gone';
    // A link that has only gone takes nothing with it.
    const aliased = this.#alias === undefined ? undefined : this.#lookUp(this.#alias);
    if (!isSame(stats, this.#identity) || (aliased && !isSame(aliased, this.#identity))) return 'replaced';
    this.#names = Number(stats.nlink);
    return Number(stats.size);
  }

  size(): number {
    return fs.fstatSync(this.#fd).size;
  }

  read(position: number, target: Uint8Array): number {
    return fs.readSync(this.#fd, target, 0, Math.min(target.length, maxCallBytes), position);
  }

  write(position: number, bytes: Uint8Array): number {
    return fs.writeSync(this.#fd, bytes, 0, Math.min(bytes.length, maxCallBytes), position);
  }

  append(bytes: Uint8Array): number {
    this.#appendFd ??= this.#openToAppend();
    return fs.writeSync(this.#appendFd, bytes, 0, Math.min(bytes.length, maxCallBytes), null);
  }

  truncate(length: number): void {
    fs.ftruncateSync(this.#fd, length);
  }

  flush(): void {
    fs.fdatasyncSync(this.#fd);
  }

  flushAsync(): Promise<void> {
    return new Promise((resolve, reject) => fs.fdatasync(this.#fd, (error) => (error ? reject(error) : resolve())));
  }

  async lock(): Promise<void> {
    const { lockFile } = await import('./node-lock.ts');
    this.#hold = await lockFile(this.#fd, this.path);
    this.#appendFd = this.#openToAppend();
  }

  async share(): Promise<Turn> {
    const { shareFile } = await import('./node-lock.ts');
    const { turn, ...hold } = await shareFile(this.#fd, this.path);
    this.#hold = hold;
    this.#appendFd = this.#openToAppend();
    return turn;
  }

  close(): void {
    this.#hold?.release();
    try {
      if (this.#appendFd !== undefined) fs.closeSync(this.#appendFd);
    } finally {
      fs.closeSync(this.#fd);
    }
  }

  #lookUp(path: string): Stats | undefined {
    try {
      return fs.statSync(path, this.#statOptions);
    } catch (error) {
      if (['ENOTDIR', 'ELOOP'].includes(errorCode(error))) return undefined;
      // A process may give up its rights once the file is open.
      if (errorCode(error) === 'EACCES') return fs.fstatSync(this.#fd, this.#statOptions);
      throw error;
    }
  }

  #openToAppend(): number {
    const fd = fs.openSync(this.path, O_WRONLY | O_APPEND | O_NONBLOCK);
    if (isSame(fs.fstatSync(fd, this.#statOptions), this.#identity)) return fd;
    fs.closeSync(fd);
    throw new Error('it was replaced by another file');
  }
}

export const nodeDisk: Disk = {
  open(path: string, mode: OpenMode): DiskFile {
    // Without O_NONBLOCK, opening a named pipe would hang. It has no effect on a regular file.
    const fd = fs.openSync(path, flags[mode] | O_NONBLOCK, mode === 'create' ? 0o600 : 0o666);
    try {
      const stats = fs.fstatSync(fd);
      if (stats.isFile()) return new NodeFile(fd, path, stats);
      throw Object.assign(new Error('not a regular file'), { code: stats.isDirectory() ? 'EISDIR' : 'EFTYPE' });
    } catch (error) {
      fs.closeSync(fd);
      throw error;
    }
  },

  remove(path: string): void {
    fs.unlinkSync(path);
  },

  flushEntry(path: string): void {
    let fd: number | undefined;
    try {
      fd = fs.openSync(dirname(path), O_RDONLY);
      fs.fsyncSync(fd);
    } catch (error) {
      if (!cannotFlushFolder.has(errorCode(error))) throw error;
    } finally {
      if (fd !== undefined) fs.closeSync(fd);
    }
  },

  watch(path: string, onChange: () => void): () => void {
    try {
      const watcher = fs.watch(path, { persistent: false }, onChange).on('error', onChange);
      return () => watcher.close();
    } catch {
      return () => undefined; // Watching only shortens the wait for the next poll.
    }
  },

  now(): number {
    return performance.now();
  },

  after(delayMs: number, callback: () => void, keepAlive: boolean): () => void {
    const timer = setTimeout(callback, delayMs);
    if (!keepAlive) timer.unref();
    return () => clearTimeout(timer);
  },
};
