/** Remembers the forks that a search has passed, and where. Passing one again could find nothing new. */
import { VarveError } from '../../../common/errors.ts';
import { limits } from '../../../common/limits.ts';
import { spend } from '../../../common/meter.ts';
import { sqlState } from '../../../common/sql-state.ts';

export function checkRegexMemory(bytes: number): void {
  if (bytes > limits.regexMemoryBytes) {
    throw new VarveError(
      sqlState.program_limit_exceeded,
      'matching this regular expression against this text needs too much memory',
    );
  }
}

/** One bit for each fork at each place. */
export class Visits {
  readonly #forkCount: number;
  readonly #bits: Uint8Array;
  // Clearing only what was touched keeps a search for all matches linear.
  #low = Infinity;
  #high = -1;

  constructor(forkCount: number, textLength: number) {
    const bytes = Math.ceil((forkCount * (textLength + 1)) / 8);
    checkRegexMemory(bytes);
    spend(bytes);
    this.#forkCount = forkCount;
    this.#bits = new Uint8Array(bytes);
  }

  /** Whether this is the first visit. */
  enter(fork: number, at: number): boolean {
    const bit = at * this.#forkCount + fork;
    const index = bit >>> 3;
    const mask = 1 << (bit & 7);
    if (this.#bits[index] & mask) return false;
    this.#bits[index] |= mask;
    if (index < this.#low) this.#low = index;
    if (index > this.#high) this.#high = index;
    return true;
  }

  clear(): void {
    if (this.#high >= 0) {
      spend((this.#high - this.#low) >> 3);
      this.#bits.fill(0, this.#low, this.#high + 1);
    }
    this.#low = Infinity;
    this.#high = -1;
  }
}
