/** What a `Database` or `Transaction` value holds. Each call on a value runs in a `Txn` of its own, made from this. */
import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { Counters } from '../level3/counters.ts';
import type { CommitLink } from '../level3/later-commits.ts';
import { ReadSet } from '../level3/read-set.ts';
import { emptyWriteSet, type FrozenWriteSet, WriteSet } from '../level3/write-set.ts';
import { checkDeferred } from '../level4/engine.ts';
import type { SessionState } from '../level4/session-state.ts';
import { type Deferrals, Txn } from '../level4/txn.ts';
import { candidateOf } from './commit.ts';
import type { CommitQueue } from './commit-queue.ts';
import type { Ledger, Version } from './ledger.ts';

/** Nothing in it changes, except what `transaction` holds. */
export interface Contents {
  readonly ledger: Ledger;
  /** The commit that it is, or that it started from. */
  readonly version: Version;
  readonly writes: FrozenWriteSet;
  /** Its sequences as they were when it was made. Never drawn from: a statement that may write gets other counters. */
  readonly counters: Counters;
  /** Each statement runs on a copy. */
  readonly session: SessionState;
  readonly deferrals?: Deferrals;
  /** Present if it can be committed: what all the values that come from one `store.begin()` share. */
  readonly transaction?: {
    readonly now: number;
    readonly reads: ReadSet;
    /** Dropped once one of the values is submitted, so that a value that is kept does not keep every later commit. */
    since: CommitLink | undefined;
    /** Why the commit failed, if it did. */
    refusal?: unknown;
  };
}

const unmoved = new Counters();

/** The database after a commit. */
export function contentsAt(ledger: Ledger, version: Version, session: SessionState): Contents {
  const writes = emptyWriteSet(version.state, ledger.historyOf(version));
  return { ledger, version, writes, counters: unmoved, session };
}

/** The newest database, as the start of a transaction. */
export function beginContents(ledger: Ledger, session: SessionState): Contents {
  const transaction = { now: session.clock(), reads: new ReadSet(), since: ledger.last };
  return { ...contentsAt(ledger, ledger.head, session), transaction };
}

/** Even a query gets a write set of its own, since SET CONSTRAINTS changes that without writing. */
export function readOnlyTxn({ session, writes, counters, transaction }: Contents): Txn {
  return new Txn(session.copy(), new WriteSet(writes, counters, transaction?.reads), true, transaction?.now);
}

/** The value after `run`, for a what-if. Its sequences are its own, and its deferred checks run at once. */
export function afterWhatIf(
  { ledger, version, writes, counters: earlier, session }: Contents,
  run: (txn: Txn) => void,
): Contents {
  const counters = earlier.copy(earlier.unrecorded, writes.state);
  const txn = new Txn(session.copy(), new WriteSet(writes, counters, undefined), false);
  run(txn);
  checkDeferred(txn);
  return { ledger, version, writes: txn.writeSet.freeze(), counters, session: txn.session };
}

function writingTxn({ ledger, session, writes, deferrals, transaction }: Contents): Txn {
  const writeSet = new WriteSet(writes, ledger.counters, transaction?.reads);
  const txn = new Txn(session.copy(), writeSet, ledger.options.readOnly, transaction?.now);
  txn.deferrals = deferrals;
  return txn;
}

/** The value after `run`, for a transaction. It draws from the store's sequences. */
export function afterWriting(contents: Contents, run: (txn: Txn) => void): Contents {
  const txn = writingTxn(contents);
  run(txn);
  const { ledger, version, transaction } = contents;
  const { writeSet, session, deferrals } = txn;
  const writes = writeSet.freeze();
  const counters = ledger.counters.copy(transaction?.reads.counters ?? [], writes.state);
  return { ledger, version, writes, counters, session, deferrals, transaction };
}

/** It is never re-executed or retried, because the program holds its values. */
export async function commitContents(queue: CommitQueue, contents: Contents): Promise<Version> {
  const { ledger, transaction } = contents;
  if (ledger !== queue.ledger) {
    throw new VarveError(sqlState.invalid_transaction_state, 'this transaction was begun on another store');
  }
  if (!transaction?.since) {
    const hint = 'Only one of the values that come from a begin() can be committed, and only once.';
    const message = 'this transaction has already been committed';
    throw transaction?.refusal ?? new VarveError(sqlState.invalid_transaction_state, message, { hint });
  }
  const submission = {
    candidate: candidateOf(writingTxn(contents), true),
    since: transaction.since,
    runInCommit: undefined,
  };
  transaction.since = undefined;
  try {
    return await queue.submit(submission);
  } catch (error) {
    transaction.refusal = error;
    throw error;
  }
}
