/**
 * A POINT on the command line. It means what it does to `store.at`, but is found among the frames alone: nothing is
 * replayed, and the log may be damaged further on.
 */
import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import { Log } from '../../level1/log.ts';
import { History } from '../../level3/history/history.ts';
import { commitFor, commitNear, type Point, pointOf } from '../../level3/history/point.ts';
import { Timeline } from '../../level3/history/timeline.ts';
import { emptyState } from '../../level3/state.ts';
import { compileKey } from '../../level4/engine.ts';
import { faultMessage } from './commit-reader.ts';
import type { LogView } from './log-view.ts';

export function pointIn(history: History, text: string): Point {
  return pointOf(text, history, { timeZone: 'UTC', now: Date.now() * 1000 });
}

/** The positions and times of the commits before any damage. */
export class Outline {
  readonly #view: LogView;
  /** Its databases are all empty. */
  readonly #history: History;
  readonly #corruption: VarveError | undefined;

  private constructor(view: LogView, history: History, corruption: VarveError | undefined) {
    this.#view = view;
    this.#history = history;
    this.#corruption = corruption;
  }

  static async of(view: LogView): Promise<Outline> {
    const state = emptyState(compileKey);
    const timeline = new Timeline({ state, position: view.header.length, time: 0 });
    const log = new Log(view.prefix(view.length));
    let corruption: VarveError | undefined;
    try {
      await view.reading('Checking', () => log.catchUp((frame) => timeline.advance(frame, state)));
    } catch (error) {
      if (!(error instanceof VarveError && error.code === sqlState.data_corrupted)) throw error;
      corruption = error;
    }
    return new Outline(view, new History(log, timeline, { state, position: log.position, time: log.time }), corruption);
  }

  /** The position of the last commit at or before the point, or else of the last of all. Damage after it is no matter. */
  async positionAt(text?: string): Promise<number> {
    const point = text === undefined ? undefined : pointIn(this.#history, text);
    if (this.#corruption && (!point || this.#isBeyondDamage(point))) throw this.#corruption;
    if (point) return commitFor(this.#history, point).position;
    const { position } = this.#history.last;
    await warnOfTail(this.#view, position);
    return position;
  }

  /** An end of a range of commits, which may reach past damage. Only its start may lie before the log begins. */
  bound(text: string, side: 'from' | 'to'): Point {
    const point = pointIn(this.#history, text);
    if (this.#isBeyondDamage(point)) return point;
    const isEarly = commitNear(this.#history, point).position === this.#history.start;
    if (side === 'to' || !isEarly) commitFor(this.#history, point);
    return point;
  }

  #isBeyondDamage({ kind, value }: Point): boolean {
    const { last } = this.#history;
    if (last.position === this.#view.length) return false;
    return kind === 'time' ? value > last.time : value > last.position && value <= this.#view.length;
  }
}

/** For a command that has taken the log to end at `position`. */
export async function warnOfTail(view: LogView, position: number): Promise<void> {
  if (position === view.length) return;
  await view.tell(faultMessage({ kind: 'torn', start: position, end: view.length }));
}

export async function positionAt(view: LogView, point?: string): Promise<number> {
  return (await Outline.of(view)).positionAt(point);
}
