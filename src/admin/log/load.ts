/** Loads the database in a log, as it is or as it was. The log may be damaged after that point. */

import { open } from '../../api/open.ts';
import { Store } from '../../api/store.ts';
import type { History } from '../../level3/history/history.ts';
import { defaultUser, host } from '../../platform/node.ts';
import { Ledger } from '../../txn/ledger.ts';
import type { Monitor } from '../monitor.ts';
import { type PointArgument, positionAt, warnOfTail } from './commit-index.ts';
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

export async function historyAt(view: LogView, at: PointArgument | undefined): Promise<History> {
  return historyUpTo(view, at === undefined ? undefined : await positionAt(view, at));
}

/** A read-only store whose log ends at a point. */
export function openAt(path: string, at: PointArgument, monitor: Monitor): Promise<Store> {
  return LogView.with(path, monitor, async (view) => Store.on(await load(view, await positionAt(view, at))));
}

/** A read-only store, as of `at` if that is given. */
export function openForReading(path: string, at: PointArgument | undefined, monitor: Monitor): Promise<Store> {
  return at === undefined ? open(path, { readOnly: true }) : openAt(path, at, monitor);
}
