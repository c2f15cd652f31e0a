import { limits } from '../common/limits.ts';
import type { Id } from '../level2/definitions.ts';

/** A source of values that are not the database's: the clock, chance, or a counter by its id. */
export type Outside = string | Id;

/**
 * What one statement took from outside the database: times, random numbers and the values of counters. A re-execution
 * takes the same ones, source by source, and fresh ones if it needs more.
 */
export class Tape {
  readonly #tracks = new Map<Outside, { values: unknown[]; next: number }>();
  length = 0;

  take<T>(source: Outside, fresh: () => T): T {
    const track = this.#tracks.get(source) ?? { values: [], next: 0 };
    this.#tracks.set(source, track);
    if (track.next === track.values.length) {
      // The journal has been given up by now, so nothing more need be kept.
      if (this.length > limits.journalValues) return fresh();
      track.values.push(fresh());
      this.length++;
    }
    // A source gives values of one type.
    return track.values[track.next++] as T;
  }

  rewind(): void {
    for (const track of this.#tracks.values()) track.next = 0;
  }
}
