/** A stream whose calls go on trying for a time, and which finds out what became of a part that got no answer. */
import { VarveError } from '../../../common/errors.ts';
import { isLastPart, type Part, type Patience, persist, Silence, type Stream } from './stream.ts';

/** How often the leader is checked while tries fail. */
const checkMs = 1000;

export class Channel {
  readonly stream: Stream;
  readonly #patience: Patience;
  /** The last message that is known to be there. */
  #known = 0;
  #checkedAtMs = -Infinity;

  constructor(stream: Stream, patience: Patience) {
    this.stream = stream;
    this.#patience = patience;
  }

  last(): Promise<number> {
    const known = this.#known;
    return this.#persist(async () => this.#atLeast(known, await this.stream.last()));
  }

  async get(sequence: number): Promise<Part> {
    const part = await this.#persist(() => this.stream.get(sequence));
    this.#known = Math.max(this.#known, sequence);
    return part;
  }

  /** The last message whose append starts before `position`. Starts never fall, so this is a binary search. */
  async lastBefore(position: number, last: number): Promise<{ sequence: number; part: Part } | undefined> {
    let found: { sequence: number; part: Part } | undefined;
    for (let low = 1, high = last; low <= high; ) {
      const sequence = Math.floor((low + high) / 2);
      const part = await this.get(sequence);
      if (part.start < position) [found, low] = [{ sequence, part }, sequence + 1];
      else high = sequence - 1;
    }
    return found;
  }

  /** Cuts an append into parts of nearly one size, so that the last holds the whole of the final checksum. */
  *partsOf(start: number, end: number, read: (from: number, to: number) => Uint8Array): Generator<Part, void> {
    const id = crypto.randomUUID();
    const count = Math.ceil((end - start) / this.stream.partBytes);
    const boundary = (index: number): number => start + Math.floor((index * (end - start)) / count);
    for (let index = 0; index < count; index++) {
      const position = boundary(index);
      yield { id, start, end, index, position, bytes: read(position, boundary(index + 1)) };
    }
  }

  /**
   * As `Stream.put`. Sending a part again is safe, because all its tries ask for the same number and only one message
   * can have that. Whose message has it then settles the doubt.
   */
  async put(sequence: number, part: Part): Promise<'stored' | number> {
    let inDoubt = false;
    const attempt = async (): Promise<'stored' | number> => {
      const outcome = await this.stream.put(sequence, part).catch((error: unknown) => {
        inDoubt ||= error instanceof Silence && error.inDoubt;
        throw error;
      });
      // A leader that lacks messages refuses what the other replicas may store.
      inDoubt ||= outcome !== 'stored' && outcome < sequence;
      this.#atLeast(sequence, outcome === 'stored' ? sequence : outcome);
      return outcome !== 'stored' && inDoubt && (await this.stream.get(sequence)).id === part.id ? 'stored' : outcome;
    };
    try {
      return await this.#persist(attempt);
    } catch (cause) {
      if (!inDoubt || !isLastPart(part)) throw cause;
      throw new VarveError('40003', `it is not known whether the commit took effect: ${this.stream.name} fell silent`, {
        hint: 'It is not retried. Once the cluster is back, look for its changes before you repeat it.',
        cause,
      });
    }
  }

  #atLeast(least: number, last: number): number {
    if (last < least) throw new Silence(`it ends at message ${last}, and has lost the ones after that`, false);
    this.#known = Math.max(this.#known, last);
    return last;
  }

  #persist<T>(attempt: () => Promise<T>): Promise<T> {
    return persist(this.stream.name, this.#patience, () =>
      attempt().catch((error: unknown) => {
        if (error instanceof Silence) this.#checkLeader();
        throw error;
      }),
    );
  }

  #checkLeader(): void {
    const nowMs = this.#patience.clock.now();
    if (nowMs - this.#checkedAtMs < checkMs) return;
    this.#checkedAtMs = nowMs;
    // The try that failed has its own error to report.
    this.stream.checkLeader(this.#known).catch(() => undefined);
  }
}
