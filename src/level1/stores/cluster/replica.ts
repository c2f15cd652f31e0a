/**
 * Keeps the local copy in step with the stream. It takes the messages in order, and writes an append only when its
 * last part has come. The parts of an append that another writer cut short are dropped, by every reader alike.
 */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { UnsettledError } from '../disk.ts';
import type { LogStore } from '../log-store.ts';
import type { Channel } from './channel.ts';
import { isLastPart, type Message, type Part } from './stream.ts';

/** Parts that are written to the copy at once. */
const partsPerWrite = 32;
const noBytes = new Uint8Array(0);

export function refusedCopy(copy: string, reason: string): VarveError {
  return new VarveError(sqlState.object_not_in_prerequisite_state, `"${copy}" ${reason}`, {
    hint: 'Name a file that does not exist yet, and it is fetched from the stream. Or seed a new stream from this one.',
  });
}

export function divergedCopy(copy: string, stream: string): VarveError {
  return refusedCopy(copy, `has diverged from ${stream}: it holds commits that the stream does not`);
}

/** Refuses a copy that differs from a part, as far as its first `length` bytes reach. */
export function checkOverlap(copy: LogStore, length: number, { position, bytes }: Part, stream: string): void {
  const held = new Uint8Array(Math.max(0, Math.min(bytes.length, length - position)));
  copy.read(position, held);
  if (held.every((byte, i) => byte === bytes[i])) return;
  throw divergedCopy(copy.name, stream);
}

export class Replica {
  readonly copy: LogStore;
  /** Told after each step forward, and when there can be no more. */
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

  /** The messages up to `sequence` make a log of `end` bytes, and the copy holds `length`. `held` is a part in it. */
  constructor(
    channel: Channel,
    copy: LogStore,
    from: { sequence: number; end: number; length: number; held: Message },
  ) {
    this.copy = copy;
    this.#channel = channel;
    this.#sequence = from.sequence;
    this.#end = from.end;
    this.#length = from.length;
    this.#anchorAt(from.held);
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

  /** Takes the messages up to one, which need not be fetched if more than its number is given. */
  reach(target: number | Message): Promise<void> {
    const [last, given] = typeof target === 'number' ? [target, []] : [target.sequence, [target.part]];
    if (last <= this.#sequence) return Promise.resolve();
    return this.#inTurn(async () => {
      while (this.#sequence < last) {
        const first = this.#sequence + 1;
        const lastToFetch = last - given.length;
        const fetched = first <= lastToFetch ? await this.#channel.range(first, lastToFetch) : [];
        await this.#take(first + fetched.length > lastToFetch ? [...fetched, ...given] : fetched);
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
    this.onAdvance();
    return this.#failure;
  }

  #anchorAt({ sequence, part }: Message): void {
    const diverged = (): unknown => this.#fail(divergedCopy(this.copy.name, this.#channel.stream.name));
    this.#channel.anchor = { sequence, id: part?.id, diverged };
  }

  async #take(parts: readonly (Part | undefined)[]): Promise<void> {
    let length = this.length();
    try {
      const finished = parts.flatMap((part, i) => (part ? this.#assemble(part, this.#sequence + 1 + i) : []));
      for (let i = 0; i < finished.length; i += partsPerWrite) {
        length = await this.#write(finished.slice(i, i + partsPerWrite), length);
      }
    } catch (error) {
      throw this.#fail(error);
    }
    this.#length = length;
    this.#sequence += parts.length;
    this.#anchorAt({ sequence: this.#sequence, part: parts.at(-1) });
    this.onAdvance();
  }

  /** Gives the parts of the append that this one finishes, if it does. */
  #assemble(part: Part, sequence: number): Part[] {
    if (part.index === 0) this.#unfinished = [];
    const previous = this.#unfinished.at(-1);
    const expected = previous ? previous.position + previous.bytes.length : this.#end;
    if (part.position !== expected || part.id !== (previous ?? part).id) {
      const stream = this.#channel.stream.name;
      throw new VarveError(
        sqlState.data_corrupted,
        `message ${sequence} of ${stream} does not continue "${this.copy.name}"`,
      );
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
