/** Steps through the keys of several runs as one. Runs are given newest first, and the newest with a key speaks for it. */
import type { Key, Place } from '../key.ts';
import type { RunView } from './run.ts';
import { RunCursor } from './run-cursor.ts';
import type { Sifting } from './sieve.ts';

export class MergedCursor {
  /** In the order of their entries. The first `ties` stand at the same key. It is empty at the end. */
  readonly cursors: RunCursor[] = [];
  ties = 0;
  readonly #key: Key;
  readonly #backward: boolean;

  constructor(views: readonly RunView[], key: Key, from: Place, backward: boolean, sifting?: Sifting) {
    this.#key = key;
    this.#backward = backward;
    views.forEach((view, age) => {
      const cursor = new RunCursor(view, key, age, backward ? undefined : sifting);
      if (!cursor.seek(from, backward)) return;
      this.cursors.unshift(cursor);
      this.#sink(0);
    });
    this.#countTies();
  }

  step(): void {
    const { cursors } = this;
    for (let i = this.ties - 1; i >= 0; i--) {
      if (cursors[i].step(this.#backward)) this.#sink(i);
      else cursors.splice(i, 1);
    }
    this.#countTies();
  }

  /** Moves a cursor to its place among those after it, which are in order. */
  #sink(from: number): void {
    const { cursors } = this;
    const cursor = cursors[from];
    const { rank } = cursor;
    const backward = this.#backward;
    let at = from;
    for (; at + 1 < cursors.length; at++) {
      const next = cursors[at + 1];
      if (rank === next.rank ? this.#precedes(cursor, next) : rank < next.rank !== backward) break;
      cursors[at] = next;
    }
    cursors[at] = cursor;
  }

  #precedes(a: RunCursor, b: RunCursor): boolean {
    const order = this.#key.compareValues(a.values, b.values);
    return order === 0 ? a.age < b.age : order < 0 !== this.#backward;
  }

  #countTies(): void {
    const { cursors } = this;
    let ties = Math.min(1, cursors.length);
    while (
      ties < cursors.length &&
      cursors[ties].rank === cursors[0].rank &&
      this.#key.compareValues(cursors[ties].values, cursors[0].values) === 0
    ) {
      ties++;
    }
    this.ties = ties;
  }
}
