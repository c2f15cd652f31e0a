/** A list of rows that is read more than once, or out of order. Those beyond its allowance are on disk. */
import { firstWhere } from '../../common/binary-search.ts';
import { append } from '../../common/meter.ts';
import type { Row } from '../../level2/row.ts';
import { type Spool, SpoolFile } from '../../level3/storage/spool.ts';
import type { Workspace } from '../../level3/storage/workspace.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { batchSize, inBatches } from './operator.ts';
import { Allowance } from './spill.ts';

/** Enough for the places that several window functions read at once. */
const mostChunks = 64;

class Overflow {
  readonly file: SpoolFile;
  readonly spool: Spool;
  readonly #chunks = new Map<number, readonly Row[]>();

  constructor(workspace: Workspace) {
    this.file = new SpoolFile(workspace.files);
    this.spool = this.file.newSpool();
  }

  at(index: number): Row {
    const { spool } = this;
    const { ends } = spool;
    if (index >= (ends.at(-1) ?? 0)) spool.rest();
    const chunk = firstWhere(ends.length, (i) => ends[i] > index);
    let rows = this.#chunks.get(chunk);
    if (!rows) {
      if (this.#chunks.size === mostChunks) this.#chunks.clear();
      rows = spool.chunk(chunk);
      this.#chunks.set(chunk, rows);
    }
    return rows[rows.length - (ends[chunk] - index)];
  }
}

export class HeldRows {
  length = 0;
  /** Present if it has spilled. */
  workspace: Workspace | undefined;
  readonly #first: Row[] = [];
  readonly #execution: Execution;
  readonly #allowance: Allowance;
  #overflow: Overflow | undefined;

  /** `extraBytes` is what its user keeps for each row in memory. */
  constructor(execution: Execution, extraBytes: number) {
    this.#execution = execution;
    this.#allowance = new Allowance(execution, extraBytes);
  }

  add(row: Row): void {
    this.length++;
    if (this.#overflow) {
      this.#overflow.spool.add(row);
      return;
    }
    append(this.#first, row);
    this.workspace = this.#allowance.take(row);
    if (this.workspace) this.#overflow = new Overflow(this.workspace);
  }

  at(index: number): Row {
    const first = this.#first;
    return index < first.length || !this.#overflow ? first[index] : this.#overflow.at(index - first.length);
  }

  batches(): Iterable<Batch> {
    return this.length <= batchSize && !this.#overflow ? [this.#first] : this.#manyBatches();
  }

  close(): void {
    this.#overflow?.file.close();
  }

  *#manyBatches(): Generator<Batch> {
    yield* inBatches(this.#first, this.#execution);
    for (const batch of this.#overflow?.spool.batches() ?? []) {
      this.#execution.checkInterrupts();
      yield batch;
    }
  }
}
