import { Ledger } from '../../api/commit/ledger.ts';
import { defaultUser, host } from '../../api/platform/node.ts';
import { Store } from '../../api/store.ts';
import { MemoryStore } from '../../level1/stores/memory-store.ts';
import { LogView } from './log-view.ts';
import { positionAt } from './point.ts';

/** A read-only store whose log ends at a point. Nothing after the point is replayed, so it may be damaged. */
export function openAt(path: string, point: string): Promise<Store> {
  return LogView.with(path, async (view) => {
    const position = positionAt(point, view);
    view.bytes.accept(position);
    const options = { host, user: defaultUser(), readOnly: true, flushes: false };
    return Store.on(await Ledger.load(MemoryStore.fork(view.bytes, position), options));
  });
}
