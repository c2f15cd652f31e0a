/**
 * Writes checkpoints and merges segments in the background, in slices of a few milliseconds between turns of the event
 * loop. A checkpoint goes before any merge, and a small merge before a large one.
 *
 * Writers that never rest would leave it no time. So each commit adds to a debt of work in proportion to its size, and
 * while there is work to do and the debt is large, commits are answered only once it has been paid.
 */
import { diskError } from '../common/disk-error.ts';
import type { Host } from '../common/host.ts';
import { unmetered } from '../common/meter.ts';
import type { Log } from '../level1/log.ts';
import { SegmentDamage } from '../level1/side/segment.ts';
import type { Effect } from '../level3/draft.ts';
import type { Timeline } from '../level3/history/timeline.ts';
import type { Version } from '../level3/history/version.ts';
import type { State } from '../level3/state.ts';
import type { Archive } from '../level3/storage/archive.ts';
import type { Backlog } from '../level3/storage/backlog.ts';
import { bytesOf, type Manifest } from '../level3/storage/manifest.ts';
import { MergePlanner } from '../level3/storage/segment-merge.ts';
import type { Steps } from '../level3/storage/workspace.ts';

/** What a checkpointer needs of its ledger. */
export interface Checkpointed {
  readonly log: Log;
  readonly head: Version;
  /** Gives the newest database other trees, which hold the same rows. No commit may be staged or on its way. */
  restate(state: State): void;
}

interface Job {
  readonly steps: Steps<unknown>;
  /** 0 for a checkpoint. */
  readonly bytes: number;
}

const sliceMicros = 5000;
/** For a clock that stands still. */
const sliceSteps = 64;
/** An entry is written once, and copied once for each tier. This is above that, so that merging keeps up. */
const debtPerWeight = 10;
const mostDebt = 2 ** 20;
/** Closing finishes merges up to this size, and larger ones only if the segments are many. */
const closingMergeBytes = 2 ** 25;
const manySegments = 24;

export class Checkpointer {
  readonly #ledger: Checkpointed;
  readonly #archive: Archive;
  readonly #backlog: Backlog;
  readonly #timeline: Timeline;
  readonly #host: Host;
  readonly #planner = new MergePlanner();
  /** Smallest first. */
  #jobs: Job[] = [];
  /** From the start of a checkpoint until the newest database rests on it. */
  #isCheckpointing = false;
  #mayMerge = true;
  #isScheduled = false;
  #closing = false;
  #isClosed = false;
  #debt = 0;
  #failure: unknown;
  #published: Manifest | undefined;
  #publishing: Promise<void> | undefined;
  #onProgress: (() => void)[] = [];

  constructor(ledger: Checkpointed, archive: Archive, backlog: Backlog, timeline: Timeline, host: Host) {
    this.#ledger = ledger;
    this.#archive = archive;
    this.#backlog = backlog;
    this.#timeline = timeline;
    this.#host = host;
    archive.onRebuilt = () => host.nextTurn(() => this.#publishSoon());
  }

  /** Saves what opening has made, and what it had to replay. */
  start(): void {
    if (this.#backlog.isWorthSaving(this.#ledger.head.position)) this.#beginCheckpoint();
    this.#publishSoon();
  }

  noteCommit(logBytes: number, effects: readonly Effect[]): void {
    const backlog = this.#backlog;
    const { state, position } = this.#ledger.head;
    let weight = backlog.add(logBytes, effects.length);
    for (const effect of effects) {
      backlog.addNewTrees(effect, state);
      weight += backlog.addTokens(effect, state);
    }
    // Only a commit that finds work under way is coming too fast. One that causes the work does not wait for it.
    if (this.#jobs.length > 0) this.#debt += debtPerWeight * weight;
    if (!this.#isCheckpointing && !this.#closing && backlog.isDue(state, position)) this.#beginCheckpoint();
  }

  /** A promise if commits are coming faster than they can be stored. It never rejects. */
  pace(): Promise<void> | undefined {
    return this.#debt > mostDebt ? this.#until(() => this.#debt <= mostDebt) : undefined;
  }

  /** For commits that others have made, which cannot be held back: pays the debt at once. */
  keepUp(): void {
    if (this.#backlog.weight < 4 * this.#backlog.longInterval) return;
    while (this.#jobs.length > 0 && this.#debt > 0) this.#step();
  }

  /** Takes up to so many steps, and stops sooner when time is up. No commit may be staged, unless it is being appended. */
  work(steps: number, micros = Infinity): void {
    const start = this.#host.clock();
    for (let i = 0; i < steps && this.#jobs.length > 0; i++) {
      this.#step();
      if (Math.abs(this.#host.clock() - start) >= micros) break;
    }
    this.#tellOfProgress();
  }

  /** Resolves once all that has been committed is in a checkpoint, and the merges that this makes due are done. */
  async checkpoint(): Promise<void> {
    const { position } = this.#ledger.head;
    const archive = this.#archive;
    if (this.#backlog.isReader || this.#closing) return;
    await this.#save(position);
    const saved = archive.saved?.position;
    await this.#until(() => this.#jobs.length === 0 || archive.saved?.position !== saved);
    // Somebody may have deleted the files.
    this.#published = undefined;
    await this.#publishAll();
    if (this.#failure) throw diskError(this.#failure, 'write to', archive.files.files.name);
  }

  /** It never rejects: the log has everything. */
  async close(): Promise<void> {
    const archive = this.#archive;
    const { position } = this.#ledger.head;
    const folder = archive.files.files;
    this.#closing = true;
    const isWanted = archive.saved !== undefined || this.#isCheckpointing || this.#backlog.isWorthSaving(position);
    const keeps = isWanted && (await folder.keep().catch(() => false));
    this.#isClosed = !keeps;
    this.#giveUp((job) => !keeps || !this.#finishesOnClosing(job.bytes));
    if (keeps) {
      await this.#until(() => !this.#isCheckpointing);
      if (this.#backlog.isWorthSaving(position)) await this.#save(position);
      await this.#until(() => this.#jobs.length === 0);
      await this.#publishAll();
    }
    this.#isClosed = true;
    await this.#publishing;
    archive.residence.close();
    folder.release();
  }

  async #save(position: number): Promise<void> {
    await this.#until(() => !this.#isCheckpointing);
    this.#failure = undefined;
    while (
      !this.#failure &&
      !this.#isClosed &&
      (this.#archive.saved?.position ?? this.#ledger.log.header.length) < position
    ) {
      if (!this.#isCheckpointing) this.#beginCheckpoint();
      await this.#until(() => !this.#isCheckpointing);
    }
  }

  async #until(isDone: () => boolean): Promise<void> {
    while (!isDone()) await new Promise<void>((resolve) => this.#onProgress.push(resolve));
  }

  #tellOfProgress(): void {
    if (this.#jobs.length === 0) this.#debt = 0;
    for (const resolve of this.#onProgress.splice(0)) resolve();
  }

  #beginCheckpoint(): void {
    this.#isCheckpointing = true;
    this.#add({ steps: this.#checkpointSteps(), bytes: 0 });
  }

  *#checkpointSteps(): Steps<void> {
    const [archive, backlog, ledger] = [this.#archive, this.#backlog, this.#ledger];
    const { head } = ledger;
    const { weight } = backlog;
    let isWritten = false;
    try {
      isWritten = yield* archive.checkpoint(head, this.#timeline.recentPast(), weight);
    } catch (error) {
      this.#fail(error);
      backlog.postpone();
    } finally {
      if (!isWritten) this.#isCheckpointing = false;
    }
    if (!isWritten) return;
    backlog.settle(weight);
    ledger.log.whenIdle(() => this.#adopt(head));
  }

  #adopt(saved: Version): void {
    const ledger = this.#ledger;
    try {
      const state = unmetered(() => this.#archive.adopt(ledger.head.state));
      this.#timeline.archived(saved, state !== ledger.head.state);
      if (state !== ledger.head.state) ledger.restate(state);
    } catch (error) {
      this.#fail(error);
    }
    this.#isCheckpointing = false;
    this.#mayMerge = true;
    this.#planMerges();
    this.#publishSoon();
    this.#tellOfProgress();
  }

  #planMerges(): void {
    const archive = this.#archive;
    while (this.#mayMerge && !this.#isClosed) {
      const { manifest } = archive;
      const parts = this.#planner.take(manifest, !archive.files.isKept);
      if (!parts) return;
      const bytes = parts.reduce((sum, part) => sum + bytesOf(part), 0);
      const release = (): void => this.#planner.release(parts, manifest, archive.manifest);
      if (this.#closing && !this.#finishesOnClosing(bytes)) {
        release();
        return;
      }
      this.#add({ steps: this.#mergeSteps(archive.merge(parts, bytes), release), bytes });
    }
  }

  *#mergeSteps(merge: Steps<boolean>, release: () => void): Steps<void> {
    try {
      yield* merge;
    } catch (error) {
      this.#fail(error);
      this.#mayMerge = false;
    } finally {
      release();
    }
    this.#planMerges();
    this.#publishSoon();
  }

  #finishesOnClosing(bytes: number): boolean {
    return bytes <= closingMergeBytes || this.#archive.manifest.segments.length > manySegments;
  }

  #add(job: Job): void {
    this.#jobs = [...this.#jobs, job].sort((a, b) => a.bytes - b.bytes);
    this.#schedule();
  }

  #giveUp(isUnwanted: (job: Job) => boolean): void {
    for (const job of this.#jobs.filter(isUnwanted)) {
      job.steps.return(undefined);
      if (job.bytes === 0) this.#isCheckpointing = false;
      this.#jobs = this.#jobs.filter((each) => each !== job);
    }
    this.#tellOfProgress();
  }

  #schedule(): void {
    if (this.#isScheduled || this.#jobs.length === 0) return;
    this.#isScheduled = true;
    this.#host.nextTurn(() => {
      this.work(sliceSteps, sliceMicros);
      this.#isScheduled = false;
      this.#schedule();
    });
  }

  #step(): void {
    const [job] = this.#jobs;
    const step = unmetered(() => job.steps.next());
    if (step.done) this.#jobs = this.#jobs.filter((each) => each !== job);
    else this.#debt = Math.max(0, this.#debt - step.value);
  }

  #fail(error: unknown): void {
    this.#failure = error;
    this.#archive.files.noteFailure(error);
  }

  async #publishAll(): Promise<void> {
    await this.#publishing;
    this.#publishSoon();
    await this.#publishing;
  }

  #publishSoon(): void {
    const { manifest } = this.#archive;
    if (this.#isClosed || this.#publishing || manifest === this.#published || manifest.checkpoints.length === 0) return;
    this.#publishing = this.#publish(manifest).then(() => {
      this.#published = manifest;
      this.#publishing = undefined;
      this.#publishSoon();
    });
  }

  async #publish(manifest: Manifest): Promise<void> {
    const archive = this.#archive;
    const { log } = this.#ledger;
    const { files } = archive;
    try {
      if (files.isPublished(manifest) || !(await files.files.keep())) return;
      // A checkpoint must not outlast its commits: opening would pass over the hole that a power cut left in them.
      if (!(await log.flush(manifest.checkpoints[manifest.checkpoints.length - 1].position))) return;
      await files.publish(
        manifest,
        () => archive.manifest,
        () => new Promise((resolve) => this.#host.nextTurn(resolve)),
      );
    } catch (error) {
      this.#failToPublish(error);
    }
  }

  #failToPublish(error: unknown): void {
    try {
      if (!(error instanceof SegmentDamage && this.#archive.rebuildAfter(error))) this.#fail(error);
    } catch (later) {
      this.#fail(later);
    }
  }
}
