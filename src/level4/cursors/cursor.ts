/** A cursor: a bookmark among the rows that a query gives on the snapshot of the moment when it was opened. */

import { VarveError } from '../../common/errors.ts';
import { limits } from '../../common/limits.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { Row } from '../../level2/row.ts';
import type { Catalog } from '../../level3/catalog.ts';
import type { State } from '../../level3/state.ts';
import { emptyWriteSet, WriteSet } from '../../level3/write-set.ts';
import type { Execution } from '../execution.ts';
import type { Batch } from '../prepared.ts';
import { batchSize, noBatch, withoutPause } from '../run/operator.ts';
import type { CursorOptions, Movement } from '../syntax/tree/cursor.ts';
import { Txn } from '../txn.ts';
import type { CursorPlan } from './plan.ts';
import { RowSource } from './row-source.ts';

export interface CursorDefinition extends CursorOptions {
  readonly name: string;
  /** As `pg_cursors` shows it. */
  readonly text: string;
  readonly plan: CursorPlan;
}

/** Where a cursor stood, for statements that are to run again unseen. */
export interface CursorMark {
  readonly position: number;
  readonly isAtEnd: boolean;
  readonly steps: number;
  readonly hasFailed: boolean;
}

/** Gives the rows that were fetched, with pauses among them, and returns how many were fetched or moved over. */
type Moving = Generator<Batch, number>;

export class Cursor {
  readonly definition: CursorDefinition;
  readonly createdAt: number;
  /** Whether its transaction has committed. */
  isHeld = false;
  /** Set while a FOR loop goes over it. */
  isPinned = false;
  readonly #source: RowSource;
  /** Whether its snapshot may hold rows of its own transaction, which the commit changes in place. */
  readonly #seesOwnWrites: boolean;
  /** What its plan was made for. */
  readonly #catalog: Catalog;
  /** 0 is before the first row, and one more than the number of rows is after the last. */
  #position = 0;
  #isAtEnd = false;
  #isRunning = false;
  #hasFailed = false;

  /** `origin` has the parameters, and a frozen snapshot. */
  constructor(definition: CursorDefinition, origin: Execution, createdAt: number) {
    const { plan } = definition;
    this.definition = definition;
    this.createdAt = createdAt;
    this.#seesOwnWrites = origin.txn.writeSet.count > 0;
    this.#catalog = origin.snapshot.catalog;
    const keepsAll = !plan.repeatable && (definition.scroll === true || this.#runsAtOnce);
    this.#source = new RowSource(plan, origin, keepsAll ? Infinity : plan.scrollable ? limits.cursorRows : 0);
  }

  /** Whether its query is at work, and so has called what is running now. */
  get isRunning(): boolean {
    return this.#isRunning;
  }

  get survivesCommit(): boolean {
    return this.definition.hold === true && !this.#hasFailed;
  }

  /** With `gives`, it is a FETCH, and otherwise a MOVE. */
  *move({ direction, count }: Movement, gives: boolean, fetcher: Execution): Moving {
    if (this.#hasFailed || this.#isRunning) {
      throw new VarveError(sqlState.object_not_in_prerequisite_state, `portal "${this.definition.name}" cannot be run`);
    }
    if (direction === 'absolute') return yield* this.#absolute(count, gives, fetcher);
    if (count === 0) {
      if (!this.#isOnRow) return 0;
      return gives ? yield* this.#goTo(this.#position, gives, fetcher) : 1;
    }
    if (direction === 'relative') return yield* this.#goTo(this.#position + count, gives, fetcher);
    const distance = Math.abs(count);
    if (count > 0 === (direction === 'forward')) return yield* this.#forward(distance, gives, fetcher);
    if (distance === Infinity && !gives && this.#position === 0) return 0;
    return yield* this.#backward(distance, gives, fetcher);
  }

  /** Undefined if it is before the first row or after the last. */
  currentRow(fetcher: Execution): Row | undefined {
    if (!this.#isOnRow || this.#hasFailed || this.#isRunning) return undefined;
    return this.#source.row(this.#position) ?? withoutPause(this.#reach(this.#position, fetcher));
  }

  /** Runs a statement that writes to its end, and keeps its rows. */
  finish(fetcher: Execution): void {
    withoutPause(this.#reach(Infinity, fetcher));
  }

  /**
   * Before its transaction commits. A long query that is repeatable goes on streaming from its snapshot, outside any
   * transaction. Any other runs to its end now, and its rows are kept.
   */
  hold(committer: Execution): void {
    const source = this.#source;
    const { plan } = this.definition;
    const { window } = source;
    if (this.#hasFailed) return;
    const streams = plan.repeatable && !this.#seesOwnWrites;
    if (plan.repeatable && !streams && plan.scrollable && source.hasDropped(1)) source.restart();
    source.window = Infinity;
    withoutPause(this.#reach(streams ? this.#position + limits.cursorRows : Infinity, committer));
    if (!streams || (source.isComplete && !source.hasDropped(1))) {
      source.release();
      return;
    }
    source.window = window;
    // What a writer's cursor will show must be true where the writer commits, so all of it must be validated.
    const { writeSet, session, now } = committer.txn;
    if (writeSet.count > 0) this.finish(committer);
    source.restart((origin) => {
      const unvalidated = new WriteSet(emptyWriteSet(origin.snapshot), writeSet.counters, undefined);
      return origin.copyIn(new Txn(session, unvalidated, true, now));
    });
  }

  /** Whether it would be the same had it been opened on this database, on which its transaction has written nothing. */
  canMoveTo({ catalog }: State): boolean {
    return this.#source.steps === 0 && !this.#seesOwnWrites && catalog === this.#catalog;
  }

  moveTo(snapshot: State): void {
    this.#source.restart((origin) => origin.copyIn(origin.txn, snapshot));
  }

  mark(): CursorMark {
    return { position: this.#position, isAtEnd: this.#isAtEnd, steps: this.#source.steps, hasFailed: this.#hasFailed };
  }

  /** A query that cannot be repeated cannot take back a part of its work. */
  canRewind({ steps }: CursorMark): boolean {
    return this.definition.plan.repeatable || steps === 0 || steps === this.#source.steps;
  }

  /** The reads, locks and writes of the query's work since the mark are undone, so that work must be done again. */
  rewind({ position, isAtEnd, steps, hasFailed }: CursorMark): void {
    this.#position = position;
    this.#isAtEnd = isAtEnd;
    this.#hasFailed = hasFailed;
    if (steps !== this.#source.steps) this.#source.restart();
    this.#source.steps = steps;
  }

  get #isOnRow(): boolean {
    return this.#position > 0 && !this.#isAtEnd;
  }

  /** If it could meet a busy lock half way, it could not wait for that, since waiting runs a statement again. */
  get #runsAtOnce(): boolean {
    const { repeatable, locks, writes } = this.definition.plan;
    return !repeatable && (locks === 'in turn' || writes);
  }

  /** As in PostgreSQL, the cursor is of no more use after this error. */
  #forwardOnly(detail?: string): VarveError {
    this.#hasFailed = true;
    return new VarveError(sqlState.object_not_in_prerequisite_state, 'cursor can only scan forward', {
      detail,
      hint: 'Declare it with SCROLL option to enable backward scan.',
    });
  }

  #requireScroll(): void {
    if (!this.definition.plan.scrollable) throw this.#forwardOnly();
  }

  #step(fetcher: Execution): boolean {
    this.#isRunning = true;
    try {
      return this.#source.step(fetcher);
    } catch (error) {
      this.#hasFailed = true;
      throw error;
    } finally {
      this.#isRunning = false;
    }
  }

  /** Gives the nth row, if there is one. */
  *#reach(n: number, fetcher: Execution): Generator<Batch, Row | undefined> {
    const source = this.#source;
    if (source.hasDropped(n)) {
      if (!this.definition.plan.repeatable)
        throw this.#forwardOnly(`Without SCROLL, a cursor on this query keeps only up to ${limits.cursorRows} rows.`);
      // One that is not just starting over may go back many times, and each must not cost a run.
      if (n > 1) source.window = Infinity;
      source.restart();
    }
    const wanted = this.#runsAtOnce ? Infinity : n;
    while (source.made < wanted && !source.isComplete) {
      if (!this.#step(fetcher) || source.steps % batchSize === 0) yield noBatch;
    }
    return source.row(n);
  }

  #settle(n: number, row: Row | undefined): void {
    this.#isAtEnd = !row;
    this.#position = row ? n : this.#source.made + 1;
  }

  *#forward(distance: number, gives: boolean, fetcher: Execution): Moving {
    const source = this.#source;
    let rows: Row[] = [];
    let moved = 0;
    while (moved < distance && !this.#isAtEnd) {
      const n = this.#position + 1;
      const row = source.row(n) ?? (yield* this.#reach(n, fetcher));
      this.#settle(n, row);
      if (!row) break;
      if (gives) rows.push(row);
      if (++moved % batchSize !== 0) continue;
      yield rows;
      rows = [];
    }
    if (rows.length > 0) yield rows;
    return moved;
  }

  *#backward(distance: number, gives: boolean, fetcher: Execution): Moving {
    this.#requireScroll();
    const from = this.#position;
    const moved = Math.min(distance, Math.max(0, from - 1));
    for (let n = from - 1; gives && n >= from - moved; n--) {
      const row = this.#source.row(n) ?? (yield* this.#reach(n, fetcher));
      if (row) yield [row];
    }
    this.#position = Math.max(0, from - distance);
    this.#isAtEnd = false;
    return moved;
  }

  *#goTo(n: number, gives: boolean, fetcher: Execution): Moving {
    if (n <= this.#position) this.#requireScroll();
    else if (this.#isAtEnd) return 0;
    if (n <= 0) {
      this.#position = 0;
      this.#isAtEnd = false;
      return 0;
    }
    const row = yield* this.#reach(n, fetcher);
    this.#settle(n, row);
    if (row && gives) yield [row];
    return row ? 1 : 0;
  }

  *#absolute(count: number, gives: boolean, fetcher: Execution): Moving {
    if (count === 0 && this.#position === 0) return 0;
    if (count >= 0) return yield* this.#goTo(count, gives, fetcher);
    this.#requireScroll();
    yield* this.#reach(Infinity, fetcher);
    return yield* this.#goTo(this.#source.made + 1 + count, gives, fetcher);
  }
}
