/** The last few items of a stream of any length. */
export class Newest<T> {
  readonly #most: number;
  readonly #ring: T[] = [];
  #seen = 0;

  constructor(most: number) {
    this.#most = most;
  }

  /** How many items there have been. */
  get seen(): number {
    return this.#seen;
  }

  add(item: T): void {
    if (this.#most > 0) this.#ring[this.#seen % this.#most] = item;
    this.#seen++;
  }

  /** Oldest first. */
  items(): T[] {
    const oldest = this.#seen > this.#most ? this.#seen % this.#most : 0;
    return [...this.#ring.slice(oldest), ...this.#ring.slice(0, oldest)];
  }
}
