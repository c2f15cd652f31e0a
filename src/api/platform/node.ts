/** What `open` needs from Node. The `browser` field of package.json has bundlers take ./browser.ts in its place. */
import { userInfo } from 'node:os';
// Not the globals, which an application's tests may replace with timers that never fire.
import { setImmediate, setTimeout } from 'node:timers';
import type { LogStore } from '../../level1/stores/log-store.ts';
import type { Host } from '../host.ts';
import { checkMemory } from './heap.ts';
import { random } from './random.ts';

export const host: Host = {
  clock: () => Date.now() * 1000,
  random,
  checkMemory,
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

export async function openFile(path: string, mode: 'read' | 'full' | 'relaxed'): Promise<LogStore> {
  const { nodeDisk } = await import('../../level1/stores/node-disk.ts');
  if (mode === 'read') {
    const { FollowerStore } = await import('../../level1/stores/follower-store.ts');
    return FollowerStore.open(nodeDisk, path);
  }
  const { FileStore } = await import('../../level1/stores/file-store.ts');
  return FileStore.open(nodeDisk, path, {
    durability: mode,
    onTornTail: ({ message }) => process.emitWarning(message, { type: 'VarveWarning', code: 'VARVE_TORN_TAIL' }),
  });
}
