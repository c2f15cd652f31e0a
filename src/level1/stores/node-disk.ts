/** The real disk, through `node:fs`. */
import fs from 'node:fs';
import { dirname } from 'node:path';
import { type Disk, type DiskFile, errorCode, type OpenMode, type Turn } from './disk.ts';

const { O_CREAT, O_EXCL, O_NONBLOCK = 0, O_RDONLY, O_RDWR } = fs.constants;
const flags: Record<OpenMode, number> = { read: O_RDONLY, write: O_RDWR | O_CREAT, create: O_RDWR | O_CREAT | O_EXCL };
/** Node refuses 2 GiB in one call. */
const maxCallBytes = 2 ** 30;
/** Windows and some file systems cannot flush a folder, and a folder may be closed to reading. */
const cannotFlushFolder = new Set(['EACCES', 'EBADF', 'EINVAL', 'EISDIR', 'ENOTSUP', 'EPERM']);

class NodeFile implements DiskFile {
  readonly path: string;
  readonly #fd: number;
  #unlock: (() => void) | undefined;

  constructor(fd: number, path: string) {
    this.#fd = fd;
    this.path = path;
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
    this.#unlock = await lockFile(this.#fd, this.path);
  }

  async share(): Promise<Turn> {
    const { shareFile } = await import('./node-lock.ts');
    const { turn, unlock } = await shareFile(this.#fd, this.path);
    this.#unlock = unlock;
    return turn;
  }

  close(): void {
    this.#unlock?.();
    fs.closeSync(this.#fd);
  }
}

export const nodeDisk: Disk = {
  open(path: string, mode: OpenMode): DiskFile {
    // Without O_NONBLOCK, opening a named pipe would hang. It has no effect on a regular file.
    const fd = fs.openSync(path, flags[mode] | O_NONBLOCK, mode === 'create' ? 0o600 : 0o666);
    try {
      const stats = fs.fstatSync(fd);
      if (stats.isFile()) return new NodeFile(fd, fs.realpathSync(path));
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
