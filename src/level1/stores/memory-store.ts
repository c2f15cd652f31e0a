/**
 * A log in memory, in chunks so that growing never copies much. A fork holds only what was appended to it, and reads
 * the rest from the store that it came from, whose bytes up to there can never change.
 */
import { encodeHeader, type Lineage, type LogBytes, newLineage } from '../header.ts';
import { closedError, type LogStore, type WaitOptions } from './log-store.ts';
import { Waiters } from './waiters.ts';

const chunkBytes = 2 ** 16;
const firstChunkBytes = 2 ** 9;

export class MemoryStore implements LogStore {
  readonly name = ':memory:';
  readonly #parent: LogBytes | undefined;
  /** The position of the first byte that is held here and not by the parent. */
  readonly #base: number;
  readonly #chunks: Uint8Array[] = [];
  readonly #waiters = new Waiters();
  #end: number;

  private constructor(parent: LogBytes | undefined, base: number) {
    this.#parent = parent;
    this.#base = base;
    this.#end = base;
  }

  /** A log without commits. */
  static create(lineage: Lineage = newLineage()): MemoryStore {
    return MemoryStore.from(encodeHeader(lineage));
  }

  /** A copy of the bytes of a log. */
  static from(bytes: Uint8Array): MemoryStore {
    const store = new MemoryStore(undefined, 0);
    store.append(0, bytes);
    return store;
  }

  /** A log that begins with the first `position` bytes of `parent`. */
  static fork(parent: LogBytes, position: number): MemoryStore {
    return new MemoryStore(parent, position);
  }

  get durable(): number {
    return this.#end;
  }

  read(position: number, target: Uint8Array): number {
    const count = Math.max(0, Math.min(target.length, this.#end - position));
    // From the back, and in a loop: forks of forks may go deeper than the stack.
    let end = position + count;
    let source: LogBytes | undefined = this;
    for (; source instanceof MemoryStore && end > position; source = source.#parent) {
      const start = Math.max(position, source.#base);
      source.#copy(start, end, target, position);
      end = Math.min(end, start);
    }
    if (!source || end === position) return count;
    const inherited = source.read(position, target.subarray(0, end - position));
    return inherited < end - position ? inherited : count;
  }

  refresh(): number {
    return this.#end;
  }

  accept(end: number): void {
    this.#end = end;
  }

  append(end: number, bytes: Uint8Array): boolean {
    if (this.#waiters.closed) throw closedError(this.name);
    if (end !== this.#end) return false;
    for (let done = 0; done < bytes.length; ) {
      const held = end + done - this.#base;
      const offset = held % chunkBytes;
      const count = Math.min(bytes.length - done, chunkBytes - offset);
      const chunk = this.#chunkWithRoom(Math.floor(held / chunkBytes), offset + count);
      chunk.set(count === bytes.length ? bytes : bytes.subarray(done, done + count), offset);
      done += count;
    }
    this.#end += bytes.length;
    return true;
  }

  wait({ signal }: WaitOptions): Promise<void> {
    return this.#waiters.wait(signal);
  }

  async close(): Promise<void> {
    this.#waiters.close();
  }

  /** Copies a range of this store's own bytes into `target`, whose first byte stands for `origin`. */
  #copy(start: number, end: number, target: Uint8Array, origin: number): void {
    for (let at = start; at < end; ) {
      const held = at - this.#base;
      const offset = held % chunkBytes;
      const count = Math.min(end - at, chunkBytes - offset);
      target.set(this.#chunks[Math.floor(held / chunkBytes)].subarray(offset, offset + count), at - origin);
      at += count;
    }
  }

  /** The first chunk starts small and doubles, so that a fork with a few commits stays small. */
  #chunkWithRoom(index: number, length: number): Uint8Array {
    const chunk = this.#chunks.at(index);
    if (chunk && chunk.length >= length) return chunk;
    const wanted = index > 0 ? chunkBytes : Math.max(firstChunkBytes, 2 * length);
    const larger = new Uint8Array(Math.min(wanted, chunkBytes));
    if (chunk) larger.set(chunk);
    this.#chunks[index] = larger;
    return larger;
  }
}
