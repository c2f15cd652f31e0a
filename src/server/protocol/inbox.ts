/** Cuts what a client sends into messages. A length is only a claim: no memory is taken until the bytes have come. */
import { limits } from '../../common/limits.ts';
import { violation } from './fatal.ts';
import { Message } from './message.ts';

/** The messages that may come, by their letters, each with the most bytes that it may have. */
export type Vocabulary = ReadonlyMap<string, number>;

function sized(letters: string, bytes: number): [string, number][] {
  return Array.from(letters, (letter) => [letter, bytes]);
}

export const opening: Vocabulary = new Map([['', limits.shortMessageBytes]]);
export const loginMessages: Vocabulary = new Map(sized('pX', limits.shortMessageBytes));
export const queryMessages: Vocabulary = new Map([
  ...sized('QPBFd', limits.messageBytes),
  ...sized('DECHSXcf', limits.shortMessageBytes),
]);

const terminate = Buffer.from('X\0\0\0\x04');

export class Inbox {
  /** The bytes that have come and are not yet in a message. */
  length = 0;
  #buffer: Buffer = Buffer.alloc(0);
  #at = 0;
  /** Kept apart until a message is whole, or a long one would be copied over and over. */
  #later: Buffer[] = [];

  add(chunk: Buffer): void {
    if (this.length === 0) {
      this.#buffer = chunk;
      this.#at = 0;
    } else {
      this.#later.push(chunk);
    }
    this.length += chunk.length;
  }

  /** Whether the last thing that the client sent was its goodbye. */
  get endsInTerminate(): boolean {
    return this.#gather(this.length) && this.#buffer.subarray(this.#at).subarray(-terminate.length).equals(terminate);
  }

  /** Undefined until the next message is whole. */
  next(vocabulary: Vocabulary): Message | undefined {
    const letters = vocabulary === opening ? 0 : 1;
    if (!this.#gather(letters + 4)) return undefined;
    const type = letters === 0 ? '' : String.fromCharCode(this.#buffer[this.#at]);
    const length = this.#buffer.readUInt32BE(this.#at + letters);
    const most = vocabulary.get(type);
    if (most === undefined) throw violation(`invalid frontend message type ${type.charCodeAt(0)}`);
    if (length < 4 || length > most) throw violation(`invalid message length ${length}: it must be from 4 to ${most}`);
    if (!this.#gather(letters + length)) return undefined;
    const start = this.#at + letters;
    this.#at = start + length;
    this.length -= letters + length;
    return new Message(type, this.#buffer, start + 4, this.#at);
  }

  /** Makes so many bytes lie side by side, if they have come. */
  #gather(length: number): boolean {
    if (this.length < length) return false;
    if (this.#buffer.length - this.#at >= length) return true;
    this.#buffer = Buffer.concat([this.#buffer.subarray(this.#at), ...this.#later]);
    this.#at = 0;
    this.#later = [];
    return true;
  }
}
