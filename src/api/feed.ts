/**
 * The change feed. It is a reader of the log with a bookmark, and no queue: a consumer that falls behind costs writers
 * nothing, and holds one commit at a time.
 */
import { VarveError } from '../common/errors.ts';
import { checkOptionNames } from '../common/options.ts';
import { sqlState } from '../common/sql-state.ts';
import { badPoint, commitFor } from '../level3/history/point.ts';
import type { Version } from '../level3/history/version.ts';
import type { Ledger } from '../txn/ledger.ts';
import { type Commit, commitOf } from './change.ts';

export interface ChangesOptions {
  /** The position of the last commit that is not wanted. The default, and 0, start with the first. */
  after?: number;
  /** Waits for more commits, until the signal aborts or the store closes. */
  follow?: boolean;
  /** Ends the feed, without an error. */
  signal?: AbortSignal;
}

/** A consumer that never waits for anything else would otherwise keep timers, I/O and flushes from their turn. */
const bytesPerTurn = 2 ** 14;

function checkOptions(options: ChangesOptions): void {
  checkOptionNames('changes', options, ['after', 'follow', 'signal']);
  const { follow = false, signal } = options;
  if (typeof follow !== 'boolean')
    throw new VarveError(sqlState.invalid_parameter_value, 'option follow must be a boolean');
  checkSignal(signal);
}

/** @internal */
export function checkSignal(signal: AbortSignal | undefined): void {
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    throw new VarveError(sqlState.invalid_parameter_value, 'option signal must be an AbortSignal');
  }
}

function startOf(ledger: Ledger, after: number): Version {
  const history = ledger.historyOf(ledger.head);
  if (!Number.isInteger(after)) throw badPoint(history, 'option after must be a position');
  return history.at(after === 0 ? history.start : commitFor(history, { kind: 'position', value: after }).position);
}

export async function* feed(ledger: Ledger, options: ChangesOptions): AsyncGenerator<Commit, void> {
  checkOptions(options);
  const { after = 0, follow = false, signal } = options;
  await ledger.catchUpIfFollowing();
  let from = startOf(ledger, after);
  let lastTurn = from.position;
  while (!signal?.aborted) {
    const to = ledger.head;
    for (const replayed of ledger.historyOf(to).replay(from)) {
      if (replayed.frame.start - lastTurn > bytesPerTurn) {
        lastTurn = replayed.frame.start;
        await new Promise<void>((resolve) => ledger.options.host.nextTurn(resolve));
      }
      if (signal?.aborted) return;
      yield commitOf(replayed);
    }
    from = to;
    if (!follow || !(await ledger.waitForCommit(to.position, signal))) return;
  }
}
