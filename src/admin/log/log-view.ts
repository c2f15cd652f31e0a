/** A log file as the inspector holds it: without a lock, never changed, and not required to be sound. */

import type { Io } from '../../cli/io.ts';
import { formatMessage, type Message } from '../../cli/message.ts';
import { Progress } from '../../cli/progress.ts';
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { type Header, type LogBytes, readHeader } from '../../level1/header.ts';
import { type Finding, scan } from '../../level1/scan.ts';
import { FollowerStore } from '../../level1/stores/follower-store.ts';
import type { LogStore } from '../../level1/stores/log-store.ts';
import { nodeDisk } from '../../level1/stores/node-disk.ts';
import { Waiters } from '../../level1/stores/waiters.ts';

const chunkBytes = 2 ** 20;

export class LogView implements LogBytes {
  readonly name: string;
  readonly header: Header;
  readonly #file: FollowerStore;
  readonly #io: Io | undefined;
  #length: number;
  #progress: Progress | undefined;

  private constructor(path: string, io: Io | undefined) {
    this.name = path;
    this.#io = io;
    this.#file = FollowerStore.open(nodeDisk, path);
    this.header = readHeader(this.#file);
    this.#length = this.#file.refresh();
  }

  /** Opens the file for as long as `work` takes. Progress and warnings go to `io`. */
  static async with<T>(path: string, io: Io | undefined, work: (view: LogView) => T | Promise<T>): Promise<T> {
    const view = new LogView(path, io);
    try {
      return await work(view);
    } finally {
      await view.#file.close();
    }
  }

  /** As of opening, or of the last `wait`. So a busy writer cannot keep a reader from finishing. */
  get length(): number {
    return this.#length;
  }

  /** Whether a writer has added to the file since. */
  get hasGrown(): boolean {
    return this.#file.refresh() > this.#length;
  }

  read(position: number, target: Uint8Array): number {
    this.#progress?.show(position);
    return this.#file.read(position, target);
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

  /** Shows how far `work` has read, on its way from the start to `end`. */
  async reading<T>(label: string, work: () => T | Promise<T>, end: number = this.#length): Promise<T> {
    this.#progress = new Progress(this.#io, label, end);
    try {
      return await work();
    } finally {
      this.#progress.clear();
      this.#progress = undefined;
    }
  }

  async tell(message: Message): Promise<void> {
    this.#progress?.clear();
    await this.#io?.tell(formatMessage(message));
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
