/** Those who wait on a store. Each is woken once, by its own alarm, its signal, `wake` or the closing of the store. */
export class Waiters {
  readonly #waiting = new Set<() => void>();
  #closed = false;

  get closed(): boolean {
    return this.#closed;
  }

  /** `arm` sets up whatever else is to end the wait, later, and returns how to take that down again. */
  wait(signal: AbortSignal | undefined, arm?: (wake: () => void) => () => void): Promise<void> {
    if (this.#closed || signal?.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      const wake = (): void => {
        if (!this.#waiting.delete(wake)) return;
        signal?.removeEventListener('abort', wake);
        disarm?.();
        resolve();
      };
      const disarm = arm?.(wake);
      this.#waiting.add(wake);
      signal?.addEventListener('abort', wake);
    });
  }

  wake(): void {
    for (const wake of this.#waiting) wake();
  }

  close(): void {
    this.#closed = true;
    this.wake();
  }
}
