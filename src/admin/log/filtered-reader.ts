/** Reads the commits that pass a filter, and can go on as the log grows. Damage is reported and skipped. */
import { CommitReader, type LoggedCommit } from './commit-reader.ts';
import { diagnosticOf } from './faults.ts';
import type { CommitFilter } from './filter.ts';
import type { LogView } from './log-view.ts';
import { startOfListing } from './start.ts';

export class FilteredReader {
  /** False if it begins at a checkpoint. */
  readonly readsAll: boolean;
  readonly #view: LogView;
  readonly #filter: CommitFilter;
  readonly #following: boolean;
  readonly #reader: CommitReader;
  #corrupt = false;
  #ended = false;

  /**
   * When `following`, an unfinished commit at the end is not reported: it is read again after `wait`. With `last`, it may
   * leave out all but so many of the newest matches.
   */
  constructor(view: LogView, filter: CommitFilter, following: boolean, last?: number) {
    this.#view = view;
    this.#filter = filter;
    this.#following = following;
    const start = startOfListing(view, filter, last);
    this.#reader = new CommitReader(view, start);
    this.readsAll = start === undefined;
  }

  /** Whether it has met damage other than a torn tail. */
  get corrupt(): boolean {
    return this.#corrupt;
  }

  /** Whether it has passed the end of the filter's range. */
  get ended(): boolean {
    return this.#ended;
  }

  /** Gives `take` the matching commits that have not been read yet, until `shouldStop` says so. */
  async read(take: (commit: LoggedCommit) => void | Promise<void>, shouldStop: () => boolean): Promise<void> {
    for (const entry of this.#reader.entries()) {
      if (entry.kind !== 'commit') {
        if (entry.kind === 'torn' && this.#following) return;
        this.#corrupt ||= entry.kind !== 'torn';
        await this.#view.notify(diagnosticOf(entry));
        continue;
      }
      this.#ended = this.#filter.isPast(entry);
      if (this.#ended || shouldStop()) return;
      const commit = this.#filter.apply(entry);
      if (commit) await take(commit);
    }
  }

  /** Resolves when there may be more to read, or when the signal aborts. */
  wait(signal: AbortSignal): Promise<void> {
    return this.#view.wait(this.#reader.position, signal);
  }
}
