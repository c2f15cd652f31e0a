import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { LogBytes } from '../header.ts';

export interface WaitOptions {
  readonly signal?: AbortSignal;
  /** Lets the process exit during the wait. */
  readonly background?: boolean;
}

/**
 * Where the bytes of a log are kept. A store holds a header from the moment that it is opened, and knows nothing of
 * frames. `read` goes on working after `close`, because snapshots and forks outlive their store.
 */
export interface LogStore extends LogBytes {
  /** The position up to which no crash can take anything back. */
  readonly durable: number;
  /** Learns of what others have appended, and returns how many bytes there are to read. */
  refresh(): number | Promise<number>;
  /**
   * Told after each refresh where the sound frames end, and up to where they attest that the log was on disk.
   * Anything beyond `end` is torn, or is still being written. `checksum` is the one that was read before `end`.
   */
  accept(end: number, attested?: number, checksum?: number): void;
  /**
   * Appends only if the log still ends at `end`, and says whether it did. It keeps no hold on `bytes` afterwards.
   * With no bytes it only asks; the next refresh then takes in all that had been acknowledged to anyone before.
   * It fails, as `refresh` may, if what it would append to is no longer the log that was accepted.
   */
  append(end: number, bytes: Uint8Array): boolean | Promise<boolean>;
  /** Resolves when others may have appended since the last refresh, when the signal aborts, or on `close`. */
  wait(options: WaitOptions): Promise<void>;
  /** Where commits are acknowledged before they are on disk: brings all that has been accepted there. */
  flush?(): Promise<void>;
  close(): Promise<void>;
}

export function closedError(name: string): VarveError {
  return new VarveError(sqlState.connection_does_not_exist, `the database "${name}" is closed`);
}
