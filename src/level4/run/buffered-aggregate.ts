/**
 * Aggregates with DISTINCT or ORDER BY, which must hold their input until it ends. If what one holds for all the groups
 * of a table outgrows its allowance, it all goes to disk, where it is made distinct and sorted by group at the end.
 */
import { addNew, append, pauseIsDue } from '../../common/meter.ts';
import type { Value } from '../../common/values/value.ts';
import type { Row } from '../../level2/row.ts';
import { type Spool, SpoolFile } from '../../level3/storage/spool.ts';
import type { Workspace } from '../../level3/storage/workspace.ts';
import type { AggregateCall } from '../bind/relation.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import type { Folder } from './aggregate.ts';
import { distinct } from './distinct.ts';
import { type Hasher, hasher } from './hash.ts';
import { type Evaluator, evaluated, inBatches, noBatch, withoutPause } from './operator.ts';
import { keyComparator, sortedInSteps, sortedOnDisk } from './sort.ts';
import { Allowance } from './spill.ts';

/** An entry is the values of the sort keys, and then two arguments. On disk, the number of its group follows. */
export interface BufferedCall {
  readonly call: AggregateCall;
  readonly filter: Evaluator | undefined;
  readonly parts: readonly Evaluator[];
}

interface Held {
  readonly group: number;
  readonly entries: Value[][];
  readonly seen: Set<unknown>;
}

/** An array, and its places in a list and in a set. */
const bytesPerEntry = 96;

/** The entries of all groups, which are read back one group after another. */
class Overflow {
  readonly spool: Spool;
  readonly workspace: Workspace;
  /** Present once reading has begun. */
  batches: Generator<Batch> | undefined;
  #batch = noBatch;
  #next = 0;
  readonly #file: SpoolFile;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.#file = new SpoolFile(workspace.files);
    this.spool = this.#file.newSpool();
  }

  *entriesOf(group: number): Generator<Batch> {
    for (;;) {
      const [batch, start] = [this.#batch, this.#next];
      while (this.#next < batch.length && batch[this.#next].at(-1) === group) this.#next++;
      yield batch.slice(start, this.#next);
      const step = this.#next === batch.length ? this.batches?.next() : undefined;
      if (!step || step.done) return;
      [this.#batch, this.#next] = [step.value, 0];
    }
  }

  close(): void {
    this.batches?.return(undefined);
    this.#file.close();
  }
}

export class BufferedFolder implements Folder<Held> {
  readonly #buffered: BufferedCall;
  readonly #hash: Hasher | undefined;
  readonly #compare: (a: Row, b: Row) => number;
  readonly #allowance: Allowance | undefined;
  readonly #groups: Held[] = [];
  #overflow: Overflow | undefined;

  /** Without an allowance it never spills, and holds nothing of one run. */
  constructor(buffered: BufferedCall, allowance?: Allowance) {
    const { order, distinct: keys } = buffered.call;
    this.#buffered = buffered;
    this.#allowance = allowance;
    this.#compare = keyComparator(order);
    this.#hash = keys && hasher(keys.map(({ ordering }, i) => ({ ordering, value: (row) => row[order.length + i] })));
  }

  /** For the groups of one table. It must be asked for each result once, in the order of starting, and then closed. */
  spilling(x: Execution, sharers: number): BufferedFolder {
    return new BufferedFolder(this.#buffered, new Allowance(x, bytesPerEntry, sharers));
  }

  start(): Held {
    const held = { group: this.#groups.length, entries: [], seen: new Set() };
    if (this.#allowance) append(this.#groups, held);
    return held;
  }

  add({ group, entries, seen }: Held, row: Row, x: Execution): void {
    const { call, filter, parts } = this.#buffered;
    if (filter && filter(row, x) !== true) return;
    const entry = evaluated(parts, row, x);
    if (entry[call.order.length] === null && !call.acceptsNull) return;
    if (this.#overflow) {
      this.#overflow.spool.add([...entry, group]);
    } else if (!this.#hash || addNew(seen, this.#hash(entry, x))) {
      append(entries, entry);
      const workspace = this.#allowance?.take(entry);
      if (workspace) this.#spill(workspace);
    }
  }

  remove(): boolean {
    return false;
  }

  result(held: Held, x: Execution): Value {
    return withoutPause(this.resultInSteps(held, x));
  }

  *resultInSteps({ group, entries }: Held, x: Execution): Generator<Batch, Value> {
    const { call } = this.#buffered;
    const overflow = this.#overflow;
    const accumulator = call.start(x);
    if (overflow) overflow.batches ??= this.#inOrder(overflow, x);
    const batches = overflow?.entriesOf(group) ?? inBatches(yield* sortedInSteps(entries, this.#compare, x), x);
    for (const batch of batches) {
      for (const entry of batch) {
        accumulator.add(entry[call.order.length], entry[call.order.length + 1]);
        if (pauseIsDue()) yield noBatch;
      }
      yield noBatch;
    }
    return accumulator.result();
  }

  close(): void {
    this.#overflow?.close();
    this.#groups.length = 0;
  }

  #spill(workspace: Workspace): void {
    this.#overflow = new Overflow(workspace);
    for (const { group, entries, seen } of this.#groups) {
      for (const entry of entries.splice(0)) this.#overflow.spool.add([...entry, group]);
      seen.clear();
    }
  }

  *#inOrder({ spool, workspace }: Overflow, x: Execution): Generator<Batch> {
    const { call, parts } = this.#buffered;
    const [hash, compare] = [this.#hash, this.#compare];
    const groupOf = (entry: Row): number => entry[parts.length] as number;
    const withinGroup = (entry: Row): string => {
      const key = hash?.(entry, x);
      return `${groupOf(entry)}${typeof key === 'string' ? '"' : ';'}${key}`;
    };
    const isOneGroup = this.#groups.length === 1;
    const entries = hash ? distinct(spool.batches(), isOneGroup ? hash : withinGroup, x) : spool.batches();
    if (isOneGroup && call.order.length === 0) yield* entries;
    else yield* sortedOnDisk(entries, (a, b) => groupOf(a) - groupOf(b) || compare(a, b), workspace, x);
  }
}
