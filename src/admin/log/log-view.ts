/** A log file that is open for inspection: it is not locked, is never changed, and may be damaged. */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { type Header, type LogBytes, readHeader } from '../../level1/header.ts';
import { type Finding, scan } from '../../level1/scan.ts';
import { FollowerStore } from '../../level1/stores/follower-store.ts';
import type { LogStore } from '../../level1/stores/log-store.ts';
import { nodeDisk } from '../../level1/stores/node-disk.ts';
import { Waiters } from '../../level1/stores/waiters.ts';
import type { StorageOptions } from '../../level3/storage/loading.ts';
import type { Workspace } from '../../level3/storage/workspace.ts';
import { storageFor } from '../../platform/node.ts';
import { nextTurn } from '../event-loop.ts';
import type { Diagnostic, Monitor, Progress } from '../monitor.ts';

const chunkBytes = 2 ** 20;
/** How much of the log a long scan reads before it gives the event loop a turn. */
const bytesPerTurn = 2 ** 20;

export class LogView implements LogBytes {
  readonly name: string;
  readonly header: Header;
  readonly #file: FollowerStore;
  readonly #monitor: Monitor;
  readonly #storage: StorageOptions;
  #length: number;
  #bytesSinceTurn = 0;
  #progress: Progress | undefined;

  private constructor(path: string, monitor: Monitor, storage: StorageOptions) {
    this.name = path;
    this.#storage = storage;
    this.#monitor = monitor;
    this.#file = FollowerStore.open(nodeDisk, path);
    this.header = readHeader(this.#file);
    this.#length = this.#file.refresh();
  }

  /** Opens the file for as long as `work` takes. Progress and warnings go to `monitor`. */
  static async with<T>(path: string, monitor: Monitor, work: (view: LogView) => T | Promise<T>): Promise<T> {
    const view = new LogView(path, monitor, await storageFor(path, 'reader'));
    try {
      return await work(view);
    } finally {
      await view.#file.close();
    }
  }

  /** The file's length at opening, or at the last `wait`. It is fixed so that a scan ends even beside a busy writer. */
  get length(): number {
    return this.#length;
  }

  /** Whether the file is now longer than `length`. */
  get hasGrown(): boolean {
    return this.#file.refresh() > this.#length;
  }

  read(position: number, target: Uint8Array): number {
    this.#progress?.show(position);
    this.#bytesSinceTurn += target.length;
    return this.#file.read(position, target);
  }

  /** Whether a loop that reads the log should now await `yieldTurn`. */
  get turnIsDue(): boolean {
    return this.#bytesSinceTurn >= bytesPerTurn;
  }

  yieldTurn(): Promise<void> {
    this.#bytesSinceTurn = 0;
    return nextTurn();
  }

  slice(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    if (this.read(position, bytes) < length) throw this.#cutShort(position + length, this.#file.refresh());
    return bytes;
  }

  *chunks(start: number, end: number): Generator<Uint8Array, void> {
    for (let at = start; at < end; at += chunkBytes) yield this.slice(at, Math.min(chunkBytes, end - at));
  }

  /** Frames and damage, from the start or from a commit position. */
  findings(from?: number): Iterable<Finding> {
    return scan(this, this.#length, from);
  }

  /** The bytes before `end` as a log of their own, which never grows. It can be read after the view has closed. */
  prefix(end: number): LogStore {
    const waiters = new Waiters();
    return {
      name: this.name,
      durable: end,
      read: (position, target) => this.read(position, target.subarray(0, Math.max(0, end - position))),
      refresh: () => end,
      accept: (position) => this.#file.accept(position),
      append: (at, bytes) => this.#file.append(at, bytes),
      wait: ({ signal }) => waiters.wait(signal, () => () => undefined),
      close: async () => waiters.close(),
    };
  }

  /** The side files, for reading the log up to `end`. */
  storage(end: number): StorageOptions {
    return { ...this.#storage, prefix: { of: this.#file, end } };
  }

  /** For a replay that outgrows memory. */
  get workspace(): Workspace {
    return { files: this.#storage.folder, cache: this.#storage.cache };
  }

  /** Runs `work`, and reports the positions that it reads as progress towards `end`. */
  async reading<T>(label: string, work: () => T | Promise<T>, end: number = this.#length): Promise<T> {
    this.#progress = this.#monitor.progress(label, end, 'bytes');
    try {
      return await work();
    } finally {
      this.#progress.clear();
      this.#progress = undefined;
    }
  }

  async notify(diagnostic: Diagnostic): Promise<void> {
    this.#progress?.clear();
    await this.#monitor.notify(diagnostic);
  }

  /** Resolves when there may be more to read after `position`, or when the signal aborts. */
  async wait(position: number, signal: AbortSignal): Promise<void> {
    this.#file.accept(position);
    await this.#file.wait({ signal });
    this.#length = this.#file.refresh();
    if (this.#length < position) throw this.#cutShort(position, this.#length);
  }

  #cutShort(from: number, to: number): VarveError {
    return new VarveError(sqlState.data_corrupted, `"${this.name}" has been cut short, from ${from} to ${to} bytes`);
  }
}
