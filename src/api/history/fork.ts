/** A fork shares its database and its log with the store that it came from, and copies neither. */
import { invariant } from '../../common/errors.ts';
import type { Counters } from '../../level3/counters.ts';
import type { Version } from '../../level3/history/version.ts';
import { sequenceOf } from '../../level3/names.ts';
import { ReadSet } from '../../level3/read-set.ts';
import { type Proposal, Work } from '../../level3/work.ts';
import { candidateOf } from '../attempt.ts';
import type { Ledger } from '../commit/ledger.ts';
import { stage } from '../commit/stage.ts';
import type { Caller } from '../statement/caller.ts';
import { Runner } from '../statement/runner.ts';

/** Changes that are in no log yet, those of a what-if or a transaction, become the fork's first commit. */
export function forkOf(version: Version, proposal: Proposal, counters: Counters, caller: Caller): Ledger {
  const ledger = caller.ledger.fork(version);
  const reads = new ReadSet();
  for (const counter of counters.unrecorded) {
    const value = counters.get(counter, proposal.state);
    if (!value || !sequenceOf(proposal.state.catalog, counter)) continue;
    ledger.counters.set(counter, value);
    reads.counters.add(counter);
  }
  if (proposal.count === 0 && reads.counters.size === 0) return ledger;
  const candidate = candidateOf(new Runner(caller.copy(), new Work(proposal, ledger.counters, reads), false), reads);
  const batch = ledger.log.startBatch();
  const [outcome] = stage([{ candidate, since: ledger.last, rerun: undefined }], ledger, batch);
  if (!outcome.version) throw outcome.error;
  if (!outcome.commit) return ledger;
  invariant(ledger.log.append(batch) === true, 'a new fork refused its first commit');
  ledger.publish(outcome.version, outcome.commit);
  return ledger;
}
