/**
 * All that the file stores ask of the machine, so that tests can put a faulty one in its place. Failures are errors
 * with a POSIX `code`, as Node's are.
 */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';

/** `write` creates a missing file; `create` insists on doing so, and makes it private to its owner. */
export type OpenMode = 'read' | 'write' | 'create';

export interface Disk {
  open(path: string, mode: OpenMode): DiskFile;
  remove(path: string): void;
  /** Makes the directory entry of the file at `path` survive a power cut. */
  flushEntry(path: string): void;
  /** Calls back when the file may have changed, as far as the system can tell. Returns how to stop. */
  watch(path: string, onChange: () => void): () => void;
  /** Milliseconds on a clock that never goes back. */
  now(): number;
  /** Calls back once, later. Returns how to cancel that. */
  after(delayMs: number, callback: () => void, keepAlive: boolean): () => void;
}

export interface DiskFile {
  /** A path that finds the file again, whatever becomes of the working directory. */
  readonly path: string;
  /** Whether the system's lock keeps out every other writer, by whatever name it knows the file. */
  readonly guarded: boolean;
  /** The size, as long as the name by which the file was opened still leads to it. */
  sizeByName(): number | 'gone' | 'replaced';
  size(): number;
  /** May read less than was asked; 0 means the end. */
  read(position: number, target: Uint8Array): number;
  /** May write less than was given. */
  write(position: number, bytes: Uint8Array): number;
  /** As `write`, at whatever is the end at that instant, so it never overwrites another writer's bytes. */
  append(bytes: Uint8Array): number;
  truncate(length: number): void;
  flush(): void;
  flushAsync(): Promise<void>;
  /** Takes the writer's lock until the file is closed or the process dies, or rejects with `lockedError`. */
  lock(): Promise<void>;
  /** As `lock`, but keeps out only a writer that does not share. */
  share(): Promise<Turn>;
  close(): void;
}

/** The right to append to a shared file. It ends when the file is closed or the process dies. */
export interface Turn {
  /** Never waits. One that has been trying for `waitedMs` goes ahead of one that has just begun. */
  take(waitedMs: number): boolean;
  /** Gives up the turn, or the wait for it. */
  release(): void;
}

export function readAll(file: DiskFile, position: number, target: Uint8Array): number {
  let done = 0;
  while (done < target.length) {
    const count = file.read(position + done, done === 0 ? target : target.subarray(done));
    if (count === 0) break;
    done += count;
  }
  return done;
}

export function writeAll(file: DiskFile, position: number, bytes: Uint8Array): void {
  for (let done = 0; done < bytes.length; ) {
    const count = file.write(position + done, done === 0 ? bytes : bytes.subarray(done));
    if (count === 0) throw new Error('the disk accepts no more bytes');
    done += count;
  }
}

const copyChunkBytes = 2 ** 20;

/** Copies the bytes from `start` to `end` of one file to `position` in another. */
export function copyRange(from: DiskFile, start: number, end: number, to: DiskFile, position: number): void {
  const buffer = new Uint8Array(Math.min(end - start, copyChunkBytes));
  for (let at = start; at < end; at += buffer.length) {
    const count = readAll(from, at, buffer.subarray(0, end - at));
    writeAll(to, position + at - start, buffer.subarray(0, count));
  }
}

/** A failure that left it open whether a commit will be found in the log. */
export class UnsettledError extends VarveError {
  readonly #fault: VarveError;

  constructor(fault: VarveError) {
    const { code, message, hint, cause } = fault;
    super(code, `${message}; the commit may have been kept all the same`, { hint, cause });
    this.#fault = fault;
  }

  /** The error without its word on the commit, to tell those whose commit it was not. */
  static faultOf<T>(error: T): T | VarveError {
    return error instanceof UnsettledError ? error.#fault : error;
  }
}

/** `holder` is a phrase such as "process 4711". */
export function lockedError(name: string, holder: string, hint?: string): VarveError {
  return new VarveError(sqlState.object_in_use, `"${name}" is already open for writing in ${holder}`, {
    hint: hint ?? 'Close it there first, or open it read-only.',
  });
}
