/** Refuses work as the heap nears V8's limit, at which the process would die. */
import { VarveError } from '../common/errors.ts';
import { cacheDroppers, type HeapGuard } from '../common/meter.ts';
import { sqlState } from '../common/sql-state.ts';
import { machineBytes, megabyte, oldGenerationBytes } from './heap-limit.ts';

/** Of a limit. Past the first, garbage is collected to see what is live; if that is past the second, work stops. */
type Shares = readonly [suspect: number, full: number];

/** Values of about 100 KB leave up to half of each page unused, so pages can run out while few bytes are in use. */
const shares: Record<'growing' | 'reading', { readonly bytes: Shares; readonly pages: Shares }> = {
  growing: { bytes: [0.78, 0.72], pages: [0.91, 0.88] },
  reading: { bytes: [0.88, 0.82], pages: [0.95, 0.92] },
};

let collect: (() => void) | undefined;
let bounds: { readonly heap: number; readonly machine: number } | undefined;

function collectGarbage(): void {
  if (!collect) {
    const v8 = process.getBuiltinModule('node:v8');
    // V8 would end the process at the fourth collection in a row that leaves the heap four fifths full.
    v8.setFlagsFromString('--no-detect-ineffective-gcs-near-heap-limit');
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
  return new VarveError(
    sqlState.out_of_memory,
    `out of memory: the heap holds ${live} MB${more}, and its limit is ${limit} MB`,
    {
      hint: `A transaction, a result and a database without a file must each fit in memory. Raise the limit with ${option}${raised}.`,
    },
  );
}

/** The old generation's pages, and those that it would need for all that is young. */
function pageBytes(): number {
  let bytes = 0;
  for (const space of process.getBuiltinModule('node:v8').getHeapSpaceStatistics()) {
    bytes += space.space_name === 'new_space' ? 1.5 * space.space_used_size : space.space_size;
  }
  return bytes;
}

/** Each collection empties only some of the pages that hold little. */
function compactedTo(wantedBytes: number): number {
  let [before, now] = [Infinity, pageBytes()];
  while (now >= wantedBytes && now < before - megabyte) {
    collectGarbage();
    [before, now] = [now, pageBytes()];
  }
  return now;
}

function checkMemory(bytes: number, growing: boolean): void {
  const {
    bytes: [suspectShare, fullShare],
    pages: [suspectPages, fullPages],
  } = growing ? shares.growing : shares.reading;
  const { getHeapStatistics } = process.getBuiltinModule('node:v8');
  const before = getHeapStatistics();
  bounds ??= { heap: oldGenerationBytes(before.heap_size_limit), machine: machineBytes() };
  const { heap, machine } = bounds;
  const mayLackPages = before.total_heap_size + bytes >= heap * suspectPages;
  const suspect =
    before.used_heap_size + bytes >= heap * suspectShare ||
    before.external_memory >= machine * suspectShare ||
    (mayLackPages && pageBytes() + bytes >= heap * suspectPages);
  if (!suspect) return;
  for (const drop of cacheDroppers) drop();
  collectGarbage();
  const { used_heap_size: live, external_memory: outside } = getHeapStatistics();
  if (live + bytes >= heap * fullShare) throw heapIsFull(live, bytes, heap);
  const pages = compactedTo(heap * fullPages - bytes);
  if (pages + bytes >= heap * fullPages) throw heapIsFull(pages, bytes, heap);
  // Values of `bytea` lie outside the heap, where only the machine's memory bounds them.
  if (outside < machine * fullShare) return;
  const [held, all] = [outside, machine].map(inMegabytes);
  throw new VarveError(sqlState.out_of_memory, `out of memory: buffers hold ${held} MB, and the machine has ${all} MB`);
}

/** Bun's heap has no limit, and measuring it takes a walk through all that it holds. */
export const heapGuard: HeapGuard | undefined = process.versions.bun ? undefined : checkMemory;
