/**
 * Decides when and how a writer's file is flushed, and knows how much of it is on disk.
 *
 * A flush that fails is never tried again as if nothing had happened: the system may have dropped the pages and
 * would report success.
 */

import { diskError } from '../../common/disk-error.ts';
import { VarveError } from '../../common/errors.ts';
import { copyRange, type Disk, UnsettledError } from './disk.ts';
import { type LogFile, reopenHint } from './log-file.ts';

/** While flushes are quicker than this, blocking on one costs less than a trip through the thread pool. */
const quickFlushMs = 1;
/** More bytes than this are never quick. */
const quickFlushBytes = 2 ** 20;
const relaxedDelayMs = 1000;
/** Commits that follow each other without a turn of the event loop keep a timer from firing. */
const overdueMs = 1.5 * relaxedDelayMs;

export function stoppedError(failure: VarveError): VarveError {
  const cause = UnsettledError.faultOf(failure);
  const message = `the database takes no more commits until it is reopened: ${cause.message}`;
  return new VarveError(cause.code, message, { cause, hint: reopenHint });
}

/**
 * Brings to disk what the last writer may not have. A flush alone would not do: after one has failed, Linux keeps
 * the pages but marks them clean. Writing the same bytes again makes them dirty.
 */
export function secure({ handle, name }: LogFile, start: number, end: number): void {
  try {
    copyRange(handle, start, end, handle, start);
    handle.flush();
  } catch (cause) {
    throw diskError(cause, 'flush', name);
  }
}

export class Flusher {
  readonly #disk: Disk;
  readonly #file: LogFile;
  #durable: number;
  #written: number;
  #failure: VarveError | undefined;
  #typicalMs = 0;
  #running: Promise<void> | undefined;
  #timer: { readonly startedMs: number; readonly cancel: () => void } | undefined;

  constructor(disk: Disk, file: LogFile, durable: number) {
    this.#disk = disk;
    this.#file = file;
    this.#durable = durable;
    this.#written = durable;
  }

  get durable(): number {
    return this.#durable;
  }

  get failure(): VarveError | undefined {
    return this.#failure;
  }

  /** Flushes a file that now ends at `end`. Returns a promise unless that is done already. */
  now(end: number): Promise<void> | undefined {
    this.#written = end;
    if (this.#typicalMs >= quickFlushMs || end - this.#durable > quickFlushBytes) {
      return this.#flushAsync().catch((fault: VarveError) => Promise.reject(new UnsettledError(fault)));
    }
    this.#flush();
    return undefined;
  }

  /** Sees that a file that now ends at `end` is flushed in about a second. */
  soon(end: number): void {
    this.#written = end;
    if (!this.#timer) {
      this.#schedule();
    } else if (this.#disk.now() - this.#timer.startedMs > overdueMs) {
      this.#unschedule();
      this.#flush();
    }
  }

  /** Waits for a flush under way, and flushes what is left. */
  async finish(): Promise<void> {
    this.#unschedule();
    await Promise.allSettled([this.#running]);
    if (this.#failure) throw this.#failure;
    if (this.#durable < this.#written) await this.#flushAsync();
  }

  #schedule(): void {
    const onTime = (): void => {
      this.#timer = undefined;
      if (this.#running) this.#schedule();
      // Nobody waits for this flush. Its failure is kept, for the next append or for close to report.
      else if (!this.#failure) this.#flushAsync().catch(() => undefined);
    };
    this.#timer = { startedMs: this.#disk.now(), cancel: this.#disk.after(relaxedDelayMs, onTime, false) };
  }

  #unschedule(): void {
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  /** Only for the append that has just been written. */
  #flush(): void {
    const startedMs = this.#disk.now();
    try {
      this.#file.handle.flush();
    } catch (cause) {
      throw new UnsettledError(this.#fail(cause));
    }
    // Of two flushes at once only one hears of a failure, so this one proves nothing while the other is out.
    if (!this.#running) this.#succeed(this.#written, startedMs);
  }

  #flushAsync(): Promise<void> {
    const end = this.#written;
    const startedMs = this.#disk.now();
    this.#running = this.#file.handle.flushAsync().then(
      () => {
        this.#running = undefined;
        if (!this.#failure) this.#succeed(end, startedMs);
      },
      (cause: unknown) => {
        this.#running = undefined;
        throw this.#fail(cause);
      },
    );
    return this.#running;
  }

  #succeed(end: number, startedMs: number): void {
    this.#durable = end;
    // A moving average, capped so that one stall does not count as a slow disk.
    const tookMs = Math.min(this.#disk.now() - startedMs, 4 * quickFlushMs);
    this.#typicalMs += (tookMs - this.#typicalMs) / 8;
  }

  #fail(cause: unknown): VarveError {
    this.#failure ??= diskError(cause, 'flush', this.#file.name, reopenHint);
    // Linux marks the pages clean, so a follower would read commits that its own flush never brings to disk.
    // Writing the same bytes again makes them dirty.
    try {
      copyRange(this.#file.handle, this.#durable, this.#written, this.#file.handle, this.#durable);
    } catch {
      // The disk is beyond help, and the first failure is the one to report.
    }
    return this.#failure;
  }
}
