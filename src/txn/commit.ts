/** Begins a transaction on a ledger, and hands a finished one to the commit queue. */

import { invariant } from '../common/errors.ts';
import { ReadSet } from '../level3/read-set.ts';
import { type FrozenWriteSet, loggedPartOf, type Mark, WriteSet } from '../level3/write-set.ts';
import { checkDeferred, holdCursors } from '../level4/engine.ts';
import { Journal, type JournalEntry } from '../level4/journal.ts';
import type { SessionState } from '../level4/session-state.ts';
import { startOf, temporaryOutcome } from '../level4/temporary/lifetime.ts';
import { Txn } from '../level4/txn.ts';
import type { CommitQueue } from './commit-queue.ts';
import type { Ledger, Version } from './ledger.ts';
import { isValidReexecution, reexecute, sessionForReexecution } from './reexecute.ts';
import type { Candidate } from './stage.ts';

/** What a transaction of this session starts from. */
export function originAt(ledger: Ledger, snapshot: Version, session: SessionState): FrozenWriteSet {
  return startOf(snapshot.state, session, ledger.historyOf(snapshot));
}

/** `snapshot` is other than the ledger's head only inside the commit, where no validation follows, or if the caller sets `since`. */
export function begin(ledger: Ledger, session: SessionState, now?: number, snapshot: Version = ledger.head): Txn {
  const writeSet = new WriteSet(originAt(ledger, snapshot, session), ledger.counters, new ReadSet());
  const txn = new Txn(session, writeSet, ledger.options.readOnly, now, ledger.last);
  txn.snapshot = snapshot;
  return txn;
}

/** For a client that sees results before the commit. If the transaction fails validation, it is re-executed. */
export function beginJournaled(ledger: Ledger, session: SessionState, now: number): Txn {
  const txn = begin(ledger, session, now);
  txn.journal = new Journal(session, ledger.head.state.catalog, txn.writeSet.state.catalog);
  return txn;
}

export function readsOf({ writeSet: { reads } }: Txn): ReadSet {
  invariant(reads, 'a transaction that keeps no read set cannot commit');
  return reads;
}

/** Runs the checks that waited for the commit. `rowsStillReferenced` says that someone may still read what it wrote. */
export function candidateOf(txn: Txn, rowsStillReferenced = false): Candidate {
  checkDeferred(txn);
  holdCursors(txn);
  const { session, writeSet } = txn;
  const all = writeSet.freeze();
  // A state with temporary objects in it is no version's, so naming it as the base keeps the commit from adopting it.
  const base = rowsStillReferenced ? undefined : all.unlogged > 0 ? all.state : writeSet.origin.state;
  const { user, settings } = session;
  const onCommit = temporaryOutcome(session, all);
  return { writes: loggedPartOf(all), reads: readsOf(txn), user, role: settings.role, base, onCommit };
}

export interface CommitOptions {
  /** Does the transaction's work anew after a conflict, in place of a re-execution of its journal. */
  readonly runAgain?: (newest: Version) => Txn;
  /** Identifies the transaction to `Priority`. */
  readonly ticket?: object;
}

/** Resolves with the database after the commit, or rejects with a `ConflictError`. */
export function commit(queue: CommitQueue, txn: Txn, { runAgain, ticket }: CommitOptions = {}): Promise<Version> {
  const { since } = txn;
  invariant(since, 'the transaction was not begun on a ledger');
  const runInCommit = (newest: Version): Candidate | undefined =>
    runAgain ? candidateOf(runAgain(newest)) : reexecuted(queue.ledger, txn, newest);
  const { session } = txn;
  const submission = { candidate: candidateOf(txn), since, runInCommit, contention: session.contention };
  session.contention = undefined;
  // A commit is work, however long it takes, so its locks do not lapse.
  session.locks.idleSinceMs = undefined;
  return queue.submit(submission, ticket);
}

/** The statements that a re-execution on this database would run. Undefined if there can be none. */
export function reexecutableEntries(txn: Txn, { state }: Version): readonly JournalEntry[] | undefined {
  return txn.reexecutable && !readsOf(txn).sawEndOfLog ? txn.journal?.entriesFor(state.catalog) : undefined;
}

/** The transaction's statements, run on a newer database. Undefined unless they showed what they did before. */
export function runAgainOn(ledger: Ledger, first: Txn, newest: Version, marks?: Mark[]): Txn | undefined {
  const { journal } = first;
  const entries = reexecutableEntries(first, newest);
  if (!journal || !entries) return undefined;
  const second = begin(ledger, sessionForReexecution(journal), first.now, newest);
  return reexecute(entries, readsOf(first), second, readsOf(second), marks) ? second : undefined;
}

/** Takes the locks of the rows that a re-execution has written, which may be others than before. False if one is busy. */
function lockWritesOf(second: Txn, { locks, settings }: SessionState): boolean {
  locks.startStatement(settings.patience);
  try {
    locks.takeForWrites(second.writeSet.effectsFrom(0), 'committing');
    return !locks.blocked;
  } finally {
    locks.endStatement();
  }
}

function reexecuted(ledger: Ledger, first: Txn, newest: Version): Candidate | undefined {
  const { session } = first;
  const second = runAgainOn(ledger, first, newest);
  if (!second) return undefined;
  // Outside BEGIN it can be retried, and then waits its turn. Inside, one of the two must fail in any case.
  if (!first.isBlock && session.settings.patience && !lockWritesOf(second, session)) return undefined;
  second.session.settings = session.settings;
  try {
    const candidate = candidateOf(second);
    if (!isValidReexecution(second)) return undefined;
    session.sequenceValues = second.session.sequenceValues;
    return candidate;
  } catch (error) {
    // Report a failed deferred check, unless the re-execution hit its limit on work or could not be repeated.
    if (isValidReexecution(second)) throw error;
    return undefined;
  }
}
