/** A fork shares its database and its log with the store that it came from, and copies neither. */

import { candidateOf } from '../api/attempt.ts';
import { invariant } from '../common/errors.ts';
import type { Counters } from '../level3/counters.ts';
import type { Version } from '../level3/history/version.ts';
import { sequenceOf } from '../level3/names.ts';
import { ReadSet } from '../level3/read-set.ts';
import { type FrozenWriteSet, WriteSet } from '../level3/write-set.ts';
import type { SessionState } from '../level4/session-state.ts';
import { Runner } from '../session/runner.ts';
import type { Ledger } from './ledger.ts';
import { stage } from './stage.ts';

/** Changes that are in no log yet, those of a what-if or a transaction, become the fork's first commit. */
export function forkOf(version: Version, writes: FrozenWriteSet, counters: Counters, session: SessionState): Ledger {
  const ledger = session.ledger.fork(version);
  const reads = new ReadSet();
  for (const counter of counters.unrecorded) {
    const value = counters.get(counter, writes.state);
    if (!value || !sequenceOf(writes.state.catalog, counter)) continue;
    ledger.counters.set(counter, value);
    reads.counters.add(counter);
  }
  if (writes.count === 0 && reads.counters.size === 0) return ledger;
  const candidate = candidateOf(new Runner(session.copy(), new WriteSet(writes, ledger.counters, reads), false), reads);
  const batch = ledger.log.startBatch();
  const [outcome] = stage([{ candidate, since: ledger.last, rerun: undefined }], ledger, batch);
  if (!outcome.version) throw outcome.error;
  if (!outcome.commit) return ledger;
  invariant(ledger.log.append(batch) === true, 'a new fork refused its first commit');
  ledger.publish(outcome.version, outcome.commit);
  return ledger;
}
