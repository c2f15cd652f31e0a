import type { Id } from '../level2/definitions.ts';
import type { CounterState } from '../level2/records.ts';
import { sequenceOf } from './names.ts';
import type { State } from './state.ts';

/**
 * The live values of a store's counters, which stand outside transactions so that nobody conflicts on them. A commit
 * records all that have moved, whoever moved them: it may hold a value that another transaction drew and never
 * committed. A counter that has not moved since opening has the value in the committed state.
 */
export class Counters {
  readonly #moved = new Map<Id, CounterState>();
  readonly #unrecorded = new Set<Id>();
  readonly #beneath: Counters | undefined;
  #nextId: Id = 0;

  /** With `beneath`, these start from its values and leave them alone, as a what-if must. */
  constructor(beneath?: Counters) {
    this.#beneath = beneath;
  }

  get(counter: Id, state: State): CounterState | undefined {
    return (
      this.#moved.get(counter) ?? (this.#beneath ? this.#beneath.get(counter, state) : state.counters.get(counter))
    );
  }

  set(counter: Id, to: CounterState): void {
    this.#moved.set(counter, to);
    this.#unrecorded.add(counter);
  }

  /** The counters that may be ahead of the log. */
  get unrecorded(): ReadonlySet<Id> {
    return this.#unrecorded;
  }

  /** The live value, if `state` has the counter's sequence and another value for it. */
  ahead(counter: Id, state: State): CounterState | undefined {
    const live = this.#moved.get(counter);
    const stored = state.counters.get(counter);
    if (!live || (live.value === stored?.value && live.given === stored.given)) return undefined;
    // The id of a sequence that was rolled back is free after a restart, and its next holder must not inherit a value.
    return sequenceOf(state.catalog, counter) && live;
  }

  /** Takes note of what the log holds. A sequence that is not in it yet is left to the transaction that makes it. */
  settle(committed: State): void {
    for (const counter of this.#unrecorded) if (!this.ahead(counter, committed)) this.#unrecorded.delete(counter);
  }

  /** An id that no other transaction of this store has, so that objects need no relocation at commit. */
  newId(state: State): Id {
    const id = Math.max(this.#nextId, state.catalog.nextId);
    this.#nextId = id + 2;
    return id;
  }
}
