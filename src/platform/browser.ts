/** Stands in for ./node.ts where there are no files. */
import { unsupported } from '../common/errors.ts';
import type { Host } from '../common/host.ts';
import type { LogStore } from '../level1/stores/log-store.ts';
import { random } from './random.ts';

export const host: Host = {
  clock: () => Date.now() * 1000,
  random,
  // A timer would wait 4 ms, and a second in a tab that is hidden.
  nextTurn(callback: () => void): void {
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => {
      port1.close();
      callback();
    });
    port1.start();
    port2.postMessage(undefined);
  },
  sleep: (delayMs) => new Promise((resolve) => setTimeout(resolve, delayMs)),
};

export function defaultUser(): string {
  return 'browser';
}

export function fileExists(): boolean {
  return false;
}

export async function openFile(): Promise<LogStore> {
  throw unsupported('opening a file in a browser', { hint: 'Call open() with no location for a database in memory.' });
}

export async function storageFor(): Promise<undefined> {
  return undefined;
}
