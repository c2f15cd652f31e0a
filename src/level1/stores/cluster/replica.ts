/**
 * Keeps the local copy in step with the stream. It takes the messages in order, and writes an append only when its
 * last part has come. The parts of an append that another writer cut short are dropped, by every reader alike.
 */
import { VarveError } from '../../../common/errors.ts';
import { UnsettledError } from '../disk.ts';
import type { LogStore } from '../log-store.ts';
import type { Channel } from './channel.ts';
import { isLastPart, type Part } from './stream.ts';

/** Messages that are asked for at once. */
const fetchWindow = 32;
const noBytes = new Uint8Array(0);

export function refusedCopy(copy: string, reason: string): VarveError {
  return new VarveError('55000', `"${copy}" ${reason}`, {
    hint: 'Name a file that does not exist yet, and it is fetched from the stream. Or seed a new stream from this one.',
  });
}

/** Refuses a copy that differs from a part, as far as its first `length` bytes reach. */
export function checkOverlap(copy: LogStore, length: number, { position, bytes }: Part, stream: string): void {
  const held = new Uint8Array(Math.max(0, Math.min(bytes.length, length - position)));
  copy.read(position, held);
  if (held.every((byte, i) => byte === bytes[i])) return;
  throw refusedCopy(copy.name, `has diverged from ${stream}: it holds commits that the stream does not`);
}

export class Replica {
  readonly copy: LogStore;
  /** Told after each step forward. */
  onAdvance: () => void = () => undefined;
  readonly #channel: Channel;
  #sequence: number;
  /** Where the last whole append ends. */
  #end: number;
  /** How much the copy holds. A crash may leave it in the middle of an append, beyond `#end`. */
  #length: number;
  #unfinished: Part[] = [];
  #queue: Promise<unknown> = Promise.resolve();
  #failure: unknown;

  /** The messages up to `sequence` make a log of `end` bytes, and the copy holds `length`. */
  constructor(channel: Channel, copy: LogStore, from: { sequence: number; end: number; length: number }) {
    this.copy = copy;
    this.#channel = channel;
    this.#sequence = from.sequence;
    this.#end = from.end;
    this.#length = from.length;
  }

  /** The last message that has been taken. */
  get sequence(): number {
    return this.#sequence;
  }

  /** Throws once the copy can no longer follow, so that an old database is not passed off as the newest. */
  length(): number {
    if (this.#failure) throw this.#failure;
    return this.#length;
  }

  /** Fails if the copy has been deleted, replaced or changed, so that no commit is sent that it could not take. */
  verify(): Promise<void> {
    return this.#inTurn(async () => {
      try {
        await this.copy.append(this.length(), noBytes);
      } catch (error) {
        throw this.#fail(error);
      }
    });
  }

  /** Takes the messages up to `last`. That one need not be fetched if it is given. */
  reach(last: number, own?: Part): Promise<void> {
    if (last <= this.#sequence) return Promise.resolve();
    return this.#inTurn(async () => {
      while (this.#sequence < last) {
        const first = this.#sequence + 1;
        const fetches = Array.from({ length: Math.min(last - this.#sequence, fetchWindow) }, (_, i) =>
          own && first + i === last ? own : this.#channel.get(first + i),
        );
        await this.#take(await Promise.all(fetches));
      }
    });
  }

  async close(): Promise<void> {
    await this.#queue;
    await this.copy.close();
  }

  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }

  /** What the copy may have kept says nothing of any commit: the stream decides those. */
  #fail(error: unknown): unknown {
    this.#failure ??= UnsettledError.faultOf(error);
    return this.#failure;
  }

  async #take(parts: readonly Part[]): Promise<void> {
    let length = this.length();
    try {
      const finished = parts.flatMap((part, i) => this.#assemble(part, this.#sequence + 1 + i));
      for (let i = 0; i < finished.length; i += fetchWindow) {
        length = await this.#write(finished.slice(i, i + fetchWindow), length);
      }
    } catch (error) {
      throw this.#fail(error);
    } finally {
      this.onAdvance();
    }
    this.#length = length;
    this.#sequence += parts.length;
  }

  /** Gives the parts of the append that this one finishes, if it does. */
  #assemble(part: Part, sequence: number): Part[] {
    if (part.index === 0) this.#unfinished = [];
    const previous = this.#unfinished.at(-1);
    const expected = previous ? previous.position + previous.bytes.length : this.#end;
    if (part.position !== expected || part.id !== (previous ?? part).id) {
      const stream = this.#channel.stream.name;
      throw new VarveError('XX001', `message ${sequence} of ${stream} does not continue "${this.copy.name}"`);
    }
    this.#unfinished.push(part);
    if (!isLastPart(part)) return [];
    this.#end = part.end;
    return this.#unfinished.splice(0);
  }

  async #write(parts: readonly Part[], length: number): Promise<number> {
    for (const part of parts)
      if (part.position < length) checkOverlap(this.copy, length, part, this.#channel.stream.name);
    const bytes = Buffer.concat(parts.map(({ position, bytes }) => bytes.subarray(Math.max(0, length - position))));
    if (bytes.length > 0) await this.copy.append(length, bytes);
    return length + bytes.length;
  }
}
