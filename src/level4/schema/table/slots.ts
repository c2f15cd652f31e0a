/** Moves a definition from some slots to others, for a column that is retyped and for a table that is copied. */
import type { IndexDefinition, Source } from '../../../level2/definitions.ts';

export type SlotMap = (slot: number) => number;

export function movedSource(source: Source, to: SlotMap): Source {
  return { ...source, slots: source.slots.map(to) };
}

export function movedIndex(index: IndexDefinition, to: SlotMap): IndexDefinition {
  return {
    ...index,
    keys: index.keys.map((key) => ({
      ...key,
      slot: key.slot === undefined ? undefined : to(key.slot),
      expression: key.expression && movedSource(key.expression, to),
    })),
    include: index.include.map(to),
    where: index.where && movedSource(index.where, to),
  };
}
