/**
 * Where several processes write one log, each must lease the sequence values that it gives out. A value that was drawn
 * before it was leased is leased here, by a commit that holds only counter records.
 */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { noId } from '../level2/definitions.ts';
import { ReadSet } from '../level3/read-set.ts';
import type { SharedCounters } from '../level3/shared-counters.ts';
import { lostDraw } from '../level3/validate.ts';
import { emptyWriteSet } from '../level3/write-set.ts';
import type { Ledger, Version } from './ledger.ts';
import type { Candidate, Submission } from './stage.ts';

/** A commit of counter records only. */
export function counterCommit({ options: { user } }: Ledger, counters: Iterable<number>): Submission {
  const reads = new ReadSet();
  for (const counter of counters) reads.counters.add(counter);
  const runInCommit = ({ state }: Version): Candidate => ({ writes: emptyWriteSet(state), reads, user, role: noId });
  return { candidate: undefined, runInCommit };
}

export class Leases {
  readonly #counters: SharedCounters;
  readonly #ledger: Ledger;
  readonly #submit: (submission: Submission) => Promise<Version>;
  #scheduled = false;

  constructor(counters: SharedCounters, ledger: Ledger, submit: (submission: Submission) => Promise<Version>) {
    this.#counters = counters;
    this.#ledger = ledger;
    this.#submit = submit;
  }

  /** For a transaction that stays open: the longer its values go without a lease, the likelier it is to lose them. */
  soon(): void {
    if (this.#scheduled) return;
    this.#scheduled = true;
    this.#ledger.options.host.nextTurn(() => {
      this.#scheduled = false;
      const { unrecorded } = this.#counters;
      // If this fails, the transaction's own commit leases them, or meets the same fault and reports it.
      if (unrecorded.size > 0) this.#lease(unrecorded).catch(() => undefined);
    });
  }

  /** Leases a transaction's values. If another process was first (`lostDraw`), it leases new ones for the next run. */
  async ensureLeased(reads: ReadSet): Promise<void> {
    if (this.#counters.holdsUnleased(reads) && !lostDraw(reads)) await this.#lease(reads.counters);
    if (!lostDraw(reads)) return;
    this.#counters.provideFor(reads);
    await this.#lease(reads.counters);
  }

  async #lease(counters: Iterable<number>): Promise<void> {
    try {
      await this.#submit(counterCommit(this.#ledger, counters));
    } catch (error) {
      // The lease's outcome is unknown, but the transaction has certainly not committed, so throw the cause.
      throw error instanceof VarveError && error.code === sqlState.statement_completion_unknown ? error.cause : error;
    }
  }
}
