import type { TemporaryFiles } from '../../level1/side/side-folder.ts';
import type { Cache } from './cache.ts';

/** What it takes to read stored data, and to work on more of it than fits in memory. */
export interface Workspace {
  readonly files: TemporaryFiles;
  readonly cache: Cache;
}

/** Long work that can be done a piece at a time. Each step yields about how many bytes it has written. */
export type Steps<T> = Generator<number, T, void>;

export function toEnd<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
