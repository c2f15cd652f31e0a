import { VarveError } from '../common/errors.ts';
import { sqlState } from '../common/sql-state.ts';
import { type Int64, toInt64 } from '../common/values/value.ts';
import type { Id, SequenceDefinition } from '../level2/definitions.ts';
import type { CounterRecord, CounterState } from '../level2/records.ts';
import type { Committed } from './later-commits.ts';
import { sequenceOf } from './names.ts';
import type { ReadSet } from './read-set.ts';
import type { State } from './state.ts';

function add(a: Int64, b: Int64): Int64 {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return toInt64(BigInt(a) + BigInt(b));
}

/** A counter once it has given its next value. */
export function successor(sequence: SequenceDefinition, { value, given }: CounterState): CounterState {
  if (!given) return { value, given: true };
  const { name, increment, min, max, cycle } = sequence;
  const next = add(value, increment);
  if (increment > 0 ? next <= max : next >= min) return { value: next, given };
  if (cycle) return { value: increment > 0 ? min : max, given };
  const [end, limit] = increment > 0 ? ['maximum', max] : ['minimum', min];
  throw new VarveError(
    sqlState.sequence_generator_limit_exceeded,
    `nextval: reached ${end} value of sequence "${name}" (${limit})`,
  );
}

/**
 * The live values of a store's counters, which stand outside transactions so that nobody conflicts on them. A commit
 * records all that have moved, whoever moved them: it may hold a value that another transaction drew and never
 * committed. A counter that has not moved since opening has the value in the committed state.
 */
export class Counters {
  readonly #moved = new Map<Id, CounterState>();
  readonly #unrecorded = new Set<Id>();
  #nextId: Id = 0;

  get(counter: Id, state: State): CounterState | undefined {
    return this.#moved.get(counter) ?? state.counters.get(counter);
  }

  /** Independent counters, in which some have the values that they have here now, and the rest those of the state. */
  copy(counters: Iterable<Id>, state: State): Counters {
    const copy = new Counters();
    copy.#nextId = this.#nextId;
    for (const counter of counters) {
      const value = this.get(counter, state);
      if (value) copy.set(counter, value);
    }
    return copy;
  }

  /** Independent counters with all the values that these have. */
  clone(): Counters {
    const clone = new Counters();
    for (const [counter, value] of this.#moved) clone.set(counter, value);
    return clone;
  }

  set(counter: Id, to: CounterState): void {
    this.#moved.set(counter, to);
    this.#unrecorded.add(counter);
  }

  /** Gives the next value to the transaction that has `reads`. */
  draw(sequence: SequenceDefinition, state: State, _reads: ReadSet | undefined): CounterState {
    const next = successor(sequence, this.get(sequence.counter, state) ?? { value: sequence.first, given: false });
    this.set(sequence.counter, next);
    return next;
  }

  /** For `setval`. */
  move(sequence: SequenceDefinition, to: CounterState, _reads: ReadSet | undefined): CounterState {
    this.set(sequence.counter, to);
    return to;
  }

  /** Has a commit install on its draft what the log must hold of a counter, if that is anything new. */
  record(counter: Id, draft: State, install: (record: CounterRecord) => void): void {
    const live = this.#ahead(counter, draft);
    if (live) install({ type: 'counter', counter, ...live });
  }

  /** The counters that may be ahead of the log. */
  get unrecorded(): ReadonlySet<Id> {
    return this.#unrecorded;
  }

  /** The live value, if `state` has the counter's sequence and another value for it. */
  #ahead(counter: Id, state: State): CounterState | undefined {
    const live = this.#moved.get(counter);
    const stored = state.counters.get(counter);
    if (!live || (live.value === stored?.value && live.given === stored.given)) return undefined;
    // The id of a sequence that was rolled back is free after a restart, and its next holder must not inherit a value.
    return sequenceOf(state.catalog, counter) && live;
  }

  /** Takes note of what the log holds. A sequence that is not in it yet is left to the transaction that makes it. */
  settle(committed: State, _commit: Committed): void {
    for (const counter of this.#unrecorded) if (!this.#ahead(counter, committed)) this.#unrecorded.delete(counter);
  }

  /** An id that no other transaction of this store has, so that objects need no relocation at commit. */
  newId(state: State): Id {
    const id = Math.max(this.#nextId, state.catalog.nextId);
    this.#nextId = id + 2;
    return id;
  }
}
