/**
 * Keeps a writer from starving. The winner of a race is ready for the next one first, and a commit of many parts loses
 * to any that comes between them. So such a writer asks for the next turn, and the others hold back for a bounded
 * time, the longest waiting first. Only the stream decides who has won: this just spares races.
 */
import { Waiters } from '../waiters.ts';
import type { Bulletin, Patience, Stream } from './stream.ts';

const leastHoldMs = 250;

export class Courtesy {
  readonly #stream: Stream;
  readonly #patience: Patience;
  readonly #writer = crypto.randomUUID();
  readonly #others = new Map<string, { readonly sinceMs: number; readonly untilMs: number }>();
  readonly #waiters = new Waiters();
  /** Since when this writer has been asking. The clocks of machines differ, which costs only fairness. */
  #sinceMs = Infinity;

  constructor(stream: Stream, patience: Patience) {
    this.#stream = stream;
    this.#patience = patience;
  }

  hear({ writer, request }: Bulletin): void {
    const { clock, waitMs } = this.#patience;
    if (!request) this.#others.delete(writer);
    else this.#others.set(writer, { ...request, untilMs: clock.now() + Math.min(request.holdMs, waitMs) });
    this.#waiters.wake();
  }

  /** Asks for the next turn, or for more time. `workMs` is how long its last try took to prepare. */
  ask(sequence: number, workMs: number): void {
    this.#sinceMs = Math.min(this.#sinceMs, Date.now());
    const request = { sinceMs: this.#sinceMs, holdMs: Math.ceil(leastHoldMs + 2 * workMs) };
    this.#stream.tell({ writer: this.#writer, sequence, request });
  }

  /** Ends this writer's request, and tells the others how far the stream goes. */
  leave(sequence: number): void {
    this.#sinceMs = Infinity;
    this.#stream.tell({ writer: this.#writer, sequence });
  }

  /** Resolves once nobody is ahead, or at the time limit. */
  async holdBack(): Promise<void> {
    const { clock, waitMs } = this.#patience;
    const limitMs = clock.now() + waitMs;
    for (;;) {
      const delayMs = Math.min(this.#clearAtMs(), limitMs) - clock.now();
      if (delayMs <= 0) return;
      await this.#waiters.wait(undefined, (wake) => clock.after(delayMs, wake, true));
    }
  }

  #clearAtMs(): number {
    let clearAtMs = -Infinity;
    for (const [writer, { sinceMs, untilMs }] of this.#others) {
      const isAhead = sinceMs < this.#sinceMs || (sinceMs === this.#sinceMs && writer < this.#writer);
      if (untilMs <= this.#patience.clock.now()) this.#others.delete(writer);
      else if (isAhead) clearAtMs = Math.max(clearAtMs, untilMs);
    }
    return clearAtMs;
  }
}
