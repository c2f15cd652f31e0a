/** Loads the database in a log, as it is or as it was. Nothing after the point is replayed, so that may be damaged. */

import { Store } from '../../api/store.ts';
import type { Io } from '../../cli/io.ts';
import type { History } from '../../level3/history/history.ts';
import { defaultUser, host } from '../../platform/node.ts';
import { Ledger } from '../../txn/ledger.ts';
import { positionAt, warnOfTail } from './commit-index.ts';
import { LogView } from './log-view.ts';

function load(view: LogView, end: number): Promise<Ledger> {
  const options = { host, user: defaultUser(), readOnly: true, flushes: false };
  return view.reading('Loading', () => Ledger.load(view.prefix(end), options), end);
}

export async function historyUpTo(view: LogView, position?: number): Promise<History> {
  const ledger = await load(view, position ?? view.length);
  if (position === undefined) await warnOfTail(view, ledger.head.position);
  return ledger.historyOf(ledger.head);
}

/** A read-only store whose log ends at a point. */
export function openAt(path: string, point: string, io?: Io): Promise<Store> {
  return LogView.with(path, io, async (view) => Store.on(await load(view, await positionAt(view, point))));
}
