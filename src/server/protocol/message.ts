/** One message from a client, read a field at a time. Reading past its end is a violation of the protocol. */
import { isUtf8 } from 'node:buffer';
import { invalidUtf8 } from '../../common/types/text.ts';
import { violation } from './fatal.ts';

export class Message {
  /** Its letter. The messages that open a connection have none. */
  readonly type: string;
  readonly #buffer: Buffer;
  readonly #end: number;
  #at: number;

  constructor(type: string, buffer: Buffer, start: number, end: number) {
    this.type = type;
    this.#buffer = buffer;
    this.#at = start;
    this.#end = end;
  }

  get remaining(): number {
    return this.#end - this.#at;
  }

  letter(): string {
    return String.fromCharCode(this.#buffer[this.#skip(1)]);
  }

  uint16(): number {
    return this.#buffer.readUInt16BE(this.#skip(2));
  }

  int32(): number {
    return this.#buffer.readInt32BE(this.#skip(4));
  }

  bytes(length: number = this.remaining): Buffer {
    return this.#buffer.subarray(this.#skip(length), this.#at);
  }

  text(length: number = this.remaining): string {
    const start = this.#skip(length);
    const text = this.#buffer.toString('utf8', start, this.#at);
    if (text.includes('\ufffd') && !isUtf8(this.#buffer.subarray(start, this.#at))) throw invalidUtf8();
    return text;
  }

  /** Text that ends in a zero byte. */
  string(): string {
    const zero = this.#buffer[this.#at] === 0 ? this.#at : this.#buffer.indexOf(0, this.#at);
    if (zero < 0 || zero >= this.#end) throw violation('invalid string in message');
    const text = zero === this.#at ? '' : this.text(zero - this.#at);
    this.#at++;
    return text;
  }

  /** A count of 16 bits, and so many items. */
  list<T>(item: (index: number) => T): T[] {
    const items: T[] = [];
    for (let i = 0, count = this.uint16(); i < count; i++) items.push(item(i));
    return items;
  }

  end(): void {
    if (this.remaining > 0) throw violation('invalid message format');
  }

  #skip(length: number): number {
    if (length < 0 || length > this.remaining) throw violation('insufficient data left in message');
    this.#at += length;
    return this.#at - length;
  }
}
