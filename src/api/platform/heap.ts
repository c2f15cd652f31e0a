/** Refuses work as the heap nears V8's limit, at which the process would die. */
import { VarveError } from '../../common/errors.ts';
import type { HeapGuard } from '../../common/meter.ts';
import { machineBytes, megabyte, oldGenerationBytes } from './heap-limit.ts';

/** Of the limit. Past the first, garbage is collected to see what is live; if that is past the second, work stops. */
const shares = { growing: [0.78, 0.72], reading: [0.88, 0.82] };

let collect: (() => void) | undefined;
let bounds: { readonly heap: number; readonly machine: number } | undefined;

function collectGarbage(): void {
  if (!collect) {
    const v8 = process.getBuiltinModule('node:v8');
    const exposed = globalThis.gc;
    if (!exposed) v8.setFlagsFromString('--expose-gc');
    collect = exposed ?? (process.getBuiltinModule('node:vm').runInNewContext('gc') as () => void);
    if (!exposed) v8.setFlagsFromString('--no-expose-gc');
  }
  collect();
}

function inMegabytes(bytes: number): number {
  return Math.round(bytes / megabyte);
}

function heapIsFull(liveBytes: number, wantedBytes: number, limitBytes: number): VarveError {
  const [live, wanted, limit] = [liveBytes, wantedBytes, limitBytes].map(inMegabytes);
  const more = wanted > 0 ? `, up to ${wanted} MB more are needed` : '';
  const raised = 2 * Math.max(limit, live + wanted);
  const { isMainThread } = process.getBuiltinModule('node:worker_threads');
  const option = isMainThread ? 'NODE_OPTIONS=--max-old-space-size=' : 'resourceLimits.maxOldGenerationSizeMb = ';
  return new VarveError('53200', `out of memory: the heap holds ${live} MB${more}, and its limit is ${limit} MB`, {
    hint: `Varve keeps all its data in memory. Raise the limit with ${option}${raised}.`,
  });
}

function checkMemory(bytes: number, growing: boolean): void {
  const [suspectShare, fullShare] = growing ? shares.growing : shares.reading;
  const { getHeapStatistics } = process.getBuiltinModule('node:v8');
  const before = getHeapStatistics();
  bounds ??= { heap: oldGenerationBytes(before.heap_size_limit), machine: machineBytes() };
  const { heap, machine } = bounds;
  if (before.used_heap_size + bytes < heap * suspectShare && before.external_memory < machine * suspectShare) return;
  collectGarbage();
  const { used_heap_size: live, external_memory: outside } = getHeapStatistics();
  if (live + bytes >= heap * fullShare) throw heapIsFull(live, bytes, heap);
  // Values of `bytea` lie outside the heap, where only the machine's memory bounds them.
  if (outside < machine * fullShare) return;
  const [held, all] = [outside, machine].map(inMegabytes);
  throw new VarveError('53200', `out of memory: buffers hold ${held} MB, and the machine has ${all} MB`);
}

/** Bun's heap has no limit, and measuring it takes a walk through all that it holds. */
export const heapGuard: HeapGuard | undefined = process.versions.bun ? undefined : checkMemory;
