/** The cursors of one session, by name, and what the end of a transaction or a rollback does to them. */

import { VarveError } from '../../common/errors.ts';
import { reserveEntry } from '../../common/meter.ts';
import { sqlState } from '../../common/sql-state.ts';
import type { State } from '../../level3/state.ts';
import type { Execution } from '../execution.ts';
import type { Txn } from '../txn.ts';
import type { Cursor, CursorMark } from './cursor.ts';

interface Entry {
  readonly cursor: Cursor;
  /** The value of `opened` before it was opened. */
  readonly place: number;
}

export interface CursorsMark {
  readonly entries: readonly (readonly [Entry, CursorMark])[];
  readonly unnamed: number;
}

const noCursors: CursorsMark = { entries: [], unnamed: 0 };

export class OpenCursors {
  /** Rises with each cursor that is opened. */
  opened = 0;
  readonly #entries = new Map<string, Entry>();
  #unnamed = 0;
  #heldCount = 0;

  /**
   * A re-execution opens the transaction's own cursors anew, but has none of those from before it. So a statement gets at
   * the cursors through this.
   */
  static of(txn: Txn): OpenCursors {
    txn.session.cursors ??= new OpenCursors();
    if (txn.session.cursors.#heldCount > 0) txn.reexecutable = false;
    return txn.session.cursors;
  }

  /** Whether some cursor may still read, or show, its transaction's snapshot. */
  get needSnapshot(): boolean {
    return this.#entries.size > this.#heldCount;
  }

  get all(): Cursor[] {
    return [...this.#entries.values()].map(({ cursor }) => cursor);
  }

  /** One with no cursors, which gives out the names that this would. */
  emptyCopy(): OpenCursors {
    const copy = new OpenCursors();
    copy.#unnamed = this.#unnamed;
    return copy;
  }

  find(name: string): Cursor | undefined {
    return this.#entries.get(name)?.cursor;
  }

  get(name: string): Cursor {
    const cursor = this.find(name);
    if (!cursor) throw new VarveError(sqlState.invalid_cursor_name, `cursor "${name}" does not exist`);
    return cursor;
  }

  unusedName(): string {
    for (;;) {
      const name = `<unnamed portal ${++this.#unnamed}>`;
      if (!this.#entries.has(name)) return name;
    }
  }

  add(cursor: Cursor): void {
    const { name } = cursor.definition;
    if (this.#entries.has(name)) throw new VarveError(sqlState.duplicate_cursor, `cursor "${name}" already exists`);
    this.#entries.set(name, { cursor, place: this.opened++ });
    reserveEntry(this.#entries);
  }

  close(name: string): void {
    const cursor = this.get(name);
    if (cursor.isPinned || cursor.isRunning) {
      const state = cursor.isPinned ? 'pinned' : 'active';
      throw new VarveError(sqlState.invalid_cursor_state, `cannot drop ${state} portal "${name}"`);
    }
    this.#remove(cursor);
  }

  closeAll(): void {
    for (const cursor of this.all) if (!cursor.isRunning) this.close(cursor.definition.name);
  }

  /** For a rollback to where `opened` had this value. The other cursors stay where they are, as in PostgreSQL. */
  closeSince(opened: number): void {
    if (opened === this.opened) return;
    for (const { cursor, place } of this.#entries.values()) if (place >= opened) this.#remove(cursor);
  }

  /** Call it before a commit. True if it has run any query, which may have written. */
  hold(committer: Execution): boolean {
    const kept = this.all.filter(({ definition, isHeld }) => definition.hold && !isHeld);
    // Those that may write go first, since the others must know whether anything has been written.
    kept.sort((a, b) => Number(a.definition.plan.repeatable) - Number(b.definition.plan.repeatable));
    for (const cursor of kept) cursor.hold(committer);
    return kept.length > 0;
  }

  /** For a refresh. Only a cursor that has read nothing yet can follow its transaction to a newer snapshot. */
  canMoveTo(snapshot: State): boolean {
    return this.all.every((cursor) => cursor.isHeld || cursor.canMoveTo(snapshot));
  }

  moveTo(snapshot: State): void {
    for (const cursor of this.all) if (!cursor.isHeld) cursor.moveTo(snapshot);
  }

  endTransaction(committed: boolean): void {
    if (!this.needSnapshot) return;
    for (const cursor of this.all) {
      if (cursor.isHeld) continue;
      cursor.isHeld = committed && cursor.survivesCommit;
      if (cursor.isHeld) this.#heldCount++;
      else this.#remove(cursor);
    }
  }

  mark(): CursorsMark {
    return {
      entries: [...this.#entries.values()].map((entry) => [entry, entry.cursor.mark()]),
      unnamed: this.#unnamed,
    };
  }

  canRewind({ entries }: CursorsMark = noCursors): boolean {
    return entries.every(([{ cursor }, mark]) => cursor.canRewind(mark));
  }

  /** For statements that will run again unseen. Unlike a rollback, it takes back FETCH and CLOSE too. */
  rewind({ entries, unnamed }: CursorsMark = noCursors): void {
    this.#entries.clear();
    this.#unnamed = unnamed;
    this.#heldCount = 0;
    for (const [entry, mark] of entries) {
      const { cursor } = entry;
      cursor.rewind(mark);
      this.#entries.set(cursor.definition.name, entry);
      if (cursor.isHeld) this.#heldCount++;
    }
  }

  #remove(cursor: Cursor): void {
    this.#entries.delete(cursor.definition.name);
    if (cursor.isHeld) this.#heldCount--;
  }
}
