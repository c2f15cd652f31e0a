import type { Id } from '../level2/definitions.ts';
import type { CounterState } from '../level2/records.ts';
import type { State } from './state.ts';

/**
 * The live values of a store's counters, which stand outside transactions so that nobody conflicts on them. A commit
 * records those that it moved. A counter that has not moved since opening has the value in the committed state.
 */
export class Counters {
  readonly #moved = new Map<Id, CounterState>();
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
  }

  /** An id that no other transaction of this store has, so that objects need no relocation at commit. */
  newId(state: State): Id {
    const id = Math.max(this.#nextId, state.catalog.nextId);
    this.#nextId = id + 2;
    return id;
  }
}
