/** What `open` needs from Node. The `browser` field of package.json has bundlers take ./browser.ts in its place. */
import { userInfo } from 'node:os';
// Not the globals, which an application's tests may replace with timers that never fire.
import { setImmediate, setTimeout } from 'node:timers';
import type { Host } from '../common/host.ts';
import { limits } from '../common/limits.ts';
import { guardHeap } from '../common/meter.ts';
import { version } from '../common/version.ts';
import type { CheckedUpTo } from '../level1/log.ts';
import type { LogStore } from '../level1/stores/log-store.ts';
import type { SideFolderOptions } from '../level1/stores/node-side-folder.ts';
import type { TornTail } from '../level1/stores/torn-tail.ts';
import { Cache } from '../level3/storage/cache.ts';
import type { StorageOptions } from '../level3/storage/loading.ts';
import { lastCheckpointed } from '../level3/storage/manifest.ts';
import { heapGuard } from './heap.ts';
import { heapLimitBytes, megabyte } from './heap-limit.ts';
import { random } from './random.ts';

guardHeap(heapGuard);

export const host: Host = {
  clock: () => Date.now() * 1000,
  random,
  nextTurn: (callback) => void setImmediate(callback),
  sleep: (delayMs) => new Promise((resolve) => (delayMs < 1 ? setImmediate(resolve) : setTimeout(resolve, delayMs))),
};

export function defaultUser(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under an id that has no entry in its user database.
    return process.env.USER ?? `uid ${process.getuid?.()}`;
  }
}

export { existsSync as fileExists } from 'node:fs';

export interface FileOptions {
  readonly durability: 'full' | 'relaxed';
  readonly readOnly: boolean;
  readonly shared: boolean;
  readonly cluster: string | undefined;
}

function onTornTail({ message }: TornTail): void {
  process.emitWarning(message, { type: 'VarveWarning', code: 'VARVE_TORN_TAIL' });
}

export async function openFile(
  path: string,
  { durability, readOnly, shared, cluster }: FileOptions,
): Promise<LogStore> {
  const { nodeDisk } = await import('../level1/stores/node-disk.ts');
  const options = { durability, readOnly, onTornTail };
  if (cluster !== undefined) {
    const { parseAddress } = await import('../level1/stores/cluster/address.ts');
    const { NatsStream } = await import('../level1/stores/cluster/nats-stream.ts');
    const { ClusterStore } = await import('../level1/stores/cluster/cluster-store.ts');
    const { folder } = await storageFor(path, 'reader');
    const patience = { clock: nodeDisk, waitMs: limits.clusterWaitMs };
    const stream = await NatsStream.open(parseAddress(cluster), patience, !readOnly);
    const checkedUpTo: CheckedUpTo = (log, header) => lastCheckpointed(folder, log, header);
    return ClusterStore.open(stream, patience, nodeDisk, path, { ...options, checkedUpTo });
  }
  if (readOnly) {
    const { FollowerStore } = await import('../level1/stores/follower-store.ts');
    return FollowerStore.open(nodeDisk, path);
  }
  if (shared) {
    const { SharedStore } = await import('../level1/stores/shared-store.ts');
    return SharedStore.open(nodeDisk, path, options);
  }
  const { FileStore } = await import('../level1/stores/file-store.ts');
  return FileStore.open(nodeDisk, path, options);
}

let sharedCache: Cache | undefined;

/** The side files of the log at a path, and the memory for what is read from them. */
export async function storageFor(
  path: string,
  access: SideFolderOptions['access'],
  cacheMB?: number,
): Promise<StorageOptions> {
  const { NodeSideFolder } = await import('../level1/stores/node-side-folder.ts');
  const { icu, cldr, tz, unicode } = process.versions;
  const environment = `Varve ${version}, ICU ${icu}, CLDR ${cldr}, Unicode ${unicode}, time zones ${tz}`;
  let lastWarning: string | undefined;
  const warn = (message: string): void => {
    if (message !== lastWarning) process.emitWarning(message, { type: 'VarveWarning', code: 'VARVE_SIDE_FILES' });
    lastWarning = message;
  };
  sharedCache ??= new Cache(heapLimitBytes() / 2);
  const cache = cacheMB === undefined ? sharedCache : new Cache(cacheMB * megabyte);
  return { folder: new NodeSideFolder(path, { access, environment, warn }), cache, writes: access !== 'reader' };
}
