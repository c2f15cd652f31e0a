/** Whole databases on the simulated disk, with a host that a seed replays. */

import { Store } from '../../src/index.ts';
import { FileStore } from '../../src/level1/stores/file-store.ts';
import { FollowerStore } from '../../src/level1/stores/follower-store.ts';
import type { StorageOptions } from '../../src/level3/storage/loading.ts';
import { Ledger } from '../../src/txn/ledger.ts';
import type { SimulatedDisk } from '../support/simulated-disk.ts';

const lineage = { id: new Uint8Array(16).fill(7), generation: 0, ancestorLength: 0 };

export const nextTurn = () => new Promise<void>(setImmediate);

export async function openSimulated(
  disk: SimulatedDisk,
  mode: 'full' | 'relaxed' | 'read',
  storage?: StorageOptions,
): Promise<Store> {
  const bytes =
    mode === 'read' ? FollowerStore.open(disk, 'db') : await FileStore.open(disk, 'db', { durability: mode, lineage });
  const host = { clock: () => disk.now() * 1000, random: () => 0, nextTurn: setImmediate, sleep: nextTurn };
  return Store.on(
    await Ledger.load(bytes, { host, user: 'ann', readOnly: mode === 'read', flushes: mode === 'full' }, storage),
  );
}
