/** A line on a terminal that says how far a long piece of work has come, and that goes when the work ends. */
import type { Progress, ProgressUnit } from '../admin/monitor.ts';
import type { Io } from './io.ts';

/** Smaller jobs end before anyone could read the line, so they get none. */
const worthShowing = { bytes: 2 ** 22, rows: 2 ** 16 };
const clearLine = '\r\x1b[K';

export class ProgressLine implements Progress {
  readonly #terminal: Io['streams']['stderr'] | undefined;
  readonly #label: string;
  readonly #total: number;
  #percent = -1;

  constructor(io: Io, label: string, total: number, unit: ProgressUnit) {
    const wanted = io.streams.stderr.isTTY && io.streams.env.TERM !== 'dumb' && total >= worthShowing[unit];
    this.#terminal = wanted ? io.streams.stderr : undefined;
    this.#label = label;
    this.#total = total;
  }

  show(done: number): void {
    const percent = Math.min(100, Math.floor((100 * done) / this.#total));
    if (percent <= this.#percent) return;
    this.#percent = percent;
    this.#terminal?.write(`${clearLine}${this.#label} ${percent}%`);
  }

  /** Call it before anything else is printed. The line comes back at the next `show`. */
  clear(): void {
    if (this.#percent >= 0) this.#terminal?.write(clearLine);
    this.#percent = -1;
  }
}
