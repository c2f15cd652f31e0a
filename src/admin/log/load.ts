/** Loads the database in a log, as it is or as it was. The log may be damaged after that point. */

import fs from 'node:fs';
import { type OpenOptions, openStore } from '../../api/open.ts';
import { Store } from '../../api/store.ts';
import type { History } from '../../level3/history/history.ts';
import { defaultUser, host } from '../../platform/node.ts';
import { Ledger } from '../../txn/ledger.ts';
import type { Monitor, Progress } from '../monitor.ts';
import { type PointArgument, positionAt, warnOfTail } from './commit-index.ts';
import { LogView } from './log-view.ts';

function load(view: LogView, end: number): Promise<Ledger> {
  const options = { host, user: defaultUser(), readOnly: true, flushes: false };
  return view.reading('Loading', () => Ledger.load(view.prefix(end), options, view.storage(end)), end);
}

export async function historyUpTo(view: LogView, position?: number): Promise<History> {
  const ledger = await load(view, position ?? view.length);
  if (position === undefined) await warnOfTail(view, ledger.head.position);
  return ledger.historyOf(ledger.head);
}

export async function historyAt(view: LogView, at: PointArgument | undefined): Promise<History> {
  return historyUpTo(view, at === undefined ? undefined : await positionAt(view, at, true));
}

/** A read-only store whose log ends at a point. */
export function openAt(path: string, at: PointArgument, monitor: Monitor): Promise<Store> {
  return LogView.with(path, monitor, async (view) => Store.on(await load(view, await positionAt(view, at, true))));
}

/** As `open`, with the progress of whatever it has to replay. */
export async function openWatched(path: string, options: OpenOptions, monitor: Monitor): Promise<Store> {
  let replay: { readonly start: number; readonly progress: Progress } | undefined;
  const onReplay = (start: number): void => {
    const length = replay ? 0 : (fs.statSync(path, { throwIfNoEntry: false })?.size ?? start);
    replay ??= { start, progress: monitor.progress('Loading', length - start, 'bytes') };
    replay.progress.show(start - replay.start);
  };
  try {
    return await openStore(path, options, onReplay);
  } finally {
    replay?.progress.clear();
  }
}

/** A read-only store, as of `at` if that is given. */
export function openForReading(path: string, at: PointArgument | undefined, monitor: Monitor): Promise<Store> {
  return at === undefined ? openWatched(path, { readOnly: true }, monitor) : openAt(path, at, monitor);
}
