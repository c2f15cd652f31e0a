/**
 * Gathers messages for a client, so that one write carries a whole answer. What has been handed out is never written
 * over, since a socket may hold on to it. A message that was begun and not ended is dropped.
 */
import { encodeUtf8 } from '../../level1/utf8.ts';

const slabBytes = 8192;
const shortText = 1024;

export class Outbox {
  /** How many bytes have been handed out. */
  taken = 0;
  #buffer: Buffer = Buffer.alloc(0);
  /** The whole messages are from here to `#whole`, and the one being written goes on to `#at`. */
  #start = 0;
  #whole = 0;
  #at = 0;

  get length(): number {
    return this.#whole - this.#start;
  }

  /** How many bytes there have ever been. */
  get position(): number {
    return this.taken + this.length;
  }

  /** Forgets what came after a position that has not been handed out. */
  rewind(position: number): void {
    this.#whole = this.#start + position - this.taken;
  }

  take(): Buffer {
    const bytes = this.#buffer.subarray(this.#start, this.#whole);
    this.taken += bytes.length;
    // An idle connection is not to keep what one large answer needed.
    if (this.#buffer.length > slabBytes) [this.#buffer, this.#whole] = [Buffer.alloc(0), 0];
    this.#start = this.#at = this.#whole;
    return bytes;
  }

  begin(type: string): this {
    this.#at = this.#whole;
    return this.letter(type).int32(0);
  }

  end(): void {
    this.#buffer.writeInt32BE(this.#at - this.#whole - 1, this.#whole + 1);
    this.#whole = this.#at;
  }

  letter(letter: string): this {
    this.#reserve(1);
    this.#buffer[this.#at++] = letter.charCodeAt(0);
    return this;
  }

  int16(value: number): this {
    this.#reserve(2);
    this.#buffer[this.#at++] = value >> 8;
    this.#buffer[this.#at++] = value;
    return this;
  }

  int32(value: number): this {
    return this.int16(value >> 16).int16(value);
  }

  /** A zero inside it would end the string early and spoil the rest of the message. */
  string(text: string): this {
    return this.data(text.includes('\0') ? text.replaceAll('\0', '\\0') : text).letter('\0');
  }

  data(data: string | Uint8Array): this {
    if (typeof data !== 'string') {
      this.#reserve(data.length);
      this.#buffer.set(data, this.#at);
      this.#at += data.length;
    } else if (data.length < shortText) {
      this.#reserve(3 * data.length);
      this.#at = encodeUtf8(data, this.#buffer, this.#at);
    } else {
      this.#reserve(Buffer.byteLength(data));
      this.#at += this.#buffer.write(data, this.#at);
    }
    return this;
  }

  /** A value after its length, which is -1 for NULL. */
  value(data: string | Uint8Array | null): this {
    this.int32(-1);
    if (data === null) return this;
    // Counted from the message's start, since making room may move it.
    const offset = this.#at - this.#whole;
    this.data(data);
    this.#buffer.writeInt32BE(this.#at - this.#whole - offset, this.#whole + offset - 4);
    return this;
  }

  #reserve(bytes: number): void {
    if (this.#at + bytes <= this.#buffer.length) return;
    const kept = this.#at - this.#start;
    const buffer = Buffer.allocUnsafeSlow(Math.max(slabBytes, 2 * kept + bytes));
    this.#buffer.copy(buffer, 0, this.#start, this.#at);
    this.#buffer = buffer;
    this.#whole -= this.#start;
    this.#at = kept;
    this.#start = 0;
  }
}
