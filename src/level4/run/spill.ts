/**
 * What the operators need to work on more rows than fit in memory. Only a database with a file spills: one in memory,
 * or in a browser, has nowhere to, and fails with 53200 when the heap is full.
 */
import type { HashKey } from '../../common/types/sql-type.ts';
import { bytesHeldBy } from '../../common/values/weight.ts';
import type { Row } from '../../level2/row.ts';
import { type Spool, SpoolFile } from '../../level3/storage/spool.ts';
import type { Workspace } from '../../level3/storage/workspace.ts';
import type { Execution } from '../execution.ts';

/** Splitting again does not help rows that share one key, so after so many times they are taken as they are. */
export const deepestSplit = 4;
const partitionBits = 6;
const sampleEvery = 32;

/** Estimates, from a sample, the memory of the rows that an operator holds. */
export class Allowance {
  readonly #execution: Execution;
  readonly #extraBytes: number;
  readonly #sharers: number;
  #count = 0;
  #bytes = 0;

  /** `extraBytes` is what the operator keeps for each row besides the row. It is one of `sharers` that split an allowance. */
  constructor(execution: Execution, extraBytes: number, sharers = 1) {
    this.#sharers = sharers;
    this.#execution = execution;
    this.#extraBytes = extraBytes;
  }

  /** Counts a row. Gives somewhere to spill to if there are now too many, and then counts from nothing again. */
  take(row: Row): Workspace | undefined {
    if (++this.#count % sampleEvery !== 0) return undefined;
    const workspace = this.#execution.txn.writeSet.history?.workspace;
    if (!workspace) return undefined;
    this.#bytes += sampleEvery * (this.#extraBytes + bytesHeldBy(row));
    if (this.#bytes <= workspace.cache.workBytes / this.#sharers) return undefined;
    this.#bytes = 0;
    return workspace;
  }
}

function partitionOf(key: HashKey | null, depth: number): number {
  let hash = Math.imul(depth + 1, 0x9e3779b1);
  if (typeof key === 'number' && (key | 0) === key) {
    hash ^= key;
  } else {
    const text = String(key);
    for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  }
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  return Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35) >>> (32 - partitionBits);
}

/** Rows on disk, split so that those with equal keys are together, in the order in which they came. */
export class Partitions {
  readonly spools: readonly Spool[];
  readonly #file: SpoolFile;
  readonly #depth: number;

  /** Each `depth` splits the same keys in another way. */
  constructor({ files }: Workspace, depth: number) {
    const file = new SpoolFile(files);
    this.spools = Array.from({ length: 2 ** partitionBits }, () => file.newSpool());
    this.#file = file;
    this.#depth = depth;
  }

  add(key: HashKey | null, row: Row): void {
    this.spools[partitionOf(key, this.#depth)].add(row);
  }

  close(): void {
    this.#file.close();
  }
}

/** Compares rows that end in their number in an operator's input. */
export function bySequence(a: Row, b: Row): number {
  return (a[a.length - 1] as number) - (b[b.length - 1] as number);
}

export function withoutSequence(rows: readonly Row[]): Row[] {
  return rows.map((row) => row.slice(0, -1));
}
