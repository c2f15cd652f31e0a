/** A fork shares its database and its log with the store that it came from, and copies neither. */
import { invariant } from '../../common/errors.ts';
import { topics } from '../../level3/catalog.ts';
import type { Version } from '../../level3/history/version.ts';
import { ReadSet } from '../../level3/read-set.ts';
import { Work } from '../../level3/work.ts';
import { candidateOf } from '../attempt.ts';
import type { Ledger } from '../commit/ledger.ts';
import { stage } from '../commit/stage.ts';
import type { Caller } from '../statement/caller.ts';
import { Runner } from '../statement/runner.ts';

/** Changes that are in no log yet, those of a what-if or a transaction, become the fork's first commit. */
export function forkOf(version: Version, work: Work, caller: Caller): Ledger {
  const ledger = caller.ledger.fork(version);
  const isSnapshot = !work.reads && work.counters === caller.ledger.counters;
  if (isSnapshot) return ledger;
  const reads = new ReadSet();
  for (const sequence of work.state.catalog.about(topics.kind('sequence'))) {
    if (sequence.kind !== 'sequence') continue;
    const value = work.counters.get(sequence.counter, work.state);
    if (!value) continue;
    ledger.counters.set(sequence.counter, value);
    reads.counters.add(sequence.counter);
  }
  if (work.count === 0) return ledger;
  const candidate = candidateOf(
    new Runner(caller.copy(), new Work(work.freeze(), ledger.counters, reads), false),
    reads,
  );
  const batch = ledger.log.startBatch();
  const [outcome] = stage([{ candidate, since: ledger.last, rerun: undefined }], ledger, batch);
  if (!outcome.version) throw outcome.error;
  invariant(ledger.log.append(batch) === true && outcome.commit, 'a new fork refused its first commit');
  ledger.publish(outcome.version, outcome.commit);
  return ledger;
}
