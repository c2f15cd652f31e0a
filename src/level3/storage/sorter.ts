/** Sorts more rows than fit in memory: sorted stretches go to a temporary file, and are merged from there. It is stable. */
import { spendStep } from '../../common/meter.ts';
import { bytesHeldBy } from '../../common/values/weight.ts';
import type { TemporaryFiles } from '../../level1/side/side-folder.ts';
import type { Row } from '../../level2/row.ts';
import { type Spool, SpoolFile } from './spool.ts';
import type { Workspace } from './workspace.ts';

type Comparison = (a: Row, b: Row) => number;

/** Each holds a chunk of rows in memory while it is merged. */
const mostMerged = 256;
const batchRows = 256;

interface Head {
  readonly order: number;
  readonly batches: Iterator<Row[], void>;
  rows: Row[];
  index: number;
}

function* merged(spools: readonly Spool[], compare: Comparison): Generator<Row[], void> {
  const precedes = (a: Head, b: Head): boolean => (compare(a.rows[a.index], b.rows[b.index]) || a.order - b.order) < 0;
  const heap = spools
    .map((spool, order): Head => {
      const batches = spool.batches();
      return { order, batches, rows: batches.next().value ?? [], index: 0 };
    })
    .filter(({ rows }) => rows.length > 0)
    .sort((a, b) => (precedes(a, b) ? -1 : 1));
  let out: Row[] = [];
  while (heap.length > 0) {
    let head = heap[0];
    spendStep();
    out.push(head.rows[head.index++]);
    if (head.index === head.rows.length) {
      head.rows = head.batches.next().value ?? [];
      head.index = 0;
      // A chunk may be one huge row, so batches end with chunks.
      yield out;
      out = [];
      if (head.rows.length === 0) head = heap.pop() ?? head;
      if (heap.length === 0) return;
    } else if (out.length === batchRows) {
      yield out;
      out = [];
    }
    let at = 0;
    for (let child = 1; child < heap.length; child = 2 * at + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], head)) break;
      heap[at] = heap[child];
      at = child;
    }
    heap[at] = head;
  }
}

/** Sorted stretches of rows, on disk. */
export class SortedSpools {
  readonly #file: SpoolFile;
  readonly #compare: Comparison;
  #spools: Spool[] = [];

  constructor(files: TemporaryFiles, compare: Comparison) {
    this.#file = new SpoolFile(files);
    this.#compare = compare;
  }

  /** For the caller to fill with the next stretch. */
  next(): Spool {
    this.#spools.at(-1)?.rest();
    const spool = this.#file.newSpool();
    this.#spools.push(spool);
    return spool;
  }

  /** All the rows in order. Empty batches come first if there are too many stretches to merge at once. */
  *batches(): Generator<Row[], void> {
    while (this.#spools.length > mostMerged) {
      const all = this.#spools;
      this.#spools = [];
      for (let i = 0; i < all.length; i += mostMerged) {
        const spool = this.next();
        for (const rows of merged(all.slice(i, i + mostMerged), this.#compare)) {
          for (const row of rows) spool.add(row);
          yield [];
        }
      }
    }
    yield* merged(this.#spools, this.#compare);
  }

  close(): void {
    this.#file.close();
  }
}

/** Without a workspace, it sorts in memory. */
export function* sortedOutside(rows: Iterable<Row>, compare: Comparison, workspace?: Workspace): Generator<Row, void> {
  if (!workspace) return yield* [...rows].sort(compare);
  const { workBytes } = workspace.cache;
  let spools: SortedSpools | undefined;
  let held: Row[] = [];
  let bytes = 0;
  const spill = (): void => {
    spools ??= new SortedSpools(workspace.files, compare);
    const spool = spools.next();
    for (const row of held.sort(compare)) spool.add(row);
    [held, bytes] = [[], 0];
  };
  try {
    for (const row of rows) {
      held.push(row);
      bytes += 2 * bytesHeldBy(row);
      if (bytes > workBytes) spill();
    }
    if (spools) spill();
    for (const batch of spools?.batches() ?? [held.sort(compare)]) yield* batch;
  } finally {
    spools?.close();
  }
}
