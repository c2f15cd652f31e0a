/**
 * A stream whose calls go on trying for a time, and which finds out what became of a part that got no answer.
 *
 * A stream that loses its tail gives the same numbers to other messages, so a number alone does not show that it still
 * holds this member's history. After any failure, disruption or pause, a call first makes sure of the last message
 * that was taken.
 */
import { VarveError } from '../../../common/errors.ts';
import { sqlState } from '../../../common/sql-state.ts';
import { UnsettledError } from '../disk.ts';
import { isLastPart, type Message, type Part, type Patience, persist, Silence, type Stream } from './stream.ts';

/** How often the leader is checked while tries fail. */
const checkMs = 1000;
/** Too short a time for a new leader to be elected and the stream to grow again. Deleting a stream can be quicker. */
const inTouchMs = 50;
/** The most messages that are asked for at once, and the time that they should take to arrive. */
const fetching = { most: 32, aimMs: 800 };

/** A message that the stream must still hold, and the error for when it holds another. */
interface Anchor {
  readonly sequence: number;
  readonly id: string | undefined;
  diverged(): unknown;
}

export class Channel {
  readonly stream: Stream;
  anchor: Anchor | undefined;
  readonly #patience: Patience;
  /** The last message that is known to be there. */
  #known = 0;
  #checkedAtMs = -Infinity;
  /** When the last try that succeeded began, and when it ended. */
  #contact = { askedMs: -Infinity, answeredMs: -Infinity };
  #failures = 0;
  /** `#doubts` when the last check of the anchor began. */
  #doubtsChecked = 0;
  #window = 2;

  constructor(stream: Stream, patience: Patience) {
    this.stream = stream;
    this.#patience = patience;
  }

  last(): Promise<number> {
    const known = this.#known;
    return this.#persist(async () => this.#note(atLeast(known, await this.stream.last())));
  }

  get(sequence: number): Promise<Part | undefined> {
    return this.#persist(() => this.#get(sequence));
  }

  /** The messages from `first` on: at least one, and as many up to `last` as the link carries in good time. */
  range(first: number, last: number): Promise<(Part | undefined)[]> {
    return this.#persist(async () => {
      const { clock } = this.#patience;
      const [count, startedMs] = [Math.min(last - first + 1, this.#window), clock.now()];
      const parts: (Part | undefined)[] = [];
      for (const result of await Promise.allSettled(Array.from({ length: count }, (_, i) => this.#get(first + i)))) {
        if (result.status === 'rejected') {
          this.#window = 1;
          if (parts.length === 0) throw result.reason;
          this.#failures++;
          return parts;
        }
        parts.push(result.value);
      }
      const carried = Math.floor((count * fetching.aimMs) / (clock.now() - startedMs));
      this.#window = Math.max(1, Math.min(carried, Math.max(this.#window, 2 * count), fetching.most));
      return parts;
    });
  }

  /** The last message whose append starts before `position`. Starts never fall, so this is a binary search. */
  async lastBefore(position: number, last: number): Promise<{ sequence: number; part: Part } | undefined> {
    let found: { sequence: number; part: Part } | undefined;
    for (let low = 1, high = last; low <= high; ) {
      const middle = Math.floor((low + high) / 2);
      let sequence = middle;
      let part = await this.get(sequence);
      while (!part && sequence > low) part = await this.get(--sequence);
      if (part && part.start >= position) high = sequence - 1;
      else [found, low] = [part ? { sequence, part } : found, middle + 1];
    }
    return found;
  }

  /** Cuts an append into parts of nearly one size, so that the last holds the whole of the final checksum. */
  *partsOf(start: number, end: number, read: (from: number, to: number) => Uint8Array): Generator<Part, void> {
    const id = crypto.randomUUID();
    const count = Math.ceil((end - start) / this.stream.partBytes());
    const boundary = (index: number): number => start + Math.floor((index * (end - start)) / count);
    for (let index = 0; index < count; index++) {
      const position = boundary(index);
      yield { id, start, end, index, position, bytes: read(position, boundary(index + 1)) };
    }
  }

  /**
   * Stores a part only if it gets this number. If not, gives a message that has this number or a later one.
   *
   * Sending a part again is safe, because all its tries ask for the same number and only one message can have that.
   * Whose message has it then settles the doubt.
   */
  async put(sequence: number, part: Part): Promise<'stored' | Message> {
    let inDoubt = false;
    const attempt = async (): Promise<'stored' | Message> => {
      const sent = part.bytes.length > this.stream.partBytes() ? placeholderFor(part) : part;
      const outcome = await this.stream.put(sequence, sent).catch((error: unknown) => {
        inDoubt ||= sent === part && error instanceof Silence && error.inDoubt;
        throw sent === part && isLastPart(part) ? error : UnsettledError.faultOf(error);
      });
      if (outcome === 'stored') {
        this.#note(sequence);
        return sent === part ? outcome : { sequence, part: sent };
      }
      // A leader that lacks messages refuses what the other replicas may store.
      inDoubt ||= outcome < sequence;
      atLeast(sequence, outcome);
      if (inDoubt && (await this.#get(sequence))?.id === part.id) return 'stored';
      // A refusal may count messages that never reach a quorum, so only fetching one shows that it is there.
      return { sequence: outcome, part: await this.#get(outcome) };
    };
    try {
      // An answer may have waited through a pause of this process, so a new append goes by when it was asked for.
      return await this.#persist(attempt, part.index === 0 ? 'askedMs' : 'answeredMs');
    } catch (cause) {
      if (!inDoubt || !isLastPart(part)) throw cause;
      throw new VarveError(
        sqlState.statement_completion_unknown,
        `it is not known whether the commit took effect: ${this.stream.name} fell silent`,
        {
          hint: 'It is not retried. Once the cluster is back, look for its changes before you repeat it.',
          cause,
        },
      );
    }
  }

  /** Counts the events after which the stream may hold another history. */
  get #doubts(): number {
    return this.#failures + this.stream.disruptions;
  }

  async #get(sequence: number): Promise<Part | undefined> {
    const part = await this.stream.get(sequence);
    this.#note(sequence);
    return part;
  }

  #note(sequence: number): number {
    this.#known = Math.max(this.#known, sequence);
    return sequence;
  }

  #persist<T>(attempt: () => Promise<T>, since: 'askedMs' | 'answeredMs' = 'answeredMs'): Promise<T> {
    const { clock } = this.#patience;
    return persist(this.stream.name, this.#patience, async () => {
      try {
        const isInTouch = this.#doubts === this.#doubtsChecked && clock.now() - this.#contact[since] < inTouchMs;
        if (!isInTouch) await this.#checkAnchor();
        const askedMs = clock.now();
        const result = await attempt();
        this.#contact = { askedMs, answeredMs: clock.now() };
        return result;
      } catch (error) {
        this.#failures++;
        if (error instanceof Silence) this.#checkLeader();
        throw error;
      }
    });
  }

  async #checkAnchor(): Promise<void> {
    const [anchor, doubts] = [this.anchor, this.#doubts];
    if (anchor && (await this.stream.get(anchor.sequence))?.id !== anchor.id) throw anchor.diverged();
    this.#doubtsChecked = doubts;
  }

  #checkLeader(): void {
    const nowMs = this.#patience.clock.now();
    if (nowMs - this.#checkedAtMs < checkMs) return;
    this.#checkedAtMs = nowMs;
    // The try that failed has its own error to report.
    this.stream.checkLeader(this.#known).catch(() => undefined);
  }
}

function atLeast(least: number, last: number): number {
  if (last < least) throw new Silence(`it ends at message ${last}, and has lost the ones after that`, false);
  return last;
}

/**
 * What is sent in place of a part that the server has become too small for: the start of an append that never ends.
 * It takes the part's number, so no earlier try can land later, and the writer starts again with smaller parts.
 */
function placeholderFor({ start, end }: Part): Part {
  return { id: crypto.randomUUID(), start, end, index: 0, position: start, bytes: new Uint8Array(0) };
}
