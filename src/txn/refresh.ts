/**
 * Moves a transaction's snapshot forward to the newest database, between two of its statements.
 *
 * It is what a commit does, short of appending: if what was read still holds, the records are installed on the newest
 * database, and if not, the statements are re-executed there. Either way the transaction is then as it would be had it
 * begun there, which is why it stays serializable, also if it never writes.
 */

import { limits } from '../common/limits.ts';
import { type ConflictError, conflictError } from '../level3/conflict.ts';
import { laterCommitsFrom } from '../level3/later-commits.ts';
import { type Conflict, findConflict, lostDraw } from '../level3/validate.ts';
import type { Mark } from '../level3/write-set.ts';
import { Contention } from '../level4/conflict-statistics.ts';
import { losesTemporary } from '../level4/temporary/lifetime.ts';
import type { Txn } from '../level4/txn.ts';
import { originAt, readsOf, runAgainOn } from './commit.ts';
import type { Ledger } from './ledger.ts';

/** Whether there has been a commit since its snapshot. */
export function isBehind({ since }: Txn): boolean {
  return since?.filled !== undefined;
}

/** A refresh costs as much as all that a transaction has done, so a long one gets it only where it is needed. */
export function isCheapToRefresh(txn: Txn): boolean {
  return readsOf(txn).size + txn.writeSet.count <= limits.cheapRefresh;
}

/** The commit, if any, that has changed what the last statement used. */
export function conflictOfStatement(txn: Txn): Conflict | undefined {
  return txn.since?.filled && findConflict(readsOf(txn).ofStatement(), laterCommitsFrom(txn.since));
}

function moveByReexecution(ledger: Ledger, txn: Txn): boolean {
  const marks: Mark[] = [];
  const second = lostDraw(readsOf(txn)) ? undefined : runAgainOn(ledger, txn, ledger.head, marks);
  if (!second) return false;
  // These include what was only described or refused, and so is not in the journal.
  for (const topics of readsOf(txn).topics) readsOf(second).topics.add(topics);
  txn.writeSet = second.writeSet;
  txn.marks = [...marks, second.writeSet.mark()];
  txn.session.sequenceValues = second.session.sequenceValues;
  return true;
}

/**
 * Gives the conflict that keeps the transaction where it is, if there is one. It does nothing with a query half
 * read, or if the move would cost the session a temporary object.
 */
export function refresh(ledger: Ledger, txn: Txn): Conflict | undefined {
  const { since, session } = txn;
  if (!since?.filled || txn.overtakenBy || txn.openQueries > 0) return txn.overtakenBy;
  // Its records may be about the very objects that would go.
  if (losesTemporary(session, ledger.head.state, txn.writeSet)) return undefined;
  const cursors = session.cursors?.needSnapshot ? session.cursors : undefined;
  const origin = originAt(ledger, ledger.head, session);
  if (cursors && !cursors.canMoveTo(origin.state)) return undefined;
  const conflict = findConflict(readsOf(txn), laterCommitsFrom(since));
  if (!conflict) {
    txn.writeSet = txn.writeSet.movedTo(origin);
    cursors?.moveTo(origin.state);
  } else if (cursors) {
    // A re-execution might open them with other parameters.
    return undefined;
  } else if (moveByReexecution(ledger, txn)) {
    session.contention ??= new Contention();
    session.contention.mended.push(conflict);
  } else {
    txn.overtakenBy = conflict;
    return conflict;
  }
  txn.since = ledger.last;
  txn.snapshot = ledger.head;
  return undefined;
}

/** The error for a statement that fails at once, since its transaction cannot be refreshed. */
export function refusal(ledger: Ledger, txn: Txn, conflict: Conflict): ConflictError {
  const { session, writeSet } = txn;
  const error = conflictError(conflict, ledger.head.state, writeSet.state, session.settings.role);
  const fate = { committed: false, contention: session.contention, failure: { conflict, error } };
  ledger.home.conflicts.record(readsOf(txn), writeSet.effectsFrom(0), fate);
  session.contention = undefined;
  return error;
}
