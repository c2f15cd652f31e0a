/**
 * Counts how a store's transactions fare, by shape: the tables and columns that they read and wrote. `_conflicts` shows it.
 *
 * Every commit is counted, so finding its shape must be cheap. Each way in which a plan reads or writes has a number, and
 * the sum of those names the shape. Shapes that reach the same columns by other plans are merged when they are shown.
 */
import { limits } from '../common/limits.ts';
import type { Id } from '../level2/definitions.ts';
import { firstColumnSlot } from '../level2/row.ts';
import type { Effect } from '../level3/draft.ts';
import type { Access, Modification, ReadSet } from '../level3/read-set.ts';
import type { Conflict } from '../level3/validate.ts';

/** For each table, some of its slots. */
export type Columns = Map<Id, Set<number>>;

export interface ShapeCounts {
  readonly reads: Columns;
  readonly writes: Columns;
  commits: number;
  waits: number;
  reexecutions: number;
  retries: number;
  failures: number;
  /** For each table and slot, how often it was the cause. `wholeRow` stands for a row that was inserted or deleted. */
  readonly causes: Map<Id, Map<number, number>>;
}

/** What one run of a transaction has met. */
export class Contention {
  /** For each wait, the table of the lock. An advisory lock has none. */
  readonly waits: (Id | undefined)[] = [];
  waitedMs = 0;
  /** The conflicts that running again has mended. */
  readonly mended: Conflict[] = [];
}

export interface Fate {
  readonly committed: boolean;
  readonly contention: Contention | undefined;
  /** The conflict that it has failed by, and the error that says so. */
  readonly failure?: { readonly conflict: Conflict; readonly error: object };
}

export const wholeRow = 0;

const numbers = new WeakMap<Access | Modification, number>();

/** 32 bits that depend on all of `values`. */
function hashOf(values: Iterable<number>): number {
  let hash = 0x811c9dc5;
  for (const value of values) {
    hash = Math.imul(hash ^ value, 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  return hash >>> 0;
}

function numberOf(use: Access | Modification): number {
  let number = numbers.get(use);
  if (number === undefined) {
    const other = 'written' in use ? [-1, ...use.written] : [-2, ...use.tested];
    number = hashOf([use.table, ...use.used, ...other]);
    numbers.set(use, number);
  }
  return number;
}

function sumOf(uses: ReadonlyMap<Access | Modification, readonly unknown[]>): number {
  let sum = 0;
  for (const use of uses.keys()) sum += numberOf(use);
  return sum;
}

function ofColumns(slots: Iterable<number>): number[] {
  return [...slots].filter((slot) => slot >= firstColumnSlot);
}

/** Those in which rows are inserted or deleted. */
function tablesResized(effects: readonly Effect[]): Id[] {
  const tables: Id[] = [];
  for (const effect of effects) {
    if (effect.kind !== 'row' || (effect.before && effect.after)) continue;
    const { id } = effect.shape.definition;
    if (id !== tables.at(-1) && !tables.includes(id)) tables.push(id);
  }
  return tables;
}

function add(columns: Columns, table: Id, slots: Iterable<number>): void {
  columns.set(table, new Set([...(columns.get(table) ?? []), ...slots]));
}

function newCounts(): ShapeCounts {
  const counts = { commits: 0, waits: 0, reexecutions: 0, retries: 0, failures: 0 };
  return { reads: new Map(), writes: new Map(), ...counts, causes: new Map() };
}

function blame({ causes }: ShapeCounts, table: Id, slots: readonly number[]): void {
  const counts = causes.get(table) ?? new Map<number, number>();
  causes.set(table, counts);
  for (const slot of slots.length > 0 ? slots : [wholeRow]) counts.set(slot, (counts.get(slot) ?? 0) + 1);
}

function blameConflict(counts: ShapeCounts, { effect, slots }: Conflict): void {
  if (effect?.kind === 'row') blame(counts, effect.shape.definition.id, slots);
}

export class ConflictStatistics {
  #shapes = new Map<number, ShapeCounts>();
  /** Counts all the shapes that came after the limit was reached. */
  #rest: ShapeCounts | undefined;
  readonly #failures = new WeakMap<object, ShapeCounts>();

  all(): ShapeCounts[] {
    return [...this.#shapes.values(), ...(this.#rest ? [this.#rest] : [])];
  }

  reset(): void {
    this.#shapes = new Map();
    this.#rest = undefined;
  }

  record(reads: ReadSet, effects: readonly Effect[], { committed, contention, failure }: Fate): void {
    const counts = this.#countsFor(reads, effects);
    if (committed) counts.commits++;
    for (const table of contention?.waits ?? []) {
      counts.waits++;
      // A lock is on a whole row, so the columns that the transaction writes there are taken for the cause.
      const written = table === undefined ? undefined : counts.writes.get(table);
      if (table !== undefined) blame(counts, table, written && !written.has(wholeRow) ? [...written] : []);
    }
    for (const conflict of contention?.mended ?? []) {
      counts.reexecutions++;
      blameConflict(counts, conflict);
    }
    if (!failure) return;
    counts.failures++;
    blameConflict(counts, failure.conflict);
    this.#failures.set(failure.error, counts);
  }

  /** Says that the client will not see the error of a failure, because its transaction is being retried. */
  retried(error: unknown): void {
    const counts = error instanceof Error ? this.#failures.get(error) : undefined;
    if (!counts) return;
    counts.failures--;
    counts.retries++;
  }

  #countsFor(reads: ReadSet, effects: readonly Effect[]): ShapeCounts {
    const resized = tablesResized(effects);
    let sum = sumOf(reads.ranges) + sumOf(reads.modified);
    for (const table of resized) sum += hashOf([table]);
    const known = this.#shapes.get(sum);
    if (known) return known;
    if (this.#shapes.size >= limits.conflictShapes) {
      this.#rest ??= newCounts();
      return this.#rest;
    }
    const counts = newCounts();
    for (const { table, used, tested } of reads.ranges.keys())
      add(counts.reads, table, ofColumns([...used, ...tested]));
    for (const { table, used, written } of reads.modified.keys()) {
      add(counts.reads, table, ofColumns(used));
      if (written.size > 0) add(counts.writes, table, ofColumns(written));
    }
    for (const table of resized) add(counts.writes, table, [wholeRow]);
    this.#shapes.set(sum, counts);
    return counts;
  }
}
