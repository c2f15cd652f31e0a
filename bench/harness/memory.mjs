/** Live memory, for jobs that run with these flags. */
import { setImmediate as pause } from 'node:timers/promises';

export const memoryFlags = ['--expose-gc'];

/** Buffers count too: moving data off the heap saves nothing. They are freed a turn after their collection. */
export async function liveBytes() {
  for (let pass = 0; pass < 2; pass++) {
    await pause();
    globalThis.gc();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}
