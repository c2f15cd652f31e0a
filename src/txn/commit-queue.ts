/**
 * The queue of commits. It takes all that are waiting, stages them, appends them with one conditional write, publishes
 * them and only then answers. Conflicts too are reported only then, so that a retry sees the commit that beat it.
 *
 * Where an append waits for a flush, the queue first lets the event loop turn, so that all commits of that turn share
 * the flush, and again while turns keep bringing more. Elsewhere it commits at once, and lets the loop turn only as often as keeps timers and I/O alive.
 *
 * A group that loses its append to another writer is staged again at once, while this process still has the right to append.
 */
import { VarveError } from '../common/errors.ts';
import type { Host } from '../common/host.ts';
import { sqlState } from '../common/sql-state.ts';
import { UnsettledError } from '../level1/stores/disk.ts';
import { SharedCounters } from '../level3/shared-counters.ts';
import { counterCommit, Leases } from './leases.ts';
import type { Ledger, Version } from './ledger.ts';
import { Priority } from './priority.ts';
import { settle } from './settle.ts';
import { LostAppends, type Outcome, type Submission, stage } from './stage.ts';

/** How long callers that commit in a loop may keep the event loop from turning. */
const turnMicros = 4000;
/** How long a group may go on growing before its flush. */
const gatherMicros = 2000;

interface Waiting {
  readonly submission: Submission;
  resolve(version: Version): void;
  reject(error: unknown): void;
}

export class CommitQueue {
  readonly ledger: Ledger;
  readonly priority: Priority;
  /** Present where others write the log too. */
  readonly leases: Leases | undefined;
  readonly #host: Host;
  /** What was submitted while another transaction had priority. */
  #heldBack: Waiting[] = [];
  #waiting: Waiting[] = [];
  #busy = false;
  #staging = false;
  #lastTurn: number;
  #failure: VarveError | undefined;
  readonly #onIdle: (() => void)[] = [];
  #closing: Promise<void> | undefined;

  constructor(ledger: Ledger) {
    this.ledger = ledger;
    this.#host = ledger.options.host;
    this.#lastTurn = this.#host.clock();
    this.priority = new Priority(this.#host, () => this.#admit(this.#heldBack.splice(0)));
    const { counters } = ledger;
    if (!(counters instanceof SharedCounters)) return;
    // A lease changes nothing that the holder of priority has read, so it is not held back.
    const leases = new Leases(counters, ledger, (submission) => this.submit(submission, this.priority.holder));
    // What is drawn inside a commit is leased by that commit.
    counters.onUnleased = (): void => (this.#staging ? undefined : leases.soon());
    this.leases = leases;
  }

  /** Resolves with the database just after the commit, or with the newest if there was nothing to write. */
  submit(submission: Submission, ticket?: object): Promise<Version> {
    return new Promise((resolve, reject) => {
      this.ledger.checkOpen();
      const { candidate } = submission;
      if (candidate?.writes.count === 0 && candidate.reads.counters.size === 0) {
        settle(this.ledger.home, submission, {
          version: this.ledger.head,
          candidate,
          commit: undefined,
          conflict: undefined,
        });
        if (this.#turnIsDue()) this.#afterTurn(() => resolve(this.ledger.head));
        else resolve(this.ledger.head);
        return;
      }
      const waiting = { submission, resolve, reject };
      if (this.priority.holder === undefined || this.priority.holder === ticket) this.#admit([waiting]);
      else this.#heldBack.push(waiting);
    });
  }

  /** Resolves once all that has been admitted is published. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      if (this.#busy) this.#onIdle.push(resolve);
      else resolve();
    });
  }

  #admit(group: readonly Waiting[]): void {
    for (const waiting of group) this.#waiting.push(waiting);
    if (this.#busy || group.length === 0) return;
    this.#busy = true;
    if (this.ledger.options.flushes || this.#turnIsDue()) this.#gather();
    else if (group[0].submission.candidate) this.#takeWaiting();
    // Statements that have yet to run cannot conflict, so they lose nothing by waiting to share one write.
    else void Promise.resolve().then(() => this.#takeWaiting());
  }

  /** Waits for the commits under way, records the counters that rolled-back work has moved, and closes the log. */
  close(): Promise<void> {
    this.ledger.refuseNewWork();
    this.#admit(this.#heldBack.splice(0));
    this.#closing ??= this.#close();
    return this.#closing;
  }

  async #close(): Promise<void> {
    const { ledger } = this;
    await this.idle();
    ledger.home.channels.close();
    if (ledger.counters.unrecorded.size > 0) {
      const submission = counterCommit(ledger, ledger.counters.unrecorded);
      // Ignore a failure, so that the file is still released. As after a crash, values that no commit holds may come again.
      this.#admit([{ submission, resolve: () => undefined, reject: () => undefined }]);
      await this.idle();
    }
    await ledger.checkpointer?.close();
    await ledger.log.close();
  }

  #turnIsDue(): boolean {
    return Math.abs(this.#host.clock() - this.#lastTurn) > turnMicros;
  }

  #afterTurn(callback: () => void): void {
    this.#host.nextTurn(() => {
      this.#lastTurn = this.#host.clock();
      callback();
    });
  }

  /** A lone commit goes after one turn. Several show that clients are busy, and that another turn may save a flush. */
  #gather(count = 1, start?: number): void {
    this.#afterTurn(() => {
      const since = start ?? this.#lastTurn;
      const grows = this.ledger.options.flushes && this.#waiting.length > count;
      if (grows && Math.abs(this.#lastTurn - since) < gatherMicros) this.#gather(this.#waiting.length, since);
      else this.#takeWaiting();
    });
  }

  #takeWaiting(): void {
    const group = this.#waiting;
    this.#waiting = [];
    this.#commit(group);
  }

  /** `knownCurrent` says that the ledger has been found to hold all that was acknowledged before the group came. */
  #commit(
    group: readonly Waiting[],
    lost: LostAppends = new LostAppends(),
    knownCurrent = !this.ledger.options.shared,
  ): void {
    const { ledger } = this;
    try {
      if (this.#failure) throw this.#failure;
      const batch = ledger.log.startBatch();
      const submissions = group.map(({ submission }) => submission);
      this.#staging = true;
      const outcomes = stage(submissions, ledger, batch, lost);
      this.#staging = false;
      // An append proves that what ran inside the commit saw the newest database. With nothing to append, ask the log.
      const mustCheckLog =
        !knownCurrent && batch.position === batch.start && submissions.some(({ candidate }) => !candidate);
      const accepted = mustCheckLog ? ledger.log.isCurrent() : ledger.log.append(batch, () => this.#publish(outcomes));
      if (accepted === true) this.#answer(group, outcomes);
      else
        void this.#awaitLog(group, outcomes, accepted, () => this.#commit(group, lost, knownCurrent || mustCheckLog));
    } catch (error) {
      this.#fail(group, error);
    }
  }

  async #awaitLog(
    group: readonly Waiting[],
    outcomes: readonly Outcome[],
    accepted: false | Promise<boolean>,
    restage: () => void,
  ): Promise<void> {
    try {
      if (await accepted) return this.#answer(group, outcomes);
      await this.ledger.catchUp();
      restage();
    } catch (error) {
      this.#fail(group, error);
    }
  }

  #publish(outcomes: readonly Outcome[]): void {
    for (const outcome of outcomes) {
      if (outcome.version && outcome.commit) this.ledger.publish(outcome.version, outcome.commit);
    }
  }

  #answer(group: readonly Waiting[], outcomes: readonly Outcome[], isPaced = false): void {
    const pacing = isPaced ? undefined : this.ledger.checkpointer?.pace();
    if (pacing) return void pacing.then(() => this.#answer(group, outcomes, true));
    outcomes.forEach((outcome, i) => {
      settle(this.ledger.home, group[i].submission, outcome);
      if (outcome.version) group[i].resolve(outcome.version);
      else group[i].reject(outcome.error);
    });
    this.#next();
  }

  /**
   * After a failed append the end of the log is unknown, so a lone writer takes no more commits. A writer that shares
   * the log goes on: it reads whatever was written as it reads the commits of others.
   */
  #fail(group: readonly Waiting[], cause: unknown): void {
    const fault = UnsettledError.faultOf(cause);
    const reason = fault instanceof Error ? fault.message : fault;
    if (!this.ledger.options.shared) {
      this.#failure ??= new VarveError(
        cause instanceof VarveError ? cause.code : sqlState.io_error,
        `the database takes no more commits until it is reopened, because an earlier one failed: ${reason}`,
        { cause },
      );
    }
    for (const { reject } of group) reject(cause);
    this.#next();
  }

  #next(): void {
    if (this.#waiting.length > 0) {
      // Wait a turn, so that the clients just answered can join. Otherwise writers split into two groups that alternate.
      this.#gather(this.#waiting.length);
    } else {
      this.#busy = false;
      if (this.#onIdle.length > 0) for (const resolve of this.#onIdle.splice(0)) resolve();
    }
  }
}
