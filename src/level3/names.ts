/** What level 2 needs to know of a database to put its records into words. */
import type { Id, SequenceDefinition } from '../level2/definitions.ts';
import type { Names } from '../level2/describe.ts';
import { type Catalog, topics } from './catalog.ts';
import { findType } from './catalog-types.ts';
import type { State } from './state.ts';
import type { Shape } from './table.ts';

const sequencesByCounter = new WeakMap<Catalog, Map<Id, SequenceDefinition>>();

/** The sequence that draws from a counter, unless it has been dropped or restarted. */
export function sequenceOf(catalog: Catalog, counter: Id): SequenceDefinition | undefined {
  let sequences = sequencesByCounter.get(catalog);
  if (!sequences) {
    const all = catalog.about(topics.kind('sequence')).filter((object) => object.kind === 'sequence');
    sequences = new Map(all.map((sequence) => [sequence.counter, sequence]));
    sequencesByCounter.set(catalog, sequences);
  }
  return sequences.get(counter);
}

/** Empty where the rows go by id. */
export function keySlotsOf(shape: Shape): readonly number[] {
  return shape.indexes[0].definition?.keys.flatMap(({ slot }) => slot ?? []) ?? [];
}

/** Enough for definitions. Records of rows need `namesIn`. */
export function catalogNames(catalog: Catalog): Names {
  return {
    object: (id) => catalog.get(id),
    type: (oid) => findType(catalog, oid),
    keySlots: () => [],
    sequenceOf: (counter) => sequenceOf(catalog, counter),
  };
}

export function namesIn({ catalog, tables }: State): Names {
  return {
    ...catalogNames(catalog),
    keySlots(table: Id): readonly number[] {
      const shape = tables.get(table)?.shape;
      return shape ? keySlotsOf(shape) : [];
    },
  };
}
