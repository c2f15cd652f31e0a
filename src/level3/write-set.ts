/**
 * What a transaction has written: a draft of the database, and the records that led to it from the snapshot.
 *
 * The draft keeps its owner token from one statement to the next, so that a million INSERTs do not copy a million
 * paths. Undoing a statement therefore installs the earlier records again, from the last frozen value. It then
 * freezes, so no record is installed again twice. A savepoint freezes when it is made, so going back to one installs
 * nothing.
 *
 * Records about temporary objects stand among the others, and are undone with them. `loggedPartOf` leaves them out.
 */

import { unmetered } from '../common/meter.ts';
import { type Definition, type Id, isTemporary, type SequenceDefinition } from '../level2/definitions.ts';
import type { CounterState, PhysicalRecord } from '../level2/records.ts';
import { firstTemporaryPosition, firstUnloggedPosition } from '../level2/row.ts';
import { namespaces, type Topic, topics } from './catalog.ts';
import { CatalogReader } from './catalog-reader.ts';
import type { Counters } from './counters.ts';
import { dependenciesOf } from './dependencies.ts';
import { Draft, type Effect } from './draft.ts';
import type { History } from './history/history.ts';
import type { ReadSet } from './read-set.ts';
import type { State } from './state.ts';

interface Segment {
  readonly records: readonly PhysicalRecord[];
  readonly effects: readonly Effect[];
  readonly earlier: Segment | undefined;
}

/** A check that waits for the commit or for SET CONSTRAINTS, as a list with the newest first. */
export interface Deferred {
  readonly constraint: Id;
  /** Level 4 made it, and knows what to call it with. */
  check(execution: never): void;
  readonly earlier: Deferred | undefined;
}

/** Something that is to happen once the transaction has committed, as a list with the newest first. */
export interface AfterCommit {
  /** Level 4 made it, and knows what it means. */
  readonly action: unknown;
  readonly earlier: AfterCommit | undefined;
}

/** A write set as an immutable value. */
export interface FrozenWriteSet {
  readonly state: State;
  /** The past of the commit that it started from. Absent where there is no log. */
  readonly history: History | undefined;
  readonly segments: Segment | undefined;
  readonly count: number;
  /** How many of those records are about temporary objects. */
  readonly unlogged: number;
  /** The position of the first of them. */
  readonly firstUnlogged: number;
  readonly deferred: Deferred | undefined;
  readonly afterCommit: AfterCommit | undefined;
}

/** A place to roll back to. Taking one costs no copying. */
export interface Mark {
  readonly origin: FrozenWriteSet;
  readonly frozen: FrozenWriteSet;
  readonly recent: readonly PhysicalRecord[];
  readonly length: number;
  readonly deferred: Deferred | undefined;
  readonly afterCommit: AfterCommit | undefined;
}

export function emptyWriteSet(
  state: State,
  history?: History,
  firstUnlogged: number = firstUnloggedPosition,
): FrozenWriteSet {
  return {
    state,
    history,
    segments: undefined,
    count: 0,
    unlogged: 0,
    firstUnlogged,
    deferred: undefined,
    afterCommit: undefined,
  };
}

function isLogged(record: PhysicalRecord): boolean {
  if ('table' in record) return !isTemporary(record.table);
  return !isTemporary(
    record.type === 'define' ? record.definition.id : record.type === 'drop' ? record.id : record.counter,
  );
}

function isOfLogged(effect: Effect): boolean {
  if (effect.kind === 'row') return !isTemporary(effect.shape.definition.id);
  if (effect.kind === 'truncate') return !isTemporary(effect.before.shape.definition.id);
  return !isTemporary(effect.kind === 'schema' ? effect.id : effect.counter);
}

function joined<T>(last: Segment | undefined, partOf: (run: Segment) => readonly T[]): readonly T[] {
  if (last && !last.earlier) return partOf(last);
  const parts: (readonly T[])[] = [];
  for (let run = last; run; run = run.earlier) parts.push(partOf(run));
  return parts.reverse().flat();
}

/** In order. The nth of those that are to be logged has the temporary position `firstTemporaryPosition + n`. */
export function recordsOf(writes: FrozenWriteSet): readonly PhysicalRecord[] {
  return joined(writes.segments, (run) => run.records);
}

/** What each of those records did. */
export function effectsOf(writes: FrozenWriteSet): readonly Effect[] {
  return joined(writes.segments, (run) => run.effects);
}

/** Without the records about temporary objects. Its state still has those objects, and must not be adopted. */
export function loggedPartOf(writes: FrozenWriteSet): FrozenWriteSet {
  if (writes.unlogged === 0) return writes;
  const count = writes.count - writes.unlogged;
  const segments =
    count === 0
      ? undefined
      : {
          records: recordsOf(writes).filter(isLogged),
          effects: effectsOf(writes).filter(isOfLogged),
          earlier: undefined,
        };
  return { ...writes, segments, count, unlogged: 0 };
}

export class WriteSet {
  /** Absent where nothing will be committed, and so nothing need be remembered. */
  readonly reads: ReadSet | undefined;
  readonly counters: Counters;
  /** What it started from. */
  readonly origin: FrozenWriteSet;
  deferred: Deferred | undefined;
  afterCommit: AfterCommit | undefined;
  #frozen: FrozenWriteSet;
  #draft: Draft | undefined;
  #recent: PhysicalRecord[] = [];
  #effects: Effect[] = [];
  #unlogged: number;
  #topics: Set<Topic> | undefined;

  constructor(from: FrozenWriteSet, counters: Counters, reads: ReadSet | undefined) {
    this.origin = from;
    this.#frozen = from;
    this.#unlogged = from.unlogged;
    this.deferred = from.deferred;
    this.afterCommit = from.afterCommit;
    this.counters = counters;
    this.reads = reads;
  }

  /** The newest state. It may change in place at the next `apply`: to keep it, `freeze`. */
  get state(): State {
    return this.#draft ?? this.#frozen.state;
  }

  get history(): History | undefined {
    return this.#frozen.history;
  }

  /** How many records there are. */
  get count(): number {
    return this.#frozen.count + this.#recent.length;
  }

  /** How many of them are for the log. */
  get loggedCount(): number {
    return this.count - this.#unlogged;
  }

  /** The newest catalog, with every question recorded as a read. */
  get catalog(): CatalogReader {
    this.#topics ??= new Set();
    // Each time, since the read set may have forgotten the statement that first added them.
    this.reads?.topics.add(this.#topics);
    return new CatalogReader(this.state.catalog, this.#topics);
  }

  /** What the records from the nth on did that others can meet: temporary objects are left out. */
  effectsFrom(n: number): readonly Effect[] {
    const effects = this.#allEffectsFrom(n);
    return this.#unlogged === 0 ? effects : effects.filter(isOfLogged);
  }

  #allEffectsFrom(n: number): readonly Effect[] {
    let first = this.#frozen.count;
    if (n >= first) return this.#effects.slice(n - first);
    const parts: (readonly Effect[])[] = [this.#effects];
    for (let run = this.#frozen.segments; run && first > n; run = run.earlier) {
      first -= run.effects.length;
      parts.push(run.effects.slice(Math.max(0, n - first)));
    }
    return parts.reverse().flat();
  }

  /** The caller has checked the constraints, and recorded what it read. */
  apply(record: PhysicalRecord): Effect {
    this.#draft ??= new Draft(this.#frozen.state);
    const logged = isLogged(record);
    const position = logged ? firstTemporaryPosition + this.loggedCount : this.origin.firstUnlogged + this.#unlogged;
    const effect = this.#draft.install(record, position, null);
    if (!logged) this.#unlogged++;
    this.#recent.push(record);
    this.#effects.push(effect);
    return effect;
  }

  newId(): Id {
    const id = this.counters.newId(this.state);
    // Another process has counters of its own, and may commit the same id first.
    this.catalog.find(id);
    return id;
  }

  /** Creates or alters an object. It relies on its name being its own, and on all that it refers to. */
  define(definition: Definition): void {
    const { catalog } = this;
    catalog.topics.add(topics.name(namespaces[definition.kind], definition.parent, definition.name));
    for (const { id } of [definition, ...dependenciesOf(definition)]) catalog.find(id);
    this.apply({ type: 'define', definition });
  }

  /** Drops one object. It relies on nothing else having come to depend on it. */
  drop(id: Id): void {
    this.catalog.find(id);
    this.catalog.allDependents(id);
    this.apply({ type: 'drop', id });
  }

  freeze(): FrozenWriteSet {
    const { deferred, afterCommit, history, count } = this;
    if (this.#draft && this.#recent.length > 0) {
      const segments = { records: this.#recent, effects: this.#effects, earlier: this.#frozen.segments };
      const state = this.#draft.freeze();
      const { firstUnlogged } = this.origin;
      this.#frozen = {
        state,
        history,
        segments,
        count,
        unlogged: this.#unlogged,
        firstUnlogged,
        deferred,
        afterCommit,
      };
      this.#recent = [];
      this.#effects = [];
      this.#draft = undefined;
    } else if (deferred !== this.#frozen.deferred || afterCommit !== this.#frozen.afterCommit) {
      this.#frozen = { ...this.#frozen, deferred, afterCommit };
    }
    return this.#frozen;
  }

  /** For one statement, which seldom fails. Going back to it installs again all that was not frozen. */
  mark(): Mark {
    const { origin, deferred, afterCommit } = this;
    return { origin, frozen: this.#frozen, recent: this.#recent, length: this.#recent.length, deferred, afterCommit };
  }

  /** A mark that costs nothing to go back to, however often. The next write to each index copies a path. */
  savepoint(): Mark {
    this.freeze();
    return this.mark();
  }

  /** Drops all that was written. A savepoint that was made before can still be gone back to. */
  clear(): void {
    this.rollBack(new WriteSet(this.origin, this.counters, undefined).mark());
  }

  /** The same writes on a newer database, whose commits must not conflict with what was read. */
  movedTo(origin: FrozenWriteSet): WriteSet {
    const moved = new WriteSet(origin, this.counters, this.reads);
    moved.rollBack(this.mark());
    return moved;
  }

  /** The records of a mark from before the transaction moved to a newer database are installed on that one. */
  rollBack(mark: Mark): void {
    const hasMoved = mark.origin !== this.origin;
    this.#frozen = hasMoved ? this.origin : mark.frozen;
    this.#unlogged = this.#frozen.unlogged;
    this.#draft = undefined;
    this.#recent = [];
    this.#effects = [];
    this.deferred = mark.deferred;
    this.afterCommit = mark.afterCommit;
    unmetered(() => {
      if (hasMoved) for (const record of recordsOf(mark.frozen)) this.apply(record);
      for (let i = 0; i < mark.length; i++) this.apply(mark.recent[i]);
    });
    this.freeze();
  }
}

export function counterOf(
  sequence: SequenceDefinition,
  { counters, state }: Pick<WriteSet, 'counters' | 'state'>,
): CounterState {
  return counters.get(sequence.counter, state) ?? { value: sequence.first, given: false };
}
