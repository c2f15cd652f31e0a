// Not the global, which an application's tests may replace with a timer that never fires.
import { setImmediate } from 'node:timers';

/** Lets the rest of the program run, in the middle of long work that would otherwise never wait. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => setImmediate(resolve));
}
