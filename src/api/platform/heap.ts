/** Refuses work as the heap nears V8's limit, at which the process would die. */
import { VarveError } from '../../common/errors.ts';

const megabyte = 2 ** 20;
/** V8 counts the young generation in its limit, and no row stays there. */
const youngBytes = 48 * megabyte;
/** Of the limit. Past the first, garbage is collected to see what is live; if that is past the second, work stops. */
const shares = { growing: [0.78, 0.72], reading: [0.88, 0.82] };

let collect: (() => void) | undefined;
let askedBytes: number | undefined;

/** What the process was started with, if anything. It is exact, whatever size the young generation has. */
function askedLimit(): number {
  const flags = [process.env.NODE_OPTIONS, ...process.execArgv].join(' ');
  const last = [...flags.matchAll(/--max[-_]old[-_]space[-_]size=(\d+)/g)].at(-1);
  return Number(last?.[1]) * megabyte || Infinity;
}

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

export function checkMemory(growing: boolean): void {
  const [suspectShare, fullShare] = growing ? shares.growing : shares.reading;
  const { getHeapStatistics } = process.getBuiltinModule('node:v8');
  const { used_heap_size: used, heap_size_limit: total } = getHeapStatistics();
  askedBytes ??= askedLimit();
  const limit = Math.min(askedBytes, Math.max(total - youngBytes, total / 4));
  if (used < limit * suspectShare) return;
  collectGarbage();
  const live = getHeapStatistics().used_heap_size;
  if (live < limit * fullShare) return;
  const [liveMb, limitMb] = [live, limit].map((bytes) => Math.round(bytes / megabyte));
  throw new VarveError('53200', `out of memory: the heap holds ${liveMb} MB, and its limit is ${limitMb} MB`, {
    hint: `Varve keeps all its data in memory. Raise the limit with NODE_OPTIONS=--max-old-space-size=${2 * limitMb}.`,
  });
}
