/** How much of a record in the log a role may see. It goes by today's rights, so what has been dropped is hidden. */
import type { Column, Definition } from '../../../level2/definitions.ts';
import type { Step } from '../../../level3/history/history.ts';
import type { Rights } from '../../../level3/rights.ts';

/** `subject` is the object that the record concerns. */
export function mayShow(rights: Rights, { record, effect }: Step, subject: Definition | undefined): boolean {
  if (rights.superuser) return true;
  if (!subject) return false;
  // An earlier definition can hold values and SQL that nothing shows today.
  if (effect.kind === 'schema') return rights.owns(subject);
  if (!('owner' in subject)) return false;
  if (record.type !== 'update') return rights.hasAny(subject, 'select');
  return record.slots.some((slot) => rights.has(subject, 'select', slot));
}

export function shownColumns(rights: Rights, { effect }: Step): readonly Column[] {
  if (effect.kind !== 'row') return [];
  const table = effect.shape.definition;
  return table.columns.filter(({ slot }) => rights.has(table, 'select', slot));
}
