/** A log file as the inspector holds it: without a lock, never changed, and not required to be sound. */
import { VarveError } from '../../common/errors.ts';
import { type Header, readHeader } from '../../level1/header.ts';
import { type Finding, scan } from '../../level1/scan.ts';
import { FollowerStore } from '../../level1/stores/follower-store.ts';
import { nodeDisk } from '../../level1/stores/node-disk.ts';

export class LogView {
  readonly bytes: FollowerStore;
  readonly header: Header;
  #length: number;

  constructor(path: string) {
    this.bytes = FollowerStore.open(nodeDisk, path);
    this.header = readHeader(this.bytes);
    this.#length = this.bytes.refresh();
  }

  /** Opens the file for as long as `work` takes. */
  static async with<T>(path: string, work: (view: LogView) => T | Promise<T>): Promise<T> {
    const view = new LogView(path);
    try {
      return await work(view);
    } finally {
      await view.close();
    }
  }

  /** As of opening, or of the last `wait`. So a busy writer cannot keep a reader from finishing. */
  get length(): number {
    return this.#length;
  }

  /** Frames and damage, from the start or from a commit position. */
  findings(from?: number): Iterable<Finding> {
    return scan(this.bytes, this.#length, from);
  }

  read(position: number, length: number): Uint8Array {
    const bytes = new Uint8Array(length);
    return bytes.subarray(0, this.bytes.read(position, bytes));
  }

  /** Resolves when there may be more to read after `position`, or when the signal aborts. */
  async wait(position: number, signal: AbortSignal): Promise<void> {
    this.bytes.accept(position);
    await this.bytes.wait({ signal });
    this.#length = this.bytes.refresh();
    if (this.#length >= position) return;
    throw new VarveError('XX001', `"${this.bytes.name}" has been cut short, from ${position} to ${this.#length} bytes`);
  }

  close(): Promise<void> {
    return this.bytes.close();
  }
}
