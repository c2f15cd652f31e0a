/**
 * Keeps a transaction that loses again and again from starving. Such transactions stand in line. The first of them
 * may hold the other commits back while it runs, for a bounded time, and then cannot lose to them.
 */
import type { Host } from '../host.ts';

const sliceMs = 5;

export class Priority {
  readonly #host: Host;
  readonly #onRelease: () => void;
  /** Each with the function that wakes it when it comes first. */
  readonly #line = new Map<object, (() => void) | undefined>();
  #hold: { readonly ticket: object } | undefined;

  constructor(host: Host, onRelease: () => void) {
    this.#host = host;
    this.#onRelease = onRelease;
  }

  get holder(): object | undefined {
    return this.#hold?.ticket;
  }

  /** Joins the line, or stays in it. Resolves with true once the ticket is first, or with false after `delayMs`. */
  async wait(ticket: object, delayMs: number): Promise<boolean> {
    const first = new Promise<void>((resolve) => this.#line.set(ticket, resolve));
    if (!this.#isFirst(ticket)) await (delayMs === Infinity ? first : Promise.race([first, this.#host.sleep(delayMs)]));
    return this.#isFirst(ticket);
  }

  /** For the first in line. It lasts until `release`, or `limitMs` at most. */
  async hold(ticket: object, limitMs: number): Promise<void> {
    const hold = { ticket };
    this.#hold = hold;
    // In slices, so that no timer outlasts a hold by much and keeps the process alive.
    for (let ms = 0; ms < limitMs && this.#hold === hold; ms += sliceMs) await this.#host.sleep(sliceMs);
    // One that overran gives up its place too, or those behind it would wait for as long as it likes.
    if (this.#hold === hold) this.leave(ticket);
  }

  release(ticket: object): void {
    if (this.#hold?.ticket !== ticket) return;
    this.#hold = undefined;
    this.#onRelease();
  }

  leave(ticket: object): void {
    this.release(ticket);
    if (this.#line.delete(ticket)) this.#line.values().next().value?.();
  }

  #isFirst(ticket: object): boolean {
    return this.#line.keys().next().value === ticket;
  }
}
