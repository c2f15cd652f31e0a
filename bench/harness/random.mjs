/** Seeded random numbers, so that every engine gets the same data and the same operations. */
export class Random {
  #state;

  constructor(seed) {
    this.#state = 0;
    for (const character of seed) this.#state = (Math.imul(this.#state, 31) + character.codePointAt(0)) | 0;
  }

  /** In [0, 1): a Weyl sequence through MurmurHash3's finaliser. */
  fraction() {
    this.#state = (this.#state + 0x9e3779b9) | 0;
    let bits = Math.imul(this.#state ^ (this.#state >>> 16), 0x85ebca6b);
    bits = Math.imul(bits ^ (bits >>> 13), 0xc2b2ae35);
    return ((bits ^ (bits >>> 16)) >>> 0) / 2 ** 32;
  }

  /** Both ends are included. */
  integer(low, high) {
    return low + Math.floor(this.fraction() * (high - low + 1));
  }

  text(shortest, longest = shortest, alphabet = 'abcdefghijklmnopqrstuvwxyz0123456789') {
    const bytes = Buffer.allocUnsafe(this.integer(shortest, longest));
    for (let i = 0; i < bytes.length; i++) bytes[i] = alphabet.charCodeAt(this.integer(0, alphabet.length - 1));
    return bytes.toString('latin1');
  }

  shuffle(items) {
    for (let i = items.length - 1; i > 0; i--) {
      const j = this.integer(0, i);
      [items[i], items[j]] = [items[j], items[i]];
    }
    return items;
  }
}
