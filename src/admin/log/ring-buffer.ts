/** The last few items of a stream of any length. */
export class RingBuffer<T> {
  readonly #capacity: number;
  readonly #ring: T[] = [];
  #seen = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** How many items there have been. */
  get seen(): number {
    return this.#seen;
  }

  add(item: T): void {
    if (this.#capacity > 0) this.#ring[this.#seen % this.#capacity] = item;
    this.#seen++;
  }

  /** Oldest first. */
  items(): T[] {
    const oldest = this.#seen > this.#capacity ? this.#seen % this.#capacity : 0;
    return [...this.#ring.slice(oldest), ...this.#ring.slice(0, oldest)];
  }
}
