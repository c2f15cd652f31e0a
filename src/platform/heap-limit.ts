/** V8 reports one limit for both of its generations, but dies when the old one is full. This finds that one's share. */

export const megabyte = 2 ** 20;

/** The young generation has its full size beside an old one of this size, and is smaller in proportion below it. */
const fullSizeBytes = 2048 * megabyte;

/** The last value of a V8 flag that is given in megabytes. */
function flagBytes(name: string): number | undefined {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ').replaceAll('_', '-');
  const last = [...flags.matchAll(new RegExp(`--${name}=(\\d+)`, 'g'))].at(-1);
  return Number(last?.[1]) * megabyte || undefined;
}

export function machineBytes(): number {
  try {
    return Math.min(process.getBuiltinModule('node:os').totalmem(), process.constrainedMemory() || Infinity);
  } catch {
    // Deno tells only a program that has the permission.
    return Infinity;
  }
}

function youngGenerationBytes(): number {
  const semiSpace = flagBytes('max-semi-space-size');
  if (semiSpace) return 3 * semiSpace;
  const ofWorker = process.getBuiltinModule('node:worker_threads').resourceLimits?.maxYoungGenerationSizeMb;
  if (ofWorker) return ofWorker * megabyte;
  const version = Number.parseInt(process.versions.v8, 10);
  const fullMegabytes = version < 13 ? 48 : version === 13 ? 192 : 96;
  const plannedBytes = flagBytes('max-heap-size') ?? machineBytes() / 2;
  return fullMegabytes * megabyte * Math.min(plannedBytes / fullSizeBytes, 1);
}

export function oldGenerationBytes(totalBytes: number): number {
  const asked = flagBytes('max-old-space-size');
  // The flag overrides a Worker's limits. One past the total was put in the environment after the process began.
  if (asked && asked < totalBytes) return asked;
  return Math.max(totalBytes - youngGenerationBytes(), totalBytes / 16);
}

/** Bun's heap has no limit, and Node's default on the same machine stands in for one. */
export function heapLimitBytes(): number {
  if (process.versions.bun) return Math.min(machineBytes() / 4, 4096 * megabyte);
  return oldGenerationBytes(process.getBuiltinModule('node:v8').getHeapStatistics().heap_size_limit);
}
