/**
 * A log and the newest database in it. Only what the log has accepted is published here, so no reader sees a commit
 * that a crash could take back.
 */

import type { Host } from '../common/host.ts';
import { readHeader } from '../level1/header.ts';
import { Log } from '../level1/log.ts';
import { closedError, type LogStore } from '../level1/stores/log-store.ts';
import { Counters } from '../level3/counters.ts';
import { Draft, type Effect } from '../level3/draft.ts';
import { History } from '../level3/history/history.ts';
import { replayFrame } from '../level3/history/replay.ts';
import { Timeline } from '../level3/history/timeline.ts';
import type { Version } from '../level3/history/version.ts';
import type { CommitLink, Committed } from '../level3/later-commits.ts';
import { SharedCounters } from '../level3/shared-counters.ts';
import type { State } from '../level3/state.ts';
import { Loading, type Storage, type StorageOptions } from '../level3/storage/loading.ts';
import { compileKey } from '../level4/engine.ts';
import { newHome, type SessionHome } from '../level4/session-state.ts';
import { Checkpointer } from './checkpointer.ts';
import { coalesced } from './coalesce.ts';

export type { Version };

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

export type CommitListener = (version: Version, commit: Committed) => void;

export class Ledger {
  readonly log: Log;
  readonly options: LedgerOptions;
  readonly counters: Counters;
  readonly home: SessionHome;
  /** Present where there may be side files. */
  readonly checkpointer: Checkpointer | undefined;
  readonly #timeline: Timeline;
  readonly #listeners = new Set<CommitListener>();
  #head: Version;
  #last: CommitLink = { filled: undefined };
  #closed = false;
  #followingFailure: unknown;
  readonly #catchUpShared: (() => void | Promise<void>) | undefined;

  /** `head` is what the log holds. */
  constructor(log: Log, timeline: Timeline, head: Version, options: LedgerOptions, storage?: Storage) {
    this.log = log;
    this.options = options;
    this.home = newHome(options.host, options.user);
    this.#timeline = timeline;
    this.#head = head;
    this.checkpointer =
      storage?.backlog && new Checkpointer(this, storage.archive, storage.backlog, timeline, options.host);
    this.counters = options.shared ? new SharedCounters(head.state) : new Counters();
    this.#catchUpShared = options.shared ? coalesced(() => this.#askAndCatchUp()) : undefined;
  }

  /**
   * Replays a log, from its last checkpoint if it has side files. A ledger that is read-only or shared goes on following
   * it until it is closed.
   */
  static async load(bytes: LogStore, options: LedgerOptions, storage?: StorageOptions): Promise<Ledger> {
    let ledger: Ledger;
    try {
      const header = readHeader(bytes);
      const [loading, tip] = Loading.begin(bytes, header, compileKey, storage);
      const log = new Log(bytes, header, tip);
      await log.catchUp((frame) => {
        storage?.onReplay?.(frame.start);
        loading.take(frame);
      });
      ledger = new Ledger(log, loading.timeline, loading.version, options, loading.storage);
    } catch (error) {
      await bytes.close();
      throw error;
    }
    ledger.checkpointer?.start();
    if (options.readOnly || options.shared) void ledger.#follow();
    return ledger;
  }

  get head(): Version {
    return this.#head;
  }

  /** Where the commits after `head` will appear. */
  get last(): CommitLink {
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

  /** Also throws once following the log has failed, since `head` may then be out of date. */
  checkOpen(): void {
    if (this.#closed) throw closedError(this.log.name);
    if (this.#followingFailure) throw this.#followingFailure;
  }

  /** Refuses new work. The log stays open for the commits under way. */
  refuseNewWork(): void {
    this.#closed = true;
  }

  publish(version: Version, commit: Committed): void {
    const logBytes = version.position - this.#head.position;
    const next: CommitLink = { filled: undefined };
    this.#last.filled = { commit, next };
    this.#last = next;
    this.#head = version;
    this.counters.settle(version.state, commit);
    for (const effect of commit.effects) this.#timeline.note(effect, version.position);
    this.#timeline.advance(version, version.state);
    this.checkpointer?.noteCommit(logBytes, commit.effects);
    if (this.#listeners.size > 0) for (const listener of this.#listeners) listener(version, commit);
  }

  /** See `Checkpointed.restate`. */
  restate(state: State): void {
    this.#head = { ...this.#head, state };
  }

  /**
   * The one hook on commit. The listener is called, in order, for each commit that is published here, whichever process
   * made it. It runs inside the commit, so it must be quick and must not throw. Gives the function that removes it.
   */
  onCommit(listener: CommitListener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Lets a follower see all that has been committed by now, so that a position from the writer is known to it. */
  async catchUpIfFollowing(): Promise<void> {
    this.checkOpen();
    if (this.#catchUpShared) await this.#catchUpShared();
    else if (this.options.readOnly) await this.catchUp();
  }

  /** Takes in every commit that other writers have acknowledged by now. Gives a promise only if it has to wait. */
  catchUpIfShared(): void | Promise<void> {
    this.checkOpen();
    return this.#catchUpShared?.();
  }

  /** Waits for a commit after `position`. False if the signal aborts or the log is closed first. */
  async waitForCommit(position: number, signal: AbortSignal | undefined): Promise<boolean> {
    while (this.#head.position <= position && !signal?.aborted) {
      if (!this.#closed) this.checkOpen();
      const wait = new AbortController();
      const stop = (): void => wait.abort(null);
      const stopListening = this.onCommit(stop);
      signal?.addEventListener('abort', stop);
      await this.log.wait({ signal: wait.signal });
      signal?.removeEventListener('abort', stop);
      stopListening();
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
      this.checkpointer?.keepUp();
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
