/**
 * A disk that does the worst that POSIX allows, the same way for the same seed. Reads and writes come up short. What
 * was not flushed survives a power cut block by block: kept, lost, zeroed or torn. A name whose folder was not flushed
 * may vanish. A failed flush drops pages and then claims to have nothing to do, as Linux does.
 *
 *     const disk = new SimulatedDisk(seed);
 *     disk.inject('power-cut', 17);       // at the 17th step from now; every call fails from then on
 *     … FileStore.open(disk, 'db') …
 *     disk.restart();
 */
import { type Disk, type DiskFile, lockedError, type OpenMode } from '../../src/level1/stores/disk.ts';

/**
 * `kill` ends the process and leaves the system's cache; `fatal-flush` is a failed flush and a kill in one;
 * `disk-full` lasts until `restart` or `mend`.
 */
export const faults = ['power-cut', 'kill', 'failed-flush', 'fatal-flush', 'failed-write', 'disk-full'] as const;
export type Fault = (typeof faults)[number];

/** Far smaller than a real sector, so that small frames straddle blocks. */
const blockBytes = 64;

function posixError(code: string) {
  return Object.assign(new Error(`${code} (simulated)`), { code });
}

function resized(bytes: Uint8Array, length: number) {
  const copy = new Uint8Array(length);
  copy.set(bytes.subarray(0, length));
  return copy;
}

class Inode {
  cache = new Uint8Array(0);
  stable = new Uint8Array(0);
  dirty = new Set<number>();
  failedFlushes = 0;
  lockHolder: object | undefined;

  write(position: number, bytes: Uint8Array) {
    const end = position + bytes.length;
    if (end > this.cache.length) this.cache = resized(this.cache, end);
    this.cache.set(bytes, position);
    for (let block = Math.floor(position / blockBytes); block * blockBytes < end; block++) this.dirty.add(block);
  }

  /** Brings the size, and the dirty blocks that `chosen` picks, to the platter. */
  flush(chosen: (block: number) => boolean) {
    this.stable = resized(this.stable, this.cache.length);
    for (const block of this.dirty) if (chosen(block)) this.#persist(block, blockBytes);
  }

  losePower(random: (below: number) => number) {
    const [least, most] = [this.stable.length, this.cache.length].sort((a, b) => a - b);
    this.stable = resized(this.stable, [least, most, most, least + random(most - least + 1)][random(4)]);
    for (const block of this.dirty) this.#persist(block, [0, blockBytes, blockBytes, random(blockBytes)][random(4)]);
    this.cache = this.stable.slice();
    this.dirty.clear();
  }

  #persist(block: number, count: number) {
    const start = block * blockBytes;
    const end = Math.min(start + count, this.stable.length);
    if (start < end) this.stable.set(this.cache.subarray(start, end), start);
  }
}

export class SimulatedDisk implements Disk {
  /** How many changes and flushes have been asked for. A fault can strike at each. */
  steps = 0;
  /** How long a flush takes on the disk's clock. From 1 ms on, a store flushes asynchronously. */
  flushMs = 0;
  /** What an asynchronous flush waits for between its steps. */
  pause: () => Promise<void> | undefined = () => undefined;
  readonly flushes = { sync: 0, async: 0 };
  #state: number;
  #names = new Map<string, Inode>();
  #stableNames = new Map<string, Inode>();
  #timers = new Set<{ dueMs: number; callback: () => void }>();
  #nowMs = 0;
  #planned: { fault: Fault; step: number } | undefined;
  #armed: Fault | undefined;
  #down = false;
  #boot = 0;

  constructor(seed: number) {
    this.#state = seed;
  }

  /** Whether a power cut or a kill has struck, and `restart` is due. */
  get down() {
    return this.#down;
  }

  /** Makes a fault strike after `steps` more steps. A failed flush or write then waits for its kind of call. */
  inject(fault: Fault, steps = 0) {
    this.#planned = { fault, step: this.steps + steps };
  }

  /** Calls off any fault that has not struck, and makes room on a full disk. */
  mend() {
    this.#planned = undefined;
    this.#armed = undefined;
  }

  kill() {
    this.#down = true;
    this.#boot++;
    this.#timers.clear();
    for (const inode of this.#names.values()) inode.lockHolder = undefined;
  }

  powerCut() {
    this.kill();
    for (const name of new Set([...this.#names.keys(), ...this.#stableNames.keys()])) {
      if (this.#random(2) === 0) this.#persistName(name);
    }
    this.#names = new Map(this.#stableNames);
    for (const inode of this.#names.values()) inode.losePower((below) => this.#random(below));
  }

  /** Starts a new process on a sound disk. Files that the old one had open stay dead. */
  restart() {
    this.kill();
    this.mend();
    this.#down = false;
  }

  /** Moves the clock and fires the timers that are due. */
  advance(ms: number) {
    this.#nowMs += ms;
    for (const timer of [...this.#timers]) {
      if (timer.dueMs <= this.#nowMs && this.#timers.delete(timer)) timer.callback();
    }
  }

  list() {
    return [...this.#names.keys()].sort();
  }

  /** What a reader would see in a file now. */
  contents(path: string) {
    return this.#names.get(path)?.cache.slice();
  }

  open(path: string, mode: OpenMode): DiskFile {
    this.#checkUp(this.#boot);
    let inode = this.#names.get(path);
    if (inode && mode === 'create') throw posixError('EEXIST');
    if (!inode) {
      if (mode === 'read') throw posixError('ENOENT');
      this.#step(this.#boot);
      inode = new Inode();
      this.#names.set(path, inode);
    }
    return this.#file(path, inode, mode);
  }

  remove(path: string) {
    this.#step(this.#boot);
    if (!this.#names.delete(path)) throw posixError('ENOENT');
  }

  /** After a power cut, each of the two names may be as it was or as it became. */
  rename(from: string, to: string) {
    this.#step(this.#boot);
    this.#names.set(to, this.#names.get(from));
    this.#names.delete(from);
  }

  /** Changes at each kill and restart, after which the old process must do nothing more. */
  get boot() {
    return this.#boot;
  }

  flushEntry(path: string) {
    this.#step(this.#boot);
    if (this.#strikes('failed-flush')) throw posixError('EIO');
    this.#persistName(path);
  }

  /** Tells of nothing, like a network file system. */
  watch() {
    return () => undefined;
  }

  now() {
    return this.#nowMs;
  }

  after(delayMs: number, callback: () => void) {
    const timer = { dueMs: this.#nowMs + delayMs, callback };
    this.#timers.add(timer);
    return () => void this.#timers.delete(timer);
  }

  #file(path: string, inode: Inode, mode: OpenMode): DiskFile {
    let boot = this.#boot;
    let failuresHeard = inode.failedFlushes;
    const flush = (covered: Set<number>) => {
      this.#step(boot);
      this.#nowMs += this.flushMs;
      const fatal = this.#strikes('fatal-flush');
      const fails = fatal || this.#strikes('failed-flush');
      inode.flush((block) => covered.has(block) && (!fails || this.#random(2) === 0));
      for (const block of covered) inode.dirty.delete(block);
      if (fails) inode.failedFlushes++;
      if (fatal) this.kill();
      // Each open file hears of a failure once.
      if (failuresHeard === inode.failedFlushes) return;
      failuresHeard = inode.failedFlushes;
      throw posixError('EIO');
    };
    const change = () => {
      this.#step(boot);
      if (mode === 'read') throw posixError('EBADF');
    };
    const file: DiskFile = {
      path,
      guarded: false,
      sizeByName: () => {
        const [size, named] = [file.size(), this.#names.get(path)];
        if (!named) return 'gone';
        return named === inode ? size : 'replaced';
      },
      append: (bytes) => file.write(inode.cache.length, bytes),
      size: () => {
        this.#checkUp(boot);
        return inode.cache.length;
      },
      read: (position, target) => {
        this.#checkUp(boot);
        const bytes = inode.cache.subarray(position, position + this.#shorten(target.length));
        target.set(bytes);
        return bytes.length;
      },
      write: (position, bytes) => {
        change();
        if (this.#strikes('failed-write')) throw posixError('EIO');
        if (this.#armed === 'disk-full' && position + bytes.length > inode.cache.length) throw posixError('ENOSPC');
        const count = this.#shorten(bytes.length);
        inode.write(position, bytes.subarray(0, count));
        return count;
      },
      truncate: (length) => {
        change();
        inode.cache = resized(inode.cache, length);
      },
      flush: () => {
        this.flushes.sync++;
        flush(new Set(inode.dirty));
      },
      flushAsync: async () => {
        this.flushes.async++;
        // It promises nothing about blocks that are first written while it is under way.
        const covered = new Set(inode.dirty);
        for (let turns = this.#random(4); turns >= 0; turns--) await this.pause();
        flush(covered);
      },
      lock: async () => {
        this.#checkUp(boot);
        if (inode.lockHolder) throw lockedError(path, 'process 1');
        inode.lockHolder = file;
      },
      share: async () => ({
        take: () => {
          this.#checkUp(boot);
          inode.lockHolder ??= file;
          return inode.lockHolder === file;
        },
        release: () => {
          if (inode.lockHolder === file) inode.lockHolder = undefined;
        },
      }),
      close: () => {
        if (inode.lockHolder === file) inode.lockHolder = undefined;
        boot = -1;
      },
    };
    return file;
  }

  #persistName(name: string) {
    const inode = this.#names.get(name);
    if (inode) this.#stableNames.set(name, inode);
    else this.#stableNames.delete(name);
  }

  #checkUp(boot: number) {
    if (this.#down || boot !== this.#boot) throw posixError('EIO');
  }

  #step(boot: number) {
    this.#checkUp(boot);
    if (this.#planned?.step === this.steps++) {
      const { fault } = this.#planned;
      if (fault === 'power-cut') this.powerCut();
      else if (fault === 'kill') this.kill();
      else this.#armed = fault;
    }
    this.#checkUp(boot);
  }

  #strikes(fault: Fault) {
    if (this.#armed !== fault) return false;
    this.#armed = undefined;
    return true;
  }

  #shorten(length: number) {
    return length > 1 && this.#random(3) === 0 ? 1 + this.#random(length - 1) : length;
  }

  /** A counter through the finaliser of MurmurHash3. */
  #random(below: number) {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) % below;
  }
}
