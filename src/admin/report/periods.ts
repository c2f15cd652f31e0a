/** Divides the life of a log into equal periods of a round length, so that a chart has the same size for any log. */
import type { LogView } from '../log/log-view.ts';

const mostPeriods = 120;
const [millisecond, second, minute, hour, day] = [1e3, 1e6, 60e6, 3600e6, 86_400e6];
const lengths = (
  [
    [millisecond, 'millisecond', [1, 2, 5, 10, 20, 50, 100, 200, 500]],
    [second, 'second', [1, 2, 5, 10, 15, 30]],
    [minute, 'minute', [1, 2, 5, 10, 15, 30]],
    [hour, 'hour', [1, 2, 3, 6, 12]],
    [day, 'day', [1, 2, 4, 7, 14, 30, 90, 365, 1000]],
  ] as const
).flatMap(([unit, noun, counts]) =>
  counts.map((count) => ({ length: count * unit, words: count === 1 ? noun : `${count} ${noun}s` })),
);

export class Periods {
  readonly count: number;
  /** The length of each, such as `6 hours`. */
  readonly words: string;
  readonly #start: number;
  readonly #length: number;

  /** Between two times, in microseconds. */
  constructor(first: number, last: number) {
    const fitting = lengths.find(({ length }) => (last - first) / length < mostPeriods - 1);
    const { length, words } = fitting ?? lengths[lengths.length - 1];
    this.words = words;
    this.#length = length;
    this.#start = first - (first % length);
    this.count = this.indexOf(last) + 1;
  }

  static of(view: LogView): Periods {
    let [first, last] = [Infinity, 0];
    for (const finding of view.findings()) {
      if (finding.kind !== 'frame') continue;
      first = Math.min(first, finding.frame.time);
      last = Math.max(last, finding.frame.time);
    }
    return new Periods(Math.min(first, last), last);
  }

  indexOf(time: number): number {
    return Math.floor((time - this.#start) / this.#length);
  }

  /** When a period begins, as exactly as its length calls for. */
  label(index: number): string {
    const text = new Date((this.#start + index * this.#length) / 1000).toISOString().replace('T', ' ');
    return text.slice(0, this.#length >= day ? 10 : this.#length >= minute ? 16 : this.#length >= second ? 19 : 23);
  }
}
