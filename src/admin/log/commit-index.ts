/**
 * Finds the commit that a position or time means, by the rules of `store.at`. Only frames are read and no record is
 * replayed, so the log may be damaged after that commit.
 */

import { VarveError } from '../../common/errors.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Tip } from '../../level1/batch.ts';
import { FrameCursor } from '../../level1/cursor.ts';
import { checksumBytes, type Frame } from '../../level1/frame.ts';
import { Log } from '../../level1/log.ts';
import { getUint32 } from '../../level1/uint32.ts';
import { History } from '../../level3/history/history.ts';
import { commitFor, commitNear, type Point, pointOf } from '../../level3/history/point.ts';
import { emptyState } from '../../level3/state.ts';
import { Loading } from '../../level3/storage/loading.ts';
import { compileKey } from '../../level4/engine.ts';
import { diagnosticOf } from './faults.ts';
import type { LogView } from './log-view.ts';

/** A position, a `Date`, or text that holds a position or a time. A time without a zone is in UTC. */
export type PointArgument = number | Date | string;

function pointIn(history: History, at: PointArgument): Point {
  return pointOf(at, history, { timeZone: 'UTC', now: Date.now() * 1000 });
}

/** Reads frames up to the first that is damaged or out of order. Unlike `Log.catchUp`, it lets the event loop turn. */
async function readSoundFrames(
  view: LogView,
  from: Tip | undefined,
  onFrame: (frame: Frame) => void,
): Promise<Tip | undefined> {
  const cursor = new FrameCursor(view, view.header, view.length);
  let last: Frame | undefined;
  for (
    let frame = cursor.frameAt(from?.position ?? view.header.length);
    frame;
    frame = cursor.frameAt(frame.position)
  ) {
    if (frame.time < (last ?? from ?? frame).time) break;
    onFrame(frame);
    last = frame;
    if (view.turnIsDue) await view.yieldTurn();
  }
  if (!last) return from;
  const { position, time, bytes, base } = last;
  return { position, time, checksum: getUint32(bytes, position - base - checksumBytes) };
}

/** The positions and times of the commits before any damage. */
export class CommitIndex {
  readonly #view: LogView;
  /** Only its positions and times are used: its states are all empty. */
  readonly #history: History;
  readonly #corruption: VarveError | undefined;

  private constructor(view: LogView, history: History, corruption: VarveError | undefined) {
    this.#view = view;
    this.#history = history;
    this.#corruption = corruption;
  }

  /** With `skipsChecked`, the frames before the last checkpoint are taken to be sound. */
  static async of(view: LogView, skipsChecked: boolean): Promise<CommitIndex> {
    const state = emptyState(compileKey);
    const [{ timeline }, checkpoint] = Loading.begin(
      view.prefix(view.length),
      view.header,
      compileKey,
      skipsChecked ? view.storage(view.length) : undefined,
    );
    const onFrame = (frame: Frame): void => timeline.advance(frame, state);
    const tip = await view.reading('Checking', () => readSoundFrames(view, checkpoint, onFrame));
    const log = new Log(view.prefix(view.length), view.header, tip);
    let corruption: VarveError | undefined;
    try {
      // The log decides whether any bytes that are left are a torn tail or corruption.
      await log.catchUp(onFrame);
    } catch (error) {
      if (!(error instanceof VarveError && error.code === sqlState.data_corrupted)) throw error;
      corruption = error;
    }
    return new CommitIndex(
      view,
      new History(log, timeline, { state, position: log.position, time: log.time }),
      corruption,
    );
  }

  /** The position of the last commit at or before `at`, or of the log's last. Only damage before it is an error. */
  async positionAt(at?: PointArgument): Promise<number> {
    const point = at === undefined ? undefined : pointIn(this.#history, at);
    if (this.#corruption && (!point || this.#isBeyondDamage(point))) throw this.#corruption;
    if (point) return commitFor(this.#history, point).position;
    const { position } = this.#history.last;
    await warnOfTail(this.#view, position);
    return position;
  }

  /** Checks one end of a range of commits. It may lie past damage, and `from` may lie before the first commit. */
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

/** Warns of a torn tail if the file goes on after its last commit, which is at `position`. */
export async function warnOfTail(view: LogView, position: number): Promise<void> {
  if (position === view.length) return;
  await view.notify(diagnosticOf({ kind: 'torn', start: position, end: view.length }));
}

export async function positionAt(view: LogView, at?: PointArgument, skipsChecked = false): Promise<number> {
  return (await CommitIndex.of(view, skipsChecked)).positionAt(at);
}
