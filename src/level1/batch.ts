/** Builds frames end to end in one buffer, so that commits that wait together share one write and one flush. */
import { invariant, VarveError } from '../common/errors.ts';
import { limits } from '../common/limits.ts';
import { sqlState } from '../common/sql-state.ts';
import { crc32 } from './crc32.ts';
import { alignment, checksumBytes, frameLength, headCheck, lagOffset, sizeOffset } from './frame.ts';
import { setUint32 } from './uint32.ts';
import { ByteWriter } from './writer.ts';

/** The end of a commit: all that the next frame needs to know of the log before it. */
export interface Tip {
  readonly position: number;
  readonly time: number;
  readonly checksum: number;
}

const noFrame = -1;

export class FrameBatch {
  /** Where the records of the frame under way are written. */
  readonly body = new ByteWriter();
  readonly #key: number;
  #start = 0;
  #durable = 0;
  #tip: Tip;
  #frameOffset = noFrame;
  #frameTime = 0;

  /** `key` is the checksum of the log's header. */
  constructor(key: number, tip: Tip, durable: number) {
    this.#key = key;
    this.#tip = tip;
    this.reset(tip, durable);
  }

  /** The position that the log must end at for this batch to be appended. */
  get start(): number {
    return this.#start;
  }

  /** The position that the next byte of `body` will have in the log. */
  get position(): number {
    return this.#start + this.body.length;
  }

  /** The end of the last finished frame. */
  get tip(): Tip {
    return this.#tip;
  }

  /** Empties the batch, to follow `tip` in a log that is on disk up to `durable`. */
  reset(tip: Tip, durable: number): void {
    this.body.truncate(0);
    this.#start = tip.position;
    this.#durable = Math.min(durable, tip.position);
    this.#tip = tip;
    this.#frameOffset = noFrame;
  }

  /** Starts a frame. Returns its time, which is that of the commit before if the clock has gone back. */
  begin(time: number, user: string, role: string): number {
    invariant(this.#frameOffset === noFrame, 'a frame was begun inside another');
    const { body } = this;
    this.#frameOffset = body.length;
    this.#frameTime = Math.max(time, this.#tip.time);
    body.zeros(lagOffset);
    body.uint(Math.ceil((this.#tip.position - this.#durable) / alignment));
    body.uint(this.#frameTime);
    body.text(user);
    body.text(role);
    return this.#frameTime;
  }

  /** Drops the frame under way, if there is one. Finished frames stay. */
  abandon(): void {
    if (this.#frameOffset !== noFrame) this.body.truncate(this.#frameOffset);
    this.#frameOffset = noFrame;
  }

  /** The position that the commit would have if its frame were finished now. */
  get commitPosition(): number {
    return this.#tip.position + frameLength(this.position - this.#tip.position);
  }

  /** Seals the frame under way and returns the commit's position. */
  finish(): number {
    const offset = this.#frameOffset;
    invariant(offset !== noFrame, 'a frame was finished that had not been begun');
    const size = this.body.length - offset;
    const length = frameLength(size);
    if (length > limits.frameBytes) {
      throw new VarveError(
        sqlState.program_limit_exceeded,
        `a commit cannot be larger than ${limits.frameBytes} bytes`,
      );
    }
    this.body.zeros(length - size);
    const bytes = this.body.buffer;
    setUint32(bytes, offset + sizeOffset, size);
    setUint32(bytes, offset, headCheck(this.#key, this.#tip.position, bytes, offset));
    const end = offset + length - checksumBytes;
    const checksum = crc32(this.#tip.checksum, bytes, offset, end);
    setUint32(bytes, end, checksum);
    this.#tip = { position: this.position, time: this.#frameTime, checksum };
    this.#frameOffset = noFrame;
    return this.#tip.position;
  }

  /** The finished frames. */
  bytes(): Uint8Array {
    invariant(this.#frameOffset === noFrame, 'a batch was sent with a frame unfinished');
    return this.body.view();
  }
}
