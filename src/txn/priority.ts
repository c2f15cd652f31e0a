/**
 * Keeps a transaction that loses again and again from starving. Such transactions stand in line. The first of them
 * may hold the other commits back while it runs, for a bounded time, and then cannot lose to them.
 */
import type { Host } from '../common/host.ts';

const sliceMs = 5;
/** The longest that the first in line may hold commits back, or keep those behind it waiting while it runs without. */
export const longestHoldMs = 2000;

export class Priority {
  readonly #host: Host;
  readonly #onRelease: () => void;
  /** The waiting tickets in order, each with the function that wakes it when it comes first. */
  readonly #line = new Map<object, (() => void) | undefined>();
  #holder: object | undefined;
  /** Identifies the time limit that is running. Replacing it cancels that limit. */
  #timing: object | undefined;

  constructor(host: Host, onRelease: () => void) {
    this.#host = host;
    this.#onRelease = onRelease;
  }

  get holder(): object | undefined {
    return this.#holder;
  }

  /** Joins the line, or stays in it. Resolves with true once the ticket is first, or with false after `delayMs`. */
  async wait(ticket: object, delayMs: number): Promise<boolean> {
    const first = new Promise<void>((resolve) => this.#line.set(ticket, resolve));
    if (!this.#isFirst(ticket)) await (delayMs === Infinity ? first : Promise.race([first, this.#host.sleep(delayMs)]));
    this.#line.set(ticket, undefined);
    return this.#isFirst(ticket);
  }

  /** For the first in line. It lasts until `release`, or `limitMs` at most. */
  async hold(ticket: object, limitMs: number): Promise<void> {
    this.#holder = ticket;
    await this.#limit(ticket, limitMs);
  }

  release(ticket: object): void {
    if (this.#holder !== ticket) return;
    this.#holder = undefined;
    this.#timing = undefined;
    this.#onRelease();
  }

  leave(ticket: object): void {
    this.release(ticket);
    const wasFirst = this.#isFirst(ticket);
    this.#line.delete(ticket);
    if (!wasFirst) return;
    this.#timing = undefined;
    const [next, wake] = this.#line.entries().next().value ?? [];
    // The new first is running already. Limit its time, because it may be waiting for a transaction behind it.
    if (wake) wake();
    else if (next) void this.#limit(next, longestHoldMs);
  }

  /** Removes the first from the line if it takes longer than `limitMs`. */
  async #limit(ticket: object, limitMs: number): Promise<void> {
    const timing = {};
    this.#timing = timing;
    // In slices, so that no timer outlasts its purpose by much and keeps the process alive.
    for (let ms = 0; ms < limitMs && this.#timing === timing; ms += sliceMs) await this.#host.sleep(sliceMs);
    if (this.#timing === timing) this.leave(ticket);
  }

  #isFirst(ticket: object): boolean {
    return this.#line.keys().next().value === ticket;
  }
}
