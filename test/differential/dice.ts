/** Seeded choices. `VARVE_SEED` moves every generated test to other cases, and `VARVE_ROUNDS` multiplies their number. */
export const firstSeed = Number(process.env.VARVE_SEED ?? 1);
export const rounds = Number(process.env.VARVE_ROUNDS ?? 1);

export class Dice {
  #state: number;
  #names = 0;

  constructor(seed: number) {
    this.#state = Math.imul(seed, 0x9e3779b1);
  }

  below(bound: number): number {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.#state ^ (this.#state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) % bound;
  }

  oneIn(count: number): boolean {
    return this.below(count) === 0;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  /** Makes only the one that it picks. */
  either<T>(...makers: (() => T)[]): T {
    return this.pick(makers)();
  }

  some<T>(least: number, most: number, make: (index: number) => T): T[] {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, i) => make(i));
  }

  /** The text, one time in `count`. */
  maybe(count: number, make: () => string): string {
    return this.oneIn(count) ? make() : '';
  }

  alias(): string {
    return `r${this.#names++}`;
  }
}
