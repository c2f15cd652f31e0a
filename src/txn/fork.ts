/** A fork shares its database and its log with the store that it came from, and copies neither. */
import { invariant } from '../common/errors.ts';
import { sequenceOf } from '../level3/names.ts';
import { ReadSet } from '../level3/read-set.ts';
import { WriteSet } from '../level3/write-set.ts';
import { Txn } from '../level4/txn.ts';
import { candidateOf } from './commit.ts';
import type { Contents } from './contents.ts';
import type { Ledger } from './ledger.ts';
import { stage } from './stage.ts';

/** Changes that are in no log yet, those of a what-if or a transaction, become the fork's first commit. */
export function forkOf({ ledger: original, version, writes, counters, session, transaction }: Contents): Ledger {
  // What is read through the fork is not recorded, so the transaction must conflict with any later commit.
  if (transaction) transaction.reads.sawEndOfLog = true;
  const ledger = original.fork(version);
  const reads = new ReadSet();
  for (const counter of counters.unrecorded) {
    const value = counters.get(counter, writes.state);
    if (!value || !sequenceOf(writes.state.catalog, counter)) continue;
    ledger.counters.set(counter, value);
    reads.counters.add(counter);
  }
  if (writes.count === 0 && reads.counters.size === 0) return ledger;
  const candidate = candidateOf(new Txn(session.copy(), new WriteSet(writes, ledger.counters, reads), false), true);
  const batch = ledger.log.startBatch();
  const [outcome] = stage([{ candidate, since: ledger.last, runInCommit: undefined }], ledger, batch);
  if (!outcome.version) throw outcome.error;
  if (!outcome.commit) return ledger;
  invariant(ledger.log.append(batch) === true, 'a new fork refused its first commit');
  ledger.publish(outcome.version, outcome.commit);
  return ledger;
}
