/**
 * A log and the newest database in it. Only what the log has accepted is published here, so no reader sees a commit
 * that a crash could take back.
 *
 * Validation needs the commits since a transaction's snapshot. They hang on a list that is linked forwards. The
 * ledger holds only its empty last cell, and each unfinished transaction the cell that was last when it began, so the
 * garbage collector drops a commit as soon as nobody can be validated against it.
 */

import type { Host } from '../common/host.ts';
import { Log } from '../level1/log.ts';
import { closedError, type LogStore } from '../level1/stores/log-store.ts';
import { Counters } from '../level3/counters.ts';
import { Draft, type Effect } from '../level3/draft.ts';
import { History } from '../level3/history/history.ts';
import { replayFrame } from '../level3/history/replay.ts';
import { Timeline } from '../level3/history/timeline.ts';
import type { Version } from '../level3/history/version.ts';
import type { Committed } from '../level3/later-commits.ts';
import { SharedCounters } from '../level3/shared-counters.ts';
import { emptyState } from '../level3/state.ts';
import { AdvisoryLocks } from '../level4/advisory-locks.ts';
import { compileKey } from '../level4/engine.ts';
import { coalesced } from './coalesce.ts';

export type { Version };

export interface Cell {
  filled: { readonly commit: Committed; readonly next: Cell } | undefined;
}

export function commitsFrom(cell: Cell): Committed[] {
  const commits: Committed[] = [];
  for (let link = cell.filled; link; link = link.next.filled) commits.push(link.commit);
  return commits;
}

export interface LedgerOptions {
  readonly host: Host;
  /** Recorded with each commit, unless its connection has a user of its own. */
  readonly user: string;
  readonly readOnly: boolean;
  /** Whether each append waits for a flush, which makes it worth gathering commits first. */
  readonly flushes: boolean;
  /** Whether others may write the log too. */
  readonly shared?: boolean;
}

export class Ledger {
  readonly log: Log;
  readonly options: LedgerOptions;
  readonly counters: Counters;
  readonly locks = new AdvisoryLocks();
  readonly #timeline: Timeline;
  /** Of those who wait for the next commit. */
  #waits: Set<AbortController> | undefined;
  #head: Version;
  #last: Cell = { filled: undefined };
  #closed = false;
  #followingFailure: unknown;
  readonly #sync: (() => void | Promise<void>) | undefined;

  /** `head` is what the log holds. */
  constructor(log: Log, timeline: Timeline, head: Version, options: LedgerOptions) {
    this.log = log;
    this.options = options;
    this.#timeline = timeline;
    this.#head = head;
    this.counters = options.shared ? new SharedCounters(head.state) : new Counters();
    this.#sync = options.shared ? coalesced(() => this.#askAndCatchUp()) : undefined;
  }

  /** Replays a log. A ledger that is read-only or shared goes on following it until it is closed. */
  static async load(bytes: LogStore, options: LedgerOptions): Promise<Ledger> {
    const state = emptyState(compileKey);
    const draft = new Draft(state);
    let timeline: Timeline | undefined;
    const timelineOf = ({ header }: Log): Timeline => {
      timeline ??= new Timeline({ state, position: header.length, time: 0 });
      return timeline;
    };
    const log = await Log.open(bytes, (frame, opening) => {
      const known = timelineOf(opening);
      replayFrame(frame, draft, bytes.name, { witness: (effect) => known.note(effect, frame.position) });
      known.advance(frame, draft);
    });
    const head = { state: draft.freeze(), position: log.position, time: log.time };
    const ledger = new Ledger(log, timelineOf(log), head, options);
    if (options.readOnly || options.shared) void ledger.#follow();
    return ledger;
  }

  get head(): Version {
    return this.#head;
  }

  /** Where the commits after `head` will hang. */
  get last(): Cell {
    return this.#last;
  }

  historyOf(version: Version): History {
    return new History(this.log, this.#timeline, version);
  }

  /** An independent ledger in memory, whose log is this one's up to a version. */
  fork(version: Version): Ledger {
    const options = { ...this.options, readOnly: false, flushes: false, shared: false };
    const log = this.log.fork(version.position, version.time);
    return new Ledger(log, new Timeline(version, this.#timeline), version, options);
  }

  /** A follower that has failed says so, or it would pass off an old database as the newest. */
  checkOpen(): void {
    if (this.#closed) throw closedError(this.log.name);
    if (this.#followingFailure) throw this.#followingFailure;
  }

  /** Refuses new work. The log stays open for the commits under way. */
  shut(): void {
    this.#closed = true;
  }

  publish(version: Version, commit: Committed): void {
    const next: Cell = { filled: undefined };
    this.#last.filled = { commit, next };
    this.#last = next;
    this.#head = version;
    this.counters.settle(version.state, commit);
    for (const effect of commit.effects) this.#timeline.note(effect, version.position);
    this.#timeline.advance(version, version.state);
    if (this.#waits?.size) for (const wait of this.#waits) wait.abort(null);
  }

  /** Lets a follower see all that has been committed by now, so that a position from the writer is known to it. */
  async refresh(): Promise<void> {
    this.checkOpen();
    if (this.#sync) await this.#sync();
    else if (this.options.readOnly) await this.catchUp();
  }

  /** Takes in every commit that other writers have acknowledged by now. Gives a promise only if it has to wait. */
  sync(): void | Promise<void> {
    this.checkOpen();
    return this.#sync?.();
  }

  /** Whether there came to be a commit after `position`, before the signal aborted or the log was closed. */
  async waitForCommit(position: number, signal: AbortSignal | undefined): Promise<boolean> {
    this.#waits ??= new Set();
    while (this.#head.position <= position && !signal?.aborted) {
      if (!this.#closed) this.checkOpen();
      const wait = new AbortController();
      const stop = (): void => wait.abort(null);
      this.#waits.add(wait);
      signal?.addEventListener('abort', stop);
      await this.log.wait({ signal: wait.signal });
      signal?.removeEventListener('abort', stop);
      this.#waits.delete(wait);
      if (this.#closed) break;
    }
    return this.#head.position > position;
  }

  /** Publishes what others have appended. */
  catchUp(): void | Promise<void> {
    return this.log.catchUp((frame) => {
      const { position, time, user } = frame;
      const draft = new Draft(this.#head.state);
      const effects: Effect[] = [];
      replayFrame(frame, draft, this.log.name, { witness: (effect) => effects.push(effect) });
      this.publish({ state: draft.freeze(), position, time }, { position, time, user, effects });
    });
  }

  #askAndCatchUp(): void | Promise<void> {
    const current = this.log.isCurrent();
    const finish = (isCurrent: boolean): void | Promise<void> => (isCurrent ? undefined : this.catchUp());
    return typeof current === 'boolean' ? finish(current) : current.then(finish);
  }

  async #follow(): Promise<void> {
    try {
      while (!this.#closed) {
        await this.log.wait({ background: true });
        if (!this.#closed) await this.catchUp();
      }
    } catch (error) {
      this.#followingFailure = error;
    }
  }
}
