/**
 * A log and the newest database in it. Only what the log has accepted is published here, so no reader sees a commit
 * that a crash could take back.
 *
 * Validation needs the commits since a transaction's snapshot. They hang on a list that is linked forwards. The
 * ledger holds only its empty last cell, and each unfinished transaction the cell that was last when it began, so the
 * garbage collector drops a commit as soon as nobody can be validated against it.
 */
import { Log } from '../../level1/log.ts';
import { closedError, type LogStore } from '../../level1/stores/log-store.ts';
import { Counters } from '../../level3/counters.ts';
import { Draft, type Effect } from '../../level3/draft.ts';
import { emptyState, type State } from '../../level3/state.ts';
import type { Committed } from '../../level3/validate.ts';
import { AdvisoryLocks } from '../../level4/advisory-locks.ts';
import { compileKey } from '../../level4/engine.ts';
import type { Host } from '../host.ts';
import { replayFrame } from './replay.ts';

/** The database as one commit left it. */
export interface Version {
  readonly state: State;
  readonly position: number;
  /** Microseconds since 1970, or 0 before the first commit. */
  readonly time: number;
}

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
}

export class Ledger {
  readonly log: Log;
  readonly options: LedgerOptions;
  readonly counters = new Counters();
  readonly locks = new AdvisoryLocks();
  #head: Version;
  #last: Cell = { filled: undefined };
  #closed = false;
  #followingFailure: unknown;

  /** `state` is what the log holds. */
  constructor(log: Log, state: State, options: LedgerOptions) {
    this.log = log;
    this.options = options;
    this.#head = { state, position: log.position, time: log.time };
  }

  /** Replays a log. A ledger that is read-only goes on following it until it is closed. */
  static async load(bytes: LogStore, options: LedgerOptions): Promise<Ledger> {
    const draft = new Draft(emptyState(compileKey));
    const log = await Log.open(bytes, (frame) => replayFrame(frame, draft, bytes.name));
    const ledger = new Ledger(log, draft.freeze(), options);
    if (options.readOnly) void ledger.#follow();
    return ledger;
  }

  get head(): Version {
    return this.#head;
  }

  /** Where the commits after `head` will hang. */
  get last(): Cell {
    return this.#last;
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
    this.counters.settle(version.state);
  }

  /** Publishes what others have appended. */
  catchUp(): void | Promise<void> {
    return this.log.catchUp((frame) => {
      const { position, time, user } = frame;
      const draft = new Draft(this.#head.state);
      const effects: Effect[] = [];
      replayFrame(frame, draft, this.log.name, effects);
      this.publish({ state: draft.freeze(), position, time }, { position, time, user, effects });
    });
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
