/** All that a store asks of the world besides its log, so that a test can repeat a run from a seed. */
export interface Host {
  /** Microseconds since 1970. */
  clock(): number;
  /** From 0 up to 1. */
  random(): number;
  /** Calls back once timers and I/O have had their turn. */
  nextTurn(callback: () => void): void;
  sleep(delayMs: number): Promise<void>;
}
