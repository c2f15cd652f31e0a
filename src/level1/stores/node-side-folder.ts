/** The side files of a log on the real disk: the folder `FILE.cache`, whose files have the log's owner and mode. */
import fs from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { errorCode } from '../../common/disk-error.ts';
import { crc32 } from '../crc32.ts';
import { newSegmentName } from '../side/segment.ts';
import type { SideFile, SideFolder } from '../side/side-folder.ts';
import type { DiskFile } from './disk.ts';
import { nodeDisk } from './node-disk.ts';

const { O_CREAT, O_EXCL, O_NONBLOCK = 0, O_RDONLY, O_RDWR } = fs.constants;
const maxCallBytes = 2 ** 30;
/** What is left to the log when the disk is nearly full. */
const reserveBytes = 2 ** 26;
const manifestName = 'manifest';
const segmentName = /^[\da-f]{16}$/;

let zlib: Partial<typeof import('node:zlib')> | undefined;

const ignore = (): void => undefined;
/** Closing the last descriptor of a deleted file frees its blocks, which takes too long for the main thread. */
const abandoned = new FinalizationRegistry<number>((fd) => fs.close(fd, ignore));

class NodeSideFile implements SideFile {
  /** -1 once closed, so that a late call cannot reach a file that has since been given the number. */
  #fd: number;
  #length = 0;

  constructor(fd: number) {
    this.#fd = fd;
    abandoned.register(this, fd, this);
  }

  read(position: number, target: Uint8Array): number {
    let done = 0;
    while (done < target.length) {
      const count = fs.readSync(this.#fd, target, done, Math.min(target.length - done, maxCallBytes), position + done);
      if (count === 0) break;
      done += count;
    }
    return done;
  }

  append(bytes: Uint8Array): void {
    for (let done = 0; done < bytes.length; ) {
      const count = fs.writeSync(this.#fd, bytes, done, Math.min(bytes.length - done, maxCallBytes), this.#length);
      if (count === 0) throw new Error('the disk accepts no more bytes');
      done += count;
      this.#length += count;
    }
  }

  flush(): Promise<void> {
    return promisify(fs.fdatasync)(this.#fd);
  }

  close(): void {
    if (this.#fd < 0) return;
    abandoned.unregister(this);
    fs.close(this.#fd, ignore);
    this.#fd = -1;
  }
}

function temporaryIn(folder: string): SideFile {
  const path = join(folder, `.varve-${newSegmentName()}`);
  const file = new NodeSideFile(fs.openSync(path, O_RDWR | O_CREAT | O_EXCL, 0o600));
  fs.unlinkSync(path);
  return file;
}

function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch (error) {
    if (['ENOENT', 'ENOTDIR'].includes(errorCode(error))) return [];
    throw error;
  }
}

function folderOf(log: string): string {
  try {
    return `${fs.realpathSync(log)}.cache`;
  } catch {
    return `${resolve(log)}.cache`;
  }
}

/** Removes only what Varve may have put there, and the folder if that leaves it empty. */
function clear(folder: string): void {
  const names = namesIn(folder);
  const own = [manifestName, `${manifestName}.new`].filter((name) => names.includes(name));
  for (const name of [...own, ...names.filter((each) => segmentName.test(each))]) {
    fs.rmSync(join(folder, name), { force: true });
  }
  if (namesIn(folder).length > 0) return;
  try {
    fs.rmdirSync(folder);
  } catch {
    // It is not there, or somebody has just put something into it.
  }
}

export function removeSideFiles(log: string): void {
  clear(folderOf(log));
}

export interface SideFolderOptions {
  /** A `writer` holds the log's lock, and so needs no other. Those that `share` the log compete for the folder. */
  readonly access: 'reader' | 'writer' | 'sharer';
  readonly environment: string;
  readonly warn: (message: string) => void;
}

export class NodeSideFolder implements SideFolder {
  readonly name: string;
  readonly environment: string;
  readonly warn: (message: string) => void;
  isKept: boolean;
  #access: SideFolderOptions['access'];
  #lock: DiskFile | undefined;

  constructor(log: string, { access, environment, warn }: SideFolderOptions) {
    this.name = folderOf(log);
    this.environment = environment;
    this.warn = warn;
    this.isKept = access === 'writer';
    this.#access = access;
  }

  checksum(seed: number, bytes: Uint8Array): number {
    if (bytes.length <= 256) return crc32(seed, bytes, 0, bytes.length);
    // Loading zlib takes milliseconds, which a database that has no side files is spared.
    zlib ??= process.getBuiltinModule('node:zlib');
    return zlib.crc32?.(bytes, seed) ?? crc32(seed, bytes, 0, bytes.length);
  }

  /** The system's folder is often in memory, so a writer tries the database's own first. */
  temporary(): SideFile {
    const folders = [dirname(this.name), tmpdir()];
    const [first, second] = this.#access === 'reader' ? folders.reverse() : folders;
    try {
      return temporaryIn(first);
    } catch {
      return temporaryIn(second);
    }
  }

  async keep(): Promise<boolean> {
    if (this.isKept || this.#access !== 'sharer') return this.isKept;
    const path = join(this.name, 'keeper');
    if (!fs.existsSync(path)) this.#create('keeper', 0).close();
    const lock = nodeDisk.open(path, 'write');
    try {
      await lock.lock();
    } catch {
      lock.close();
      return false;
    }
    this.#lock = lock;
    this.isKept = true;
    return true;
  }

  readManifest(): Uint8Array | undefined {
    let fd: number;
    try {
      // Without O_NONBLOCK, opening a named pipe would hang.
      fd = fs.openSync(join(this.name, manifestName), O_RDONLY | O_NONBLOCK);
    } catch (error) {
      if (['ENOENT', 'ENOTDIR'].includes(errorCode(error))) return undefined;
      throw error;
    }
    try {
      const bytes = new Uint8Array(fs.fstatSync(fd).size);
      return bytes.subarray(0, fs.readSync(fd, bytes, 0, bytes.length, 0));
    } finally {
      fs.closeSync(fd);
    }
  }

  async writeManifest(bytes: Uint8Array): Promise<void> {
    const path = join(this.name, manifestName);
    await fs.promises.rm(`${path}.new`, { force: true });
    const file = this.#create(`${manifestName}.new`, O_EXCL);
    try {
      file.append(bytes);
      await file.flush();
    } finally {
      file.close();
    }
    await fs.promises.rename(`${path}.new`, path);
    // Without this, a power cut could keep the removal of old segments and lose the manifest that replaced them.
    const folder = await fs.promises.open(this.name, 'r').catch(ignore);
    await folder?.sync().catch(ignore);
    await folder?.close();
  }

  list(): string[] {
    return namesIn(this.name).filter((name) => segmentName.test(name));
  }

  open(name: string): SideFile {
    return new NodeSideFile(fs.openSync(join(this.name, name), O_RDONLY | O_NONBLOCK));
  }

  create(name: string): SideFile {
    return this.#create(name, O_EXCL);
  }

  remove(name: string): Promise<void> {
    return fs.promises.unlink(join(this.name, name)).catch((error) => {
      if (errorCode(error) !== 'ENOENT') throw error;
    });
  }

  clear(): void {
    if (this.#access !== 'reader') clear(this.name);
  }

  hasRoom(bytes: number): boolean {
    try {
      const { bavail, blocks, bsize } = fs.statfsSync(dirname(this.name));
      return blocks === 0 || bavail * bsize >= bytes + Math.min(reserveBytes, (blocks * bsize) / 8);
    } catch {
      return true;
    }
  }

  release(): void {
    this.#lock?.close();
    this.#lock = undefined;
    this.isKept = false;
    this.#access = 'reader';
  }

  #create(name: string, flags: number): SideFile {
    const log = fs.statSync(this.name.slice(0, -'.cache'.length));
    if (!fs.existsSync(this.name)) {
      fs.mkdirSync(this.name, { mode: 0o700 });
      // Whoever may read the log may also enter the folder.
      const mode = (log.mode & 0o666) | ((log.mode & 0o444) >> 2) | 0o700;
      adopt(log, mode, fs.chownSync.bind(fs, this.name), fs.chmodSync.bind(fs, this.name));
    }
    const fd = fs.openSync(join(this.name, name), O_RDWR | O_CREAT | flags, 0o600);
    adopt(log, log.mode & 0o666, fs.fchownSync.bind(fs, fd), fs.fchmodSync.bind(fs, fd));
    return new NodeSideFile(fd);
  }
}

function succeeds(attempt: () => void): boolean {
  try {
    attempt();
    return true;
  } catch {
    return false;
  }
}

/** Gives a new file the log's owner and group, as far as is allowed. Another group gets none of the log's rights. */
function adopt(
  { uid, gid }: fs.Stats,
  mode: number,
  chown: (uid: number, gid: number) => void,
  chmod: (mode: number) => void,
): void {
  const hasGroup = succeeds(() => chown(uid, gid)) || succeeds(() => chown(-1, gid));
  succeeds(() => chmod(hasGroup ? mode : mode & ~0o070));
}
